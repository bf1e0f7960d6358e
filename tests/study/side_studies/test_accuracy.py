import pytest

from benchmarks.publish import TABLE, publish
from phaser.study.planning.locations import ROOT
from phaser.study.side_studies.accuracy import links, trios
from phaser.study.side_studies.accuracy.markdown import table
from tests.study.running import needs_tools, path_without, workflow

HEADER = """##fileformat=VCFv4.2
##contig=<ID=1>
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="">
##FORMAT=<ID=GT,Number=1,Type=String,Description="">
##FORMAT=<ID=PQ,Number=1,Type=Integer,Description="">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tchild
"""


def vcf(path, calls):
    """The third call is a deletion."""
    kinds = ["N\t<DEL>\t.\t.\tSVTYPE=DEL" if n == 2 else "A\tC\t.\t.\t." for n in range(len(calls))]
    rows = (f"1\t{100 * n + 100}\t.\t{kinds[n]}\tGT:PQ\t{one}\n" for n, one in enumerate(calls))
    path.write_text(HEADER + "".join(rows))
    return path


@pytest.fixture
def flipped(tmp_path):
    """The deletion is flipped, a call is unphased, and the last two are false."""
    (tmp_path / "duplication.bed").write_text("1\t550\t800\n")
    calls = ["0|1", "0|1:40", "1|0:10", "0|1:40", "0/1", "0|1:40", "0/1"]
    return vcf(tmp_path / "truth.vcf", ["0|1"] * 5), vcf(tmp_path / "phased.vcf", calls)


def test_calls_are_counted(flipped):
    counts = trios.judge_calls(*flipped)
    names = "calls", "phased", "errors", "false", "false_phased", "sure_false"
    assert [counts[name] for name in names] == [5, 4, 1, 2, 1, 1]
    assert links.seen_and_claimed(counts, ["PQ under 20"]) == "1 : 0.1"
    assert links.seen_and_claimed(counts, ["PQ 30 or more"]) == "1 : 0.0"
    assert trios.judge_large(*flipped) == {"SVTYPE": 1, "SVTYPE phased": 1, "SVTYPE wrong": 1}


def test_wrong_verdicts_are_counted(tmp_path):
    truth = vcf(tmp_path / "truth.vcf", ["0|1"] * 4)
    counts = trios.judge_pairs(truth, vcf(tmp_path / "phased.vcf", ["0|1:60"] * 3 + ["1|0:60"]), 1)
    assert (counts["pairs"], counts["verdicts"], counts["wrong"]) == (6, 6, 3)


def test_only_the_given_tables_are_replaced(tmp_path):
    old, other, new = (
        table("a", ["x"], [[1]]),
        table("b", ["x"], [[2]]),
        table("a", ["y"], [["\\1"]]),
    )
    page, source = tmp_path / "page.md", tmp_path / "tables.md"
    page.write_text(f"Before\n{old}between\n{other}")
    source.write_text(new)
    publish(source, [page])
    assert page.read_text() == f"Before\n{new}between\n{other}"
    source.write_text("")
    with pytest.raises(SystemExit, match="none of the docs' tables"):
        publish(source, [page])


@needs_tools
def test_the_target_makes_the_tables_of_the_docs(tmp_path):
    settings = (
        "technologies={region: 1500001-1600000, replicates: 1,"
        " coverages: {hifi: [4], illumina: null, nanopore: null}}",
        "accuracy={coverage: 4, megabases: 1, rounds: 1}",
    )
    path = path_without("shapeit4", tmp_path / "bin")
    assert "need shapeit4 are left out" in workflow(
        tmp_path, "accuracy", "--config", *settings, path=path
    )
    made = (tmp_path / "results/demo/accuracy.md").read_text()
    pages = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
    assert set(TABLE.findall(pages)) - set(TABLE.findall(made)) == {"real-disomies"}
    assert "| HiFi 4x, repeats | 5 | 5 (0) | 5 (0) |" in made
