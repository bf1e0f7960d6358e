"""Carrying tables [table, inheritance state, bipartition] from one site to the next.

Every event between two sites flips a fixed set of bits at a price: a crossover flips state bits
(and, if it renames a founder's haplotypes, that founder's reads); a read that ends flips its slot
for free, which is how its side is forgotten.
"""

import math

import numpy as np

from phaser.jit import helper, inlined
from phaser.jit.vectors import LANE_BITS, LANES, load, minimum, permute, splat, store
from phaser.solver.column_kernels import Columns, Family, Slots, odds


@helper
def copy(source: np.ndarray, start: int, target: np.ndarray, place: int, size: int) -> None:
    for index in range(0, size, LANES):
        store(target, place + index, load(source, start + index))


@helper
def fill(row: np.ndarray, size: int, value: float) -> None:
    for index in range(0, size, LANES):
        store(row, index, splat(value))


@helper
def top_bit(mask: int) -> int:
    while mask & (mask - 1):
        mask &= mask - 1
    return mask


@inlined
def mix(
    one: np.ndarray, other: np.ndarray, same: bool, size: int, mask: int, cost: float, summing: bool
) -> None:
    """Let one[b] and other[b ^ mask] reach each other; `same` if the two are one row."""
    price, far = splat(cost), mask & -LANES
    # Within one row each pair is met once: from the member without the mask's top bit.
    start, run = 0, top_bit(far) if same and far else size
    while start < size:  # a range would divide by its step
        if summing:
            for index in range(start, start + run, LANES):
                a, b = load(one, index), load(other, index ^ far)
                store(one, index, a + permute(b, mask) * price)
                store(other, index ^ far, b + permute(a, mask) * price)
        else:
            for index in range(start, start + run, LANES):
                a, b = load(one, index), load(other, index ^ far)
                store(one, index, minimum(a, permute(b, mask) + price))
                store(other, index ^ far, minimum(b, permute(a, mask) + price))
        start += 2 * run


@inlined
def row_of(columns: Columns, site: int, state: int) -> int:
    """The state's row in the site's table, or -1."""
    start = columns.state_starts[site]
    low, high = 0, columns.state_counts[site]
    if state < high and columns.states[start + state] == state:  # as it is where none is left out
        return state
    while low < high:
        middle = (low + high) >> 1
        if columns.states[start + middle] == state:
            return middle
        if columns.states[start + middle] < state:
            low = middle + 1
        else:
            high = middle
    return -1


@inlined
def swap_mask(family: Family, slots: Slots, boundary: int, meiosis: int) -> int:
    """The slots that a crossover before the site `boundary` moves to the other side."""
    mask = 0
    for slot in range(slots.widths[boundary]):
        if slots.owners[boundary, slot] == family.swapped_founders[meiosis]:
            mask |= 1 << slot
    return mask & slots.continuing[boundary]


@inlined
def cross_over(
    family: Family,
    columns: Columns,
    slots: Slots,
    boundary: int,
    meiosis: int,
    tables: np.ndarray,
    kinds: np.ndarray,
    size: int,
    summing: bool,
) -> None:
    cost = columns.crossover_costs[boundary, family.meiosis_sides[meiosis]]
    mask, change = swap_mask(family, slots, boundary, meiosis), family.state_changes[meiosis]
    if not (mask or change or summing):
        return
    price = odds(cost) if summing else float(cost)
    for row in range(columns.state_counts[boundary - 1]):
        state = columns.states[columns.state_starts[boundary - 1] + row]
        partner = row_of(columns, boundary - 1, state ^ change)
        if partner < row:
            continue
        for index in range(len(kinds)):
            if kinds[index]:
                signed = (
                    -price if kinds[index] == 2 + family.swapped_founders[meiosis] >= 2 else price
                )
                one, other = tables[index, row], tables[index, partner]
                mix(one, other, row == partner, size, mask, signed, summing)


@helper
def flip_slot(
    tables: np.ndarray,
    kinds: np.ndarray,
    rows: int,
    size: int,
    slot: int,
    cost: float,
    summing: bool,
) -> None:
    price = odds(cost) if summing else cost
    for index in range(len(kinds)):
        if kinds[index]:
            for row in range(rows):
                mix(tables[index, row], tables[index, row], True, size, 1 << slot, price, summing)


@inlined
def change_states(
    columns: Columns,
    source: int,
    target: int,
    tables: np.ndarray,
    kinds: np.ndarray,
    size: int,
    spare: np.ndarray,
    summing: bool,
) -> None:
    """Rearrange the rows from one site's list of states to another's."""
    if columns.state_starts[source] == columns.state_starts[target]:
        return
    for index in range(len(kinds)):
        if kinds[index]:
            for row in range(columns.state_counts[source]):
                copy(tables[index, row], 0, spare[row], 0, size)
            for row in range(columns.state_counts[target]):
                old = row_of(columns, source, columns.states[columns.state_starts[target] + row])
                if old >= 0:
                    copy(spare[old], 0, tables[index, row], 0, size)
                else:
                    fill(tables[index, row], size, 0.0 if summing else math.inf)


@helper
def advance(
    family: Family,
    columns: Columns,
    slots: Slots,
    source: int,
    target: int,
    tables: np.ndarray,
    kinds: np.ndarray,
    spare: np.ndarray,
    summing: bool,
) -> None:
    """Carry the tables to the neighbouring site, in either direction.

    `kinds[table]` is 0 for a table that is not in use, 1 for a plain one, and 2 + person for one
    whose sign changes when that person's haplotypes are renamed.
    """
    boundary, rows = max(source, target), columns.state_counts[source]
    continuing, width = slots.continuing[boundary], slots.widths[source]
    for slot in range(width - 1, -1, -1):
        if (continuing >> slot) & 1:
            if slots.side_change_costs[boundary, slot] < math.inf:
                cost = float(slots.side_change_costs[boundary, slot])
                flip_slot(tables, kinds, rows, 1 << width, slot, cost, summing)
            continue
        if (slots.occupied[source] >> slot) & 1:
            flip_slot(tables, kinds, rows, 1 << width, slot, 0.0, summing)
        if slot == width - 1 >= LANE_BITS:
            width -= 1

    size, meioses = 1 << width, len(family.state_changes)
    if target < source:
        change_states(columns, source, target, tables, kinds, size, spare, summing)
    for step in range(meioses):
        meiosis = step if target > source else meioses - 1 - step
        cross_over(family, columns, slots, boundary, meiosis, tables, kinds, size, summing)
    if target > source:
        change_states(columns, source, target, tables, kinds, size, spare, summing)

    for index in range(len(kinds) if slots.widths[target] > width else 0):
        if kinds[index]:
            for row in range(columns.state_counts[target]):
                for repeat in range(1, 1 << slots.widths[target] - width):
                    copy(tables[index, row], 0, tables[index, row], repeat * size, size)
