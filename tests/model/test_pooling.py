import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from phaser import ReadMatrix
from phaser.model.pooling import consensus_of, draft_phasing, move_costs
from phaser.parameters import DEFAULTS
from phaser.solver.selection import components, select_reads
from tests.solver.brute_force import random_reads


def heterozygote(rng, sites):
    alleles = rng.integers(2, size=sites)
    return np.array([[alleles, 1 - alleles]])


@pytest.mark.parametrize("cap", [1, 3, 5])
def test_selection_keeps_to_the_cap_and_leaves_no_room(cap):
    rng = np.random.default_rng(cap)
    weights, owners = random_reads(rng, rng.integers(2, size=(2, 2, 40)), 200, longest=9)
    chosen = select_reads(ReadMatrix.from_dense(weights, owners), cap)
    spans = (np.cumsum(weights != 0, axis=1) > 0) & (
        np.cumsum(weights[:, ::-1] != 0, axis=1)[:, ::-1] > 0
    )
    coverage = np.array([spans[chosen & (owners == person)].sum(axis=0) for person in (0, 1)])
    assert coverage.max() == cap
    for read in np.flatnonzero(~chosen & (np.count_nonzero(weights, axis=1) > 1)):
        assert coverage[owners[read], spans[read]].max() == cap


def test_a_weak_read_that_connects_beats_a_strong_one_that_repeats():
    weights = [[20, 20, 0, 0], [19, 19, 0, 0], [0, 0, 20, 20], [0, 0, 19, 19], [0, 2, 2, 0]]
    assert np.flatnonzero(select_reads(ReadMatrix.from_dense(weights), 2)).tolist() == [0, 2, 4]


def test_components_equal_scipys():
    rng = np.random.default_rng(2)
    weights, _ = random_reads(rng, heterozygote(rng, 120), 50)
    _, labels = connected_components(np.abs(weights.T) @ np.abs(weights))
    firsts = np.unique(labels, return_index=True)[1]
    assert components(ReadMatrix.from_dense(weights), 120).tolist() == firsts[labels].tolist()


def read_costs(weights, signs):
    """[read]: the phred likelihood, if each read may come from either side."""
    sides = [np.abs(weights * (weights * side * signs < 0)).sum(axis=1) for side in (1, -1)]
    return -10 * np.log10(sum(10 ** (-cost / 10) for cost in sides))


def test_flips_and_switches_cost_what_the_reads_likelihood_changes_by():
    rng = np.random.default_rng(3)
    weights, _ = random_reads(rng, heterozygote(rng, 30), 80, longest=9, heaviest=30)
    signs, sites = rng.choice([-1, 1], size=30), np.arange(30)
    flips, switches = move_costs(ReadMatrix.from_dense(weights).linking(), signs, DEFAULTS)
    for site in sites:
        flip, switch = (
            read_costs(weights, np.where(changed, -signs, signs)) - read_costs(weights, signs)
            for changed in (sites == site, sites >= site)
        )
        assert flips[site] == pytest.approx(flip.sum(), abs=0.01)
        assert switches[site] == pytest.approx(
            switch.clip(-DEFAULTS.chimera_cost, DEFAULTS.chimera_cost).sum(), abs=0.01
        )


def test_the_consensus_of_deep_noisy_reads_spells_the_haplotype():
    rng = np.random.default_rng(4)
    truth = heterozygote(rng, 200)
    weights, _ = random_reads(rng, truth, 2000, longest=9, error_rate=0.1)
    reads = ReadMatrix.from_dense(weights).linking()
    reads = consensus_of(reads, draft_phasing(reads, np.ones(200, bool), DEFAULTS), DEFAULTS).reads
    assert len(reads) == 1 and len(reads.sites) == 200
    assert len(set((reads.weights > 0) == truth[0, 0])) == 1
