"""The paper's way down to a coverage cap."""

import numpy as np

from phaser.data.read_matrix import ReadMatrix


def spans_of(reads: ReadMatrix) -> tuple[np.ndarray, np.ndarray]:
    """Each read's first and last site. It is active at all those between."""
    return reads.sites[reads.offsets[:-1]], reads.sites[reads.offsets[1:] - 1]


def count_over(starts: np.ndarray, ends: np.ndarray, sites: int) -> np.ndarray:
    """[site]: how many of the half-open ranges have it."""
    steps = np.bincount(starts, minlength=sites + 1) - np.bincount(ends, minlength=sites + 1)
    return np.cumsum(steps)[:sites]


def prune_randomly(reads: ReadMatrix, cap: int, rng: np.random.Generator) -> np.ndarray:
    """A mask of the reads left once random ones over too deep a site have been removed.

    Coverage only falls, so one pass in random order does it.
    """
    firsts, lasts = spans_of(reads)
    coverage = count_over(firsts, lasts + 1, int(lasts.max(initial=0)) + 1)
    kept = np.ones(len(reads), bool)
    for read in rng.permutation(len(reads)).tolist():
        under = coverage[firsts[read] : lasts[read] + 1]
        if under.max() > cap:
            under -= 1
            kept[read] = False
    return kept
