import math

import pytest

from phaser.study.scoring.intervals import estimate_fraction, student_quantile
from phaser.study.scoring.tables import between_block_rows, curve_points


def score(replicate=1, coverage=2, het=100, phased=80, switches=0, flips=0, between=(0, 0)):
    return {
        "dataset": "simulated",
        "method": "5",
        "replicate": replicate,
        "coverage": coverage,
        "het": het,
        "phased": phased,
        "switches": switches,
        "flips": flips,
        "unphased_fraction": 1 - phased / het if het else math.nan,
        "between_correct": between[0],
        "between_pairs": between[1],
    }


@pytest.mark.parametrize(("degrees", "value"), [(1, 12.706), (2, 4.303), (5, 2.571), (100, 1.984)])
def test_students_quantile_is_the_tabulated_one(degrees, value):
    assert student_quantile(degrees) == pytest.approx(value, abs=0.001)


def test_intervals():
    assert estimate_fraction([0.4, 0.5, 0.6, math.nan]) == pytest.approx(
        (0.5, 0.2516, 0.7484), 1e-3
    )
    assert estimate_fraction([0, 0.2]) == (0.1, 0, 1)
    assert math.isnan(estimate_fraction([0.3]).low)


def test_errors_are_pooled_in_a_trio_and_averaged_over_trios():
    first = [score(switches=3, flips=1), score(het=40, phased=20), score(het=0, phased=0)]
    (point,) = curve_points([*first, score(replicate=2, phased=50, flips=1)])
    assert point["error_rate"] == pytest.approx((0.04 + 0.02) / 2)
    assert point["unphased_fraction"] == pytest.approx((0.35 + 0.5) / 2)
    assert (point["replicates"], point["errors"], point["phased"]) == (2, 5, 150)


def test_phase_between_blocks_by_coverage_and_in_all():
    rows = between_block_rows([score(between=(6, 8)), score(coverage=5, between=(2, 2))])
    assert {row["coverage"]: row["correct_fraction"] for row in rows} == {2: 0.75, 5: 1, "all": 0.8}
