"""Two real people and their virtual children."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.family.genetic_map import GeneticMap
from phaser.study.files.genetic_maps import read_map
from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, sample_names, write_vcf
from phaser.study.files.tsv import Row, write_tsv
from phaser.study.planning.config import PARENTS
from phaser.study.simulating.meiosis import Conception

CROSSOVER_COLUMNS = ("child", "parent", "after", "before")


def choose_parents(panel: Path, names: Path, replicate: int, seed: int) -> None:
    """Write a mother's and a father's name. No two replicates share a parent."""
    samples = sample_names(panel)
    if len(samples) < 2 * replicate:
        raise InputError(
            f"{panel}: its {len(samples)} people make only {len(samples) // 2} couples; "
            "lower replicates"
        )
    couple = np.random.default_rng(seed).permutation(samples)[2 * replicate - 2 : 2 * replicate]
    names.write_text("".join(f"{name}\n" for name in couple))


def make_family(
    haplotypes: Path,
    genetic_map: Path,
    truth: Path,
    genotypes: Path,
    crossovers: Path,
    min_crossovers: int,
    seed: int,
    names: Path | None = None,
    children: Sequence[str] = ("child",),
) -> None:
    """The parents are those in `names`, or else the samples `mother` and `father`."""
    parents = names.read_text().splitlines() if names else PARENTS
    sites = read_haplotypes(haplotypes, parents).variable()
    couple = sites.with_alleles(dict(zip(PARENTS, sites.alleles.values(), strict=True)))
    points, rng = read_map(genetic_map, sites.chromosome), np.random.default_rng(seed)
    family, rows = conceive(couple, children, points, rng, min_crossovers)
    write_vcf(truth, family, phased=True)
    write_vcf(genotypes, family, phased=False)
    write_tsv(crossovers, rows, CROSSOVER_COLUMNS)


def conceive(
    couple: Haplotypes,
    children: Sequence[str],
    genetic_map: GeneticMap,
    rng: np.random.Generator,
    min_crossovers: int = 0,
) -> tuple[Haplotypes, list[Row]]:
    """The couple with their children, who are paternal|maternal, and a row for each crossover."""
    centimorgans = genetic_map.at(couple.positions)
    people, rows = dict(couple.alleles), []
    for child in children:
        conception = Conception.draw(centimorgans, rng, min_crossovers)
        people[child] = conception.child(people["father"], people["mother"])
        for parent, meiosis in (("mother", conception.maternal), ("father", conception.paternal)):
            for site in meiosis.crossovers:
                cells = (child, parent, *couple.positions[site - 1 : site + 1])
                rows.append(dict(zip(CROSSOVER_COLUMNS, cells, strict=True)))
    return couple.with_alleles(people), rows


def write_pedigree(pedigree: Path, children: Sequence[str] = ("child",)) -> None:
    pedigree.write_text("".join(f"family\t{child}\tfather\tmother\t0\t0\n" for child in children))
