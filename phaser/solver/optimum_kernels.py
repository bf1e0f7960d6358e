"""The cheapest path: filling the table, tracing it back, and reading the alleles off it.

Costs are whole numbers held in float32, which is exact below 2**24. Each column is lowered by the
previous one's minimum, so only differences within a column count against that limit.
"""

import math
from typing import NamedTuple

import numpy as np

from phaser.jit import helper, kernel
from phaser.jit.vectors import LANES, load, lowest_lane, minimum, splat, store
from phaser.solver.column_kernels import (
    ARTEFACT,
    LOW_BITS,
    LOW_SIZE,
    Columns,
    Family,
    Scratch,
    Slots,
    alleles_of,
    dosage,
    factorise,
    list_assignments,
    merge_assignments,
    owners_mask,
    read_cost,
    recall,
)
from phaser.solver.table_kernels import advance, copy, fill, row_of, swap_mask


class Path(NamedTuple):
    states: np.ndarray  # int64 [site]
    bipartitions: np.ndarray  # int64 [site]
    crossovers: np.ndarray  # int64 [site]: a mask of the meioses that cross just before it
    minima: np.ndarray  # float64 [site]: how much each column adds to the optimum so far


@helper
def add_cheapest(row: np.ndarray, size: int, count: int, scratch: Scratch) -> float:
    """Add to each bipartition its cheapest assignment; return the row's minimum."""
    if count == 0:
        fill(row, size, math.inf)
        return math.inf
    low, high, stretch = scratch.low, scratch.high, min(size, LOW_SIZE)
    lowest = splat(math.inf)
    for start in range(0, size, LOW_SIZE):
        first = splat(high[0, start >> LOW_BITS])
        if count == 1:
            for index in range(0, stretch, LANES):
                total = load(row, start + index) + (load(low, index) + first)
                store(row, start + index, total)
                lowest = minimum(lowest, total)
            continue
        for index in range(0, stretch, LANES):
            cost = load(low, index) + first
            for option in range(1, count):
                rival = load(low, option * LOW_SIZE + index)
                cost = minimum(cost, rival + splat(high[option, start >> LOW_BITS]))
            total = load(row, start + index) + cost
            store(row, start + index, total)
            lowest = minimum(lowest, total)
    return float(lowest_lane(lowest))


@helper
def add_constant(row: np.ndarray, size: int, cost: float) -> float:
    """The same where no read tells the bipartitions apart."""
    lowest = splat(math.inf)
    for index in range(0, size, LANES):
        total = load(row, index) + splat(cost)
        store(row, index, total)
        lowest = minimum(lowest, total)
    return float(lowest_lane(lowest))


@kernel
def fill_table(
    family: Family,
    columns: Columns,
    slots: Slots,
    scratch: Scratch,
    path: Path,
    origin: int,
    first: int,
    last: int,
    tables: np.ndarray,
    kinds: np.ndarray,
    saved: np.ndarray,
) -> None:
    """Go over the sites first..last of the stretch that begins at `origin`.

    Each site's table is appended to `saved`, unless that is empty.
    """
    place = 0
    for site in range(first, last):
        size, rows = 1 << slots.widths[site], columns.state_counts[site]
        offset = 0.0
        if site == origin:
            for row in range(rows):
                fill(tables[0, row], size, 0.0)
        else:
            advance(family, columns, slots, site - 1, site, tables, kinds, scratch.spare, False)
            offset = path.minima[site - 1]
        lowest = math.inf
        for row in range(rows):
            state = columns.states[columns.state_starts[site] + row]
            count, memo, known = 0, -1, False
            if columns.patterns[site] >= 0:
                memo, known = recall(scratch.memo_keys, columns.patterns[site], state)
            if not known:
                count = list_assignments(family, columns, site, state, scratch)
                count = merge_assignments(scratch, count, owners_mask(slots, site), False)
                for index in range(count):
                    scratch.costs[index] = np.rint(scratch.costs[index])
                if memo >= 0:
                    scratch.memo_values[memo] = scratch.costs[0] if count else math.inf
            if memo >= 0:
                cost = scratch.memo_values[memo] - offset
                lowest = min(lowest, add_constant(tables[0, row], size, cost))
            else:
                factorise(slots, site, count, offset, False, scratch)
                lowest = min(lowest, add_cheapest(tables[0, row], size, count, scratch))
            if len(saved):
                copy(tables[0, row], 0, saved, place, size)
                place += size
        path.minima[site] = lowest
        if lowest == math.inf:
            return


