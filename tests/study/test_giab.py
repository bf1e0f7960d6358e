"""config/giab.yaml against a miniature of the servers, on a machine without SHAPEIT4."""

import numpy as np
import pytest

from phaser.study.files.haplotypes import read_haplotypes
from phaser.study.files.tsv import read_tsv, select
from phaser.study.planning.config import MEMBERS
from tests.study.mini_giab import TodaysData
from tests.study.running import needs_tools, path_without
from tests.study.server import serving

pytestmark = needs_tools


@pytest.fixture(scope="module")
def giab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("giab")
    with serving() as server:
        giab = TodaysData(server, folder)
        giab.config["coverages"] = [15]
        giab.config["methods"] |= dict.fromkeys(["wMEC-5", "phaser-single", "WhatsHap-single"])
        giab.run(path=path_without("shapeit4", folder / "bin"))
    return giab


def test_only_the_chromosome_is_downloaded(giab):
    for member in MEMBERS:
        path = giab.path(f"{member}.reads")
        assert giab.server.sent[path] < 0.5 * len(giab.server.files[path])


def test_sites_without_a_record_are_kept_where_the_calls_are_complete(giab):
    in_all = np.all([own.any(axis=0) for own in giab.trio.alleles.values()], axis=0)
    expected = giab.trio.take(in_all | (giab.trio.positions <= giab.CALLED))
    assert in_all.sum() < len(expected.positions) < len(giab.trio.positions)
    calls = read_haplotypes(giab.results / "real/1/genotypes.vcf.gz")
    assert calls.positions.tolist() == expected.positions.tolist()
    for member in MEMBERS:
        assert (calls.alleles[member] == np.sort(expected.alleles[member], axis=0)).all()


def test_the_son_alone_is_scored_and_only_where_his_truth_is_trusted(giab):
    rows = read_tsv(giab.results / "summary.tsv")
    assert {row["method"] for row in rows} >= {"PedMEC-G-5", "wMEC-15", "phaser-trio"}
    hets = giab.trio.positions[giab.trio.is_het("child")]
    trusted = (hets <= giab.TRUSTED).sum()
    assert 10 < trusted < len(hets)
    for row in rows:
        assert (row["sample"], row["het"], row["switches"], row["flips"]) == (
            "child",
            trusted,
            0,
            0,
        )
        assert row["phased"] > 0.7 * trusted


def test_what_needs_a_panel_is_left_out_with_a_word(giab):
    word = "Figure 3 is left out, because sources.panel is null."
    assert word in giab.output
    assert word in (giab.results / "report.html").read_text()
    assert select(read_tsv(giab.results / "provenance.tsv"), kind="left out", name="Figure 3")
    assert {path.name for path in giab.results.glob("*.png")} == {"figure2.png", "methods.png"}
