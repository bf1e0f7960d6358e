"""Haplotypes of any length, from half-overlapping windows."""

import itertools
from collections.abc import Callable, Sequence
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
    time_limit: float  # seconds a window
    use_prior: bool  # The paper's objective has none; it then only breaks ties.


def stretch_starts(positions: np.ndarray, max_gap: int) -> np.ndarray:
    """The first site, and each that lies more than `max_gap` beyond the one before."""
    return np.flatnonzero(np.diff(positions, prepend=-np.inf) > max_gap)


def windows_over(sites: int, width: int, starts: Sequence[int] = (0,)) -> list[slice]:
    """No window crosses the start of a stretch. The last of each moves left to keep its width."""
    windows = []
    for start, stop in itertools.pairwise([*starts, sites]):
        last = max(stop - width, start)
        firsts = [*range(start, last, width // 2), last]
        windows += [slice(first, min(first + width, stop)) for first in firsts]
    return windows


def infer_haplotypes(
    depths: np.ndarray,
    windows: Sequence[slice],
    method: Method,
    workers: Workers = SERIAL,
    on_solved: Callable[[slice, bool], object] = lambda window, optimal: None,
) -> np.ndarray:
    """`depths[site, person, allele]` -> int8 [site, person, side]"""
    prior_weight = 1 if method.use_prior else TIE_BREAKING_WEIGHT

    def solve(window: slice) -> Phylogeny:
        scores = genotype_scores(depths[window], method.error_rate, prior_weight)
        return best_phylogeny(scores, method.time_limit)

    haplotypes = np.zeros(depths.shape, np.int8)
    stretch_start = filled = 0
    for window, found in zip(windows, workers.map(solve, windows), strict=True):
        if window.start < filled:
            start = max(window.start - JOIN_CONTEXT, stretch_start)
            left, overlap = haplotypes[start:filled], filled - window.start
            haplotypes[start : window.stop] = join(left, found.haplotypes, overlap)
        else:
            stretch_start, haplotypes[window] = window.start, found.haplotypes
        filled = window.stop
        on_solved(window, found.optimal)
    return haplotypes
