"""One column of the dynamic program: the ways to give everyone alleles, and what each costs.

An *assignment* packs two bits a person: the allele of side 0, then of side 1. Kernels that take
`summing` work on probabilities (sum, product) when it is true, and else on phred costs (min, +).
"""

import math
from typing import NamedTuple

import numpy as np

from phaser.jit import helper
from phaser.jit.vectors import LANE_BITS, LANES, load, splat, store

ARTEFACT = -1  # in place of an assignment
FIRST_SIDES = 0x1555555555555555
LOW_BITS = 6
LOW_SIZE = 1 << LOW_BITS
MEMO_SIZE = 1 << 12
PHRED = math.log(10) / 10


class Family(NamedTuple):
    order: np.ndarray
    parents: np.ndarray
    bits: np.ndarray
    state_changes: np.ndarray
    swapped_founders: np.ndarray
    meiosis_sides: np.ndarray
    originals: np.ndarray
    lone_side: int


class Columns(NamedTuple):
    genotype_costs: np.ndarray
    unphased_costs: np.ndarray  # [site, person]: what the reads add to a heterozygote on average
    haploid: np.ndarray
    mutant: np.ndarray
    artefact_costs: np.ndarray
    crossover_costs: np.ndarray
    mutation_cost: float
    slack: float
    called: np.ndarray
    frequency_weights: np.ndarray  # empty without a prior for founder alleles
    states: np.ndarray
    state_starts: np.ndarray
    state_counts: np.ndarray
    patterns: np.ndarray  # [site]: one number for sites with the same costs; -1 if a read shows it


class Slots(NamedTuple):
    """The active reads. Each keeps one slot, a bit of the table's index, from start to end."""

    weights: np.ndarray  # [site, slot]
    owners: np.ndarray  # [site, slot]
    side_change_costs: np.ndarray  # [site, slot]
    occupied: np.ndarray  # [site]: a mask of slots
    continuing: np.ndarray  # [site]: those that hold the same read as at the site before
    widths: np.ndarray  # [site]: bits of the index


class Scratch(NamedTuple):
    assignments: np.ndarray
    costs: np.ndarray
    floors: np.ndarray  # [person]
    sources: np.ndarray  # int64 [person, side]
    trail: np.ndarray  # int64 [depth, 2]
    trail_costs: np.ndarray  # float64 [depth, 2]
    factors: np.ndarray  # float32 [slot, side]
    low: np.ndarray  # float32 [assignment, LOW_SIZE]
    high: np.ndarray  # float32 [assignment, table size / LOW_SIZE]
    spare: np.ndarray  # float32 [state, table size]
    # Without reads a row has one value, and most sites share a few patterns of genotypes.
    memo_keys: np.ndarray  # int64 [MEMO_SIZE, (pattern, state)]
    memo_values: np.ndarray  # float32 [MEMO_SIZE]


@helper
def odds(cost: float) -> float:
    return math.exp(-PHRED * cost)


@helper
def phred(probability: float) -> float:
    return -math.log(probability) / PHRED


@helper
def alleles_of(assignment: int, person: int) -> int:
    return 0 if assignment == ARTEFACT else (assignment >> (2 * person)) & 3


@helper
def dosage(alleles: int) -> int:
    return (alleles & 1) + (alleles >> 1)


@helper
def inheritance_cost(
    family: Family, columns: Columns, site: int, state: int, others: int, person: int, alleles: int
) -> float:
    """Nothing if the person's alleles follow from the parents' in `others`."""
    is_haploid = columns.haploid[site, person]
    if is_haploid and dosage(alleles) == 1:
        return math.inf
    mutations = 0
    for side in range(2):
        parent = family.parents[person, side]
        if parent >= 0 and (side == family.lone_side or not is_haploid):
            source = 1 if state & family.bits[person, side] else 0
            mutations += ((others >> (2 * parent + source)) ^ (alleles >> side)) & 1
    if mutations == 0:
        return 0.0
    mutant = columns.mutant[site]
    if mutations > 1 or mutant < 0 or family.originals[mutant] != family.originals[person]:
        return math.inf
    if mutant == person:
        return columns.mutation_cost
    # An identical twin comes later, and shares the mutation that has been paid for.
    return 0.0 if mutant < person and alleles == alleles_of(others, mutant) else math.inf


