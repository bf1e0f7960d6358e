"""Cohorts from the coalescent or from real people, and their reads."""

from pathlib import Path

import msprime
import numpy as np

from phaser.errors import InputError
from phaser.study.files.haplotypes import read_haplotypes, sample_names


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


def panel_haplotypes(
    panel: Path, people: int, sites: int, replicates: int, rng: np.random.Generator
) -> np.ndarray:
    """int8 [replicate, site, person, side]: separate stretches of the SNPs that vary among them."""
    names = sample_names(panel)
    if people > len(names):
        raise InputError(
            f"config key cohort.panel_people: the panel has only {len(names)} people; lower it"
        )
    chosen = read_haplotypes(panel, rng.permutation(names)[:people].tolist())
    haplotypes = np.stack(list(chosen.alleles.values()), dtype=np.int8).transpose(2, 0, 1)
    haplotypes = haplotypes[np.ptp(haplotypes, axis=(1, 2)) > 0]
    stretches = len(haplotypes) // sites
    if replicates > stretches:
        raise InputError(
            f"config key cohort.replicates: the region has only {stretches} stretches of {sites}"
            " SNPs; lower it, widen the region, or set cohort.panel_people to []"
        )
    firsts = rng.permutation(stretches)[:replicates] * sites
    return haplotypes[firsts[:, None] + np.arange(sites)]


def simulate_depths(
    haplotypes: np.ndarray, coverage: float, error_rate: float, rng: np.random.Generator
) -> np.ndarray:
    """[site, person, allele]: each read covers one site, on either haplotype."""
    reads = rng.poisson(coverage / 2, haplotypes.shape)
    ones = rng.binomial(reads, np.where(haplotypes, 1 - error_rate, error_rate)).sum(axis=-1)
    return np.stack([reads.sum(axis=-1) - ones, ones], axis=-1)
