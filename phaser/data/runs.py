"""Runs of sites whose evidence, for and against, adds up in favour."""

from collections.abc import Iterator

import numpy as np

from phaser.parameters import Parameters


def thinned(marks: np.ndarray, positions: np.ndarray, params: Parameters) -> np.ndarray:
    """[site]: 1 for a marked site, and less if it lies close behind another."""
    marked, result = np.flatnonzero(marks), np.zeros(len(marks))
    result[marked] = np.minimum(
        np.diff(positions[marked], prepend=-np.inf) / params.shared_noise, 1
    )
    return result


def best_runs(support: np.ndarray, against: np.ndarray, least: float) -> Iterator[tuple[int, int]]:
    """The first and last site of each run in which `support` exceeds `against` by `least`.

    No run would gain from being made longer or shorter, and none overlap.
    """
    marked = np.flatnonzero(support > 0)
    sums = np.cumsum(support - against)[marked]
    before, after = (sums - support[marked]).tolist(), sums.tolist()
    first = 0
    while first < len(marked):
        last = index = first
        while index < len(marked) and before[index] >= before[first]:
            if after[index] > after[last]:
                last = index
            index += 1
        gain = after[last] - before[first]
        if gain >= least:
            yield int(marked[first]), int(marked[last])
        first = last + 1 if gain >= least else index
