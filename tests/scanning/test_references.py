"""Which FASTA is the right one, and which contig a name means."""

import re
from pathlib import Path

import pysam
import pytest

from phaser.cli.main import run
from tests.evaluation.phasings import snvs, write_vcf
from tests.phasing.test_survey import scaffolds, write_reads
from tests.phasing.test_survey import write_vcf as write_vcf_of
from tests.world import World, phase, read_calls, rows_of


@pytest.fixture
def world():
    return World.random({}, sites=30)


def test_a_long_ref_is_compared_whole(world, monkeypatch, capsys):
    monkeypatch.setattr("phaser.formats.reference.BLOCK", 256)
    monkeypatch.setattr("phaser.formats.reference.MARGIN", 60)
    world.sites = world.sites[:3]
    world.people["one"] = world.people["one"][:, :3]
    world.people["one"][:] = [[0], [1]]
    arguments = world.arguments()
    with Path("in.vcf").open("a") as vcf:
        vcf.write(f"chr1\t401\t.\t{world.reference[400:2900]}\tN\t.\t.\t.\tGT\t0/0\n")
    assert phase(*arguments)["counts"]["records_with_another_ref"] == 0
    assert "warning" not in capsys.readouterr().err


def cut_fasta(world, length, change=str):
    world.reference = change(world.reference[:length])
    world.write_fasta()


@pytest.mark.parametrize("length", [3000, 3050])
def test_the_start_of_a_contig_will_do(world, length, capsys):
    arguments = world.arguments()
    cut_fasta(world, length)
    phase(*arguments)
    assert world.verdict("one") == (0, 0)
    assert run(["haplotag", "-r", "ref.fa", "-o", "a.bam", "out.vcf", "one.bam"]) == 0
    assert capsys.readouterr().err.count(f"warning: ref.fa: chr1 has {length:,} bases") == 2


@pytest.mark.parametrize(("reads", "output"), [("one.cram", "a.bam"), ("one.bam", "a.cram")])
def test_a_cut_reference_never_changes_a_crams_bases(world, reads, output, capsys):
    phase(*world.arguments())
    pysam.view(
        "-O", "cram,embed_ref", "-T", "ref.fa", "-o", "one.cram", "one.bam", catch_stdout=False
    )
    pysam.index("one.cram")
    cut_fasta(world, 3050)
    assert run(["haplotag", "-r", "ref.fa", "-o", output, "out.vcf", reads]) == 1
    assert "CRAM needs the whole contig" in capsys.readouterr().err


@pytest.mark.parametrize("fault", ["too short", "one base", "the VCF's build"])
def test_a_shorter_contig_that_does_not_fit_is_refused(world, fault, capsys):
    arguments = world.arguments()
    if fault == "too short":
        cut_fasta(world, 2950)
    elif fault == "one base":
        cut_fasta(world, 3050, lambda bases: bases[:99] + world.sites[0][1][1] + bases[100:])
    else:
        cut_fasta(world, 3050)
        world.write_vcf()
    assert run(["phase", *arguments]) == 1
    assert "another build" in capsys.readouterr().err


def cattle(world, in_reads, declared):
    """chr23 and chrX have the same calls, and the reads and the FASTA only those given."""
    reads = [read | {"contig": name} for name in in_reads for read in world.reads("one")]
    world.write_bam("a.bam", reads, {"one": "one"}, dict.fromkeys(in_reads, len(world.reference)))
    text = Path(world.write_vcf()).read_text()
    for lines in ("^##contig.*\n", "(^chr1\t.*\n)+"):
        found = re.search(lines, text, re.MULTILINE)[0]
        both = found.replace("chr1", "chr23") + found.replace("chr1", "chrX")
        text = text.replace(found, both if declared or "#" not in found else "")
    Path("in.vcf").write_text(text)


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize(
    ("options", "in_reads", "phased"),
    [
        ("--chromosome chr23", ["chr23", "chrX"], {"chr23"}),
        ("--chromosome X", ["chr23", "chrX"], {"chrX"}),
        ("--exclude-chromosome chrX", ["chr23", "chrX"], {"chr23"}),
        ("--exclude-chromosome 23", ["chr23", "chrX"], {"chrX"}),
        ("", ["X"], {"chrX"}),
        ("", ["chr23"], {"chr23"}),
    ],
)
def test_chr23_is_not_x_in_a_file_that_has_both(world, options, in_reads, phased, declared):
    cattle(world, in_reads, declared)
    phase(*options.split(), "in.vcf", "a.bam")
    assert {row[0] for row in rows_of("out.vcf") if "|" in row[9]} == phased


def test_23_is_x_in_a_file_that_has_no_other(world):
    world.write_bam("a.bam", [r | {"contig": "X"} for r in world.reads("one")], {}, {"X": 3100})
    world.contig = "23"
    phase("--chromosome", "chrX", world.write_vcf(), "a.bam")
    assert any(call.is_phased for call in read_calls()["one"])


def test_a_map_of_chr23_is_not_used_for_x(capsys):
    calls = ["0/1", "0/0", "1/1"]
    records = [f"{contig} 5 A C GT {' '.join(calls)}" for contig in ("23", "X")]
    write_vcf(Path("in"), records, ["kid", "dad", "mum"])
    Path("in.ped").write_text("f kid dad mum 2 0\n")
    Path("map").write_text("pos chr cM\n1 23 0\n1000 23 0.1\n")
    phase("--ped", "in.ped", "--genmap", "map", "in")
    assert "map has no X" in capsys.readouterr().err


def test_compare_and_stats_keep_chr23_and_x_apart(capsys):
    header = "##fileformat=VCFv4.2\n##contig=<ID=23>\n##contig=<ID=X>\n"
    write_vcf(Path("both"), snvs("0|1 1|0", "23") + snvs("0|1 0|1", "X"))
    write_vcf(Path("x"), snvs("0|1 0|1", "X"), header=header)
    assert run(["compare", "--tsv-pairwise", "pairs", "both", "x"]) == 0
    assert [row[1] for row in rows_of("pairs")] == ["X"]
    assert run(["stats", "--chromosome", "23", "x"]) == 1
    assert "no record on 23" in capsys.readouterr().err


@pytest.mark.parametrize("odd", [1, 3])
def test_another_build_is_judged_over_the_run(odd, capsys):
    worlds = scaffolds({})[:8]
    reads = write_reads(worlds)
    for one in worlds[:odd]:
        one.sites = [(position, alleles[::-1]) for position, alleles in one.sites]
    words = [*write_vcf_of(worlds), *reads]
    assert run(["phase", "-o", "out.vcf", *words]) == (odd > 1)
    assert ("another build" in capsys.readouterr().err) == (odd > 1) != Path("out.vcf").exists()
    vcf, bam = "in.vcf" if odd > 1 else "out.vcf", words[-1]
    assert run(["haplotag", "-r", "ref.fa", "-o", "tagged.bam", vcf, bam]) == (odd > 1)
