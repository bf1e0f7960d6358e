"""The counts of Patterson et al. (2015), section 4.2."""

import math
from dataclasses import dataclass

import numpy as np

from phaser.data.phased_calls import UNPHASED, PhasedCalls
from phaser.data.read_matrix import ReadMatrix
from phaser.evaluation.metrics import score_phasing
from phaser.solver.problem import Solution
from phaser.solver.selection import components
from phaser.study.side_studies.read_lengths.pruning import count_over, spans_of


@dataclass(frozen=True)
class Counts:
    snps: int
    unphasable: int
    switches: int
    flips: int
    ambiguous: int
    homozygous: int  # The paper has no name for these, which only free genotypes allow.

    @property
    def error_rate(self) -> float:
        errors = self.switches + self.flips + self.ambiguous + self.homozygous
        return errors / (self.snps - self.unphasable or math.nan)


def count_unphasable(reads: ReadMatrix, sites: int) -> int:
    """The sites without a read, and the gaps between the others that no read bridges."""
    covered = np.unique(reads.sites)
    bridged = count_over(*spans_of(reads), sites) > 0
    return sites - len(covered) + int((~bridged[covered[:-1]]).sum())


def score(haplotype: np.ndarray, reads: ReadMatrix, solution: Solution) -> Counts:
    """Every site is truly heterozygous. Phase is compared among sites that reads connect."""
    sites, (first, second) = len(haplotype), solution.haplotypes[0]
    covered = np.bincount(reads.sites, minlength=sites) > 0
    ambiguous = covered & solution.tied[0]
    homozygous = covered & ~ambiguous & (first == second)
    blocks = np.where(covered & ~ambiguous & ~homozygous, components(reads, sites), UNPHASED)
    found = score_phasing(
        {"1": _calls(haplotype, np.zeros(sites, np.int64))}, {"1": _calls(first, blocks)}
    )
    return Counts(
        sites,
        count_unphasable(reads, sites),
        found.switches,
        found.flips,
        int(ambiguous.sum()),
        int(homozygous.sum()),
    )


def _calls(haplotype: np.ndarray, blocks: np.ndarray) -> PhasedCalls:
    sites, no = np.arange(len(haplotype)), np.zeros(len(haplotype), bool)
    names = tuple(map(str, range(blocks.max() + 1)))
    return PhasedCalls(sites, np.zeros_like(sites), haplotype == 1, blocks, no, ~no, names)