@helper
def step_back(
    family: Family,
    columns: Columns,
    slots: Slots,
    path: Path,
    site: int,
    table: np.ndarray,
    events: np.ndarray,
    prices: np.ndarray,
) -> None:
    """Find where the path was at `site`, whose table is given: branch and bound over the events."""
    boundary, count = site + 1, 0
    continuing = slots.continuing[boundary]
    for meiosis in range(len(family.state_changes) - 1, -1, -1):
        events[count, 0] = family.state_changes[meiosis]
        events[count, 1] = swap_mask(family, slots, boundary, meiosis)
        events[count, 2] = 1 << meiosis
        prices[count, 0] = columns.crossover_costs[boundary, family.meiosis_sides[meiosis]]
        count += 1
    for slot in range(slots.widths[site]):
        if (slots.occupied[site] >> slot) & 1:
            cost = slots.side_change_costs[boundary, slot] if (continuing >> slot) & 1 else 0.0
            if cost < math.inf:
                events[count, 0], events[count, 1], events[count, 2] = 0, 1 << slot, 0
                prices[count, 0] = cost
                count += 1

    # Row `depth` holds, after the event, the walk so far (3-5) and the branch to try next (6).
    events[0, 3], events[0, 4] = path.states[boundary], path.bipartitions[boundary] & continuing
    events[0, 5] = events[0, 6] = 0
    prices[0, 1] = 0.0
    best, depth = math.inf, 0
    while depth >= 0:
        taken = events[depth, 6]
        events[depth, 6] += 1
        if depth == count:
            row = row_of(columns, site, events[depth, 3])
            total = prices[depth, 1] + table[(row << slots.widths[site]) + events[depth, 4]]
            if total < best:
                best = total
                path.states[site], path.bipartitions[site] = events[depth, 3], events[depth, 4]
                path.crossovers[boundary] = events[depth, 5]
            depth -= 1
        elif taken == 2:
            depth -= 1
        else:
            for field in range(3):
                events[depth + 1, 3 + field] = (
                    events[depth, 3 + field] ^ taken * events[depth, field]
                )
            prices[depth + 1, 1] = prices[depth, 1] + taken * prices[depth, 0]
            promising = prices[depth + 1, 1] + path.minima[site] < best
            if promising and row_of(columns, site, events[depth + 1, 3]) >= 0:
                depth += 1
                events[depth, 6] = 0


@kernel
def trace_back(
    family: Family,
    columns: Columns,
    slots: Slots,
    path: Path,
    first: int,
    last: int,
    end: int,
    saved: np.ndarray,
    events: np.ndarray,
    prices: np.ndarray,
) -> None:
    """Extend the path over the sites first..last, of the stretch that stops before `end`."""
    place = 0
    for site in range(first, last):
        place += columns.state_counts[site] << slots.widths[site]
    for site in range(last - 1, first - 1, -1):
        width = slots.widths[site]
        place -= columns.state_counts[site] << width
        if site + 1 < end:
            step_back(family, columns, slots, path, site, saved[place:], events, prices)
            continue
        index = 0
        while saved[place + index] != path.minima[site]:
            index += 1
        path.states[site] = columns.states[columns.state_starts[site] + (index >> width)]
        path.bipartitions[site] = index & ((1 << width) - 1)


@helper
def total_cost(slots: Slots, site: int, bipartition: int, index: int, scratch: Scratch) -> float:
    cost = np.rint(scratch.costs[index])
    for slot in range(slots.widths[site]):
        cost += read_cost(slots, site, slot, (bipartition >> slot) & 1, scratch.assignments[index])
    return cost


@kernel
def choose_assignments(
    family: Family,
    columns: Columns,
    slots: Slots,
    scratch: Scratch,
    path: Path,
    preferred: np.ndarray,
    memo_sites: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """The cheapest assignment of each site on the path; of equals, the nearest to `preferred`.

    `memo_sites` has room for a site beside each of the scratch's memo keys.
    """
    for site in range(len(chosen)):
        if columns.patterns[site] >= 0:
            memo, known = recall(scratch.memo_keys, columns.patterns[site], path.states[site])
            for person in range(len(family.order) if known else 0):
                known &= preferred[site, person] == preferred[memo_sites[memo], person]
            if known:
                chosen[site] = chosen[memo_sites[memo]]
                continue
            memo_sites[memo] = site
        best, fewest = math.inf, 0
        for index in range(list_assignments(family, columns, site, path.states[site], scratch)):
            assignment, changes = scratch.assignments[index], 0
            cost = total_cost(slots, site, path.bipartitions[site], index, scratch)
            for person in range(len(family.order)):
                changes += dosage(alleles_of(assignment, person)) != preferred[site, person]
            if cost < best or (cost == best and changes < fewest):
                best, fewest, chosen[site] = cost, changes, assignment


@kernel
def find_ties(
    family: Family,
    columns: Columns,
    scratch: Scratch,
    path: Path,
    chosen: np.ndarray,
    phase_costs: np.ndarray,
    differing: np.ndarray,
) -> None:
    """Mark the bits in which another assignment of a site is as cheap as the chosen one.

    `phase_costs[site, person, alleles]` is what the person's reads would cost, each free to
    change sides.
    """
    for site in range(len(chosen)):
        best = math.inf
        count = list_assignments(family, columns, site, path.states[site], scratch)
        for index in range(count):
            cost = np.rint(scratch.costs[index])
            for person in range(len(family.order)):
                cost += phase_costs[site, person, alleles_of(scratch.assignments[index], person)]
            scratch.costs[index] = cost
            best = min(best, cost)
        for index in range(count):
            if scratch.costs[index] == best and chosen[site] != ARTEFACT:
                differing[site] |= scratch.assignments[index] ^ chosen[site]
