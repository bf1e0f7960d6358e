"""A small demo, run from the files of a wheel in a folder with an awkward name."""

import json
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import pytest

from phaser.study.files.haplotypes import read_haplotypes, sample_names
from phaser.study.files.sequence import read_chromosome
from phaser.study.files.tsv import read_tsv, select
from phaser.study.planning.config import MEMBERS, PARENTS
from phaser.study.planning.locations import ROOT
from tests.study.running import (
    HAS_SHAPEIT,
    needs_shapeit,
    needs_tools,
    path_without,
    planned,
    workflow,
)

SMALL = ("--config", "region=1880001-1920000", "depth=6", "simulation={chunks: 1}")
SMALL += ("methods={wMEC-5: null}", "coverages=[2,6]")
SIMULATING = {"virtual_trio", "simulate_reads", "align", "merge_chunks"}


class Study:
    def __init__(self, folder, package):
        self.folder, self.package, self.results = folder, package, folder / "results/demo"

    def run(self, *arguments, config=()):
        return planned(workflow(self.folder, *arguments, *SMALL, *config, package=self.package))

    @contextmanager
    def edited(self, name):
        source = self.package / "phaser" / name
        before = source.read_text()
        source.write_text(f"{before}\n# edited\n")
        yield
        source.write_text(before)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    package = tmp_path_factory.mktemp("package")
    build = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target",
        "wheel",
        "--directory",
        package,
    ]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(package.glob("*.whl"))) as wheel:
        wheel.extractall(package)
    study = Study(tmp_path_factory.mktemp("my study"), package)
    study.run()
    return study


@needs_tools
@needs_shapeit
def test_every_result_is_written(study):
    names = {path.name for path in study.results.iterdir()}
    assert names >= {f"figure{number}.{kind}" for number in (2, 3) for kind in ("png", "pdf")}
    assert names >= {"between_blocks.tsv", "runtimes.tsv", "paper_comparison.tsv", "report.html"}
    assert (study.results / "sources/panel").resolve().is_relative_to(study.package)
    assert all(row["solve_seconds"] >= 0 for row in read_tsv(study.results / "runtimes.tsv"))
    comparison = read_tsv(study.results / "paper_comparison.tsv")
    assert {row["comparable"] for row in comparison} == {"no"}
    versions = select(read_tsv(study.results / "provenance.tsv"), kind="version", name="shapeit4")
    assert versions[0]["value"].startswith("4.")


@needs_tools
def test_the_report_has_sound_captions_and_needs_no_server(study):
    report = (study.results / "report.html").read_text()
    assert "1 trio at 6x, aligned with bwa" in report
    assert ("The third phasing is the simulation" in report) == HAS_SHAPEIT
    sentence = (study.results / "summary.md").read_text().splitlines()[0]
    assert report.index(sentence) < report.index('alt=\\"Figure 2') < report.index("1 trio at 6x")
    assert "System Message" not in report
    assert not re.search(r'<(script|link|img)[^>]* (src|href)="http', report)


@needs_tools
def test_the_family_and_coverage_help(study):
    assert len(read_tsv(study.results / "summary.tsv")) == 2 * 2 * 3
    points = {(p["method"], p["coverage"]): p for p in read_tsv(study.results / "curves.tsv")}
    assert points["PedMEC-G-5", 2]["phased"] > points["wMEC-15", 2]["phased"]
    assert points["wMEC-15", 6]["phased"] > points["wMEC-15", 2]["phased"] > 20
    assert points["PedMEC-G-5", 6]["error_rate"] < 0.05


@needs_tools
@needs_shapeit
def test_the_parents_are_left_out_of_the_panel(study):
    parents = (study.results / "simulated/1/parents.txt").read_text().split()
    whole, rest = (
        sample_names(study.results / f"{at}/panel.bcf") for at in ("inputs", "simulated/1")
    )
    assert set(whole) - set(rest) == set(parents)
    assert json.loads((study.results / "config.json").read_text())["depth"] == 6


@needs_tools
def test_another_coverage_reuses_the_reads_and_going_back_restores_the_table(study):
    summary = study.results / "summary.tsv"
    before = summary.read_text()
    assert not study.run("summary", config=["coverages=[3]"]).keys() & SIMULATING
    assert {row["coverage"] for row in read_tsv(summary)} == {3}
    assert study.run("summary").keys() == {"score", "summary"}
    assert summary.read_text() == before


@needs_tools
@pytest.mark.parametrize(
    ("source", "rules"),
    [
        ("solver/pedmec.py", {"warm_up", "phase", "score", "summary"}),
        ("evaluation/metrics.py", {"score", "summary"}),
    ],
)
def test_an_edit_reruns_what_depends_on_it(study, source, rules):
    with study.edited(source):
        assert study.run("summary", "--dry-run").keys() == rules


