"""Alignments are read as samtools reads them, by every command that reads them."""

import os
import re
import shutil
from pathlib import Path

import pysam
import pytest

from phaser.cli.main import run
from phaser.formats.alignments.bam_index import find_index
from phaser.formats.streams.htslib import NO_REFERENCES, quiet_pysam
from tests.world import World, phase, read_calls

COMMANDS = ["phase", "haplotag", "cohort"]


@pytest.fixture
def world():
    world = World.random({}, sites=20)
    phase(*world.arguments())
    return world


def status(command, reads, *options):
    return run([command, "-r", "ref.fa", "-o", "result", *options, "out.vcf", reads])


def as_cram(bam):
    cram = bam.replace(".bam", ".cram")
    pysam.view("-C", "-T", "ref.fa", "-o", cram, bam, catch_stdout=False)
    pysam.index(cram)
    return cram


def haplotypes(path="result"):
    with pysam.AlignmentFile(path, check_sq=False) as bam:
        return [dict(read.get_tags()).get("HP") for read in bam.fetch(until_eof=True)]


def test_the_index_is_the_one_that_samtools_takes():
    order = [Path(name) for name in ("a.bam.csi", "a.csi", "a.bam.bai", "a.bai")]
    for path in (Path("a.bam"), *order):
        path.touch()
    for index in order:
        assert find_index(Path("a.bam")) == index
        index.unlink()


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("index", ["one.bam.bai", "one.cram.crai", "ref.fa.fai"])
def test_an_old_index_draws_one_warning(world, command, index, capsys):
    reads = as_cram("one.bam") if "cram" in index else "one.bam"
    assert status(command, reads) == 0 and "index" not in capsys.readouterr().err
    os.utime(index, (0, 0))
    assert status(command, reads) == 0
    is_read = (command, index) != ("cohort", "ref.fa.fai")
    assert capsys.readouterr().err.count(f"warning: {index}: the index is older") == is_read


@pytest.mark.parametrize("kept", [0, 5])
def test_a_smaller_files_index_is_refused_whatever_its_date(world, kept, capsys):
    world.write_bam("few.bam", world.reads("one")[:kept], {"one": "one"})
    shutil.copy("few.bam.bai", "one.bam.bai")
    assert status("phase", "one.bam") == 1
    assert re.search("not the index of one.bam|index is not this file's", capsys.readouterr().err)


def test_another_crams_index_is_noticed(world, capsys):
    as_cram(world.write_bam("few.bam", world.reads("one")[:1], {"one": "one"}))
    world.write_bams(error_rate=0.05)
    whole = Path(as_cram("one.bam") + ".crai").read_bytes()
    shutil.copy("few.cram.crai", "one.cram.crai")
    status("phase", "one.cram")
    assert "the index ends before one.cram does" in capsys.readouterr().err
    Path("few.cram.crai").write_bytes(whole)
    assert status("phase", "few.cram") == 1
    assert "not the index of few.cram" in capsys.readouterr().err


@pytest.mark.parametrize(
    "command",
    [
        "phase -r ref.fa",
        "phase --no-reference",
        "phase --preset paper",
        "haplotag -r ref.fa --output-haplotag-list list",
        "haplotag --output-haplotag-list list",
        "cohort",
    ],
)
def test_an_equals_sign_is_the_reference_base(command):
    world = World.random({}, sites=20)
    for site, change in ((3, "{0}TTG"), (8, "{0}")):
        position = world.sites[site][0]
        ref = world.reference[position - 1 :][: 1 + 3 * (site == 8)]
        world.sites[site] = (position, [ref, change.format(ref[0])])
        world.set(site, one=(0, 1))
    phase(*world.arguments(error_rate=0.03))
    Path("equals.bam").write_bytes(pysam.calmd("-e", "-b", "one.bam", "ref.fa"))
    pysam.index("equals.bam")
    assert pysam.view("equals.bam").count("=") > 10_000
    results = []
    for reads in ("one.bam", "equals.bam"):
        assert run([*command.split(), "-o", "result", "out.vcf", reads]) == 0
        results.append(Path("list" if "list" in command else "result").read_text())
    assert results[0] == results[1] and ("|" in results[0] or "H2" in results[0])


@pytest.mark.parametrize("groups", ["ab", "aa"])
def test_a_name_joins_mates_only_within_a_read_group(groups):
    world = World.random({}, sites=2)
    world.people["one"][:] = [[0, 0], [1, 1]]
    reads = [
        world.read("one", (number + end) % 2, 50 + 100 * end, 150 + 100 * end)
        | {"name": str(number), "flag": 1, "tags": f"RG:Z:{groups[end]}"}
        for number in range(8)
        for end in (0, 1)
    ]
    world.write_bam("a.bam", reads, {"a": "one", "b": "one"})
    phase("-r", world.write_fasta(), world.write_vcf(), "a.bam")
    assert [call.is_phased for call in read_calls()["one"]] == [groups == "aa"] * 2
    if groups == "ab":
        world.write_vcf(calls={("one", 0): "0|1", ("one", 1): "0|1"}, path="out.vcf")
        assert status("haplotag", "a.bam") == 0
        assert haplotypes() == [1, 2] * 4 + [2, 1] * 4


@pytest.mark.parametrize("name", ["u.bam", "u.cram"])
def test_reads_that_are_not_aligned(world, name, capsys):
    Path("u.sam").write_text("@HD\tVN:1.6\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\tHP:i:1\n")
    pysam.view("-o", name, "u.sam", catch_stdout=False)
    assert run(["haplotag", "-o", "result", "out.vcf", name]) == 0 and haplotypes() == [None]
    for command in ("phase", "cohort"):
        capsys.readouterr()
        assert status(command, name) == 1
        assert f"{name}: its reads are not aligned" in capsys.readouterr().err
    phase("-r", "ref.fa", "in.vcf", "one.bam", name)
    assert world.verdict("one") == (0, 0)


@pytest.mark.parametrize(
    ("given", "used"),
    [("", NO_REFERENCES), ("/a/%s:http://localhost/%s", NO_REFERENCES), ("/a/%s", "/a/%s")],
)
def test_htslib_is_given_only_folders_to_find_references_in(given, used, monkeypatch):
    monkeypatch.setenv("REF_PATH", given)
    quiet_pysam()
    assert os.environ["REF_PATH"] == used