@helper
def inherited_alleles(
    family: Family, columns: Columns, site: int, state: int, others: int, person: int
) -> int:
    """The only ones that the person can have, given the parents' in `others`; or else -1."""
    father, mother = family.parents[person, 0], family.parents[person, 1]
    if min(father, mother) < 0 or columns.mutant[site] >= 0 or columns.haploid[site, person]:
        return -1
    paternal = others >> (2 * father + (1 if state & family.bits[person, 0] else 0))
    maternal = others >> (2 * mother + (1 if state & family.bits[person, 1] else 0))
    return (paternal & 1) | (maternal & 1) << 1


@helper
def expected_cost(columns: Columns, site: int, person: int, genotype: int) -> float:
    cost = float(columns.genotype_costs[site, person, genotype])
    return cost + columns.unphased_costs[site, person] if genotype == 1 else cost


@helper
def search_assignments(
    family: Family, columns: Columns, site: int, state: int, bound: float, scratch: Scratch
) -> tuple[int, float]:
    """List those within `bound` of everyone's cheapest genotype; return their count and best."""
    people = len(family.order)
    trail, trail_costs = scratch.trail, scratch.trail_costs
    trail[0, 0] = trail[0, 1] = 0
    trail_costs[0, 0] = trail_costs[0, 1] = 0.0
    count, best, depth = 0, math.inf, 0
    while depth >= 0:
        alleles = trail[depth, 1]
        if alleles == 4:
            depth -= 1
            continue
        person = family.order[depth]
        inherited = inherited_alleles(family, columns, site, state, trail[depth, 0], person)
        alleles, trail[depth, 1] = (alleles, alleles + 1) if inherited < 0 else (inherited, 4)
        genotype = dosage(alleles)
        excess = trail_costs[depth, 1] + expected_cost(columns, site, person, genotype)
        excess -= scratch.floors[person]
        if not excess <= bound:
            continue
        step = 0.0
        if inherited < 0:
            step = inheritance_cost(family, columns, site, state, trail[depth, 0], person, alleles)
        excess += step
        if excess > bound or excess == math.inf:
            continue
        assignment = trail[depth, 0] | (alleles << (2 * person))
        cost = trail_costs[depth, 0] + step + columns.genotype_costs[site, person, genotype]
        if depth + 1 < people:
            depth += 1
            trail[depth, 0], trail[depth, 1] = assignment, 0
            trail_costs[depth, 0], trail_costs[depth, 1] = cost, excess
        else:
            scratch.assignments[count], scratch.costs[count] = assignment, cost
            count += 1
            best = min(best, excess)
    return count, best


@helper
def list_assignments(
    family: Family, columns: Columns, site: int, state: int, scratch: Scratch
) -> int:
    """Fill the scratch with the assignments that the state allows, and return how many."""
    floor = 0.0
    for person in range(len(family.order)):
        cheapest = math.inf
        for genotype in range(3):
            cheapest = min(cheapest, expected_cost(columns, site, person, genotype))
        scratch.floors[person] = cheapest
        floor += cheapest
    bound, count, best = columns.slack, 0, math.inf
    while True:
        count, best = search_assignments(family, columns, site, state, bound, scratch)
        # The best assignment keeps at least half the slack for its rivals.
        if bound == math.inf or (count and best + columns.slack / 2 <= bound):
            break
        if best > columns.artefact_costs[site] <= bound:
            break
        bound = 2 * bound if bound < 32 * columns.slack else math.inf
    if best > columns.artefact_costs[site]:
        # Two, as a site where everyone is heterozygous has when inheritance does explain it.
        for index in range(2):
            scratch.assignments[index] = ARTEFACT
            scratch.costs[index] = floor + columns.artefact_costs[site]
        return 2
    return count