@needs_tools
def test_reads_complete_what_the_genotypes_of_a_family_leave(study):
    study.run("family_size", config=["family_size={children: 2, coverages: [5, 0], replicates: 1}"])
    rows = read_tsv(study.results / "family_size.tsv")
    points = {(row["people"], row["coverage"], row["children"]): row for row in rows}
    assert list(points) == [
        (people, coverage, children)
        for coverage in (0, 5)
        for children in (1, 2)
        for people in ("parents", "children")
    ]
    assert points["children", 0, 2]["het"] > points["children", 0, 1]["het"]
    # A child has a crossover, and only reads can tell which of the two.
    assert points["parents", 5, 2]["completeness"] > points["parents", 0, 2]["completeness"] > 0
    assert points["children", 5, 2]["error_rate"] < 0.05
    for children, names in ((1, {"child1"}), (2, {"child1", "child2"})):
        record = study.results / f"family_size/1/phased/{children}.0x.json"
        summary = json.loads(record.read_text())["summary"]
        assert summary["samples"].keys() == {"mother", "father", *names}
        assert not summary["counts"].get("alignments_used")
    assert (study.results / "family_size.png").read_bytes().startswith(b"\x89PNG")


@needs_tools
def test_the_demo_lies_on_the_real_sequence(study):
    bundled = read_chromosome(ROOT / "resources/demo/reference.fa.gz", "20")
    assert read_chromosome(study.results / "inputs/reference.fa", "20") == bundled
    panel = read_haplotypes(study.results / "inputs/panel.bcf", ["HG00096"])
    assert bytes(bundled[at - 1] for at in panel.positions) == panel.first_bases.tobytes()


@needs_tools
def test_a_trio_is_simulated_from_given_parents(tmp_path):
    panel, names = (
        "resources/demo/panel.vcf.gz",
        sample_names(ROOT / "resources/demo/panel.vcf.gz")[:2],
    )
    sources = {p: {"truth": panel, "sample": n} for p, n in zip(PARENTS, names, strict=True)}
    sources |= {"panel": None, "reference": "resources/demo/reference.fa.gz"}
    (tmp_path / "mine.json").write_text(json.dumps({"sources": sources}))
    truth = "results/demo/simulated/1/truth.vcf.gz"
    workflow(tmp_path, truth, "--configfile=mine.json", *SMALL)
    trio, given = read_haplotypes(tmp_path / truth), read_haplotypes(ROOT / panel, names)
    given = given.take(given.positions.searchsorted(trio.positions))
    assert trio.is_het("child").sum() > 10
    for parent, name in zip(PARENTS, names, strict=True):
        assert (trio.alleles[parent] == given.alleles[name]).all()


def test_without_shapeit_all_but_figure3_is_planned(tmp_path):
    path = path_without("shapeit4", tmp_path / "bin")
    jobs = planned(workflow(tmp_path, "--dry-run", path=path))
    assert jobs.keys() >= {"figure2", "paper_comparison", "html_report"}
    assert not jobs.keys() & {"shapeit", "three_way", "figure3"}


def test_without_shapeit_a_truth_that_needs_it_is_refused_before_any_job(tmp_path):
    for name in ("ref.fa", "calls.vcf", "reads.bam"):
        (tmp_path / name).touch()
    people = {member: {"calls": "calls.vcf", "reads": "reads.bam"} for member in MEMBERS}
    config = {"datasets": ["real"], "sources": {"reference": "ref.fa", **people}}
    (tmp_path / "mine.json").write_text(json.dumps(config))
    path = path_without("shapeit4", tmp_path / "bin")
    output = workflow(tmp_path, "--configfile=mine.json", path=path, status=1)
    assert "Or give sources.child.truth" in output
    assert not (tmp_path / "results").exists()


def test_todays_study_is_planned_without_the_network(tmp_path):
    jobs = planned(workflow(tmp_path, "--dry-run", "--configfile", "config/giab.yaml"))
    assert (jobs["fetch"], jobs["given_truth"], jobs["methods_figure"]) == (13, 1, 1)
    assert not jobs.keys() & {"panel", "shapeit", "align"}
    assert not (tmp_path / "resources").exists()


@needs_shapeit
def test_the_papers_study_is_planned_without_the_network(tmp_path):
    jobs = planned(workflow(tmp_path, "--dry-run", "--configfile", "config/paper.yaml"))
    assert (jobs["fetch"], jobs["align"], jobs["phase"], jobs["figure3"]) == (12, 48, 36, 1)
    assert not (tmp_path / "resources").exists()


def test_the_large_study_is_planned(tmp_path):
    jobs = planned(workflow(tmp_path, "--dry-run", "--configfile=config/large.yaml"))
    assert (jobs["virtual_trio"], jobs["methods_figure"], jobs.get("bwa_index")) == (6, 1, None)


def test_a_bad_config_gets_one_line(tmp_path):
    output = workflow(tmp_path, "--config", "coverges=[7]", status=1)
    assert "error: config key coverges" in output
    assert "Traceback" not in output


def test_a_config_in_another_encoding_is_refused(tmp_path):
    (tmp_path / "mine.yaml").write_text("seed: 2\nname: Zoë\n", encoding="cp1252")
    assert "mine.yaml, line 2: not UTF-8" in workflow(tmp_path, "--configfile=mine.yaml", status=1)


def test_the_workflow_passes_snakemakes_lint(tmp_path):
    assert "good condition" in workflow(tmp_path, "--lint")
