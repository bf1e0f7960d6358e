"""Giving each read a bit of the table's index."""

import numpy as np

from phaser.jit import kernel
from phaser.solver.column_kernels import Slots


@kernel
def assign_slots(
    order: np.ndarray, firsts: np.ndarray, lasts: np.ndarray, ends: np.ndarray, slots: np.ndarray
) -> None:
    """In order of first site, each read takes the lowest free slot. `ends` starts at -1."""
    for read in order:
        slot = 0
        while ends[slot] >= firsts[read]:
            slot += 1
        slots[read], ends[slot] = slot, lasts[read]


@kernel
def place_reads(
    offsets: np.ndarray,
    sites: np.ndarray,
    weights: np.ndarray,
    side_change_costs: np.ndarray,
    owners: np.ndarray,
    read_slots: np.ndarray,
    slots: Slots,
) -> None:
    for read in range(len(owners)):
        slot, first = read_slots[read], sites[offsets[read]]
        for site in range(first, sites[offsets[read + 1] - 1] + 1):
            slots.owners[site, slot] = owners[read]
            slots.occupied[site] |= 1 << slot
            slots.widths[site] = max(slots.widths[site], slot + 1)
            if site > first:
                slots.continuing[site] |= 1 << slot
        for entry in range(offsets[read], offsets[read + 1]):
            slots.weights[sites[entry], slot] = weights[entry]
            slots.side_change_costs[sites[entry], slot] = side_change_costs[entry]
