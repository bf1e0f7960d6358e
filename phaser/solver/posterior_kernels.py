"""Sums over all paths: how likely each allele, relative phase and crossover is.

A call's *sign* is +1 or -1 by which side has allele 1, and 0 if it is homozygous. Beside the
forward table go copies of it that are weighted by the sign of an earlier call, the *anchor*. With
the backward table each gives the mean product of two signs, however far apart the calls are.
"""

import math
from typing import NamedTuple

import numpy as np

from phaser.jit import helper, inlined, kernel
from phaser.jit.vectors import (
    FLUSH_TO_ZERO,
    LANES,
    lane_sum,
    load,
    maximum,
    permute,
    set_float_mode,
    splat,
    store,
)
from phaser.solver.column_kernels import (
    ARTEFACT,
    LOW_BITS,
    LOW_SIZE,
    Columns,
    Family,
    Scratch,
    Slots,
    alleles_of,
    factorise,
    list_assignments,
    merge_assignments,
    odds,
    owners_mask,
    recall,
    visible_part,
)
from phaser.solver.frequency_kernels import weigh_by_frequency
from phaser.solver.table_kernels import advance, copy, fill, row_of, swap_mask

ANCHORS = 4  # a person
TABLES_A_PERSON = ANCHORS + 1
FLOOR = 1e-18  # of a table that sums to 1, so that forward and backward never underflow together
ROUNDING = 2e-6  # what float32 leaves of a probability near 1


class Posterior(NamedTuple):
    alleles: np.ndarray  # float32 [site, person, side 0's allele + 2 * side 1's]
    anchors: np.ndarray  # int32 [site, person, anchor]: earlier sites, or -1
    # float32, the same shape: P(same sign) - P(opposite signs), given two heterozygotes,
    # times the trust in each.
    links: np.ndarray
    crossovers: np.ndarray  # float32 [site, meiosis]: just before the site; no rows if not wanted


class Anchors(NamedTuple):
    """By table. Table 0 is the plain one, and each person has TABLES_A_PERSON after it."""

    kinds: np.ndarray  # as `advance` takes them
    sites: np.ndarray
    heterozygosities: np.ndarray
    products: np.ndarray  # with the sign at the current site
    reaches: np.ndarray  # the most that a link to any later call could be
    newest: np.ndarray  # [person]: the table for the call at the current site, or 0


class Groups(NamedTuple):
    """The assignments of one site and state, in groups that look alike to the reads."""

    assignments: np.ndarray
    costs: np.ndarray
    shares: np.ndarray  # [group, person, alleles]
    factors: np.ndarray  # float32 [group]
    memo_shares: np.ndarray  # [MEMO_SIZE, person, alleles], beside the scratch's values


@inlined
def sum_of_terms(
    out: np.ndarray, size: int, count: int, factors: np.ndarray, scratch: Scratch
) -> None:
    """The groups' probabilities for each bipartition, each times its factor."""
    stretch = min(size, LOW_SIZE)
    fill(out, size, 0.0)
    for group in range(count):
        if factors[group] != 0:
            for start in range(0, size, LOW_SIZE):
                high = splat(factors[group] * scratch.high[group, start >> LOW_BITS])
                for index in range(0, stretch, LANES):
                    term = load(scratch.low, group * LOW_SIZE + index) * high
                    store(out, start + index, load(out, start + index) + term)


@inlined
def weight_of_term(
    forward: np.ndarray, backward: np.ndarray, size: int, group: int, scratch: Scratch
) -> float:
    stretch, total = min(size, LOW_SIZE), splat(0)
    for start in range(0, size, LOW_SIZE):
        part = splat(0)
        for index in range(0, stretch, LANES):
            both = load(forward, start + index) * load(backward, start + index)
            part = part + both * load(scratch.low, group * LOW_SIZE + index)
        total = total + part * splat(scratch.high[group, start >> LOW_BITS])
    return float(lane_sum(total))


@helper
def inner(one: np.ndarray, other: np.ndarray, size: int) -> float:
    stretch, total = min(size, LOW_SIZE), splat(0)
    for start in range(0, size, LOW_SIZE):
        part = splat(0)
        for index in range(start, start + stretch, LANES):
            part = part + load(one, index) * load(other, index)
        total = total + part
    return float(lane_sum(total))


