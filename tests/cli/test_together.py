"""The outputs of a run appear together, or none does."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pysam
import pytest

import phaser
from phaser.cli.main import run
from phaser.formats.streams.indexes import index_vcf
from tests.cli.test_outputs import COMMANDS, needs_dev_full
from tests.world import World, phase


@pytest.fixture(autouse=True)
def world(in_own_folder):
    world = World.random(sites=12)
    world.words = world.arguments()
    phase(*world.words)
    return world


def tree():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def damage_a_contig_that_is_not_phased(world):
    others = [read | {"contig": "other"} for read in world.reads("child", depth=200)]
    lengths = dict.fromkeys(["chr1", "other"], len(world.reference))
    world.write_bam("child.bam", world.reads("child") + others, {"child": "child"}, lengths)
    data = bytearray(Path("child.bam").read_bytes())
    data[-100:-60] = bytes(40)
    Path("child.bam").write_bytes(data)
    Path("child.bam.bai").touch()


@pytest.mark.parametrize("has_older", [False, True])
def test_a_damaged_third_bam_leaves_no_tagged_file(world, has_older, capsys):
    words = ["phase", "-o", "new.vcf.gz", "--write-index", "--report", "page.html", *world.words]
    tagging = ["--tagged-dir", "new/tagged"]
    if has_older:
        assert run([*words, *tagging, "--only-known-origin"]) == 0
    damage_a_contig_that_is_not_phased(world)
    phase(*world.words)  # Only the copying meets the damage.
    before = tree()
    assert run([*words, *tagging]) == 1
    assert "error: child.bam" in capsys.readouterr().err
    assert tree() == before


def test_a_vcf_that_cannot_be_indexed_does_not_appear(world, capsys):
    Path("new.vcf.gz.tbi").mkdir()
    before = tree()
    assert run(["phase", "-o", "new.vcf.gz", "--write-index", *world.words]) == 1
    assert "new.vcf.gz.tbi: this is a folder" in capsys.readouterr().err
    assert tree() == before


@needs_dev_full
@pytest.mark.parametrize("command", [one for one in COMMANDS if " " in COMMANDS[one]])
def test_whichever_output_fails_no_other_appears(command, capsys):
    flags, before = COMMANDS[command].split(), tree()
    may_be_empty = "--switch-error-bed", "--inheritance-bed"
    for failing in (flag for flag in flags if flag not in may_be_empty):
        names = {flag: flag[2:] for flag in flags} | {failing: "/dev/full"}
        words = [*command.split(), *(word for pair in names.items() for word in pair)]
        sample = ["--sample", "child"] if words[0] == "stats" else []
        assert run([*words, *sample]) == 1, failing
        assert "No space left" in capsys.readouterr().err
        assert tree() == before, failing


@needs_dev_full
def test_stdout_is_one_of_the_outputs(world, capsys):
    assert run(["phase", "--summary", "/dev/full", *world.words]) == 1
    assert not capsys.readouterr().out
    before = tree()
    words = [sys.executable, "-m", "phaser", "phase", "--tagged-dir", "tagged", *world.words]
    with Path("/dev/full").open("w") as full:
        failed = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert "stdout: it cannot be written" in failed.stderr and tree() == before


def test_of_two_runs_at_once_one_may_fail(monkeypatch):
    both_have_written = threading.Barrier(2, timeout=60)

    def index_with_the_other(path):
        both_have_written.wait()
        index_vcf(path)

    def start(name):
        outputs = {"output": f"{name}.vcf.gz", "tagged_dir": name, "write_index": True}
        return pool.submit(phaser.phase, "in.vcf", "child.bam", reference="ref.fa", **outputs)

    monkeypatch.setattr("phaser.phasing.run.index_vcf", index_with_the_other)
    Path("bad.vcf.gz.tbi").mkdir()
    before = tree()
    with ThreadPoolExecutor(2) as pool:
        good, bad = start("good"), start("bad")
    assert good.result() and isinstance(bad.exception(), phaser.PhaserError)
    new = {"good", "good/child.bam", "good/child.bam.bai", "good.vcf.gz", "good.vcf.gz.tbi"}
    assert set(map(os.fspath, tree().keys() - before.keys())) == new
    with pysam.VariantFile("good.vcf.gz") as vcf:
        assert len(list(vcf.fetch("chr1"))) == 12
