"""What follows from the one description of each flag of `phaser phase`."""

import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from phaser.cli.main import run
from phaser.phasing.options import Options
from phaser.study.phasing.methods import method_command
from tests.world import World, phase

NO_READS, NO_CROSSOVERS = "without BAM or CRAM files", "without --ped or --panel"


@pytest.fixture
def checked(monkeypatch):
    """Takes a command line as far as its options."""
    made = []

    def only_check(vcf, alignments, **options):
        made.append(Options.checked(vcf=vcf, alignments=alignments, **options))

    def check(line):
        assert run(["phase", "in.vcf", *shlex.split(line)]) == 0
        return made.pop()

    monkeypatch.setattr("phaser.phasing.run.phase", only_check)
    return check


@pytest.mark.parametrize(
    ("useless", "others", "reason", "mend"),
    [
        ("--supplementary-distance 100000", "a.bam", "without --use-supplementary", None),
        ("--default-gq 30", "a.bam", "without --distrust-genotypes", None),
        ("--default-gq 0", "a.bam --distrust-genotypes --preset paper", "with --preset paper", ""),
        ("--no-genetic-haplotyping", "a.bam --preset paper", "with --preset paper", ""),
        ("--genmap m", "a.bam", NO_CROSSOVERS, "--ped p"),
        ("--male-genmap m", "a.bam", NO_CROSSOVERS, "--panel p"),
        ("--female-genmap m", "a.bam", NO_CROSSOVERS, "--ped p"),
        ("--recombrate 1.26", "a.bam", NO_CROSSOVERS, "--panel p --genmap m"),
        (
            "--genmap m",
            "--ped p --male-genmap a --female-genmap b",
            "with --male-genmap and --female-genmap",
            "",
        ),
        ("--mapq 20", "phased.vcf", NO_READS, "a.bam"),
        ("--max-coverage 5", "--ped p", NO_READS, "a.bam"),
        ("--internal-downsampling 15", "--ped p", NO_READS, "a.cram"),
        ("--ignore-read-groups", "--panel p", NO_READS, "a.bam"),
        ("--use-supplementary", "--ped p", NO_READS, "a.bam"),
        ("--no-reference", "--ped p", NO_READS, "a.bam"),
        *(
            ("--drop-other-chromosomes", "a.bam", "without --chromosome or --exclude-chromosome", x)
            for x in ("--chromosome 1", "--exclude-chromosome 1")
        ),
    ],
)
def test_a_flag_that_cannot_apply_is_warned_of(useless, others, reason, mend, checked, capsys):
    checked(f"{others} {useless}")
    assert capsys.readouterr().err == f"warning: {useless.split()[0]} has no effect {reason}\n"
    checked(others)
    if mend is None:
        checked(f"{others} {useless} {reason.removeprefix('without ')}")
    elif mend:
        checked(f"{others} {useless} {mend}")
    else:  # by leaving out the last of the others
        checked(f"{' '.join(others.split()[:-2])} {useless}")
    assert not capsys.readouterr().err


def test_the_flags_that_are_warned_of_change_nothing(capsys):
    world = World.random(sites=12)
    words = "--ped", world.write_ped(), world.write_vcf()
    phase(*words)
    expected = Path("out.vcf").read_bytes()
    useless = "--mapq 60 -H 1 --no-reference --use-supplementary --default-gq 0"
    phase(*useless.split(), "--drop-other-chromosomes", *words)
    assert capsys.readouterr().err.count("has no effect") == 6
    assert Path("out.vcf").read_bytes() == expected


def test_python_is_warned_too_and_none_is_not_given(caplog):
    Options.checked(vcf="in.vcf", ped="p", mapq=0, genmap=None, no_reference=False, threads=None)
    assert caplog.messages == [f"--mapq has no effect {NO_READS}"]


def test_the_workflow_draws_no_warning(checked, capsys):
    config = yaml.safe_load((Path(__file__).parents[2] / "config/config.yaml").read_text())
    usual = {"program": "phaser", "pedigree": False, "reference": False}
    calls = [(usual | method, "a.bam") for method in config["methods"].values()]
    calls.append((usual | {"options": "", "pedigree": True, "reference": True}, ""))  # at 0x
    for method, reads in calls:
        words = method_command(method, Path("p"), Path("m"), Path("r"), "1")
        checked(f"{shlex.join(words[words.index('phase') + 1 :])} {reads}")
    assert not capsys.readouterr().err


def test_recorded_command_lines_have_one_order(checked):
    options = checked(
        "b.bam a.bam --ped p --min-pq 0 --mapq 20 --sample y --sample x -t 2 --report r.html -r f"
        " --compression-level 0 --tagged-dir d --write-index --also-vcf s.vcf s.bcf -o o.bcf"
    )
    ending = "--sample y --sample x --min-pq 0.0 --ped p in.vcf b.bam a.bam"
    assert shlex.join(options.command_line()) == (
        "phaser phase --output o.bcf --also-vcf s.vcf s.bcf --write-index --tagged-dir d"
        f" --compression-level 0 --reference f --report r.html {ending}"
    )
    assert shlex.join(options.command_line(for_header=True)) == (
        f"phaser phase --also-vcf s.vcf --compression-level 0 --reference f {ending}"
    )


def test_the_help_shows_defaults_and_needs_no_numpy():
    script = (
        "import sys; from phaser.cli.main import run; run(['--help']); run(['phase', '--help']);"
        "assert 'numpy' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    text = " ".join(done.stdout.decode().split())
    assert "--mapq, --mapping-quality N Least mapping quality. [20] --ignore" in text
    assert "What most people need: -o, --output FILE" in text
