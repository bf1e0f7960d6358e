"""Two real people and their virtual children."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.study.genetic_maps import read_map
from phaser.study.haplotypes import read_haplotypes, sample_names, write_vcf
from phaser.study.meiosis import Conception
from phaser.study.tsv import write_tsv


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
    parents = names.read_text().splitlines() if names else ["mother", "father"]
    sites = read_haplotypes(haplotypes, parents).variable()
    mother, father = sites.alleles.values()
    centimorgans = read_map(genetic_map, sites.chromosome).at(sites.positions)
    rng = np.random.default_rng(seed)
    conceptions = {child: Conception.draw(centimorgans, rng, min_crossovers) for child in children}
    inherited = {child: own.child(father, mother) for child, own in conceptions.items()}
    family = sites.with_alleles({"mother": mother, "father": father, **inherited})
    write_vcf(truth, family, phased=True)
    write_vcf(genotypes, family, phased=False)
    columns = ("child", "parent", "after", "before")
    rows = [
        (child, parent, sites.positions[site - 1], sites.positions[site])
        for child, own in conceptions.items()
        for parent, meiosis in (("mother", own.maternal), ("father", own.paternal))
        for site in meiosis.crossovers
    ]
    write_tsv(crossovers, [dict(zip(columns, row, strict=True)) for row in rows], columns)


def write_pedigree(pedigree: Path, children: Sequence[str] = ("child",)) -> None:
    pedigree.write_text("".join(f"family\t{child}\tfather\tmother\t0\t0\n" for child in children))
