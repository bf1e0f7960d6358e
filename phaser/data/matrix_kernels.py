"""Loops over a read matrix that numpy would make in several passes."""

from typing import NamedTuple

import numpy as np

from phaser.jit import kernel


class Rows(NamedTuple):
    """As in `ReadMatrix`."""

    offsets: np.ndarray
    sites: np.ndarray
    weights: np.ndarray


@kernel
def keep_entries(reads: Rows, kept: np.ndarray, out: Rows) -> None:
    """`out` has room for one entry more than are kept."""
    count = out.offsets[0] = 0
    for read in range(1, len(reads.offsets)):
        for entry in range(reads.offsets[read - 1], reads.offsets[read]):
            out.sites[count], out.weights[count] = reads.sites[entry], reads.weights[entry]
            count += kept[entry]
        out.offsets[read] = count


@kernel
def sum_rows(offsets: np.ndarray, values: np.ndarray, totals: np.ndarray) -> None:
    for read in range(len(totals)):
        total = 0.0
        for entry in range(offsets[read], offsets[read + 1]):
            total += values[entry]
        totals[read] = total
