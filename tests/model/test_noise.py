"""The kernels for a site's noise and for stretches, against plain sums."""

import itertools

import numpy as np
import pytest

from phaser import ReadMatrix
from phaser.model.reliability.signs import run_chances
from phaser.model.reliability.site_noise import (
    Kinds,
    counted_kinds,
    expected_shares,
    kind_likelihoods,
    shares_of,
)
from phaser.parameters import DEFAULTS
from tests.solver.brute_force import random_reads

MISREAD, IS_TRUE, _ = Kinds.of(DEFAULTS)


def test_each_kinds_likelihood_is_the_sum_over_orientations_sides_and_shown_alleles():
    rng = np.random.default_rng(1)
    weights, _ = random_reads(rng, rng.integers(2, size=(1, 2, 6)), 12)
    reads = ReadMatrix.from_dense(weights)
    sides = rng.random(len(reads.sites)).astype(np.float32)
    found, depths = kind_likelihoods(reads, sides, MISREAD, 6)
    assert depths.tolist() == np.count_nonzero(weights, axis=0).tolist()
    for site, kind in np.ndindex(found.shape):
        expected = np.ones(2)
        for entry, first in itertools.product(np.flatnonzero(reads.sites == site), (0, 1)):
            weight, total = float(reads.weights[entry]), 0
            for side, shown in np.ndindex(2, 2):
                misread = MISREAD[kind, first ^ side]
                chance = (misread if shown != first ^ side else 1 - misread) * abs(
                    1 - side - sides[entry]
                )
                total += chance * (1 if shown == (weight > 0) else 10 ** (-abs(weight) / 10))
            expected[first] *= total
        assert found[site, kind] == pytest.approx(expected.sum(), rel=1e-3)


def test_the_share_of_false_calls_is_learned_for_each_context():
    rng, contexts = np.random.default_rng(2), np.repeat([0, 4], 1000)
    is_false = rng.random(2000) < np.where(contexts == 4, 0.3, 0)
    sides = np.tile(np.float32([0, 1]), 2000 * 15).reshape(30, 2000, order="F")
    shown = np.where(is_false, rng.random(sides.shape) < 0.3, sides)
    likelihoods, _ = kind_likelihoods(
        ReadMatrix.from_dense(60 * shown - 30), sides.ravel(), MISREAD, 2000
    )
    prior = DEFAULTS.prior_sites * expected_shares(DEFAULTS.noise_by_context, DEFAULTS)
    false = shares_of(counted_kinds(likelihoods, contexts, prior))[:, ~IS_TRUE].sum(axis=1)
    assert false[0] < 0.001 and false[4] == pytest.approx(0.3, abs=0.05)


def test_the_chance_of_a_stretch_is_the_sum_over_all_paths():
    rng = np.random.default_rng(3)
    evidence, positions = rng.normal(5, 12, 8), np.cumsum(rng.integers(1, 9000, 8))
    paths = np.array(list(itertools.product((0, 1), repeat=8)))
    afresh = np.where(paths, DEFAULTS.unreliable_share, 1 - DEFAULTS.unreliable_share)
    stays = np.exp(-np.diff(positions) / DEFAULTS.unreliable_length)
    steps = stays * (np.diff(paths) == 0) + (1 - stays) * afresh[:, 1:]
    weights = afresh[:, 0] * steps.prod(axis=1) * 10 ** (paths @ evidence / 10)
    assert run_chances(evidence, positions, DEFAULTS) == pytest.approx(
        weights @ paths / weights.sum()
    )
