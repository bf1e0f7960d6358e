"""`phase --tagged-dir`, against `phase` and then `haplotag`."""

from pathlib import Path

import pysam
import pytest

from phaser.cli.main import run
from tests.tagging.test_haplotag import tagged
from tests.world import World, phase


@pytest.fixture
def world():
    world = World.random()
    world.words = world.arguments()
    return world


def tags_in(path):
    with pysam.AlignmentFile(path, reference_filename="ref.fa") as file:
        return [(read.query_name, dict(read.get_tags())) for read in file.fetch("chr1")]


def verdicts(reads):
    """Without PC, since error rates are learned from other segments."""
    return [(name, *map(tags.get, ("HP", "PS", "po"))) for name, tags in reads]


@pytest.mark.parametrize("options", [[], ["--use-supplementary", "-t", "2"], ["--preset", "paper"]])
def test_the_tags_are_haplotags_and_the_phase_is_unchanged(world, options):
    reads = world.reads("child", error_rate=0.01)
    # Were the duplicates used, their chimeras would break the phase.
    switch = {"name": "pair", "flag": 1025}
    reads += [
        world.read("child", side, start, start + length) | switch | {"name": f"pair{number}"}
        for number in range(30)
        for side, start, length in ((0, 0, 4000), (1, 5000, 500))
    ]
    reads.append(world.read("child", 1, 3000, 6000) | {"flag": 2048, "name": reads[4]["name"]})
    world.write_bam("child.bam", reads, {"child": "child"})
    summary, expected = phase(*options, *world.words), Path("out.vcf").read_bytes()
    counts = phase(*options, "--tagged-dir", "new/tagged", *world.words)["counts"]
    assert Path("out.vcf").read_bytes() == expected
    assert counts.pop("alignments_tagged") > 150 and counts == summary["counts"]
    for name in world.people:
        theirs = tagged("--no-reference" if "paper" in options else "-rref.fa", f"{name}.bam")
        assert verdicts(tags_in(f"new/tagged/{name}.bam")) == verdicts(theirs)
    assert all("HP" in tags for name, tags in tags_in("new/tagged/child.bam") if "pair" in name)


def test_one_file_of_many_people_and_cram(world):
    reads = [read for name in world.people for read in world.reads(name)]
    for number, read in enumerate(reads):  # Each read group numbers its reads alike.
        read["name"] = f"read{number % (len(reads) // 3)}"
    world.write_bam("all.bam", reads, {name: name for name in world.people})
    pysam.view("-C", "-T", "ref.fa", "-o", "all.cram", "all.bam", catch_stdout=False)
    pysam.index("all.cram")
    words = ["--tagged-dir", "tagged", *world.words[:-3], "all.cram"]
    phase(*words)
    assert Path("tagged/all.cram").read_bytes().startswith(b"CRAM")
    assert verdicts(tags_in("tagged/all.cram")) == verdicts(tagged("-rref.fa", "all.bam"))
    for options in (["--only-known-origin"], ["--sample", "child"]):
        phase(*options, *words)
        assert {tags["RG"] for _, tags in tags_in("tagged/all.cram") if "HP" in tags} == {"child"}


def test_threads_change_no_byte(world):
    for threads in (1, 3):
        phase("--tagged-dir", threads, "-t", threads, *world.words)
    for name in ("child.bam", "child.bam.bai"):
        assert Path("1", name).read_bytes() == Path("3", name).read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--tagged-dir . in.vcf child.bam", "this is also an input"),
        ("--tagged-dir new in.vcf child.bam other/child.bam", "also the copy of child.bam"),
        ("--tagged-dir in.ped in.vcf child.bam", "the folder cannot be made"),
        ("--tagged-dir new --ped in.ped in.vcf", "needs BAM or CRAM"),
        ("--compression-level 0 in.vcf child.bam", "needs --tagged-dir"),
    ],
)
def test_refusals(world, words, message, capsys):
    assert run(["phase", "-o", "out.vcf", *words.split()]) != 0
    assert message in capsys.readouterr().err
    assert not Path("out.vcf").exists() and not Path("new").exists()


@pytest.mark.parametrize("version", ["2.1", "3.0", "3.1", None])
def test_cram_keeps_its_version_and_is_3_0_from_bam(world, version):
    source = "child.cram" if version else "child.bam"
    if version:
        packing = "-O", f"cram,version={version}", "-T", "ref.fa", "-o", source, "child.bam"
        pysam.view(*packing, catch_stdout=False)
        pysam.index(source)
    phase("--tagged-dir", "tagged", *world.words[:-3], source)
    assert run(["haplotag", "-r", "ref.fa", "-o", "later.cram", "out.vcf", source]) == 0
    for path in ["later.cram"] + ["tagged/child.cram"] * bool(version):
        assert "{}.{}".format(*Path(path).read_bytes()[4:6]) == (version or "3.0")
