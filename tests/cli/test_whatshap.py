"""Command lines written for WhatsHap run, or are told what to do instead."""

import argparse
import importlib
from pathlib import Path

import pysam
import pytest

from phaser.cli import whatshap
from phaser.cli.main import cli, run
from tests.world import World, phase

TRIO = "in.vcf father.bam mother.bam child.bam"
# As nallo, wf-trio, wf-human-variation, Clair3 and tapestry call it; then other spellings.
LINES = [
    f"phase --output a.vcf --reference ref.fa --indels --use-supplementary {TRIO}",
    f"phase --output a.vcf.gz --chromosome chr1 --ped in.ped --only-snvs --reference ref.fa {TRIO}",
    "phase -o a.vcf -r ref.fa --chromosome chr1 --ignore-read-groups --only-snvs one.vcf child.bam",
    "phase -o a.vcf -r ref.fa --chromosome chr1 --distrust-genotypes --ignore-read-groups one.vcf"
    " child.bam",
    f"phase -o a.vcf -r ref.fa --ped in.ped --sample father --sample mother --sample child {TRIO}",
    "haplotag --tag-supplementary -o a.bam --reference ref.fa --output-threads 2 out.vcf child.bam",
    "haplotag -o a.bam -r ref.fa --regions chr1 --ignore-read-groups one.vcf child.bam",
    "haplotag -o a.bam -r ref.fa --sample child --output-threads 2 out.vcf child.bam",
    "stats --sample child --tsv a.tsv --gtf a.gtf --block-list a.blocks out.vcf",
    "unphase out.vcf",
    f"--debug phase -o a.vcf --ref ref.fa --tag PS --algorithm=whatshap -H 15 --only {TRIO}",
    "haplotag -oa.bam --region=chr1 --out-threads=2 --ploidy 2 --skip-missing out.vcf child.bam",
    "haplotag -o a.bam --tag-supplementary copy-primary --no-supplementary-strand-match out.vcf"
    " child.bam",
    "haplotag -o a.bam --tag-supp=skip --ignore-linked-read -- out.vcf child.bam",
    "compare -p2 --ploidy=2 --tsv-pair a.tsv out.vcf out.vcf",
]


@pytest.fixture
def world():
    world = World.random(sites=12)
    phase(*world.arguments())
    world.write_vcf(["child"], path="one.vcf")


def test_pipelines_lines_run(world):
    for line in LINES:
        assert run(line.split()) == 0, line
    pysam.tabix_index("a.gtf", preset="gff")
    # MultiQC knows the table by these.
    columns = "#sample chromosome file_name variants phased unphased singletons"
    assert run(["stats", "--tsv", "a.tsv", "out.vcf"]) == 0
    assert Path("a.tsv").read_text().split("\t")[:7] == columns.split()


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("phase --tag HP in.vcf a.bam", "GT with PS"),
        ("phase --algorithm=hapchat in.vcf a.bam", "--max-coverage"),
        ("phase --merge in.vcf a.bam", "pooled"),
        ("phase --output-read-list a in.vcf a.bam", "--output-haplotag-list"),
        ("haplotag --tag-supplementary independent-or-skip in.vcf a.bam", "alone"),
        ("haplotag -d500 in.vcf a.bam", "BX"),
        ("compare -p 4 a.vcf b.vcf", "diploid"),
        ("haplotagphase --only-indels in.vcf a.bam", "--also-vcf"),
        ("split a.bam list", "HP:1"),
    ],
)
def test_what_we_lack_is_answered(line, advice, capsys):
    assert run(line.split()) == 2
    assert advice in capsys.readouterr().err


def test_a_value_is_never_taken_for_a_flag():
    words = ["--sample", "--indels", "--also-vcf", "--tag", "--ref", "--", "--merge-reads"]
    assert whatshap.translated(cli.get_command(None, "phase"), words) == words


@pytest.mark.parametrize("name", ["phase", "haplotag", "stats", "compare"])
def test_every_flag_of_whatshap_is_known(name):
    pytest.importorskip("whatshap")
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"whatshap.cli.{name}").add_arguments(parser)
    theirs = {flag for action in parser._actions for flag in action.option_strings}
    ours = {flag for option in cli.get_command(None, name).params for flag in option.opts}
    answered, shared = set(whatshap.TRANSLATIONS.get(name, ())), set(whatshap.SHARED[name].split())
    assert theirs <= ours | answered
    assert {flag for flag in theirs if flag.startswith("--")} <= shared | answered
