"""Greedy read selection, and the sites that reads connect."""

import numpy as np

from phaser.jit import helper, kernel


@helper
def root_of(leaders: np.ndarray, site: int) -> int:
    while leaders[site] != site:
        leaders[site] = leaders[leaders[site]]
        site = leaders[site]
    return site


@helper
def connect(leaders: np.ndarray, sites: np.ndarray) -> None:
    for site in sites:
        one, other = root_of(leaders, int(sites[0])), root_of(leaders, int(site))
        leaders[max(one, other)] = min(one, other)


@kernel
def label_components(offsets: np.ndarray, sites: np.ndarray, leaders: np.ndarray) -> None:
    """Turn `leaders`, which starts as 0, 1, 2, ..., into the first site of each one's component."""
    for read in range(len(offsets) - 1):
        connect(leaders, sites[offsets[read] : offsets[read + 1]])
    for site in range(len(leaders)):
        leaders[site] = root_of(leaders, site)


@kernel
def choose_reads(
    offsets: np.ndarray,
    sites: np.ndarray,
    order: np.ndarray,
    cap: int,
    coverage: np.ndarray,
    bridges: np.ndarray,
    leaders: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """Go through the reads in `order`, layer by layer, and take those that fit under the cap.

    The first layer takes the reads that join two components. Layer n takes those that cross a gap
    between sites that fewer than n reads bridge so far.
    """
    for layer in range(1, cap + 2):
        for read in order:
            if chosen[read]:
                continue
            own = sites[offsets[read] : offsets[read + 1]]
            fits, needed = coverage[own[0]] < cap, False
            for site in range(own[0] + 1, own[-1] + 1):
                fits &= coverage[site] < cap
                needed |= layer > 1 and bridges[site] < layer
                if not fits:
                    break
            if fits and layer == 1:
                for site in own:
                    needed |= root_of(leaders, int(site)) != root_of(leaders, int(own[0]))
            if fits and needed:
                chosen[read] = True
                connect(leaders, own)
                for site in range(own[0], own[-1] + 1):
                    coverage[site] += 1
                    bridges[site] += site > own[0]
