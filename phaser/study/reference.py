"""The chromosome's sequence, and each person's two copies of it."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pysam

from phaser.errors import InputError
from phaser.study.haplotypes import Haplotypes, read_haplotypes, sample_names
from phaser.study.region import Region
from phaser.study.unpack import unpacked_lines

UNKNOWN = ord("N")
_LINE = 80


def make_random(panel: Path, fasta: Path, region: str, seed: int) -> None:
    """Random bases with the panel's REF alleles. N up to the region keeps positions true."""
    span = Region.parse(region)
    sites = read_haplotypes(panel, sample_names(panel)[:1])
    start, end = sites.positions[[0, -1]] if span.is_whole else (span.start, span.end)
    sequence = np.full(end, UNKNOWN, np.uint8)
    alphabet = np.frombuffer(b"ACGT", np.uint8)
    sequence[start - 1 :] = np.random.default_rng(seed).choice(alphabet, end - start + 1)
    sequence[sites.positions - 1] = sites.bases[0]
    write_fasta(fasta, {span.chromosome: sequence.tobytes()})
    pysam.faidx(str(fasta))


def extract_chromosome(source: Path, fasta: Path, chromosome: str) -> None:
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
    write_fasta(fasta, {chromosome: b"".join(lines).upper()})
    pysam.faidx(str(fasta))


def write_haplotypes(reference: Path, truth: Path, fasta: Path, sample: str, region: str) -> None:
    span = Region.parse(region)
    sequence = read_sequence(reference)
    sites = read_haplotypes(truth, [sample])
    check_build(sites, sequence, reference)
    records = {}
    for number, alleles in enumerate(sites.alleles[sample], start=1):
        sequence[sites.positions - 1] = np.choose(alleles, sites.bases)
        records[f"{sample}_{number}"] = sequence[span.start - 1 : span.end].tobytes().strip(b"N")
    write_fasta(fasta, records)


def check_build(sites: Haplotypes, sequence: np.ndarray, reference: Path) -> None:
    beyond = sites.positions > len(sequence)
    differs = beyond | (sequence.take(sites.positions - 1, mode="clip") != sites.bases[0])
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
