import re

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from phaser.errors import UsageError
from phaser.study.files.haplotypes import Haplotypes, write_vcf
from phaser.study.files.tsv import read_tsv
from phaser.study.planning.config import MEMBERS, region_of, technologies_region
from phaser.study.reporting.style import method_colour
from phaser.study.side_studies.technologies.figure import LINES, draw
from phaser.study.side_studies.technologies.jobs import score
from tests.study.planning.test_config import configured


def trio(positions, child):
    parent = np.array([[0] * len(positions), [1] * len(positions)])
    alleles = {"mother": parent, "father": parent, "child": np.array([child, 1 - np.array(child)])}
    return Haplotypes("20", np.array(positions), np.array([["A", "C"]] * len(positions)).T, alleles)


@pytest.fixture
def scored(tmp_path):
    """The peers' files hold one person each, and lack the last two of ten SNPs."""
    positions = list(range(100, 1100, 100))
    write_vcf(tmp_path / "truth.vcf", trio(positions, [0] * 10), True)
    found = trio(positions[:8], [0] * 4 + [1] * 4)
    for member in MEMBERS:
        write_vcf(tmp_path / member, found.with_alleles({member: found.alleles[member]}), True)
    run = {"technology": "hifi", "coverage": 2, "replicate": 1}
    runs = [run | {"method": method} for method in ["both", *["whatshap-shapeit4"] * 3]]
    phased = [tmp_path / name for name in ("truth.vcf", *MEMBERS)]
    score(phased[:1], phased, tmp_path / "people.tsv", tmp_path / "table.tsv", runs, [])
    return tmp_path / "table.tsv"


def test_dropped_calls_count_as_unphased(scored):
    columns = ("method", "phased", "errors", "unphased_fraction")
    assert [[row[column] for column in columns] for row in read_tsv(scored)] == [
        ["both", 27, 0, 0.1],
        ["whatshap-shapeit4", 21, 1, 0.3],
    ]


@pytest.mark.filterwarnings("error")
def test_the_figure_has_only_the_methods_that_ran(scored, tmp_path):
    draw(scored, tmp_path / "f.png", tmp_path / "f.pdf")
    pixels = imread(tmp_path / "f.png").reshape(-1, 4)
    inked = pixels[pixels[:, 0] < 1, :3]
    drawn = {
        method
        for method, (_, colour, _) in LINES.items()
        if np.isclose(inked, to_rgb(method_colour(colour)), atol=0.003).all(axis=1).any()
    }
    # WhatsHap's greys are also those of the letters' edges.
    assert drawn - {"whatshap", "whatshap-trio"} == {"both", "whatshap-shapeit4"}


def test_settings():
    config = configured("technologies={region: null, coverages: {hifi: [10, 0.5], nanopore: null}}")
    assert config["technologies"]["coverages"] == {"illumina": [2, 5, 10], "hifi": [0.5, 10]}
    assert technologies_region(config) == region_of(config) != technologies_region(configured())


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{region: 9-1}", "technologies.region: '9-1' is not a region"),
        ("{coverages: {ilumina: [2]}}", "did you mean illumina?"),
        ("{coverages: {hifi: [0]}}", "technologies.coverages.hifi.0"),
    ],
)
def test_bad_settings_are_refused(entry, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        configured(f"technologies={entry}")
