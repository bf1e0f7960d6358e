"""Whether a sample's reads come from the person whose genotypes it has.

Another person's reads show one allele only at about half of the heterozygous calls, and both evenly
at the rest. A tumour's, or those of a gene with three copies, are skewed at all of them alike.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.phred import NATS
from phaser.data.read_matrix import ReadMatrix
from phaser.model.reliability.site_noise import kind_likelihoods
from phaser.parameters import Parameters

MOST_ENTRIES = 40_000  # more would tell nothing new


class ReadFit(NamedTuple):
    """Sums over heterozygous calls with two reads or more."""

    calls: int = 0
    homozygous: float = 0  # those at which the reads have one allele only
    evidence: float = 0  # phred, for another person

    def is_own(self, params: Parameters) -> bool | None:
        """None if the reads are too few to tell."""
        is_sure = abs(self.evidence) >= params.least_evidence_of_another
        return self.evidence < 0 if is_sure else None


def read_fit(
    reads: ReadMatrix, is_judged: np.ndarray, positions: np.ndarray, params: Parameters
) -> ReadFit:
    """`is_judged[site]` marks heterozygous calls that reads show without bias."""
    tiles = positions // params.tile_length
    reads = reads.at(is_judged & (tiles % (1 + len(reads.sites) // MOST_ENTRIES) == 0))
    # [site, share]: the likelihood if one allele, whichever, has that share of the reads.
    shares = np.array([*params.allele_shares, 1 - params.stray_reads])
    fits, depths = kind_likelihoods(
        reads,
        np.zeros(len(reads.sites), np.float32),
        np.stack([shares, shares], axis=1),
        len(tiles),
    )
    calls = np.flatnonzero(depths > 1)
    both, one = fits[calls, :-1], fits[calls, -1:]
    if_own = both + params.false_calls * (one - both)
    if_another = both[:, 0] + params.homozygous_in_another * (one[:, 0] - both[:, 0])
    # A few long reads of one haplotype agree at many calls, so a call counts for its new reads.
    firsts = reads.sites[reads.offsets[:-1][reads.lengths > 0]]
    looks = np.minimum(np.bincount(firsts, minlength=len(tiles))[calls] / depths[calls], 1)
    ratios = looks[:, None] * np.log(if_own / if_another[:, None])
    by_tile = np.add.reduceat(ratios, np.flatnonzero(np.diff(tiles[calls], prepend=-1)))
    by_tile[:, 1:] -= params.skew_cost * NATS
    most = params.least_evidence_of_another
    evidence = (by_tile.max(axis=1) / -NATS).clip(-most, most).sum()
    homozygous = params.homozygous_in_another * one[:, 0] / if_another
    return ReadFit(len(calls), float(homozygous.sum()), float(evidence))
