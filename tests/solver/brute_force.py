"""The problems solved straight from their definitions, and random instances of them."""

import itertools

import numpy as np

PEDIGREES = {  # people, and (father, mother, child)
    "single": (1, []),
    "duo": (2, [(-1, 0, 1)]),
    "trio": (3, [(0, 1, 2)]),
    "child first": (3, [(2, 1, 0)]),
    "quartet": (4, [(0, 1, 2), (0, 1, 3)]),
    "half siblings": (4, [(0, 1, 2), (-1, 1, 3)]),
    "three generations": (5, [(0, 1, 2), (2, 3, 4)]),
}


def meioses_of(trios):
    return [(c, side, p) for *parents, c in trios for side, p in enumerate(parents) if p >= 0]


def inherited_alleles(people, trios, transmission):
    """Every [person, side] table of alleles that a transmission tuple allows."""
    tables = np.array(list(itertools.product((0, 1), repeat=2 * people))).reshape(-1, people, 2)
    for (child, side, parent), source in zip(meioses_of(trios), transmission, strict=True):
        tables = tables[tables[:, child, side] == tables[:, parent, source]]
    return tables


def transmission_tuples(trios):
    tuples = list(itertools.product((0, 1), repeat=len(meioses_of(trios))))
    distances = np.array([[np.not_equal(a, b).sum() for a in tuples] for b in tuples])
    return tuples, distances


def mismatch(weights, alleles):
    return np.where((weights > 0) == (alleles == 1), 0, np.abs(weights))


def cheapest(weights, owners, genotypes, trios, recombination_costs):
    """Try every bipartition of all the reads; for each, every transmission and allele."""
    people, sites = genotypes.shape
    tuples, distances = transmission_tuples(trios)
    sides = np.array(list(itertools.product((0, 1), repeat=len(owners))), int)
    totals = np.zeros((len(sides), len(tuples)))
    allowed = [inherited_alleles(people, trios, transmission) for transmission in tuples]
    for site in range(sites):
        totals = (totals[:, :, None] + distances * recombination_costs[site]).min(axis=1)
        for index, tables in enumerate(allowed):
            given = genotypes[:, site]
            tables = tables[((tables.sum(axis=2) == given) | (given < 0)).all(axis=1)]
            costs = mismatch(weights[:, site], tables[:, owners, sides]).sum(axis=2)
            totals[:, index] += costs.astype(float).min(axis=0, initial=np.inf)
    return totals.min()


def random_family(rng, people, trios, sites, crossover_rate=0.2):
    haplotypes = rng.integers(2, size=(people, 2, sites))
    for child, side, parent in meioses_of(trios):
        source = np.cumsum(rng.random(sites) < crossover_rate) % 2
        haplotypes[child, side] = haplotypes[parent, source, np.arange(sites)]
    return haplotypes


def random_reads(rng, haplotypes, count, longest=5, error_rate=0.2, heaviest=20):
    people, _, sites = haplotypes.shape
    owners = rng.integers(people, size=count)
    alleles = haplotypes[owners, rng.integers(2, size=count)] ^ (
        rng.random((count, sites)) < error_rate
    )
    offsets = np.arange(sites) - rng.integers(-1, sites - 1, size=(count, 1))
    covered = (offsets >= 0) & (offsets < rng.integers(2, longest + 1, size=(count, 1)))
    covered &= rng.random((count, sites)) < 0.85
    return (2 * alleles - 1) * rng.integers(1, heaviest, size=(count, sites)) * covered, owners
