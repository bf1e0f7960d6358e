"""The probabilities against a plain hidden Markov model over all sides and transmissions."""

import functools
import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import comb

from phaser import ReadMatrix
from phaser.solver import layout
from phaser.solver.layout import Layout
from phaser.solver.optimum import find_optimum
from phaser.solver.pedmec import checked_lineage, trusted_costs
from phaser.solver.posterior import Backward, find_posterior
from phaser.solver.problem import Exceptions, Problem, Unobserved
from phaser.workers import SERIAL
from tests.solver.brute_force import (
    PEDIGREES,
    inherited_alleles,
    meioses_of,
    mismatch,
    random_family,
    random_reads,
    transmission_tuples,
)


def odds(cost):
    return 10 ** (-np.asarray(cost, float) / 10)


class PlainModel:
    """A state is the side of every read, then the source of every meiosis."""

    def __init__(self, weights, side_changes, owners, genotype_costs, trios, crossover_costs):
        sites, people, _ = genotype_costs.shape
        sides = np.array(list(itertools.product((0, 1), repeat=len(owners))), int)
        self.terms = []  # [site][transmission]: allele tables, and their weights [table, sides]
        for site in range(sites):
            self.terms.append([])
            for transmission in transmission_tuples(trios)[0]:
                tables = inherited_alleles(people, trios, transmission)
                genotypes = tables.sum(axis=2)
                reads = mismatch(weights[:, site], tables[:, owners, sides])
                costs = (reads * (genotypes[:, None, owners] == 1)).sum(axis=2)
                costs = costs + genotype_costs[site, np.arange(people), genotypes].sum(1)[:, None]
                self.terms[site].append((tables, odds(costs)))
        self.reads = len(owners)
        crossovers = [crossover_costs[:, side] for _, side, _ in meioses_of(trios)]
        self.prices = odds([*side_changes, *crossovers]).reshape(-1, sites)

    def total(self, factors=(), crossover=None):
        """The sum over all paths, each times `factors[site](alleles)`, or with that crossover."""
        belief = 1.0
        for site, terms in enumerate(self.terms):
            if site:
                steps = [np.array([[1, price], [price, 1]]) for price in self.prices[:, site]]
                if crossover and crossover[0] == site:
                    steps[self.reads + crossover[1]] *= [[0, 1], [1, 0]]
                belief = functools.reduce(np.kron, steps, np.ones((1, 1))) @ belief
            factor = dict(factors).get(site, lambda tables: np.ones(len(tables)))
            belief = belief * np.stack([factor(t) @ w for t, w in terms], axis=1).ravel()
        return belief.sum()


def random_problem(rng, pedigree, sites, count):
    people, trios = PEDIGREES[pedigree]
    haplotypes = random_family(rng, people, trios, sites)
    weights, owners = random_reads(rng, haplotypes, count, longest=6, heaviest=14)
    linking = np.count_nonzero(weights, axis=1) > 1
    weights, owners = weights[linking], owners[linking]
    doubts = rng.integers(3, 20, size=(sites, people, 3))
    genotype_costs = np.minimum(trusted_costs(haplotypes.sum(axis=1).T), doubts).astype(np.float32)
    later_entries = (weights != 0) & (np.cumsum(weights != 0, axis=1) > 1)
    side_changes = np.where(later_entries, rng.choice([6, 15, np.inf], size=weights.shape), np.inf)
    crossover_costs = rng.integers(4, 20, size=(sites, 2)).astype(np.float32)
    problem = Problem(
        checked_lineage(trios, people),
        genotype_costs,
        ReadMatrix.from_dense(weights, owners),
        crossover_costs,
        Exceptions.none(sites, people),
        side_changes[weights != 0].astype(np.float32),
    )
    return problem, (weights, side_changes, owners, genotype_costs, trios, crossover_costs)


def posterior_of(problem):
    wanted = np.full(problem.genotype_costs.shape[:2], 0.3)
    return find_posterior(Backward.over(Layout.of(problem)), wanted, 0.0, with_crossovers=True)


def sign_of(person):
    return lambda tables: tables[:, person, 0] - tables[:, person, 1]


@pytest.mark.parametrize("pedigree", PEDIGREES)
def test_genotypes_origins_links_and_crossovers_equal_the_plain_sums(pedigree):
    rng, links = np.random.default_rng(11), 0
    for _ in range(3):
        problem, plain = random_problem(rng, pedigree, 5, 8 if pedigree == "single" else 4)
        model, found = PlainModel(*plain), posterior_of(problem)
        total, lineage = model.total(), problem.lineage
        for site, person in np.ndindex(found.alleles.shape[:2]):
            sign, (_, first, second, _) = sign_of(person), found.alleles[site, person]
            het = model.total({site: lambda tables, sign=sign: np.abs(sign(tables))})
            assert first + second == pytest.approx(het / total, abs=1e-4)
            if not lineage.is_founder[person]:
                assert first - second == pytest.approx(model.total({site: sign}) / total, abs=1e-4)
            for anchor, link in zip(found.anchors[site, person], found.links[site, person]):  # noqa: B905
                if anchor >= 0:
                    both = (first + second) * found.alleles[anchor, person, 1:3].sum()
                    product = model.total({anchor: sign, site: sign}) / total
                    assert link == pytest.approx(product / both, abs=1e-3)
                    links += 1
        for site, meiosis in np.ndindex(4, len(lineage.meioses)):
            chance = model.total(crossover=(site + 1, meiosis)) / total
            assert found.crossovers[site + 1, meiosis] == pytest.approx(chance, abs=1e-3)
    assert links


