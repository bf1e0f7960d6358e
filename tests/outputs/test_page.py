"""`--report`."""

from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from phaser.cli.main import run
from phaser.family.lineage import Lineage
from phaser.outputs.report.overview import set_lengths
from phaser.outputs.report.pedigree import columns_of, generations
from tests.outputs.families import genome, long_world, plant
from tests.world import World, phase, siblings


class Page(HTMLParser):
    def __init__(self, path="report.html"):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def after(self, text):
        return self.texts[self.texts.index(text) + 1]

    def count(self, kind):
        return sum(attributes.get("class") == kind for _, attributes in self.tags)


def test_the_page_has_the_checks_the_chromosomes_and_the_command():
    usual = long_world(siblings(3), crossovers=[("child2", 1, 400)])
    odd = long_world(siblings(3), contig="chr2", seed=1)
    plant(odd, "heterodisomy", 0, slice(300, 600), "child1")
    usual.set(30, **dict.fromkeys(usual.people, (0, 0)) | {"child3": (0, 1)})
    arguments = "--ped", usual.write_ped(), "--report", "report.html", genome(usual, odd)
    summary = phase(*arguments)
    page = Page()
    assert page.after("The parents fit") == "passed"
    assert page.after("No disomy or long deletion") == "failed"
    assert page.after("The reads fit the genotypes") == "not checked"
    assert "child1: maternal heterodisomy" in page.texts and page.after("chr1:155,000") == "4%"
    # The legend has one of each.
    assert [page.count(kind) for kind in ("crossover", "stretch", "de-novo")] == [2, 2, 1]
    counts = summary["samples"]["mother"]
    assert f"{counts['phased'] / counts['heterozygous']:.2%}" in page.texts
    assert any(text.endswith("--report report.html --ped in.ped in.vcf") for text in page.texts)
    first = Path("report.html").read_bytes()
    phase(*arguments, "--threads", 2)
    assert Path("report.html").read_bytes() == first


def test_names_stay_text_and_nothing_is_loaded():
    name = "<script>a&b'</script><img/src=x>"
    world = long_world({name: ("father", "mother")}, contig="<b>")
    plant(world, "single", 0, slice(300, 600), name)
    phase("--ped", world.write_ped(), "--report", "report.html", world.write_vcf())
    page = Page()
    assert name in page.texts
    assert not {tag for tag, _ in page.tags} & {"script", "img", "b", "link"}
    assert not any({"src", "href"} & attributes.keys() for _, attributes in page.tags)


def test_one_person_gets_a_page_too():
    world = World.random({})
    phase(*world.arguments(), "--report", "report.html")
    page = Page()
    assert page.after("The parents fit") == "not checked" and "100.00%" in page.texts


@pytest.mark.parametrize("flag", ["--report", "--findings"])
def test_a_bad_path_leaves_no_output(flag, capsys):
    world = World.random()
    words = ["phase", "--ped", world.write_ped(), "-o", "out.vcf", world.write_vcf(), flag]
    assert run([*words, "nowhere/file"]) == 1 and run([*words, "in.ped"]) == 2
    assert not Path("out.vcf").exists()


def test_set_lengths_allow_for_sets_that_interleave():
    lengths = set_lengths(np.array([10, 20, 30, 40, 50]), np.array([10, 20, 10, -1, 20]))
    assert lengths.tolist() == [21, 31]


def test_a_tree_has_partners_side_by_side_and_no_two_in_one_place():
    # Grandparents, their son and daughter, the son's wife, and his child.
    lineage = Lineage(np.array([[-1, -1], [-1, -1], [0, 1], [0, 1], [-1, -1], [2, 4]]))
    levels = generations(lineage)
    columns = columns_of(lineage, levels)
    assert levels.tolist() == [0, 0, 1, 1, 1, 2] and abs(columns[2] - columns[4]) == 1
    assert len(set(zip(levels, columns, strict=True))) == 6
