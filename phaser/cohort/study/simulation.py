"""Cohorts from the coalescent, and their reads."""

import msprime
import numpy as np


def simulate_haplotypes(
    people: int, sites: int, rho: float, rng: np.random.Generator
) -> np.ndarray:
    """int8 [site, person, side], as `ms -s sites -r rho` makes them: rho is 4Nr of the region."""
    ancestry = msprime.sim_ancestry(
        people,
        population_size=0.25,  # so that 4N is 1
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=rho,
        random_seed=int(rng.integers(1, 2**32)),
    )
    # msprime takes a mutation rate, not a count. An edge gets its share by span times length.
    edges, times = ancestry.tables.edges, ancestry.nodes_time
    areas = (edges.right - edges.left) * (times[edges.parent] - times[edges.child])
    hit = rng.choice(len(areas), sites, p=areas / areas.sum())
    places = rng.uniform(edges.left[hit], edges.right[hit])
    haplotypes = np.zeros((sites, 2 * people), np.int8)
    for site, mutation in enumerate(np.argsort(places)):
        carriers = ancestry.at(places[mutation]).samples(edges.child[hit[mutation]])
        haplotypes[site, list(carriers)] = 1
    return haplotypes.reshape(sites, people, 2)


def simulate_depths(
    haplotypes: np.ndarray, coverage: float, error_rate: float, rng: np.random.Generator
) -> np.ndarray:
    """[site, person, allele]: each read covers one site, on either haplotype."""
    reads = rng.poisson(coverage / 2, haplotypes.shape)
    ones = rng.binomial(reads, np.where(haplotypes, 1 - error_rate, error_rate)).sum(axis=-1)
    return np.stack([reads.sum(axis=-1) - ones, ones], axis=-1)
