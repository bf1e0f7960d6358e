import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from phaser.study.files.tsv import read_tsv, write_tsv
from phaser.study.reporting.curves import draw_figure2, draw_methods, remarks
from phaser.study.reporting.headline import answer, write_headline
from phaser.study.reporting.style import method_colour
from phaser.study.reporting.table_page import write_page
from phaser.study.reporting.three_way import draw_figure3
from phaser.study.scoring.tables import curve_points
from tests.study.scoring.test_tables import score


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
    panels = picture[: -picture.shape[0] // 8, : picture.shape[1] * 3 // 4]
    has_colour = np.isclose(panels[..., :3], to_rgb(method_colour("5")), atol=0.01).all(2).any()
    assert has_colour == (phased > 0 or draw is draw_methods)
    assert pdf.read_bytes().startswith(b"%PDF")


@pytest.mark.filterwarnings("error")
def test_figure3_is_drawn_without_any_pair(tmp_path):
    run = {"dataset": "real", "method": "m", "coverage": 2, "independent": "a $^$ b"}
    counts = dict.fromkeys(["pairs", "method_differs", "shapeit_differs", "independent_differs"], 0)
    write_tsv(tmp_path / "t.tsv", [{**run, "shapeit": "trio", "sample": "child", **counts}])
    draw_figure3(tmp_path / "t.tsv", tmp_path / "f.png", tmp_path / "f.pdf")
    assert imread(tmp_path / "f.png").std() > 0


def test_figure2_says_what_it_cannot_show():
    scores = [score() | {"method": "a"}, score() | {"method": "b"}, score(phased=90)]
    assert list(remarks(curve_points(scores))) == [
        "a and b lie on top of each other.",
        "No errors, in at most 90 phased SNPs.",
    ]
    assert not list(remarks(curve_points([score(flips=1), score() | {"method": "a"}])))


@pytest.mark.parametrize(
    ("joint", "verdict"),
    [
        ({"phased": 95}, "Yes"),
        ({"flips": 9, "phased": 95}, "In part"),
        ({"flips": 9, "phased": 50}, "No"),
        ({"flips": 1, "phased": 90}, "No"),
    ],
)
def test_the_answer_follows_from_the_best_method_of_each_kind(joint, verdict):
    scores = [score(**joint) | {"method": "trio"}, score(flips=1, phased=90) | {"method": "alone"}]
    points = curve_points([*scores, score(flips=20, phased=40) | {"method": "poor"}])
    sentence = answer(points, {"trio": True, "alone": False, "poor": False})
    assert sentence.startswith(f"{verdict}: ")
    assert sentence.endswith("(alone).")
    assert answer(points, {"trio": True}).startswith("This run cannot say")


def test_the_markdown_table_has_the_papers_numbers_under_ours(tmp_path):
    curves, opening, markdown = (tmp_path / name for name in ("c.tsv", "o.html", "s.md"))
    scores = [score(flips=1) | {"method": "PedMEC-G-5", "coverage": at} for at in (2, 3)]
    write_tsv(curves, curve_points(scores))
    write_headline(curves, curves, opening, markdown, {})
    assert markdown.read_text().splitlines()[-2:] == [
        "| `PedMEC-G-5` | 1.2 / 20.0 | 1.2 / 20.0 |",
        "| *the same in the paper, on real reads* | *1.4 / 1.8* |  |",
    ]
