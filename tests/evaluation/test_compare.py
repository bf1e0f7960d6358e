from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.evaluation.phasings import HEADER, ORIGIN_HEADER, snvs, write_vcf
from tests.evaluation.tables import columns


def compare(arguments):
    return run(["compare", *arguments.split()])


@pytest.fixture(autouse=True)
def files(in_own_folder):
    write_vcf(Path("truth"), snvs("0|1 0|1 0|1 0|1 0|1"))
    write_vcf(Path("flip"), snvs("1|0 1|0 0|1 1|0 1|0", contig="chr1"))
    marked = snvs("0|1:10:1 0|1:10:1 1|0:10:1 1|0:40:. 1|0:40:.", keys="GT:PS:PO")
    write_vcf(Path("marked"), marked, header=HEADER + ORIGIN_HEADER)
    write_vcf(Path("other"), snvs("0|1 1|0"), samples=["HG002"])
    write_vcf(Path("elsewhere"), snvs("0|1 1|0", contig="2"))
    family = ["1 10 A C GT 0|1 0|1", "1 20 A C GT 0|1 0|1"]
    write_vcf(Path("family"), family, samples=["kid", "mum"])
    write_vcf(Path("family2"), [family[0], "1 20 A C GT 1|0 0|1"], samples=["mum", "kid"])


def test_a_flip_in_every_output(capsys):
    outputs = "--tsv-pairwise tsv --switch-error-bed bed --longest-block-tsv block"
    assert compare(f"--names a,b {outputs} truth flip") == 0
    titles = ("chromosome", "all_assessed_pairs", "all_switches", "all_switchflips")
    assert columns("tsv", *titles) == [("1", "4", "2", "0/1")]
    assert Path("bed").read_text() == "1\t20\t30\ta<-->b\n1\t30\t40\ta<-->b\n"
    assert "".join(flag for (flag,) in columns("block", "phase_agreeing")) == "11011"
    assert "switch/flip rate 25.00%" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("truth marked", ("3", "1")),
        ("marked truth", ("3", "1")),
        ("--parent-of-origin truth marked", ("3", "1")),
        ("truth flip", ("0", "0")),
        ("--parent-of-origin truth flip", ("5", "4")),
    ],
)
def test_parent_of_origin(arguments, expected):
    assert compare(f"--tsv-pairwise tsv {arguments}") == 0
    assert columns("tsv", "origin_assessed", "origin_errors") == [expected]


def test_three_files():
    assert compare("--names t,f,m --tsv-multiway tsv truth flip marked") == 0
    assert columns("tsv", "dataset_list0", "dataset_list1", "count") == [
        ("{t,f,m}", "{}", "2"),
        ("{t}", "{f,m}", "1"),
    ]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("family family2", [("kid", "0"), ("mum", "1")]),
        ("--sample mum family family2", [("mum", "1")]),
        ("truth family2", [("kid", "0")]),
        ("--ignore-sample-name truth other", [("kid_HG002", "1")]),
    ],
)
def test_samples_match_by_name(arguments, expected):
    assert compare(f"--tsv-pairwise tsv {arguments}") == 0
    assert columns("tsv", "#sample", "all_switches") == expected


def test_a_chromosome_of_one_file_only_is_pointed_out(capsys):
    write_vcf(Path("both"), snvs("0|1 0|1") + snvs("0|1 0|1", contig="2"))
    assert compare("--tsv-pairwise tsv both truth") == 0
    assert columns("tsv", "chromosome") == [("1",)]
    assert "only one of both and truth has records on 2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("truth", 2, "two or more"),
        ("--names a truth flip", 2, "2 different names"),
        ("--tsv-multiway out truth flip", 2, "three or more"),
        ("truth other", 1, "other: none of its samples (HG002)"),
        ("--sample mum family truth", 1, "truth: there is no sample mum"),
        ("--ignore-sample-name truth family", 1, "family: it has 2 samples"),
        ("truth elsewhere", 1, "elsewhere: it shares no chromosome"),
        ("truth absent", 1, "absent: No such file"),
    ],
)
def test_refusals_leave_no_output(capsys, arguments, status, message):
    before = set(Path().iterdir())
    assert compare(f"--tsv-pairwise tsv {arguments}") == status
    assert message in capsys.readouterr().err
    assert set(Path().iterdir()) == before
