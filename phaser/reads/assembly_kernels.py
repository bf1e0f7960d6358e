"""Putting the entries of a read's alignments into one row."""

import numpy as np

from phaser.data.matrix_kernels import Rows
from phaser.jit import kernel


@kernel
def gather_rows(alignments: Rows, reads: np.ndarray, ends: np.ndarray, out: Rows) -> None:
    """Insert each alignment's entries into its read's row, by rising site. Most come in order.

    `ends[read]` begins where its row does.
    """
    for alignment in range(len(reads)):
        read = reads[alignment]
        for entry in range(alignments.offsets[alignment], alignments.offsets[alignment + 1]):
            site, place = alignments.sites[entry], ends[read]
            while place > out.offsets[read] and out.sites[place - 1] > site:
                out.sites[place], out.weights[place] = out.sites[place - 1], out.weights[place - 1]
                place -= 1
            out.sites[place], out.weights[place] = site, alignments.weights[entry]
            ends[read] += 1


@kernel
def merge_repeats(rows: Rows) -> int:
    """In place. Of entries at one site the surest stays, or none if they disagree.

    Returns the number of rows that are left with any.
    """
    offsets, sites, weights = rows
    entry = size = count = 0
    for read in range(1, len(offsets)):
        end = offsets[read]
        while entry < end:
            site, lowest, highest = sites[entry], weights[entry], weights[entry]
            while entry < end and sites[entry] == site:
                lowest, highest = min(lowest, weights[entry]), max(highest, weights[entry])
                entry += 1
            if lowest > 0 or highest < 0:
                sites[size], weights[size] = site, highest if lowest > 0 else lowest
                size += 1
        if size > offsets[count]:
            count += 1
            offsets[count] = size
    return count
