"""Numbering the distinct rows of a table, which sorting them would take far longer to do."""

import numpy as np

from phaser.jit import kernel

MIXER = 0x4F1BBCDCBFA53E0B


@kernel
def number_rows(
    rows: np.ndarray, slots: np.ndarray, firsts: np.ndarray, numbers: np.ndarray
) -> int:
    """Return how many kinds there are. `slots` is a hash table: a power of two, and all -1."""
    count = 0
    for row in range(len(rows)):
        value = 0
        for word in rows[row]:
            value = (value ^ word ^ value >> 32) * MIXER
        slot = (value ^ value >> 32) * MIXER >> 32 & len(slots) - 1
        while slots[slot] >= 0:
            is_same = True
            for column in range(rows.shape[1]):
                is_same &= rows[row, column] == rows[firsts[slots[slot]], column]
            if is_same:
                break
            slot = slot + 1 & len(slots) - 1
        if slots[slot] < 0:
            slots[slot], firsts[count], count = count, row, count + 1
        numbers[row] = slots[slot]
    return count
