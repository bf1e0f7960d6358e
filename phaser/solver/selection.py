"""Thinning reads to a coverage that the solver can afford."""

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.solver.selection_kernels import choose_reads, label_components

# Beyond this, an entry is surer but says little more; and a skipped site takes up coverage.
FULL_WEIGHT = 20
GAP_PENALTY = 3


def select_reads(reads: ReadMatrix, cap: int, informative: np.ndarray | None = None) -> np.ndarray:
    """A mask of the reads to keep, so that no site has more than `cap` of one person's over it.

    Reads that connect come first, then those with the most weight at `informative` entries (all,
    if not given).
    """
    chosen = np.zeros(len(reads), bool)
    linking = np.flatnonzero(reads.lengths > 1)
    if not len(linking) or cap < 1:
        return chosen
    weights = np.minimum(np.abs(reads.weights), FULL_WEIGHT)
    scores = reads.per_read(weights if informative is None else weights * informative)[linking]
    firsts, lasts = reads.sites[reads.offsets[linking]], reads.sites[reads.offsets[linking + 1] - 1]
    sites, spans = int(lasts.max()) + 1, lasts - firsts + 1
    if informative is None:
        # Count gaps among the sites that any read has, not among those of the whole family.
        is_covered = np.zeros(reads.sites.max() + 1, bool)
        is_covered[reads.sites] = True
        ranks = is_covered.cumsum()
        spans = ranks[lasts] - ranks[firsts] + 1
    order = np.argsort(GAP_PENALTY * (spans - reads.lengths[linking]) - scores, kind="stable")
    ranked = np.column_stack([linking, firsts, lasts]).take(order, axis=0)
    owners = reads.owners[ranked[:, 0]]
    for person in np.flatnonzero(np.bincount(owners)):
        own = ranked.compress(owners == person, 0)
        coverage, bridges = np.zeros((2, sites), np.int32)
        choose_reads(
            reads.offsets, reads.sites, own, cap, coverage, bridges, np.arange(sites), chosen
        )
    return chosen


def components(reads: ReadMatrix, sites: int) -> np.ndarray:
    """[site] -> the first of the sites that reads connect it with."""
    leaders = np.arange(sites)
    label_components(reads.offsets, reads.sites, leaders)
    return leaders
