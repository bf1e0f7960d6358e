"""The crossovers of an optimum, each with the interval in which it may lie and its support."""

from collections.abc import Iterator

import numpy as np

from phaser.data.limits import HIGHEST_PQ
from phaser.data.outcome import Crossover
from phaser.data.sites import Sites
from phaser.family.lineage import Lineage
from phaser.parameters import Parameters


def without_tight_pairs(
    changes: np.ndarray, positions: np.ndarray, params: Parameters
) -> list[int]:
    kept: list[int] = []
    for site in changes.tolist():
        if kept and positions[site] - positions[kept[-1]] < params.closest_pair:
            kept.pop()
        else:
            kept.append(site)
    return kept


def intervals(
    changes: list[int], chances: np.ndarray, costs: np.ndarray, params: Parameters
) -> Iterator[tuple[int, int, int]]:
    """For each change: the sites between which it lies, and the phred chance that none does."""
    fits, left_limit = chances * 10 ** (costs / 10), 0
    for site, next_site in zip(changes, [*changes[1:], len(fits)], strict=False):
        least = params.least_fit * fits[site]
        before = np.flatnonzero(fits[left_limit + 1 : site] <= least)
        after = np.flatnonzero(fits[site:next_site] <= least)
        left = left_limit + (1 + int(before[-1]) if len(before) else 0)
        right = max(site, site + int(after[0]) - 1 if len(after) else next_site - 1)
        doubt = max(1 - float(chances[left + 1 : right + 1].sum()), 10 ** (-HIGHEST_PQ / 10))
        yield left, right, round(-10 * np.log10(doubt))
        left_limit = right


def crossovers_of(
    lineage: Lineage,
    sites: Sites,
    transmissions: np.ndarray,
    chances: np.ndarray,
    costs: np.ndarray,
    params: Parameters,
) -> list[Crossover]:
    """`chances[site, meiosis]` are the posterior's; without any, each interval is one gap."""
    found = []
    for meiosis, (child, side) in enumerate(lineage.meioses.tolist()):
        changes = np.flatnonzero(np.diff(transmissions[child, side])) + 1
        if side != lineage.lone_side:  # one X has nothing to cross over with
            single = sites.haploid[:, lineage.parents[child, side]]
            changes = changes[~(single[changes] & single[changes - 1])]
        kept = without_tight_pairs(changes, sites.positions, params)
        places: list[tuple[int, int, int | None]] = [(site - 1, site, None) for site in kept]
        if len(chances):
            places = list(intervals(kept, chances[:, meiosis], costs[:, side], params))
        found += [
            Crossover(child, side, site, left, right, int(costs[site, side]), support)
            for site, (left, right, support) in zip(kept, places, strict=True)
        ]
    return found
