"""Haplotype copying against plain sums over all phasings."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from phaser.family.families import split_into_families
from phaser.family.pedigree import Person
from phaser.model.panel.evidence import new_shares
from phaser.model.panel.pair_kernels import find_consensus
from phaser.model.panel.window import Guess, Window
from phaser.parameters import DEFAULTS

STEPS, OTHERS = 6, 8


def random_window(rng):
    fits = rng.choice(np.float32([1, 0.1, 0.01]), size=(STEPS, OTHERS))
    alleles = rng.integers(2, size=(STEPS, OTHERS)).astype(np.float32)
    return Window(
        fits,
        alleles,
        np.arange(STEPS) != 2,
        rng.uniform(0.01, 0.4, STEPS),
        replace(DEFAULTS, drawn_paths=20_000),
    )


def plain_likelihood(window, signs):
    """Of both haplotypes; `signs` are by call."""
    total = 1.0
    for haplotype in (signs > 0, signs < 0):
        belief, own = np.full(OTHERS, 1 / OTHERS), iter(haplotype)
        for step, jump in enumerate(window.jumps):
            belief = ((1 - jump) * belief + jump * belief.mean()) * window.fits[step]
            if window.has_call[step]:
                same = window.alleles[step] == next(own)
                belief *= np.where(same, 1 - DEFAULTS.copying_error, DEFAULTS.copying_error)
        total *= belief.sum()
    return total


@pytest.mark.parametrize("seed", range(3))
def test_flips_and_switches_cost_what_the_likelihood_changes_by(seed):
    rng = np.random.default_rng(seed)
    window, signs, calls = random_window(rng), rng.choice([-1, 1], STEPS - 1), np.arange(STEPS - 1)
    for call, costs in enumerate(zip(*window.move_costs(signs), strict=True)):
        moved = [
            plain_likelihood(window, np.where(at, -signs, signs))
            for at in (calls == call, calls >= call)
        ]
        assert costs == pytest.approx(
            10 * np.log10(plain_likelihood(window, signs) / np.array(moved)), abs=0.01
        )


@pytest.mark.parametrize("seed", range(3))
def test_paths_are_drawn_by_the_panel_and_the_guess_together(seed):
    rng = np.random.default_rng(seed)
    window = random_window(rng)
    guess = Guess(np.where(window.has_call, rng.random(STEPS), 0.5), rng.uniform(0, 0.5, STEPS))
    sides = np.array(list(itertools.product((-1, 1), repeat=STEPS)))
    by_swaps = np.where(np.diff(sides), guess.swaps[1:], 1 - guess.swaps[1:]).prod(axis=1)
    products, total = 0, 0
    for signs in np.array(list(itertools.product((-1, 1), repeat=STEPS - 1))):
        chances = guess.chances[window.has_call]
        by_calls = np.where(sides[:, window.has_call] == signs, chances, 1 - chances).prod(axis=1)
        weight = plain_likelihood(window, signs) * (by_swaps @ by_calls)
        products, total = products + weight * np.outer(signs, signs), total + weight
    paths = window.sample(guess, np.arange(OTHERS))[window.has_call]
    drawn = paths @ paths.T / paths.shape[1]
    assert np.triu(drawn, 1) == pytest.approx(np.triu(products / total, 1), abs=0.03)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ("fmab", {"f": 1, "m": 1}),
        ("ma", {"m": 1, "a": 0.5}),
        ("ab", {"a": 1, "b": 0.5}),
        ("mab", {"m": 1, "a": 0.5, "b": 0.25}),
    ],
)
def test_a_haplotype_that_relatives_share_counts_once(samples, expected):
    pedigree = {name: Person(name) for name in "fm"} | {
        name: Person(name, "f", "m") for name in "ab"
    }
    (family,) = split_into_families(pedigree, samples, samples)
    assert {
        name: share for name, share in zip(family.names, new_shares(family), strict=True) if share
    } == expected


def test_the_consensus_reaches_past_a_call_on_which_the_paths_are_split():
    rng = np.random.default_rng(1)
    truth, signs = rng.choice([-1.0, 1.0], 30), np.empty(30)
    paths = np.float32(truth[:, None] * rng.choice([-1, 1], 64))
    paths[[10, 11, 20]] = rng.choice([-1, 1], (3, 64))
    find_consensus(paths, paths[0].copy(), signs)
    assert len(set(np.delete(signs * truth, [10, 11, 20]))) == 1
