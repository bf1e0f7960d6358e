import itertools

import numpy as np
import pytest

from phaser.cohort import phylogeny
from phaser.cohort.phylogeny import best_phylogeny
from phaser.cohort.posterior import call_genotypes, genotype_scores, log_likelihoods
from phaser.study.side_studies.cohort.simulation import simulate_depths, simulate_haplotypes


def passes_four_gamete_test(haplotypes):
    rows = haplotypes.reshape(len(haplotypes), -1).tolist()
    return all(len(set(zip(a, b, strict=True))) < 4 for a, b in itertools.combinations(rows, 2))


def total(scores, haplotypes):
    return np.take_along_axis(scores, haplotypes.sum(axis=-1, keepdims=True), -1).sum()


def brute_force(scores):
    """The best total over every haplotype matrix that passes the test. A site is a bit mask."""
    sites, people, _ = scores.shape
    masks = np.arange(4**people)
    genotypes = (masks[:, None] >> np.arange(2 * people) & 1).reshape(-1, people, 2).sum(axis=-1)
    sides = masks, masks ^ masks[-1]
    clash = np.all([a[:, None] & b for a in sides for b in sides], axis=0)
    chosen = np.ix_(*[masks] * sites)
    totals = sum(
        own[np.arange(people), genotypes].sum(axis=1)[mask]
        for own, mask in zip(scores, chosen, strict=True)
    )
    for one, other in itertools.combinations(chosen, 2):
        totals[np.broadcast_to(clash[one, other], totals.shape)] = -np.inf
    return totals.max()


@pytest.mark.parametrize(("sites", "people"), [(2, 5), (3, 3), (5, 2)])
def test_the_optimum_is_that_of_brute_force(sites, people):
    rng, constrained = np.random.default_rng(sites), 0
    for _ in range(25):
        scores = rng.normal(size=(sites, people, 3))
        scores[..., 1] += rng.random()
        found = best_phylogeny(scores)
        assert found.optimal and passes_four_gamete_test(found.haplotypes)
        assert total(scores, found.haplotypes) == pytest.approx(brute_force(scores))
        constrained += total(scores, found.haplotypes) < scores.max(axis=-1).sum() - 1e-9
    assert constrained >= 5


def test_three_phases_that_cannot_hold_together_cost_a_genotype():
    # Three carriers of one allele each make every pair trans, which a triple carrier cannot be.
    genotypes = np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]])
    scores = np.eye(3)[genotypes]
    found = best_phylogeny(scores)
    assert total(scores, found.haplotypes) == genotypes.size - 1
    assert passes_four_gamete_test(found.haplotypes)


@pytest.mark.parametrize("rho", [0, 5])
def test_windows_of_real_size_pass_the_test_and_beat_a_truth_that_does(rho):
    rng = np.random.default_rng(rho)
    for _ in range(3):
        truth = simulate_haplotypes(20, 8, rho, rng)
        scores = genotype_scores(simulate_depths(truth, 4, 0.01, rng), 0.01)
        found = best_phylogeny(scores)
        assert found.optimal and passes_four_gamete_test(found.haplotypes)
        assert rho or passes_four_gamete_test(truth)
        if passes_four_gamete_test(truth):
            assert total(scores, found.haplotypes) >= total(scores, truth) - 1e-9


def test_a_free_phase_follows_the_commoner_haplotypes():
    genotypes = np.array([[0, 0, 2, 2, 1], [0, 0, 2, 2, 1]])
    assert best_phylogeny(np.eye(3)[genotypes]).haplotypes[:, 4, 0].tolist() == [0, 0]
    genotypes[1] = 2 - genotypes[1]
    assert best_phylogeny(np.eye(3)[genotypes]).haplotypes[:, 4, 0].tolist() == [0, 1]


def test_without_time_the_sites_are_called_one_by_one():
    scores = np.random.default_rng(1).normal(size=(6, 9, 3))
    found = best_phylogeny(scores, seconds=0)
    assert not found.optimal
    assert (found.haplotypes.sum(axis=-1) == scores.argmax(axis=-1)).all()


def test_a_search_that_highs_breaks_off_is_not_called_optimal(monkeypatch):
    monkeypatch.setitem(phylogeny.HIGHS_OPTIONS, "mip_max_nodes", 0)
    found = best_phylogeny(np.random.default_rng(1).normal(size=(6, 9, 3)))
    assert not found.optimal
    assert set(found.haplotypes.ravel().tolist()) == {0, 1}


def test_likelihoods_are_the_papers_equations():
    expected = [0.98**3 * 0.02, 0.5**4, 0.98 * 0.02**3]
    assert np.exp(log_likelihoods(np.array([3, 1]), 0.02)) == pytest.approx(expected)


def test_the_same_reads_are_called_by_the_alleles_frequency():
    rare, common = [[5, 0]] * 40, [[0, 5]] * 40
    depths = np.array([[[0, 1], *rare], [[0, 1], *common]])
    assert call_genotypes(depths, 0.001)[:, 0].tolist() == [1, 2]
