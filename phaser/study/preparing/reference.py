"""The chromosome's sequence: from a source, or at random."""

from pathlib import Path

import numpy as np
import pysam

from phaser.study.files.haplotypes import read_haplotypes, sample_names
from phaser.study.files.sequence import UNKNOWN, read_chromosome, write_fasta
from phaser.study.planning.region import Region


def make_random(panel: Path, fasta: Path, region: str, seed: int) -> None:
    """Random bases with the panel's REF alleles. N up to the region keeps positions true."""
    span = Region.parse(region)
    sites = read_haplotypes(panel, sample_names(panel)[:1])
    start, end = sites.positions[[0, -1]] if span.is_whole else (span.start, span.end)
    sequence = np.full(end, UNKNOWN, np.uint8)
    alphabet = np.frombuffer(b"ACGT", np.uint8)
    sequence[start - 1 :] = np.random.default_rng(seed).choice(alphabet, end - start + 1)
    sequence[sites.positions - 1] = sites.first_bases
    write_fasta(fasta, {span.chromosome: sequence.tobytes()})
    pysam.faidx(str(fasta))


def extract_chromosome(source: Path, fasta: Path, chromosome: str) -> None:
    write_fasta(fasta, {chromosome: read_chromosome(source, chromosome)})
    pysam.faidx(str(fasta))
