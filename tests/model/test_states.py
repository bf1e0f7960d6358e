"""What searching only the plausible inheritance states loses against searching all."""

from dataclasses import replace

import numpy as np
import pytest

from phaser import ReadMatrix
from phaser.model.genotype_model import called_costs
from phaser.model.states import plausible_states
from phaser.parameters import DEFAULTS
from phaser.solver.optimum import find_optimum
from phaser.solver.pedmec import checked_lineage, with_homozygous_costs
from phaser.solver.problem import Exceptions, Problem
from phaser.workers import SERIAL
from tests.solver.brute_force import random_family, random_reads

SITES, CROSSOVER_COST = 400, 30
FAMILIES = {
    "three children": (5, [(0, 1, child) for child in (2, 3, 4)]),
    "four children": (6, [(0, 1, child) for child in (2, 3, 4, 5)]),
    "half siblings": (7, [(0, 1, 3), (0, 1, 4), (2, 1, 5), (2, 1, 6)]),
    "three generations": (6, [(0, 1, 2), (2, 3, 4), (2, 3, 5)]),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_pruning_loses_less_than_one_crossover_in_all(family):
    people, trios = FAMILIES[family]
    lineage, rng = checked_lineage(trios, people), np.random.default_rng(people)
    losses, visited = [], []
    for _ in range(8):
        haplotypes = random_family(rng, people, trios, SITES, crossover_rate=0.002)
        genotypes = haplotypes.sum(axis=1).T
        genotypes = (genotypes + (rng.random(genotypes.shape) < 0.01)) % 3
        genotypes[rng.random(genotypes.shape) < 0.05] = -1
        reads = ReadMatrix.from_dense(*random_reads(rng, haplotypes, 250, error_rate=0.05))
        crossover_costs = np.full((SITES, 2), CROSSOVER_COST, np.float32)
        costs = with_homozygous_costs(called_costs(genotypes, 25), reads)
        exceptions = Exceptions.none(SITES, people)
        exact = Problem(lineage, costs, reads.linking(), crossover_costs, exceptions)
        states = plausible_states(lineage, genotypes, exceptions.haploid, crossover_costs, DEFAULTS)
        pruned, best = (
            find_optimum(problem, SERIAL, None, False).cost
            for problem in (replace(exact, states=states), exact)
        )
        losses.append(pruned - best)
        visited.append(states.counts.mean() / 2**lineage.state_bits)
    assert min(losses) >= 0 and sum(losses) < CROSSOVER_COST
    assert max(visited) < 0.5
