"""Large families without reads, on a long chromosome."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import phaser
from phaser.family.genetic_map import GeneticMap
from phaser.study.files.genetic_maps import read_map, write_map
from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, sample_names, write_vcf
from phaser.study.files.tsv import Row
from phaser.study.planning.config import PARENTS, child_names
from phaser.study.side_studies.accuracy import links
from phaser.study.side_studies.accuracy.markdown import table
from phaser.study.simulating.virtual_trio import conceive, write_pedigree

CHILDREN = (1, 2, 4, 8)
WRONG_CALLS, MISSING_IN_PARENTS = 0.005, 0.2


@dataclass(frozen=True)
class LongFamily:
    """The panel's region laid end to end, with other people as the parents in each stretch."""

    people: Haplotypes
    crossovers: list[Row]
    genetic_map: GeneticMap

    @classmethod
    def draw(cls, panel: Path, genetic_map: Path, length: int, seed: int) -> "LongFamily":
        rng, people = np.random.default_rng(seed), sample_names(panel)
        sites = read_haplotypes(panel, people[:1])
        own = sites.positions - sites.positions[0] + 1
        centimorgans = read_map(genetic_map, sites.chromosome).at(sites.positions)
        centimorgans -= centimorgans[0]
        stretches = np.arange(length // own[-1] + 1)[:, None]
        couples = rng.choice(people, (len(PARENTS), len(stretches)))
        alleles = read_haplotypes(panel, sorted(set(couples.ravel().tolist()))).alleles
        positions = (own + stretches * own[-1]).ravel()
        points = GeneticMap(positions, (centimorgans + stretches * centimorgans[-1]).ravel())
        joined = (np.hstack([alleles[name] for name in names]) for names in couples)
        bases = np.tile(sites.bases, len(stretches))
        couple = Haplotypes("1", positions, bases, dict(zip(PARENTS, joined, strict=True)))
        couple = couple.take(positions <= length).variable()
        return cls(*conceive(couple, child_names(max(CHILDREN)), points, rng), points)

    def write(self, work: Path, children: int, is_messy: bool, seed: int) -> tuple[Path, Path]:
        """The calls and the pedigree."""
        rng, count = np.random.default_rng(seed), len(self.people.positions)
        names, calls, missing = [*PARENTS, *child_names(children)], {}, {}
        for name in names:
            calls[name] = self.people.alleles[name].copy()
            calls[name][0] ^= rng.random(count) < WRONG_CALLS * is_messy
            missing[name] = rng.random(count) < MISSING_IN_PARENTS * is_messy * (name in PARENTS)
        write_vcf(work / "calls.vcf", self.people.with_alleles(calls), False, missing=missing)
        write_pedigree(work / "family.ped", child_names(children))
        return work / "calls.vcf", work / "family.ped"


def large_families(family: LongFamily, work: Path, seed: int) -> str:
    truth, output, genmap, listing = (work / one for one in ("truth.vcf", "out.vcf", "map", "list"))
    write_vcf(truth, family.people, phased=True)
    write_map(genmap, family.genetic_map, family.people.chromosome)
    rows = []
    for is_messy, children in ((messy, count) for messy in (False, True) for count in CHILDREN):
        calls, ped = family.write(work, children, is_messy, seed)
        phaser.phase(calls, ped=ped, genmap=genmap, output=output, recombination_list=listing)
        counts = links.judge(truth, output)
        listed = [line.split() for line in listing.read_text().splitlines()[1:]]
        true = [one for one in family.crossovers if one["child"] in child_names(children)]
        # Of two children, either may have had it.
        found = sum(
            any(int(row[2]) <= one["after"] < int(row[3]) for row in listed) for one in true
        )
        cells = links.share_phased(counts), counts["errors"], len(true), len(listed), found
        rows.append([f"{children}, messy" if is_messy else children, *cells])
    header = "children", "phased", "errors", "crossovers", "listed", "inside a listed interval"
    return table("large-families", header, rows)
