"""Two real people and their virtual child."""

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


def make_trio(
    haplotypes: Path,
    genetic_map: Path,
    truth: Path,
    genotypes: Path,
    crossovers: Path,
    min_crossovers: int,
    seed: int,
    names: Path | None = None,
) -> None:
    """The parents are those in `names`, or else the samples `mother` and `father`."""
    parents = names.read_text().splitlines() if names else ["mother", "father"]
    sites = read_haplotypes(haplotypes, parents).variable()
    mother, father = sites.alleles.values()
    centimorgans = read_map(genetic_map, sites.chromosome).at(sites.positions)
    conception = Conception.draw(centimorgans, np.random.default_rng(seed), min_crossovers)
    trio = sites.with_alleles(
        {"mother": mother, "father": father, "child": conception.child(father, mother)}
    )
    write_vcf(truth, trio, phased=True)
    write_vcf(genotypes, trio, phased=False)
    write_tsv(
        crossovers,
        [
            {"parent": parent, "after": sites.positions[site - 1], "before": sites.positions[site]}
            for parent, meiosis in [
                ("mother", conception.maternal),
                ("father", conception.paternal),
            ]
            for site in meiosis.crossovers
        ],
        columns=["parent", "after", "before"],
    )


def write_pedigree(pedigree: Path) -> None:
    pedigree.write_text("trio\tchild\tfather\tmother\t0\t0\n")
