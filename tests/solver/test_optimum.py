import numpy as np
import pytest

from phaser import PhaserError, ReadMatrix, solve
from phaser.family.lineage import Lineage
from phaser.solver import layout, optimum
from phaser.solver.optimum import find_optimum
from phaser.solver.problem import Exceptions, Problem
from tests.solver.brute_force import (
    PEDIGREES,
    cheapest,
    meioses_of,
    mismatch,
    random_family,
    random_reads,
)


def cost_of(solution, weights, owners, genotypes, trios, recombination_costs):
    """What the returned solution costs by the definition, once it is shown to be valid."""
    haplotypes, sites = solution.haplotypes, np.arange(genotypes.shape[1])
    assert ((haplotypes.sum(axis=1) == genotypes) | (genotypes < 0)).all()
    cost = mismatch(weights, haplotypes[owners, solution.bipartition]).sum()
    for child, side, parent in meioses_of(trios):
        source = solution.transmissions[child, side]
        assert (haplotypes[child, side] == haplotypes[parent, source, sites]).all()
        cost += recombination_costs[1:] @ (np.diff(source) != 0)
    return cost


@pytest.mark.parametrize("pedigree", PEDIGREES)
@pytest.mark.parametrize("free", [0, 0.3, 1], ids=["trusted", "partly missing", "free"])
def test_cost_equals_brute_force(pedigree, free):
    people, trios = PEDIGREES[pedigree]
    rng = np.random.default_rng([people, int(10 * free)])
    for _ in range(12):
        sites = rng.integers(2, 8)
        haplotypes = random_family(rng, people, trios, sites)
        weights, owners = random_reads(rng, haplotypes, rng.integers(0, 10), longest=7)
        genotypes = np.where(rng.random((people, sites)) < free, -1, haplotypes.sum(axis=1))
        problem = genotypes, trios, rng.integers(0, 15, size=sites)
        solution = solve(ReadMatrix.from_dense(weights, owners), *problem)
        assert solution.cost == cheapest(weights, owners, *problem)
        assert solution.cost == cost_of(solution, weights, owners, *problem)


@pytest.mark.parametrize("pedigree", ["single", "trio"])
def test_all_heterozygous_with_wide_tables_equals_brute_force(pedigree):
    people, trios = PEDIGREES[pedigree]
    rng = np.random.default_rng(5)
    for _ in range(8):
        weights, owners = random_reads(rng, rng.integers(2, size=(people, 2, 5)), 13, longest=9)
        problem = np.ones((people, 5), int), trios, rng.integers(0, 6, size=5)
        solution = solve(ReadMatrix.from_dense(weights, owners), *problem)
        assert solution.cost == cheapest(weights, owners, *problem)
        assert solution.cost == cost_of(solution, weights, owners, *problem)


@pytest.mark.parametrize("pedigree", ["single", "trio", "quartet"])
def test_checkpoints_and_stretches_change_nothing(pedigree, monkeypatch):
    people, trios = PEDIGREES[pedigree]
    rng = np.random.default_rng(6)
    haplotypes = random_family(rng, people, trios, 300, crossover_rate=0.03)
    weights, owners = random_reads(rng, haplotypes, 300, longest=8)
    problem = haplotypes.sum(axis=1), trios, rng.integers(0, 15, size=300)
    whole = solve(ReadMatrix.from_dense(weights, owners), *problem)
    monkeypatch.setattr(layout, "BLOCK_ENTRIES", 1)
    monkeypatch.setattr(optimum, "BLOCK_ENTRIES", 500)
    pieces = solve(ReadMatrix.from_dense(weights, owners), *problem)
    assert whole.cost == pieces.cost == cost_of(pieces, weights, owners, *problem)


def test_worked_example_of_patterson_2015():
    reads = ReadMatrix.from_dense([[-5, 0], [3, -2], [6, 1], [0, -2]])
    solution = solve(reads, [-1, -1])
    assert solution.cost == 1
    assert solution.bipartition[0] != solution.bipartition[1] == solution.bipartition[2]
    first_column = ReadMatrix.from_dense([[-5], [3], [6]])
    assert solve(first_column, [-1]).cost == 0


def test_a_site_that_reads_dispute_evenly_is_tied():
    reads = ReadMatrix.from_dense([[9, 9, 4], [9, 9, -4]])
    assert solve(reads, [1, 1, 1]).tied.tolist() == [[False, False, True]]


def test_a_site_that_hangs_on_a_read_of_either_side_is_tied():
    reads = ReadMatrix.from_dense([[30, 30, 0], [5, -5, 9]])
    assert solve(reads, [1, 1, 1]).tied.tolist() == [[False, False, True]]


def test_only_the_site_where_all_are_heterozygous_is_tied_without_reads():
    no_reads = ReadMatrix.from_dense(np.zeros((0, 2)))
    solution = solve(no_reads, [[1, 1], [0, 1], [1, 1]], [(0, 1, 2)], 10)
    assert solution.tied.tolist() == [[False, True]] * 3
    assert solution.haplotypes[2, :, 0].tolist() == [1, 0]


def test_too_many_reads_are_refused_with_the_flag():
    with pytest.raises(PhaserError, match="--max-coverage"):
        solve(ReadMatrix.from_dense(np.ones((40, 2))), [1, 1])


def test_weights_that_could_not_be_added_exactly_are_refused():
    with pytest.raises(PhaserError, match="too large"):
        solve(ReadMatrix.from_dense([[2**24, 1], [1, 1]]), [1, 1])


def test_a_read_that_may_change_sides_may_be_as_long_as_a_chromosome():
    sites = 200_000
    weights = np.full((1, sites), 50.0)
    weights[0, sites // 2 :] *= -1
    problem = Problem(
        Lineage.single(),
        np.tile(np.float32([np.inf, 0, np.inf]), (sites, 1, 1)),
        ReadMatrix.from_dense(weights),
        np.zeros((sites, 2), np.float32),
        Exceptions.none(sites, 1),
        np.full(sites, 40, np.float32),
    )
    solution = find_optimum(problem, ties=False)
    assert solution.cost == 0 and np.count_nonzero(np.diff(solution.haplotypes[0, 0])) == 1


def test_a_mendelian_conflict_is_named():
    with pytest.raises(PhaserError, match="site 1"):
        solve(ReadMatrix.from_dense(np.zeros((0, 2))), [[1, 0], [0, 0], [1, 2]], [(0, 1, 2)])


@pytest.mark.parametrize(
    ("weights", "genotypes", "trios", "complaint"),
    [
        ([[1.5, 1]], [1, 1], [], "whole numbers"),
        ([[1, 1, 1]], [1, 1], [], "2 sites"),
        ([[1, 1]], [1, 3], [], "0, 1, 2 or -1"),
        ([[1, 1]], [1, 1], [(1, 2, 0)], "without genotypes"),
        ([[1, 1]], [[1, 1], [1, 1]], [(1, -1, 0), (0, -1, 1)], "own ancestor"),
    ],
)
def test_malformed_problems_are_refused(weights, genotypes, trios, complaint):
    with pytest.raises(ValueError, match=complaint):
        solve(ReadMatrix.from_dense(weights), genotypes, trios)
