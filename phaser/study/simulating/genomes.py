"""Each person's two copies of the chromosome."""

from pathlib import Path

import numpy as np

from phaser.study.files.haplotypes import Haplotypes, read_haplotypes
from phaser.study.files.sequence import check_build, read_sequence, write_fasta
from phaser.study.planning.region import Region


def write_haplotypes(reference: Path, truth: Path, fasta: Path, sample: str, region: str) -> None:
    span = Region.parse(region)
    sequence = read_sequence(reference)
    sites = read_haplotypes(truth, [sample])
    check_build(sites, sequence, reference)
    records = {
        f"{sample}_{number}": copy[span.start - 1 : span.end].strip(b"N")
        for number, copy in enumerate(copies_of(sample, sites, sequence), start=1)
    }
    write_fasta(fasta, records)


def copies_of(sample: str, sites: Haplotypes, sequence: np.ndarray) -> list[bytes]:
    """The sequence with the alleles of each of the sample's haplotypes. No sites may overlap."""
    reference, copies = sequence.tobytes(), []
    for alleles in sites.alleles[sample]:
        parts, done = [], 0
        for site in np.flatnonzero(alleles):
            start, (ref, alt) = sites.positions[site] - 1, sites.bases[:, site]
            parts += [reference[done:start], alt.split(",")[int(alleles[site]) - 1].encode()]
            done = start + len(ref)
        copies.append(b"".join([*parts, reference[done:]]))
    return copies
