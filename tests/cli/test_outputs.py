"""What all commands share: no output replaces another file, and a failed one says why."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import click
import pysam
import pytest

from phaser.cli.main import SUBCOMMANDS, cli, run
from tests.world import World, phase

# Each command with inputs of every kind, and the flags that name its outputs.
COMMANDS = {
    "phase -r ref.fa --ped in.ped --distrust-genotypes in.vcf child.bam": "--output --summary"
    " --recombination-list --inheritance-bed --contradiction-list --changed-genotype-list"
    " --findings --report",
    "haplotag -r ref.fa out.vcf child.bam": "--output --output-haplotag-list",
    "stats --chr-lengths ref.fa.fai out.vcf": "--tsv --block-list --gtf",
    "compare out.vcf in.vcf out.vcf": "--tsv-pairwise --tsv-multiway --switch-error-bed"
    " --longest-block-tsv",
    "unphase out.vcf": "--output",
    "cohort -r ref.fa in.vcf child.bam": "--output --summary",
    "plot bed.png": "--output",
    "pairs --candidates in.vcf --genes bed.png out.vcf": "--output",
}
needs_dev_full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


@pytest.fixture(autouse=True)
def world(in_own_folder):
    world = World.random(sites=12)
    phase(*world.arguments(), "--inheritance-bed", "bed.png")
    return world


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_every_file_option_is_listed_here():
    inputs = {"--reference", "--ped", "--genmap", "--male-genmap", "--female-genmap", "--panel"}
    inputs |= {"--candidates", "--genes"}
    listed = {words.split()[0]: set(flags.split()) for words, flags in COMMANDS.items()}
    for name in set(SUBCOMMANDS) - {"workflow", "compile", "example"}:
        options = [one for one in cli.get_command(None, name).params if type(one) is click.Option]
        files = {one.opts[-1] for one in options if isinstance(one.type, click.Path)}
        assert files - inputs - {"--chr-lengths", "--also-vcf", "--tagged-dir"} == listed[name]


@pytest.mark.parametrize("command", COMMANDS)
def test_no_output_replaces_an_input_under_any_name(command, capsys):
    words, before = command.split(), contents()
    for name in (word for word in words if Path(word).exists()):
        os.link(name, f"hard-{name}")
        Path(f"soft-{name}").symlink_to(name)
        for flag in COMMANDS[command].split():
            for spelling in (name, str(Path(name).absolute()), f"hard-{name}", f"soft-{name}"):
                assert run([*words, flag, spelling]) == 2
                assert "this is also an input" in capsys.readouterr().err
        Path(f"hard-{name}").unlink()
        Path(f"soft-{name}").unlink()
    assert contents() == before


@pytest.mark.parametrize("command", [one for one in COMMANDS if " " in COMMANDS[one]])
def test_two_outputs_need_two_names(command, capsys):
    first, *others = COMMANDS[command].split()
    for flag in others:
        assert run([*command.split(), first, "new", flag, str(Path("new").absolute())]) == 2
        assert f"this is also {first}" in capsys.readouterr().err


@pytest.mark.parametrize("index", ["child.bam.bai", "child.csi", "ref.fa.fai", "out.vcf.tbi"])
def test_no_output_replaces_or_poses_as_an_index(index, capsys):
    assert run(["haplotag", "-r", "ref.fa", "-o", index, "out.vcf", "child.bam"]) == 2
    assert "this is also the index of" in capsys.readouterr().err


def test_stdout_takes_one_output(capsys):
    assert run(["phase", "--ped", "in.ped", "--summary", "/dev/stdout", "in.vcf"]) == 2
    assert run(["stats", "--tsv", "-", "out.vcf"]) == 0
    assert [line.split("\t")[0] for line in capsys.readouterr().out.splitlines()] == [
        "#sample",
        "father",
    ]
    assert run(["stats", "--tsv", "/dev/null", "--gtf", "/dev/null", "out.vcf"]) == 0


def test_a_redirected_input_is_an_input():
    with Path("out.vcf").open() as stream:
        words = [sys.executable, "-m", "phaser", "stats", "--tsv", "out.vcf", "-"]
        assert subprocess.run(words, stdin=stream, capture_output=True).returncode == 2


@pytest.mark.parametrize("command", list(COMMANDS)[:4])
def test_tables_named_gz_are_compressed(command):
    others = "--output", "--summary", "--report"
    tables = [flag for flag in COMMANDS[command].split() if flag not in others]
    main = ["-o", "main"] if "--output" in COMMANDS[command].split() else []
    for suffix in (".txt", ".GZ"):
        named = [word for flag in tables for word in (flag, flag[2:] + suffix)]
        assert run([*command.split(), *main, *named]) == 0
    for flag in tables:
        packed = Path(f"{flag[2:]}.GZ").read_bytes()
        assert packed and gzip.decompress(packed) == Path(f"{flag[2:]}.txt").read_bytes()


@needs_dev_full
@pytest.mark.parametrize(
    "command",
    [
        "unphase out.vcf -o full.vcf",
        "unphase out.vcf -o full.vcf.gz",
        "unphase out.vcf -o full.bcf",
        "phase --ped in.ped in.vcf -o new.vcf --summary full.json",
        "stats --sample child out.vcf --tsv full.tsv.gz",
        "haplotag out.vcf child.bam -o full.bam",
        "haplotag -t 2 out.vcf child.bam -o full.bam",
        "haplotag out.vcf child.bam -o full.sam",
        "haplotag -r ref.fa out.vcf child.bam -o full.cram",
        "plot bed.png -o full.svg",
    ],
)
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_is_named(command, capsys):
    name = command.split()[-1]
    Path(name).symlink_to("/dev/full")
    capsys.readouterr()
    assert run(command.split()) == 1
    assert capsys.readouterr().err.startswith(f"error: {name}: it cannot be written (No space left")


@contextmanager
def files_of_at_most(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "command",
    [
        "unphase in.bcf -o /dev/null",
        "unphase wide.vcf -o /dev/null",
        "unphase out.vcf -o new.bcf",
        "unphase out.vcf",
        "phase --ped in.ped in.vcf -o /dev/null",
        "haplotag -r ref.fa out.vcf child.cram -o /dev/null",
    ],
)
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_full_tmpdir_is_named_and_left_empty(command, capsys, monkeypatch):
    assert run(["unphase", "-o", "in.bcf", "in.vcf"]) == 0
    Path("wide.vcf").write_text(Path("in.vcf").read_text(), "utf-16")
    pysam.view("-C", "-T", "ref.fa", "-o", "child.cram", "child.bam", catch_stdout=False)
    pysam.index("child.cram")
    Path("scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(Path("scratch").absolute()))
    monkeypatch.setattr("phaser.formats.streams.output.HELD_IN_MEMORY", 1)
    if "--ped" in command:
        monkeypatch.setattr("phaser.formats.vcf.contig_text.IN_MEMORY_BYTES", 0)
    monkeypatch.setattr("phaser.tagging.run.TAG_BYTES_IN_MEMORY", 0)
    before = contents()
    with files_of_at_most(200 if "haplotag" not in command else 20):
        assert run(command.split()) == 1
    assert "scratch: a temporary file cannot be written (File too large)" in capsys.readouterr().err
    assert contents() == before and not any(Path("scratch").iterdir())


@contextmanager
def waiting_run(**settings):
    """A process that has begun an output and a temporary file, and waits for its VCF."""
    Path("out").mkdir()
    words = [sys.executable, "-m", "phaser", "stats", "--tsv", "out/stats.tsv", "-"]
    environment = os.environ | {"TMPDIR": str(Path("out").absolute())}
    with subprocess.Popen(words, stdin=subprocess.PIPE, env=environment, **settings) as process:
        while process.poll() is None and not any(Path("out").glob("phaser-*")):
            time.sleep(0.02)
        yield process


@pytest.mark.parametrize("name", ["SIGHUP", "SIGINT", "SIGQUIT", "SIGUSR1", "SIGXCPU"])
def test_a_signal_leaves_nothing(name):
    number = getattr(signal, name)
    with waiting_run(preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        process.send_signal(number)
        assert process.wait() == 128 + number
    assert not any(Path("out").iterdir())


def test_a_run_under_nohup_outlives_its_terminal():
    with waiting_run(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate(Path("out.vcf").read_bytes())
    assert process.returncode == 0 and os.listdir("out") == ["stats.tsv"]  # noqa: PTH208
