from pathlib import Path

import pysam
import pytest

from phaser.cli.main import run
from tests.world import World, phase


@pytest.fixture
def world():
    world = World.random()
    phase(*world.arguments())
    return world


def tagged(*arguments, vcf="out.vcf", output="tagged.bam"):
    assert run(["haplotag", "-o", output, *arguments[:-1], vcf, arguments[-1]]) == 0
    with pysam.AlignmentFile(output, reference_filename="ref.fa") as bam:
        return [(read.query_name, dict(read.get_tags())) for read in bam.fetch(until_eof=True)]


@pytest.mark.parametrize(
    ("options", "output"),
    [(["-r", "ref.fa"], "a.cram"), (["--no-reference"], "a.sam"), (["-t", "2"], "a.bam")],
)
def test_hp_1_is_paternal_where_that_is_known(world, options, output):
    reads = [one for one in tagged(*options, "child.bam", output=output) if "HP" in one[1]]
    assert len(reads) > 35
    for name, tags in reads:
        assert (tags["HP"], tags["po"]) == (int(name[0]) + 1, 1)
        assert tags["PS"] == 100 * (world.hets("child")[0] + 1) and tags["PC"] > 0
    assert not any("po" in tags for _, tags in tagged(*options, "mother.bam"))


def test_every_record_is_kept_and_old_tags_go(world):
    old = {"tags": "RG:Z:child\tHP:i:2\tPS:i:7\tPC:i:9"}
    kinds = {
        "split": {},
        "duplicate": {"flag": 1024},
        "poor": {"mapq": 3},
        "secondary": {"flag": 256},
        "elsewhere": {"contig": "chrM"},
        "unmapped": {"flag": 4, "contig": "*", "position": 0, "cigar": "*"},
    }
    reads = [
        world.read("child", 0, 0, 2000) | old | kind | {"name": name}
        for name, kind in kinds.items()
    ]
    reads.append(reads[0] | {"flag": 2048, "position": 3000})
    world.write_bam(
        "a.bam", reads, {"child": "child"}, {"chr1": len(world.reference), "chrM": 3000}
    )
    result = tagged("--output-haplotag-list", "list.tsv", "a.bam")
    assert [tags.get("HP") for _, tags in result] == [1, 1, None, None, None, None, None]
    assert [line.split("\t")[:2] for line in Path("list.tsv").read_text().splitlines()] == [
        ["#readname", "haplotype"],
        ["split", "H1"],
        ["duplicate", "H1"],
        ["poor", "none"],
        ["elsewhere", "none"],
    ]
    assert tagged("--tag-supplementary", "a.bam")[4][1]["HP"] == 1


def test_overlapping_regions_give_each_read_once(world):
    result = tagged("--regions", "chr1:1,500-2,500", "--regions", "1:1000-2000", "child.bam")
    with pysam.AlignmentFile("child.bam") as bam:
        assert [name for name, _ in result] == [
            read.query_name for read in bam.fetch("chr1", 999, 2500)
        ]


def test_text_ps_becomes_a_position(world):
    first = 100 * (world.hets("child")[0] + 1)
    Path("text.vcf").write_text(Path("out.vcf").read_text().replace(f":{first}:", ":PATMAT:"))
    assert {tags.get("PS") for _, tags in tagged("child.bam", vcf="text.vcf")} - {None} == {first}


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--sample", "mother"], "no reads of mother"), (["--regions", "chr9"], "no contig chr9")],
)
def test_refusals_leave_nothing(world, options, message, capsys):
    assert run(["haplotag", "-o", "a.bam", *options, "out.vcf", "child.bam"]) != 0
    assert message in capsys.readouterr().err and not Path("a.bam").exists()
