"""The phase that Mendel's rules give, as a scaffold for SHAPEIT4, which reads no pedigree."""

from pathlib import Path

import numpy as np

from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, write_vcf
from phaser.study.planning.config import MEMBERS


def write_scaffold(genotypes: Path, scaffold: Path) -> None:
    write_vcf(scaffold, mendelian_phase(read_haplotypes(genotypes, MEMBERS)), phased=True)


def mendelian_phase(trio: Haplotypes) -> Haplotypes:
    """The sites that can be inherited in exactly one way.

    The child is paternal|maternal, and a parent transmitted|untransmitted.
    """
    mother, father, child = (trio.alleles[member].sum(axis=0, dtype=int) for member in MEMBERS)
    paternal = np.array([[0], [1]])
    maternal = child - paternal
    is_possible = np.isin([maternal, mother - maternal, father - paternal], (0, 1)).all(axis=0)
    is_resolved = is_possible.sum(axis=0) == 1
    from_father = is_possible.argmax(axis=0)
    from_mother = child - from_father
    alleles = {
        "mother": np.stack([from_mother, mother - from_mother]),
        "father": np.stack([from_father, father - from_father]),
        "child": np.stack([from_father, from_mother]),
    }
    return trio.with_alleles(alleles).take(is_resolved)