@inlined
def triple(one: np.ndarray, mask: int, two: np.ndarray, three: np.ndarray, size: int) -> float:
    """The sum of one[b ^ mask] * two[b] * three[b]."""
    stretch, total, far = min(size, LOW_SIZE), splat(0), mask & -LANES
    for start in range(0, size, LOW_SIZE):
        part = splat(0)
        for index in range(start, start + stretch, LANES):
            first = permute(load(one, index ^ far), mask) if mask else load(one, index)
            part = part + first * load(three, index) * load(two, index)
        total = total + part
    return float(lane_sum(total))


@helper
def multiply(row: np.ndarray, by: np.ndarray, scale: float, floor: float, size: int) -> None:
    for index in range(0, size, LANES):
        product = load(row, index) * (load(by, index) * splat(scale))
        store(row, index, maximum(product, splat(floor)))


@helper
def absolute_inner(one: np.ndarray, other: np.ndarray, size: int) -> float:
    stretch, total = min(size, LOW_SIZE), splat(0)
    for start in range(0, size, LOW_SIZE):
        part = splat(0)
        for index in range(start, start + stretch, LANES):
            product = load(one, index) * load(other, index)
            part = part + maximum(product, splat(0) - product)
        total = total + part
    return float(lane_sum(total))


@helper
def emit(
    family: Family,
    columns: Columns,
    slots: Slots,
    site: int,
    row: int,
    with_shares: bool,
    scratch: Scratch,
    groups: Groups,
) -> int:
    """Put the row's probabilities into `scratch.spare[row]`; return the number of groups."""
    state, owners = columns.states[columns.state_starts[site] + row], owners_mask(slots, site)
    listed = list_assignments(family, columns, site, state, scratch)
    if columns.state_counts[site] > 1 and len(columns.frequency_weights):
        weigh_by_frequency(family, columns, site, state, listed, scratch)
    for index in range(listed):
        groups.assignments[index] = scratch.assignments[index]
        groups.costs[index] = scratch.costs[index]
    count = merge_assignments(scratch, listed, owners, True)
    for group in range(count):
        groups.factors[group] = 1.0
        if not with_shares:
            continue
        for person in range(len(family.order)):
            for alleles in range(4):
                groups.shares[group, person, alleles] = 0.0
        for index in range(listed):
            assignment = groups.assignments[index]
            if (
                assignment != ARTEFACT
                and visible_part(assignment, owners) == scratch.assignments[group]
            ):
                share = odds(groups.costs[index] - scratch.costs[group])
                for person in range(len(family.order)):
                    groups.shares[group, person, alleles_of(assignment, person)] += share
    floor = 0.0
    for person in range(len(family.order)):
        floor += scratch.floors[person]
    factorise(slots, site, count, floor, True, scratch)
    sum_of_terms(scratch.spare[row], 1 << slots.widths[site], count, groups.factors, scratch)
    return count


@inlined
def emit_again(memo: int, size: int, row: int, scratch: Scratch) -> None:
    """What `emit` leaves in the scratch for a row without reads, which has one group."""
    fill(scratch.spare[row], size, scratch.memo_values[memo])
    fill(scratch.low[0], min(size, LOW_SIZE), scratch.memo_values[memo])
    for index in range(max(size >> LOW_BITS, 1)):
        scratch.high[0, index] = 1.0


@inlined
def copy_shares(source: np.ndarray, target: np.ndarray) -> None:
    for person in range(len(source)):
        for alleles in range(4):
            target[person, alleles] = source[person, alleles]


@inlined
def emit_or_recall(
    family: Family,
    columns: Columns,
    slots: Slots,
    site: int,
    row: int,
    with_shares: bool,
    scratch: Scratch,
    groups: Groups,
) -> int:
    """`emit`, but once only for each pattern and state."""
    memo, known = -1, False
    if columns.patterns[site] >= 0:
        state = columns.states[columns.state_starts[site] + row]
        memo, known = recall(scratch.memo_keys, columns.patterns[site], state)
    if known:
        emit_again(memo, 1 << slots.widths[site], row, scratch)
        if with_shares:
            copy_shares(groups.memo_shares[memo], groups.shares[0])
        return int(scratch.memo_values[memo] > 0)
    count = emit(family, columns, slots, site, row, with_shares, scratch, groups)
    if memo >= 0:
        scratch.memo_values[memo] = scratch.spare[row, 0]
        if with_shares:
            copy_shares(groups.shares[0], groups.memo_shares[memo])
    return count


