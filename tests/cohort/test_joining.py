import itertools

import numpy as np
import pytest

from phaser.cohort.joining import compatible_reach, join, mosaic_costs
from phaser.cohort.windows import Method, infer_haplotypes, stretch_starts, windows_over
from phaser.study.side_studies.cohort.simulation import simulate_haplotypes
from tests.cohort.test_phylogeny import passes_four_gamete_test


def haplotypes(*people):
    """From a text such as 0011|0100 for each person."""
    return np.array([[list(side) for side in one.split("|")] for one in people], int).transpose(
        2, 0, 1
    )


def assert_rejoined(*people):
    """The last person's window is given both ways round, and overlaps the left by two sites."""
    truth = haplotypes(*people)
    cut = len(truth) // 2
    for turn in (1, -1):
        window = truth[cut - 1 :].copy()
        window[:, -1] = window[:, -1, ::turn]
        assert (join(truth[: cut + 1], window, 2) == truth).all()


def test_rule_1_follows_the_overlap_against_all_others():
    assert_rejoined("0000|0000", "1111|1111", "0001|1110")


def test_rule_2_takes_a_known_haplotype(monkeypatch):
    monkeypatch.delattr("phaser.cohort.joining.mosaic_costs")
    assert_rejoined("1001|1001", "1001|0000")


def test_rule_3_takes_what_is_close_to_a_known_haplotype(monkeypatch):
    monkeypatch.delattr("phaser.cohort.joining.compatible_reach")
    assert_rejoined("11100111|11100111", "00000000|00000000", "01100111|00000001")


def test_rule_4_keeps_sites_compatible(monkeypatch):
    monkeypatch.setattr(
        "phaser.cohort.joining.mosaic_costs", lambda merged, _: np.zeros(merged.shape[1:], int)
    )
    assert_rejoined("100000|100000", "000001|000001", "110000|000011")


def test_with_nobody_decided_each_keeps_their_genotypes():
    truth = haplotypes("1001|0000", "1000|0001")
    assert (join(truth[:3], truth[1:], 2).sum(axis=-1) == truth.sum(axis=-1)).all()


def test_a_disputed_site_comes_from_the_window_that_has_it_nearer_its_middle():
    joined = join(haplotypes("000|000"), haplotypes("111|111"), 2)
    assert (joined == haplotypes("0011|0011")).all()


def test_mosaic_costs_equal_the_best_of_all_paths():
    rng = np.random.default_rng(1)
    for _ in range(20):
        candidate, known = rng.integers(0, 2, 6), rng.integers(0, 2, (6, 3))
        paths = np.array(list(itertools.product(range(3), repeat=6)))
        costs = (known[np.arange(6), paths] != candidate).sum(1) + (np.diff(paths) != 0).sum(1)
        assert mosaic_costs(candidate[:, None], known)[0] == costs.min()


def test_compatible_reach_equals_a_walk_from_each_site():
    rng = np.random.default_rng(2)
    for _ in range(20):
        cohort, expected = rng.integers(0, 2, (7, 6)), 7
        for site in range(7):
            for way in (range(site + 1, 7), range(site - 1, -1, -1)):
                fits = (passes_four_gamete_test(cohort[[site, other]]) for other in way)
                expected += sum(itertools.takewhile(bool, fits))
        assert compatible_reach(cohort) == expected


def test_windows_overlap_by_half_and_end_at_gaps():
    starts = stretch_starts(np.array([*range(1, 10), 110, 210, 311]), 100)
    windows = [(one.start, one.stop) for one in windows_over(12, 4, starts)]
    assert windows == [(0, 4), (2, 6), (4, 8), (5, 9), (9, 11), (11, 12)]


@pytest.mark.parametrize("width", [2, 5, 10, 50])
def test_deep_reads_of_a_phylogeny_give_it_back(width):
    truth = simulate_haplotypes(20, 23, 0, np.random.default_rng(3))
    genotypes = truth.sum(axis=-1)
    depths = 20 * np.stack([2 - genotypes, genotypes], axis=-1)
    found = infer_haplotypes(depths, windows_over(23, width), Method(0.01, np.inf, False))
    assert (found.sum(axis=-1) == genotypes).all()
    assert passes_four_gamete_test(found)
