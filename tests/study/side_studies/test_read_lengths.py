import numpy as np
import pytest

from phaser import ReadMatrix, solve
from phaser.study.files.tsv import read_tsv, select
from phaser.study.side_studies.read_lengths.figure import PAPER
from phaser.study.side_studies.read_lengths.pruning import prune_randomly
from phaser.study.side_studies.read_lengths.scoring import Counts, count_unphasable, score
from phaser.study.side_studies.read_lengths.simulation import Library, simulate_reads
from tests.study.running import needs_tools, workflow


def matrix(*rows):
    """From texts such as 01-1."""
    return ReadMatrix.from_dense([[{"0": -1, "1": 1, "-": 0}[x] for x in row] for row in rows])


def counts(truth, *rows, genotype=1):
    reads = matrix(*rows)
    return score(np.array(list(truth), int), reads, solve(reads, [genotype] * len(truth)))


def test_the_papers_flip_and_switch():
    assert counts("000", "010") == Counts(3, 0, 0, 1, 0, 0)
    assert counts("000111", "000000") == Counts(6, 0, 1, 0, 0, 0)


def test_a_tie_is_ambiguous_and_no_other_error():
    found = counts("000", "000", "010")
    assert found == Counts(3, 0, 0, 0, 1, 0)
    assert found.error_rate == 1 / 3


def test_free_genotypes_can_turn_homozygous_or_lack_a_side():
    rows = "00000", "000--", "101--", "101--"
    assert counts("00000", *rows, genotype=-1) == Counts(5, 0, 0, 0, 2, 1)


def test_phase_across_a_break_is_no_error():
    assert (
        counts("0011", "00--", "--00") == counts("0000", "00--", "--00") == Counts(4, 1, 0, 0, 0, 0)
    )


@pytest.mark.parametrize(
    ("rows", "unphasable"),
    [(["-00-"], 2), (["0-0"], 1), (["00---", "---00"], 2), (["0-0-", "-0-0"], 0), ([], 3)],
)
def test_unphasable_are_the_uncovered_sites_and_the_breaks(rows, unphasable):
    reads = matrix(*rows) if rows else ReadMatrix.stack([])
    assert count_unphasable(reads, len(rows[0]) if rows else 3) == unphasable


def test_pruning_reaches_the_cap_and_spares_reads_that_never_broke_it():
    rng = np.random.default_rng(1)
    for _ in range(20):
        shown = np.zeros((25, 30), bool)
        for row, first in zip(shown, rng.integers(0, 25, 25), strict=True):
            row[[first, first + rng.integers(1, 5)]] = True
        active = shown.cumsum(axis=1) * shown[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
        kept = prune_randomly(ReadMatrix.from_dense(shown), 3, rng)
        assert active[kept].sum(axis=0).max() <= 3
        assert kept[(active * active.sum(axis=0)).max(axis=1) <= 3].all()


def test_pruning_stops_at_the_cap():
    assert prune_randomly(matrix(*["00"] * 9), 4, np.random.default_rng(1)).sum() == 4


@pytest.mark.parametrize("name", ["2x100", "1x1000"])
def test_reads_have_the_depth_and_the_errors_that_their_qualities_state(name):
    rng = np.random.default_rng(1)
    truth = rng.integers(0, 2, 10_000)
    reads = simulate_reads(np.arange(10_000) * 10, truth, Library.named(name), 0.05, 30, rng)
    assert len(reads.sites) / len(truth) == pytest.approx(30 * (1 - 0.05 * 2 / 3), rel=0.05)
    signs = np.sign(reads.weights) * (2 * truth[reads.sites] - 1)
    sides = np.sign(reads.per_read(signs))
    assert abs(sides.mean()) < 0.06
    wrong, qualities = signs != reads.per_entry(sides), np.abs(reads.weights)
    assert wrong.mean() == pytest.approx(0.05 / 3, rel=0.1)
    assert wrong[qualities == 10].mean() == pytest.approx(0.1 / 3, rel=0.2)
    spans = reads.sites[reads.offsets[1:] - 1] - reads.sites[reads.offsets[:-1]] + 1
    assert np.median(spans) == {"2x100": 30, "1x1000": 100}[name]


@needs_tools
def test_the_target_shows_that_longer_reads_phase_more(tmp_path):
    small = "read_lengths={libraries: [2x100, 1x10000], error_rates: [0.01], replicates: 2}"
    workflow(tmp_path, "read_lengths", "--config", small, "region=1880001-1980000")
    results = tmp_path / "results/demo"
    rows = read_tsv(results / "read_lengths.tsv")
    assert len(rows) == 2 * 3 * 2 * 2 * 2
    short, long = select(rows, cap=15, pruning="selection", weights="phred", genotypes="all-het")
    assert long["unphasable"] < 0.3 * long["snps"] < short["unphasable"]
    assert long["error_rate"] < 0.02
    assert read_tsv(results / "read_lengths_times.tsv")[-1]["cap"] == 20
    (papers,) = select(rows, library="1x10000", cap=15, **PAPER)
    share = 100 * papers["unphasable"] / papers["snps"]
    line = f"| 10 kb | {share:.1f}% | {papers['switches']} / {papers['flips']} / "
    assert line in (results / "read_lengths.md").read_text()
    assert (results / "read_lengths.png").read_bytes().startswith(b"\x89PNG")
