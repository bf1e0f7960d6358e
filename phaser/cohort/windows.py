"""Haplotypes of any length, from half-overlapping windows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phaser.cohort.joining import join
from phaser.cohort.phylogeny import Phylogeny, best_phylogeny
from phaser.cohort.posterior import genotype_scores
from phaser.workers import SERIAL, Workers

# Far below what one read is worth, and far above the solver's tolerances.
TIE_BREAKING_WEIGHT = 1e-4
# A join looks this many sites back; further on, recombination has blurred who resembles whom.
JOIN_CONTEXT = 50


@dataclass(frozen=True)
class Method:
    error_rate: float
    window: int
    time_limit: float  # seconds a window
    use_prior: bool  # The paper's objective has none; it then only breaks ties.


def windows_over(sites: int, width: int) -> list[slice]:
    """The last window is moved left to keep its width."""
    last = max(sites - width, 0)
    starts = [*range(0, last, width // 2), last] if sites else []
    return [slice(start, min(start + width, sites)) for start in starts]


def infer_haplotypes(
    depths: np.ndarray, method: Method, haplotypes: np.ndarray, workers: Workers = SERIAL
) -> Iterator[tuple[slice, bool]]:
    """Fill `haplotypes[site, person, side]` from `depths[site, person, allele]`.

    Yields each window once it is joined, and whether it was solved to optimality.
    """
    prior_weight = 1 if method.use_prior else TIE_BREAKING_WEIGHT

    def solve(window: slice) -> Phylogeny:
        scores = genotype_scores(depths[window], method.error_rate, prior_weight)
        return best_phylogeny(scores, method.time_limit)

    windows, filled = windows_over(len(depths), method.window), 0
    for window, found in zip(windows, workers.map(solve, windows), strict=True):
        start, joined = max(window.start - JOIN_CONTEXT, 0), found.haplotypes
        if filled:
            joined = join(haplotypes[start:filled], joined, overlap=filled - window.start)
        haplotypes[start : window.stop], filled = joined, window.stop
        yield window, found.optimal
