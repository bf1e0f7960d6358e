"""The paper's two configs, from download to Figure 3, against a miniature of the servers."""

import json

import numpy as np
import pysam
import pytest

from phaser.study.files.haplotypes import read_haplotypes
from phaser.study.files.tsv import read_tsv, select, total
from phaser.study.planning.config import MEMBERS
from tests.study.mini_giab import PapersData
from tests.study.running import needs_shapeit, needs_tools
from tests.study.server import serving

pytestmark = [needs_tools, needs_shapeit]


@pytest.fixture(scope="module")
def giab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("giab")
    with serving() as server:
        giab = PapersData(server, folder, blasr=True)
        # The first request for each is the check before the start.
        server.faults[giab.path("genetic_map")] = ["home", "home"]
        server.faults[giab.path("panel")] = [503, 503, "cut", 503]
        server.faults[giab.path("mother.reads")] = [None, "corrupt"]
        server.faults[giab.path("child.reads", 1)] = [None, None, "cut"]
        giab.config |= {"coverages": [15], "depth": 15, "aligner": "minimap2"}
        giab.config |= {"methods": {"wMEC-5": None, "wMEC-15": None}}
        giab.config["simulation"]["chunks"] = 1
        giab.run("results")
    return giab


def test_fallbacks_are_announced_and_recorded(giab):
    rows = read_tsv(giab.results / "provenance.tsv")
    (used,) = select(rows, kind="source", name="sources.child.reads")
    (gone,) = select(rows, kind="passed over", name="sources.child.reads")
    assert used["value"].endswith("HG002_PacBio_GRCh37.bam")
    assert gone["value"].endswith("hg002_gr37_1.bam: the server answered 404 Not Found")
    assert gone["value"] in giab.output
    (moved,) = select(rows, kind="passed over", name="sources.genetic_map")
    assert moved["value"].endswith("the server sent a web page instead")


def test_every_fault_was_met_and_left_nothing_behind(giab):
    assert not any(giab.server.faults.values())
    assert not [path for path in giab.folder.rglob("*") if "partial" in path.name]


def test_most_of_the_whole_genome_stays_on_the_server(giab):
    path = giab.path("child.reads", 1)
    assert giab.server.sent[path] < 0.75 * len(giab.server.files[path])


def test_calls_are_the_snps_of_all_three_and_the_truth_those_in_the_panel(giab):
    expected = giab.trio.take(
        ~np.isin(giab.trio.positions, [giab.not_in_father, giab.multi_allelic])
    )
    calls = read_haplotypes(giab.results / "real/1/calls.vcf.gz")
    assert calls.positions.tolist() == expected.positions.tolist()
    for member in MEMBERS:
        assert (calls.alleles[member] == np.sort(expected.alleles[member], axis=0)).all()
    truth = read_haplotypes(giab.results / "real/1/truth.vcf.gz")
    assert set(calls.positions) - set(truth.positions) == {giab.not_in_panel}


@pytest.mark.parametrize("member", MEMBERS)
def test_reads_are_repaired(giab, member):
    with pysam.AlignmentFile(giab.results / f"real/1/reads/{member}.bam") as bam:
        assert bam.references == ("1",)
        assert bam.header["RG"] == [{"ID": member, "SM": member}]
        reads = list(bam)
    assert [read.query_name for read in reads] == [f"{member}_movie/{n}" for n in range(180)]
    assert all(read.get_tags() == [("RG", member)] for read in reads)
    qualities = {quality for read in reads for quality in read.query_qualities}
    assert qualities == ({10} if member == "child" else set(range(5, 16)))


def test_simulation_starts_from_the_real_parents_and_reads(giab):
    real, simulated = (
        read_haplotypes(giab.results / f"{dataset}/1/truth.vcf.gz", MEMBERS[:2]).variable()
        for dataset in ("real", "simulated")
    )
    assert all((real.alleles[parent] == simulated.alleles[parent]).all() for parent in MEMBERS[:2])
    assert (giab.results / "real/1/template/mother.fastq").stat().st_size > 0
    assert (giab.results / "real/1/template/child.fastq").stat().st_size == 0
    for member in MEMBERS:
        reads = json.loads((giab.results / f"simulated/1/reads/{member}.json").read_text())
        assert 5000 < reads["read_length"] < 6300


def test_three_way_comparison_finds_the_planted_flip(giab):
    rows = read_tsv(giab.results / "three_way.tsv")
    assert {(row["dataset"], row["independent"]) for row in rows} == {("real", "10X Genomics")}
    assert all(row["pairs"] > 10 for row in rows)
    with_pedigree = select(rows, shapeit="trio")
    assert [row["independent_differs"] for row in with_pedigree] == [0, 0, 2]
    assert total(with_pedigree, "method_differs") == 0
    assert (giab.results / "figure3.png").read_bytes().startswith(b"\x89PNG")


def test_the_comparison_knows_which_data_are_the_papers(giab):
    rows = {row["quantity"]: row for row in read_tsv(giab.results / "paper_comparison.tsv")}
    called = rows["bi-allelic SNPs called in all three"]
    assert (called["ours"], called["comparable"]) == (len(giab.trio.positions) - 2, "yes")
    assert rows["genetic length (cM)"]["ours"] == 0.5
    assert rows["coverage, child"]["why_not"] == "sources.child.reads is not the paper's file"
    assert {row["dataset"] for row in read_tsv(giab.results / "curves.tsv")} == {
        "real",
        "simulated",
    }


def test_without_the_blasr_files_all_three_come_by_range_and_weigh_the_same(server, tmp_path):
    giab = PapersData(server, tmp_path, blasr=False)
    giab.run(*(f"results/paper/real/1/reads/{member}.bam" for member in MEMBERS))
    assert giab.output.count("180 reads have no base qualities, and are given Q10") == 3
    for member in MEMBERS:
        path = giab.path(f"{member}.reads")
        assert "minimap2" in path
        assert server.sent[path] < 0.75 * len(server.files[path])