@kernel
def sum_backward(
    family: Family,
    columns: Columns,
    slots: Slots,
    scratch: Scratch,
    groups: Groups,
    first: int,
    last: int,
    tables: np.ndarray,
    kinds: np.ndarray,
    saved: np.ndarray,
) -> None:
    """Go back over the sites first..last, from the table of `last` with its own column in it.

    `saved`, unless empty, gets each site's table without its own column, in the order of sites.
    """
    mode, place = set_float_mode(FLUSH_TO_ZERO), 0
    for site in range(first, last):
        place += columns.state_counts[site] << slots.widths[site]
    for site in range(last - 1, first - 1, -1):
        size, rows = 1 << slots.widths[site], columns.state_counts[site]
        if site + 1 == len(slots.widths):
            for row in range(rows):
                fill(tables[0, row], size, 1.0)
        else:
            advance(family, columns, slots, site + 1, site, tables, kinds, scratch.spare, True)
        place -= rows * size
        mass = 0.0
        for row in range(rows):
            if len(saved):
                copy(tables[0, row], 0, saved, place + row * size, size)
            emit_or_recall(family, columns, slots, site, row, False, scratch, groups)
            mass += inner(tables[0, row], scratch.spare[row], size)
        for row in range(rows):
            multiply(tables[0, row], scratch.spare[row], 1 / max(mass, 1e-36), FLOOR, size)
    set_float_mode(mode)


@inlined
def weigh_row(
    row: int,
    size: int,
    count: int,
    tables: np.ndarray,
    backward: np.ndarray,
    scratch: Scratch,
    groups: Groups,
    anchors: Anchors,
    beliefs: np.ndarray,
) -> float:
    """Add the row to `beliefs` and to the anchors' products; return its weight.

    The table of each new call is left holding the column's probabilities times the call's sign.
    """
    total = 0.0
    for group in range(count):
        weight = weight_of_term(tables[0, row], backward, size, group, scratch)
        total += weight
        for person in range(len(beliefs)):
            for alleles in range(4):
                beliefs[person, alleles] += weight * groups.shares[group, person, alleles]
    for person in range(len(beliefs)):
        if anchors.newest[person]:
            signed = tables[anchors.newest[person], row]
            for group in range(count):
                groups.factors[group] = (
                    groups.shares[group, person, 1] - groups.shares[group, person, 2]
                )
            sum_of_terms(signed, size, count, groups.factors, scratch)
            for table in range(1 + person * TABLES_A_PERSON, 1 + (person + 1) * TABLES_A_PERSON):
                if anchors.kinds[table]:
                    anchors.products[table] += triple(tables[table, row], 0, signed, backward, size)
    return total


@helper
def crossover_chance(
    family: Family,
    columns: Columns,
    slots: Slots,
    site: int,
    meiosis: int,
    forward: np.ndarray,
    column: np.ndarray,
    backward: np.ndarray,
    total: float,
) -> float:
    """The forward table already allows for the crossover; this takes that step apart again."""
    size, mask = 1 << slots.widths[site], swap_mask(family, slots, site, meiosis)
    price, crossed = odds(columns.crossover_costs[site, family.meiosis_sides[meiosis]]), 0.0
    for row in range(columns.state_counts[site]):
        state = columns.states[columns.state_starts[site] + row]
        before = state ^ family.state_changes[meiosis]
        partner = row_of(columns, site, before)
        if partner >= 0:
            crossed += triple(forward[partner], mask, column[row], backward[row * size :], size)
    return min(max(price * (crossed / total - price) / max(1 - price * price, 1e-3), 0.0), 1.0)


