from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.evaluation.phasings import snvs, write_vcf
from tests.evaluation.tables import columns, rows


def stats(arguments=""):
    return run(["stats", "--tsv", "tsv", *arguments.split(), "calls"])


@pytest.fixture(autouse=True)
def calls(in_own_folder):
    nested = "0|1:10:1 0|1:10:1 0|1:30 1|0:30 0|1:10:1 0/1 1|0:10:1 0|1:80 1/1 ./."
    write_vcf(Path("calls"), snvs(nested, keys="GT:PS:PO") + snvs("0|1 1|0", contig="2"))


def test_counts_and_nested_blocks():
    assert stats("--block-list blocks --gtf gtf") == 0
    titles = ("variants", "heterozygous_variants", "phased", "unphased", "singletons", "blocks")
    assert columns("tsv", "chromosome", *titles, "bp_per_block_sum", "origin_known") == [
        ("1", "10", "8", "6", "1", "1", "2", "40", "4"),
        ("2", "2", "2", "2", "0", "0", "1", "10", "0"),
        ("ALL", "12", "10", "8", "1", "1", "3", "50", "4"),
    ]
    assert columns("blocks", "phase_set", "from", "to", "variants") == [
        ("10", "10", "70", "4"),
        ("30", "30", "40", "2"),
        ("80", "80", "80", "1"),
        ("0", "10", "20", "2"),
    ]
    exons = [line.split("\t")[3:5] for line in Path("gtf").read_text().splitlines()]
    assert exons[:3] == [["10", "20"], ["30", "40"], ["50", "70"]]


@pytest.mark.parametrize(
    ("lengths", "expected"),
    [
        ("chr1\t40\t6\t60\t61\n", "20"),
        ("name,length\n1,80\n", "10"),
        ("1 81\n", "0"),
        ("2\t40\n", "nan"),
    ],
)
def test_ng50(lengths, expected, capsys):
    Path("lengths").write_text(lengths)
    assert stats("--chromosome chr1 --chr-lengths lengths") == 0
    assert columns("tsv", "block_n50") == [(expected,)]
    assert ("NG50 of kid needs" in capsys.readouterr().err) == (expected == "nan")


def test_a_file_without_records():
    write_vcf(Path("calls"), [])
    assert stats() == 0
    assert columns("tsv", "chromosome", "variants", "blocks") == [("ALL", "0", "0")]


def test_the_first_sample_is_the_default():
    write_vcf(Path("calls"), ["1 5 A C GT 0/1 0/0"], samples=["kid", "mum"])
    assert stats() == 0
    assert [row["#sample"] for row in rows("tsv")] == ["kid"]
    assert stats("--sample mum --sample kid") == 0
    assert columns("tsv", "#sample", "unphased") == [("mum", "0"), ("kid", "1")]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--sample dad", 1, "no sample dad; its samples are kid"),
        ("--chromosome 3,4", 1, "no record on 3, 4"),
        ("--chr-lengths bad", 1, "bad, line 1"),
        ("--sample a --sample b --gtf gtf", 2, "one sample"),
    ],
)
def test_refusals_leave_no_output(capsys, arguments, status, message):
    Path("bad").write_text("1\tlong\n")
    assert stats(arguments) == status
    assert message in capsys.readouterr().err
    assert not Path("tsv").exists()
