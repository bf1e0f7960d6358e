import csv
from pathlib import Path

import pytest

from phaser.formats.text.inheritance_bed import read_tracts
from phaser.formats.text.tables import cell_text, name_in_cell, tsv_output

ORDINARY = ["NA12878", "a-b_c.1", "O'Neil", "'x", "Zoë", "a=b", "m64/1/ccs", "-", "+", "-9", "."]
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", '=HYPERLINK("x")', "'=1"]
AWKWARD = ["Ann Lee", '"open', 'a"b', "#1", "a\tb", "a\nb", ""]


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_names_are_not_changed(name):
    assert cell_text(name) == cell_text(name, " ") == name


def test_numbers_are_not_changed():
    assert [cell_text(value) for value in (-1e-9, -3, float("-inf"))] == ["-1e-09", "-3", "-inf"]


@pytest.mark.parametrize("separator", ["\t", " "])
def test_any_name_is_one_cell_and_no_formula(separator):
    names = [*ORDINARY, *FORMULAS, *AWKWARD]
    with tsv_output(Path("table"), ["name", "n"], separator) as write:
        for name in names:
            write([name, 1])
    assert Path("table").read_text().count("#") == 2 and "\n#" not in Path("table").read_text()
    with Path("table").open(newline="") as stream:
        rows = list(csv.reader(stream, delimiter=separator))[1:]
    assert rows == [["'" * (name in FORMULAS) + name, "1"] for name in names]
    assert [name_in_cell(row[0]) for row in rows] == names


@pytest.mark.parametrize("name", ["=1+1", '"open', "Ann Lee", "#1", "'=1"])
def test_the_plot_gets_its_names_back(name):
    with tsv_output(Path("a.bed.gz")) as write:
        write(["1", 0, 9, name, "paternal", name, 0, "."])
    [tract] = read_tracts(Path("a.bed.gz"))
    assert tract.child == tract.parent == name
