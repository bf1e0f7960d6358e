"""The reference, which holds one chromosome, and other FASTA files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pysam

from phaser.errors import InputError
from phaser.study.files.haplotypes import Haplotypes

UNKNOWN = ord("N")
_LINE = 80


def check_build(sites: Haplotypes, sequence: np.ndarray, reference: Path) -> None:
    beyond = sites.positions > len(sequence)
    differs = beyond | (sequence.take(sites.positions - 1, mode="clip") != sites.first_bases)
    # A few differences are normal: references have ambiguous bases.
    if beyond.any() or differs.mean() > 0.01:
        raise InputError(
            f"{reference}: it lacks the REF allele of {differs.sum()} of {len(differs)} SNPs, "
            f"first at {sites.positions[differs][0]}; give sources of one genome build"
        )


def read_sequence(fasta: Path) -> np.ndarray:
    """The ASCII codes of a FASTA file's only record."""
    with pysam.FastaFile(str(fasta)) as records:
        return np.frombuffer(bytearray(records.fetch(records.references[0]), "ascii"), np.uint8)


def write_fasta(path: Path, records: Mapping[str, bytes]) -> None:
    with path.open("wb") as stream:
        for name, bases in records.items():
            stream.write(f">{name}\n".encode())
            stream.writelines(bases[at : at + _LINE] + b"\n" for at in range(0, len(bases), _LINE))
