"""The reference, which holds one chromosome, and other FASTA files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pysam

from phaser.errors import InputError
from phaser.study.files.haplotypes import Haplotypes
from phaser.study.files.unpack import unpacked_lines
from phaser.study.planning.region import Region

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


def read_chromosome(source: Path, chromosome: str) -> bytes:
    """From a plain or gzipped FASTA file without an index."""
    wanted, lines, is_inside = Region(chromosome), [], False
    for line in unpacked_lines(source.resolve()):
        if line.startswith(b">"):
            if is_inside:
                break
            is_inside = wanted.is_on(line.split()[0][1:].decode(errors="replace"))
        elif is_inside:
            lines.append(line.strip())
    if not lines:
        raise InputError(
            f"{source.resolve()}: it has no sequence named {' or '.join(wanted.spellings)}; "
            "correct chromosome or sources.reference"
        )
    return b"".join(lines).upper()


def read_sequence(fasta: Path) -> np.ndarray:
    """The ASCII codes of a FASTA file's only record."""
    with pysam.FastaFile(str(fasta)) as records:
        return np.frombuffer(bytearray(records.fetch(records.references[0]), "ascii"), np.uint8)


def write_fasta(path: Path, records: Mapping[str, bytes]) -> None:
    with path.open("wb") as stream:
        for name, bases in records.items():
            stream.write(f">{name}\n".encode())
            stream.writelines(bases[at : at + _LINE] + b"\n" for at in range(0, len(bases), _LINE))