@helper
def recall(memo_keys: np.ndarray, pattern: int, state: int) -> tuple[int, bool]:
    """The row's place in the memo, and whether it was there. If not, the caller fills it in."""
    place = ((pattern << 20 | state) * 0x4F1BBCDCBFA53E0B >> 40) & (MEMO_SIZE - 1)
    known = memo_keys[place, 0] == pattern and memo_keys[place, 1] == state
    memo_keys[place, 0], memo_keys[place, 1] = pattern, state
    return place, known


@helper
def visible_part(assignment: int, people: int) -> int:
    """The heterozygotes within the mask `people`: all that the side of a read depends on."""
    heterozygotes = (assignment ^ (assignment >> 1)) & FIRST_SIDES
    return assignment & people & (3 * heterozygotes)


@helper
def merge_assignments(scratch: Scratch, count: int, people: int, summing: bool) -> int:
    """Join the assignments that look alike to the reads of `people`; return the new count."""
    merged = 0
    for index in range(count):
        assignment, cost = visible_part(scratch.assignments[index], people), scratch.costs[index]
        place = 0
        while place < merged and scratch.assignments[place] != assignment:
            place += 1
        if place == merged:
            scratch.assignments[place], scratch.costs[place] = assignment, cost
            merged += 1
        else:
            other = scratch.costs[place]
            scratch.costs[place] = min(cost, other)
            if summing:
                scratch.costs[place] += phred(1 + odds(abs(cost - other)))
    return merged


@helper
def owners_mask(slots: Slots, site: int) -> int:
    """The bits of an assignment that the reads at this site can see."""
    mask = 0
    for slot in range(slots.widths[site]):
        if slots.weights[site, slot] != 0:
            mask |= 3 << (2 * slots.owners[site, slot])
    return mask


@helper
def read_cost(slots: Slots, site: int, slot: int, side: int, assignment: int) -> float:
    weight = slots.weights[site, slot]
    alleles = alleles_of(assignment, slots.owners[site, slot])
    if dosage(alleles) != 1 or ((alleles >> side) & 1) == (weight > 0):
        return 0.0
    return abs(weight)


@helper
def spread(
    out: np.ndarray, value: float, factors: np.ndarray, first: int, last: int, summing: bool
) -> None:
    """out[b] = `value` combined, for the slots first..last, with the factor of b's bit."""
    out[0] = value
    for slot in range(first, last):
        half = 1 << (slot - first)
        zero, one = factors[slot, 0], factors[slot, 1]
        if slot - first < LANE_BITS:
            for index in range(half):
                old = out[index]
                out[index] = old * zero if summing else old + zero
                out[index + half] = old * one if summing else old + one
        else:
            zeros, ones = splat(zero), splat(one)
            for index in range(0, half, LANES):
                olds = load(out, index)
                store(out, index, olds * zeros if summing else olds + zeros)
                store(out, index + half, olds * ones if summing else olds + ones)


@helper
def factorise(
    slots: Slots, site: int, count: int, offset: float, summing: bool, scratch: Scratch
) -> None:
    """Write each assignment's cost, less `offset`, as low[b % LOW_SIZE] with high[b / LOW_SIZE]."""
    width = slots.widths[site]
    split = min(width, LOW_BITS)
    for index in range(count):
        for slot in range(width):
            for side in range(2):
                cost = read_cost(slots, site, slot, side, scratch.assignments[index])
                scratch.factors[slot, side] = (odds(cost) if cost else 1.0) if summing else cost
        cost = scratch.costs[index] - offset
        start = odds(cost) if summing else cost
        spread(scratch.low[index], start, scratch.factors, 0, split, summing)
        spread(scratch.high[index], 1.0 if summing else 0.0, scratch.factors, split, width, summing)
