"""Whether a sample's reads come from the person whose genotypes it has.

Another person's reads show one allele only at many heterozygous calls: at over half for a stranger,
and at over a third for a sibling.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.model.constants import (
    HOMOZYGOUS_IN_ANOTHER,
    LEAST_EVIDENCE_OF_ANOTHER,
    LEAST_HOMOZYGOUS_IN_ANOTHER,
)
from phaser.model.reliability.stretches import first_calls

LEAST_CALLS = 20
MOST_ENTRIES = 40_000  # more would tell nothing new
SUREST = 20  # the cost of overruling an entry


class ReadFit(NamedTuple):
    calls: int  # heterozygous, with two reads or more
    homozygous: float  # how many of them the reads take for homozygous, beyond chance
    is_another: bool
    is_own: bool  # neither, if the reads are too few to tell


def read_fit(reads: ReadMatrix, is_judged: np.ndarray) -> ReadFit:
    """`is_judged[site]` marks heterozygous calls that reads show without bias."""
    if len(reads.sites) > MOST_ENTRIES:  # whole sites are kept, from all along the contig
        blocks = np.arange(len(is_judged)) // 100
        is_judged = is_judged & (blocks % (1 + len(reads.sites) // MOST_ENTRIES) == 0)
    reads = reads.at(is_judged)
    sites, weights = len(is_judged), reads.weights.clip(-SUREST, SUREST)
    depths = np.bincount(reads.sites, minlength=sites)
    calls = np.flatnonzero(depths > 1)
    if len(calls) < LEAST_CALLS:
        return ReadFit(0, 0, False, False)

    def sums(values: np.ndarray) -> np.ndarray:
        return np.bincount(reads.sites, values, sites)[calls]

    # At a heterozygous call two reads agree as often as not, and elsewhere but for their errors.
    ones = 1 / (1 + np.exp(weights * np.float32(-np.log(10) / 10)))
    leanings, depths = 2 * ones - 1, depths[calls]
    squares = sums(leanings**2)
    agreement = (sums(leanings) ** 2 - squares) / depths**2
    if_homozygous = (squares**2 - sums((leanings * leanings) ** 2)) / depths**2
    share = float(np.clip(agreement.sum() / max(if_homozygous.sum(), 1e-9), 0, 1))

    ratios = np.logaddexp(sums(np.log(2 * ones)), sums(np.log(2 - 2 * ones))) - np.log(2)
    mixed = 1 + HOMOZYGOUS_IN_ANOTHER * np.expm1(ratios.clip(max=50))
    # A few long reads of one haplotype agree at many calls, so a call counts for its new reads.
    looks = np.minimum(first_calls(reads, is_judged)[calls] / depths, 1)
    evidence = float(looks @ (10 * np.log10(mixed)))
    is_another = share >= LEAST_HOMOZYGOUS_IN_ANOTHER and evidence >= LEAST_EVIDENCE_OF_ANOTHER
    return ReadFit(
        len(calls), share * len(calls), is_another, evidence <= -LEAST_EVIDENCE_OF_ANOTHER
    )
