"""Whether a sample's reads come from the person whose genotypes it has.

Another person's reads show one allele only at many heterozygous calls: at over half for a stranger,
and at over a third for a sibling.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.phred import chance_by_odds
from phaser.data.read_matrix import ReadMatrix
from phaser.model.reliability.stretches import first_calls
from phaser.parameters import Parameters

MOST_ENTRIES = 40_000  # more would tell nothing new


class ReadFit(NamedTuple):
    """Sums over heterozygous calls with two reads or more."""

    calls: int = 0
    agreement: float = 0  # of the reads at a call with each other, beyond chance
    if_homozygous: float = 0  # what that would be if the reads had one allele only
    evidence: float = 0  # phred, for another person

    @property
    def homozygous(self) -> float:
        """The share of the calls that the reads take for homozygous."""
        return float(np.clip(self.agreement / max(self.if_homozygous, 1e-9), 0, 1))

    def is_own(self, params: Parameters) -> bool | None:
        """None if the reads are too few to tell."""
        is_sure = abs(self.evidence) >= params.least_evidence_of_another
        if not is_sure or self.calls < params.least_identity_calls:
            return None
        return self.evidence < 0 or self.homozygous < params.least_homozygous_in_another


def read_fit(reads: ReadMatrix, is_judged: np.ndarray, params: Parameters) -> ReadFit:
    """`is_judged[site]` marks heterozygous calls that reads show without bias."""
    if len(reads.sites) > MOST_ENTRIES:  # whole sites are kept, from all along the contig
        blocks = np.arange(len(is_judged)) // 100
        is_judged = is_judged & (blocks % (1 + len(reads.sites) // MOST_ENTRIES) == 0)
    reads = reads.at(is_judged)
    sites, weights = (
        len(is_judged),
        reads.weights.clip(-params.surest_identity_entry, params.surest_identity_entry),
    )
    depths = np.bincount(reads.sites, minlength=sites)
    calls = np.flatnonzero(depths > 1)

    def sums(values: np.ndarray) -> np.ndarray:
        return np.bincount(reads.sites, values, sites)[calls]

    # At a heterozygous call two reads agree as often as not, and elsewhere but for their errors.
    ones = chance_by_odds(weights)
    leanings, depths = 2 * ones - 1, depths[calls]
    squares = sums(leanings**2)
    agreement = (sums(leanings) ** 2 - squares) / depths**2
    if_homozygous = (squares**2 - sums((leanings * leanings) ** 2)) / depths**2

    ratios = np.logaddexp(sums(np.log(2 * ones)), sums(np.log(2 - 2 * ones))) - np.log(2)
    mixed = 1 + params.homozygous_in_another * np.expm1(ratios.clip(max=50))
    # A few long reads of one haplotype agree at many calls, so a call counts for its new reads.
    looks = np.minimum(first_calls(reads, is_judged)[calls] / depths, 1)
    evidence = float(looks @ (10 * np.log10(mixed)))
    return ReadFit(len(calls), float(agreement.sum()), float(if_homozygous.sum()), evidence)
