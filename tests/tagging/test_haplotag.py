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


def test_a_supplementary_alignment_follows_its_primary_to_any_contig(world):
    one, other = (world.read("child", side, 0, 2000) for side in (0, 1))
    away = {"contig": "first", "flag": 2048}
    reads = [one | {"name": "split"}, one | away | {"name": "split"}, other | away]
    # Mates on two contigs, of which only the second has a supplementary alignment.
    reads += [
        one | {"name": "pair", "flag": 65, "mate": "chr2\t1\t0"},
        other | {"name": "pair", "flag": 129, "contig": "chr2", "mate": "chr1\t1\t0"},
        other | away | {"name": "pair", "flag": 2177, "mate": "chr1\t1\t0"},
    ]
    lengths = dict.fromkeys(["first", "chr1", "chr2"], len(world.reference))
    world.write_bam("a.bam", reads, {"child": "child"}, lengths)
    records = [line for line in Path("out.vcf").read_text().splitlines(True) if line[0] != "#"]
    with Path("out.vcf").open("a") as vcf:
        vcf.writelines(line.replace("chr1", "chr2") for line in records)
    result = tagged("--tag-supplementary", "a.bam")
    assert [tags.get("HP") for _, tags in result] == [1, None, 2, 1, 1, 2]
    assert tagged("--tag-supplementary", "--regions", "first", "a.bam") == result[:3]
    assert not any("HP" in tags for _, tags in tagged("a.bam")[:3])


def test_only_known_origin_leaves_the_other_reads_untagged(world, capsys):
    assert tagged("--only-known-origin", "child.bam") == tagged("child.bam")
    assert any("HP" in tags for _, tags in tagged("mother.bam"))
    assert all(tags.keys() == {"RG"} for _, tags in tagged("--only-known-origin", "mother.bam"))
    assert "known parent of origin" in capsys.readouterr().err


def test_further_vcfs_give_the_tags_of_one(world):
    lines = Path("out.vcf").read_text().splitlines(True)
    header = [line for line in lines if line[0] == "#"]
    Path("a.vcf").write_text("".join(header + lines[len(header) :: 2]))
    Path("b.vcf").write_text("".join(header + lines[len(header) + 1 :: 2]))
    expected = tagged("-r", "ref.fa", "child.bam")
    assert tagged("-r", "ref.fa", "child.bam", vcf="a.vcf") != expected
    assert tagged("-r", "ref.fa", "--also-vcf", "b.vcf", "child.bam", vcf="a.vcf") == expected
    # A variant counts once, and with the phase of whichever file has one.
    for first in ("a.vcf", "in.vcf"):
        assert tagged("-r", "ref.fa", "--also-vcf", "out.vcf", "child.bam", vcf=first) == expected


def test_the_header_names_the_run_but_not_its_threads(world):
    tagged("--write-index", "-t", "2", "--mapq", "5", "child.bam")
    with pysam.AlignmentFile("tagged.bam") as bam:
        [program] = bam.header.to_dict()["PG"]
        assert bam.has_index()
    assert program["CL"] == "phaser haplotag --mapq 5 out.vcf child.bam"


def test_the_level_changes_only_the_size(world):
    reads = tagged("--compression-level", "0", "child.bam", output="a.bam")
    assert reads == tagged("child.bam")
    assert Path("a.bam").stat().st_size > 3 * Path("tagged.bam").stat().st_size
