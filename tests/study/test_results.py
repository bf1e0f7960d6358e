import math

import pytest
from matplotlib.image import imread

from phaser.study.figures.curves import draw_figure2, draw_methods
from phaser.study.figures.three_way import draw_figure3
from phaser.study.intervals import estimate_fraction, student_quantile
from phaser.study.table_page import write_page
from phaser.study.tables import between_block_rows, curve_points
from phaser.study.tsv import read_tsv, write_tsv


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


def test_a_cell_stays_text_on_the_page(tmp_path):
    write_tsv(tmp_path / "a.tsv", [{"name": '<b>"Zoë" & co'}])
    write_page([tmp_path / "a.tsv"], tmp_path / "page.html")
    assert "<td>&lt;b&gt;&quot;Zoë&quot; &amp; co</td>" in (tmp_path / "page.html").read_text()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("draw", [draw_figure2, draw_methods])
@pytest.mark.parametrize("phased", [100, 0])
def test_one_coverage_without_errors_is_drawn(tmp_path, draw, phased):
    curves, png, pdf = (tmp_path / name for name in ("curves.tsv", "f.png", "f.pdf"))
    write_tsv(curves, curve_points([score(phased=phased)]))
    assert read_tsv(curves)[0]["method"] == "5"
    draw(curves, png, pdf, {"5": "solid"})
    picture = imread(png)
    panels = picture[: -picture.shape[0] // 12, : picture.shape[1] * 3 // 4]
    has_colour = (panels[..., 2] - panels[..., 0] > 0.5).any()
    assert has_colour == (phased > 0 or draw is draw_methods)
    assert pdf.read_bytes().startswith(b"%PDF")


@pytest.mark.filterwarnings("error")
def test_figure3_is_drawn_without_any_pair(tmp_path):
    run = {"dataset": "real", "method": "m", "coverage": 2, "independent": "a $^$ b"}
    counts = dict.fromkeys(["pairs", "method_differs", "shapeit_differs", "independent_differs"], 0)
    write_tsv(tmp_path / "t.tsv", [{**run, "shapeit": "trio", "sample": "child", **counts}])
    draw_figure3(tmp_path / "t.tsv", tmp_path / "f.png", tmp_path / "f.pdf")
    assert imread(tmp_path / "f.png").std() > 0
