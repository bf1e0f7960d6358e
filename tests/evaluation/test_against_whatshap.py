"""Our tables against WhatsHap's, on random phasings. The extra `test` brings it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.evaluation.phasings import random_records, write_vcf

WHATSHAP = shutil.which(
    "whatshap", path=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
)
pytestmark = pytest.mark.skipif(WHATSHAP is None, reason="WhatsHap is not installed")


@pytest.fixture(autouse=True)
def files(in_own_folder):
    for seed, name in enumerate("abc"):
        write_vcf(Path(f"{name}.vcf"), random_records(seed, count=140))


def run_both(arguments):
    """`@` in a file name stands for the tool. Returns what WhatsHap prints."""
    assert run(arguments.replace("@", "ours").split()) == 0
    command = [WHATSHAP, *arguments.replace("@", "theirs").split()]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def assert_same_table(suffix, added_columns=0, order=list):
    ours, theirs = (Path(tool + suffix).read_text().splitlines() for tool in ("ours", "theirs"))
    assert len(theirs) > 2
    assert order(line.rsplit("\t", added_columns)[0] for line in ours) == order(theirs)


@pytest.mark.parametrize("option", ["", "--only-snvs"])
def test_compare(option):
    outputs = "--tsv-pairwise @.pairs --tsv-multiway @.multi --switch-error-bed @.bed"
    run_both(f"compare {option} {outputs} a.vcf b.vcf c.vcf")
    assert_same_table(".pairs", added_columns=3, order=sorted)
    assert_same_table(".multi")
    assert_same_table(".bed", order=sorted)


@pytest.mark.parametrize("arguments", ["a.vcf", "--only-snvs b.vcf", "--chr-lengths sizes c.vcf"])
def test_stats(arguments):
    Path("sizes").write_text("1\t700\n2\t900\n")
    run_both(f"stats --tsv @.tsv --block-list @.blocks --gtf @.gtf {arguments}")
    assert_same_table(".tsv", added_columns=1)
    assert_same_table(".blocks", order=sorted)
    assert_same_table(".gtf")


def test_unphase(capsys):
    theirs = run_both("unphase a.vcf")
    assert capsys.readouterr().out.partition("#CHROM")[2] == theirs.partition("#CHROM")[2] != ""
