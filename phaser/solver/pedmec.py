"""The problems of Garg, Martin and Marschall (2016), stated as the solver's general one."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, HOM_ALT, HOM_REF, UNKNOWN
from phaser.family.lineage import Lineage
from phaser.solver.layout import site_sums
from phaser.solver.optimum import find_optimum
from phaser.solver.problem import Exceptions, Problem, Solution
from phaser.workers import SERIAL, Workers


def trusted_costs(genotypes: np.ndarray) -> np.ndarray:
    """Genotypes [site, person] -> costs [site, person, genotype] that forbid all others."""
    given = genotypes[:, :, None]
    return np.where((given == np.arange(3)) | (given == UNKNOWN), 0, np.inf).astype(np.float32)


def with_homozygous_costs(genotype_costs: np.ndarray, reads: ReadMatrix) -> np.ndarray:
    """A homozygote pays for every read that shows the other allele, whichever side it is on."""
    costs = genotype_costs.copy()
    costs[:, :, HOM_REF] += site_sums(reads, np.maximum(reads.weights, 0), *costs.shape[:2])
    costs[:, :, HOM_ALT] += site_sums(reads, np.maximum(-reads.weights, 0), *costs.shape[:2])
    return costs


def solve_pedmec(
    lineage: Lineage,
    genotype_costs: np.ndarray,
    reads: ReadMatrix,
    crossover_costs: np.ndarray,
    workers: Workers = SERIAL,
    preferred: np.ndarray | None = None,
    haploid: np.ndarray | None = None,
    ties: bool = True,
) -> Solution:
    exceptions = Exceptions.none(*genotype_costs.shape[:2])
    # A read need only be active from its first to its last possibly heterozygous site.
    owners = reads.per_entry(reads.owners)
    trimmed = reads.with_entries(np.isfinite(genotype_costs[reads.sites, owners, HET]))
    problem = Problem(
        lineage,
        with_homozygous_costs(genotype_costs, reads),
        trimmed.linking(),
        crossover_costs,
        exceptions if haploid is None else replace(exceptions, haploid=haploid),
    )
    solution = find_optimum(problem, workers, preferred, ties)
    # A read with one such site goes to the side that agrees with it.
    agreement = (solution.haplotypes[:, 0] - solution.haplotypes[:, 1])[owners, reads.sites]
    sides = (reads.per_read(agreement * reads.weights) < 0).astype(np.int8)
    sides[trimmed.lengths > 1] = solution.bipartition
    return replace(solution, bipartition=sides)


def checked_lineage(trios: Iterable[tuple[int, int, int]], people: int) -> Lineage:
    parents = np.full((people, 2), -1, np.int32)
    for father, mother, child in trios:
        if not (0 <= child < people and -1 <= father < people and -1 <= mother < people):
            raise ValueError(f"trio {father, mother, child} names someone without genotypes")
        if parents[child].max() >= 0 or father == mother:
            raise ValueError(f"person {child} must have one pair of different parents")
        parents[child] = father, mother
    return Lineage(parents)


def solve(
    reads: ReadMatrix,
    genotypes: ArrayLike,
    trios: Iterable[tuple[int, int, int]] = (),
    recombination_costs: ArrayLike = 0,
) -> Solution:
    """Solve wMEC, PedMEC or PedMEC-G exactly.

    `genotypes[person, site]` counts the alleles 1 (0, 1 or 2), or is -1 to leave the genotype free:
    all 1 gives all-heterozygous wMEC, all -1 gives wMEC or PedMEC. Each trio is (father, mother,
    child), with -1 for a parent who is not in the family. `recombination_costs[site]` is charged
    for a crossover between that site and the one before. Weights and costs are whole numbers.
    """
    given = np.atleast_2d(genotypes)
    people, sites = given.shape
    if not np.isin(given, (UNKNOWN, HOM_REF, HET, HOM_ALT)).all():
        raise ValueError("genotypes must be 0, 1, 2 or -1")
    costs = np.broadcast_to(np.asarray(recombination_costs, np.float32), sites)
    reads = ReadMatrix(
        np.array(reads.offsets, np.int64),
        np.array(reads.sites, np.int32),
        np.array(reads.weights, np.float32),
        np.array(reads.owners, np.int32),
    )
    if (reads.weights % 1 != 0).any() or not ((costs % 1 == 0) & (costs >= 0)).all():
        raise ValueError("weights must be whole numbers, and recombination costs 0, 1, 2, ...")
    if ((reads.sites < 0) | (reads.sites >= sites)).any() or (
        (reads.owners < 0) | (reads.owners >= people)
    ).any():
        raise ValueError(f"the reads must belong to the {people} people and {sites} sites given")
    if (np.diff(reads.per_entry(np.arange(len(reads))) * sites + reads.sites) <= 0).any():
        raise ValueError("the sites of each read must rise")
    lineage = checked_lineage(trios, people)
    return solve_pedmec(lineage, trusted_costs(given.T), reads, np.stack([costs, costs], axis=1))