@inlined
def drop_anchors(anchors: Anchors, person: int, weakest_link: float) -> None:
    """Keep those that could still give a link, and a better one than the newest call would."""
    newest, live, poorest = anchors.newest[person], 0, 0
    allowance = max(0.02 * (1 - weakest_link), 2 * ROUNDING)
    for table in range(1 + person * TABLES_A_PERSON, 1 + (person + 1) * TABLES_A_PERSON):
        if not anchors.kinds[table]:
            continue
        reach, is_older = anchors.reaches[table], newest > 0 and table != newest
        lost = 1 - abs(anchors.products[table])
        replaced = is_older and lost <= 1.1 * max(1 - reach, 0.0) + allowance
        if replaced or reach < weakest_link - ROUNDING:
            anchors.kinds[table] = 0
            continue
        live += 1
        if is_older and (not poorest or reach < anchors.reaches[poorest]):
            poorest = table
    if live > ANCHORS:
        anchors.kinds[poorest] = 0


@kernel
def sum_forward(
    family: Family,
    columns: Columns,
    slots: Slots,
    scratch: Scratch,
    groups: Groups,
    first: int,
    last: int,
    tables: np.ndarray,
    anchors: Anchors,
    saved: np.ndarray,
    least_heterozygosity: np.ndarray,
    trust: np.ndarray,
    weakest_link: float,
    beliefs: np.ndarray,
    out: Posterior,
) -> None:
    """Go over the sites first..last, whose backward tables are in `saved`."""
    mode, place, people, kinds = set_float_mode(FLUSH_TO_ZERO), 0, len(family.order), anchors.kinds
    for site in range(first, last):
        size, rows = 1 << slots.widths[site], columns.state_counts[site]
        if site == 0:
            for row in range(rows):
                fill(tables[0, row], size, 1.0)
        else:
            advance(family, columns, slots, site - 1, site, tables, kinds, scratch.spare, True)
        for person in range(people):
            anchors.newest[person] = 0
            for alleles in range(4):
                beliefs[person, alleles] = 0.0
            for table in range(1 + person * TABLES_A_PERSON, 1 + (person + 1) * TABLES_A_PERSON):
                anchors.products[table] = 0.0
                if (
                    least_heterozygosity[site, person] <= 1
                    and not kinds[table]
                    and not anchors.newest[person]
                ):
                    anchors.newest[person] = table

        total = mass = 1e-36
        for row in range(rows):
            count = emit_or_recall(family, columns, slots, site, row, True, scratch, groups)
            backward = saved[place + row * size :]
            total += weigh_row(
                row, size, count, tables, backward, scratch, groups, anchors, beliefs
            )
            mass += inner(tables[0, row], scratch.spare[row], size)
        if site and len(out.crossovers):
            for meiosis in range(len(family.state_changes)):
                out.crossovers[site, meiosis] = crossover_chance(
                    family,
                    columns,
                    slots,
                    site,
                    meiosis,
                    tables[0],
                    scratch.spare,
                    saved[place:],
                    total,
                )

        for person in range(people):
            for alleles in range(4):
                out.alleles[site, person, alleles] = beliefs[person, alleles] / total
            heterozygosity, links = (beliefs[person, 1] + beliefs[person, 2]) / total, 0
            if heterozygosity < least_heterozygosity[site, person]:
                anchors.newest[person] = 0
            newest = anchors.newest[person]
            if newest:
                heterozygosity /= trust[site, person]  # which every link is divided by
                kinds[newest], anchors.sites[newest] = 2 + person, site
                anchors.heterozygosities[newest] = heterozygosity
            for table in range(1 + person * TABLES_A_PERSON, 1 + (person + 1) * TABLES_A_PERSON):
                if not kinds[table]:
                    continue
                reach, scale = 0.0, 1 / (total * anchors.heterozygosities[table])
                for row in range(rows):
                    by = tables[0, row] if table == newest else scratch.spare[row]
                    multiply(tables[table, row], by, 1 / mass, -math.inf, size)
                    reach += absolute_inner(tables[table, row], saved[place + row * size :], size)
                anchors.reaches[table] = reach * mass * scale
                if newest and table != newest:
                    anchors.products[table] *= scale / heterozygosity
                    out.anchors[site, person, links] = anchors.sites[table]
                    out.links[site, person, links] = anchors.products[table]
                    links += 1
            drop_anchors(anchors, person, weakest_link)
        for row in range(rows):
            multiply(tables[0, row], scratch.spare[row], 1 / mass, FLOOR, size)
        place += rows * size
    set_float_mode(mode)