@pytest.mark.parametrize("pedigree", ["single", "trio", "quartet"])
def test_the_optimum_with_slips_and_genotype_costs_is_the_heaviest_path(pedigree):
    problem, (weights, side_changes, owners, genotypes, trios, crossovers) = random_problem(
        np.random.default_rng(12), pedigree, 5, 4
    )
    # With all costs 30 times as high, the sum is little more than its largest term.
    model = PlainModel(
        30 * weights, 30 * side_changes, owners, 30 * genotypes, trios, 30 * crossovers
    )
    heaviest = np.ceil(-10 * np.log10(model.total()) / 30 - 1e-6)
    assert find_optimum(problem, SERIAL, None, False).cost == heaviest


def test_checkpoints_change_no_probability(monkeypatch):
    problem, _ = random_problem(np.random.default_rng(13), "quartet", 200, 80)
    whole = posterior_of(problem)
    monkeypatch.setattr(layout, "BLOCK_ENTRIES", 1)
    assert len(Backward.over(Layout.of(problem)).blocks) > 3
    for one, other in zip(whole, posterior_of(problem), strict=True):
        assert np.array_equal(one, other)


@pytest.mark.parametrize("pedigree", ["single", "trio"])
def test_cutting_where_no_read_goes_on_changes_no_probability(pedigree, monkeypatch):
    problem, _ = random_problem(np.random.default_rng(15), pedigree, 200, 40)
    whole = posterior_of(problem)
    monkeypatch.setattr("phaser.solver.posterior.STRETCH_ENTRIES", 1)
    assert len(Backward.over(Layout.of(problem)).blocks) > 3
    for one, other in zip(whole, posterior_of(problem), strict=True):
        assert np.allclose(one, other, atol=1e-5)


def test_overwhelming_contradictions_underflow_nothing():
    problem, _ = random_problem(np.random.default_rng(14), "trio", 100, 150)
    heavy = replace(problem.reads, weights=np.sign(problem.reads.weights) * 70)
    found = posterior_of(replace(problem, reads=heavy, side_change_costs=None))
    assert np.allclose(found.alleles.sum(axis=2), 1, atol=1e-3)
    assert np.isfinite(found.links).all()


def test_trust_scales_each_link_by_both_of_its_calls():
    problem, _ = random_problem(np.random.default_rng(15), "trio", 2, 8)
    trust, backward = np.array([[0.9, 0.7, 1], [0.8, 1, 0.6]]), Backward.over(Layout.of(problem))
    plain, scaled = (
        find_posterior(backward, np.full((2, 3), 1e-9), 0.0, trust=given).links[1, :, 0]
        for given in (None, trust)
    )
    assert plain.any() and scaled == pytest.approx(plain * trust.prod(axis=0), rel=1e-4)


def test_with_frequencies_a_state_makes_the_calls_as_likely_as_among_all_that_vary():
    """Two siblings at one site, whose parents have no call."""
    people, trios = PEDIGREES["quartet"]
    for calls in [(0, 1), (1, 1), (1, 2), (0, 2)]:
        by_alleles = np.zeros(4)  # of the first child
        for transmission in transmission_tuples(trios)[0]:
            tables = inherited_alleles(people, trios, transmission)
            carriers, seen = tables[:, :2].sum(axis=(1, 2)), tables[:, 2:].sum(axis=2)
            priors = 1 / (np.maximum(carriers, 1) * comb(4, carriers))
            fitting, varying = (seen == calls).all(axis=1), seen.sum(axis=1) % 4 > 0
            for table in tables[fitting]:
                chance = priors[fitting].sum() / priors[varying].sum() / fitting.sum()
                by_alleles[table[0, 0] + 2 * table[0, 1]] += chance
        genotypes = np.array([[-1, -1, *calls]])
        problem = Problem(
            checked_lineage(trios, people),
            trusted_costs(genotypes),
            ReadMatrix.stack([]),
            np.zeros((1, 2), np.float32),
            Exceptions.none(1, people),
            unobserved=Unobserved(genotypes >= 0, np.ones(1)),
        )
        found = posterior_of(problem).alleles[0, 0]
        assert found[1] + found[2] == pytest.approx(
            by_alleles[1:3].sum() / by_alleles.sum(), abs=1e-4
        )


@pytest.mark.parametrize("pedigree", PEDIGREES)
def test_remembering_the_rows_without_reads_changes_nothing(pedigree):
    rng, sites = np.random.default_rng(3), 400
    problem, _ = random_problem(rng, pedigree, sites, 6)
    people = len(problem.lineage)
    # Few values of each, so that many sites differ in one thing only.
    exceptions = Exceptions(
        (rng.random((sites, 1)) < 0.2) & (np.arange(people) == people - 1),
        rng.choice([-1, people - 1], sites).astype(np.int32),
        4.0,
        rng.choice([3, 60], sites).astype(np.float32),
    )
    called = (rng.random((sites, 1)) < 0.5) | (np.arange(people) > 0)
    problem = replace(
        problem,
        genotype_costs=problem.genotype_costs[rng.integers(3, size=sites)],
        exceptions=exceptions,
        unobserved=Unobserved(called, rng.choice([0, 0.5], sites)),
    )
    remembering, forgetful = Layout.of(problem), Layout.of(problem)
    assert 0 < remembering.columns.patterns.max() < sites / 4
    forgetful.columns.patterns[:] = -1
    results = []
    for one in (remembering, forgetful):
        optimum = find_optimum(problem, layout=one)
        found = find_posterior(Backward.over(one), np.full((sites, people), 0.3), 0.0, True)
        results.append([optimum.cost, optimum.haplotypes, optimum.transmissions, *found])
    np.testing.assert_equal(*results)
