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
    waiting: np.ndarray,
    cap: int,
    coverage: np.ndarray,
    bridges: np.ndarray,
    leaders: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """Go through the reads, layer by layer, and take those that fit under the cap.

    The first layer takes the reads that join two components. Layer n takes those that cross a gap
    between sites that fewer than n reads bridge so far. `waiting[place]` is (read, first site, last
    site); those that are taken or can no longer fit are struck off it.
    """
    count = len(waiting)
    for layer in range(1, cap + 2):
        places, count = count, 0
        for place in range(places):
            read, first, last = waiting[place, 0], waiting[place, 1], waiting[place, 2]
            deepest, fewest = coverage[first], cap
            for site in range(first + 1, last + 1):
                deepest = max(deepest, coverage[np.uint64(site)])
                fewest = min(fewest, bridges[np.uint64(site)])
            if deepest >= cap:
                continue
            own, needed = sites[offsets[read] : offsets[read + 1]], fewest < layer
            if layer == 1 and not needed:  # bridged reads may yet pass over one of its sites
                root = root_of(leaders, first)
                for site in own:
                    needed |= root_of(leaders, int(site)) != root
            if not needed:
                waiting[count, 0], waiting[count, 1], waiting[count, 2] = read, first, last
                count += 1
                continue
            chosen[read] = True
            if layer == 1:
                connect(leaders, own)
            for site in range(first, last + 1):
                coverage[site] += 1
                bridges[site] += site > first
