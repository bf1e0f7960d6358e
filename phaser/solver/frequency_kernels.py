"""A prior for the founders' alleles, from the frequencies that variants have in a population.

Variants that k of n haplotypes carry are as common as 1/k. A state in which fewer founder
haplotypes reach the people with calls can show fewer patterns, and makes each of them likelier.
"""

from phaser.jit import helper
from phaser.solver.column_kernels import (
    ARTEFACT,
    Columns,
    Family,
    Scratch,
    alleles_of,
    dosage,
    odds,
    phred,
)


@helper
def pattern_weight(carriers: int, haplotypes: int) -> float:
    """1 / (k * (n choose k)), for one choice of the k carriers; none count as one."""
    weight = 1 / max(carriers, 1)
    for index in range(carriers):
        weight *= (index + 1) / (haplotypes - index)
    return weight


@helper
def variable_weight(
    family: Family, columns: Columns, site: int, state: int, scratch: Scratch
) -> float:
    """The summed weight of all the patterns in which the people with calls vary."""
    sources, seen = scratch.sources, 0
    for person in family.order:
        for side in range(2):
            parent, passed = family.parents[person, side], state & family.bits[person, side]
            own = 1 << (2 * person + side)
            sources[person, side] = own if parent < 0 else sources[parent, 1 if passed else 0]
        if columns.haploid[site, person]:
            sources[person, 1 - family.lone_side] = sources[person, family.lone_side]
        if columns.called[site, person]:
            seen |= sources[person, 0] | sources[person, 1]
    total, carriers = 0.0, 0
    while seen & (seen - 1):
        seen, carriers = seen & (seen - 1), carriers + 1
        total += 1 / carriers
    return max(total, 1.0)


@helper
def weigh_by_frequency(
    family: Family, columns: Columns, site: int, state: int, listed: int, scratch: Scratch
) -> None:
    """Make the state's assignments add up to the likeliest, times a power of their prior."""
    ways = likeliest = prior = 1e-300
    for index in range(listed):
        assignment, cost = scratch.assignments[index], scratch.costs[index]
        carriers = haplotypes = 0
        for person in range(len(family.order)):
            alleles = alleles_of(assignment, person)
            cost -= scratch.floors[person]
            if dosage(alleles) == 1:
                cost += columns.unphased_costs[site, person]
            for side in range(2):
                exists = side == family.lone_side or not columns.haploid[site, person]
                if exists and family.parents[person, side] < 0:
                    carriers, haplotypes = carriers + ((alleles >> side) & 1), haplotypes + 1
        chance = odds(cost)
        ways, likeliest = ways + chance, max(likeliest, chance)
        prior += chance * pattern_weight(carriers, haplotypes)
    discount, weight = phred(likeliest / ways), columns.frequency_weights[site]
    if weight and listed and scratch.assignments[0] != ARTEFACT:
        varies = variable_weight(family, columns, site, state, scratch)
        discount += weight * phred(prior / likeliest / varies)
    for index in range(listed):
        scratch.costs[index] += discount
