import json
import subprocess
import sys

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from phaser.cohort.posterior import call_genotypes
from phaser.study.side_studies.cohort.files import SPACING, read_replicates, write_pairs
from phaser.study.side_studies.cohort.simulation import simulate_depths, simulate_haplotypes

COLUMNS = "#CHROM POS ID REF ALT QUAL FILTER INFO"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    def write(*records, samples=" FORMAT a b c"):
        lines = ["##fileformat=VCFv4.2", COLUMNS + samples, *records, ""]
        (tmp_path / "in.vcf").write_text("\n".join(lines).replace(" ", "\t"))

    return write


@pytest.fixture
def cohort(tmp_path):
    """Runs the command, and gives the records with spaces for tabs."""

    def cohort(*arguments):
        assert run(["cohort", "-o", "out.vcf", "--summary", "out.json", "in.vcf", *arguments]) == 0
        lines = (tmp_path / "out.vcf").read_text().replace("\t", " ").splitlines()
        return [line for line in lines if not line.startswith("##")][1:]

    return cohort


@pytest.fixture
def simulated(tmp_path):
    rng = np.random.default_rng(5)
    truth = simulate_haplotypes(20, 20, 0, rng)
    depths = simulate_depths(truth, 4, 0.01, rng)
    write_pairs(tmp_path / "in.vcf", [depths], "AD", ",")
    return truth, depths


def write_bam(path, reads, sample=None, contig="1"):
    """Each read is (position, base, mapping quality, base quality)."""
    header = {"SQ": [{"SN": contig, "LN": 10_000}]}
    header |= {"RG": [{"ID": "g", "SM": sample}]} if sample else {}
    with pysam.AlignmentFile(path, "wb", header=header) as bam:
        for number, (position, base, mapq, quality) in enumerate(reads):
            line = f"r{number} 0 {contig} {position - 2} {mapq} 5M * 0 0 TT{base}TT "
            line += chr(33 + quality) * 5 + " RG:Z:g" * bool(sample)
            bam.write(pysam.AlignedSegment.fromstring(line.replace(" ", "\t"), bam.header))
    pysam.index(path)


def test_one_stage_calls_better_than_each_site_alone(simulated, cohort, tmp_path):
    truth, depths = simulated
    assert cohort() == cohort("--threads", "3")
    called = read_replicates(tmp_path / "out.vcf")[1].sum(axis=-1)
    wrong = [(own != truth.sum(axis=-1)).sum() for own in (called, call_genotypes(depths, 0.01))]
    assert wrong[0] < wrong[1]
    with pysam.VariantFile("out.vcf") as vcf:
        assert {call["PS"] for record in vcf for call in record.samples.values()} == {SPACING}


def test_alignments_give_what_their_depths_give(simulated, cohort, write, tmp_path):
    _, depths = simulated
    cohort()
    expected = read_replicates(tmp_path / "out.vcf")[1]
    positions = [SPACING * (site + 1) for site in range(len(depths))]
    files = [f"{person}.bam" for person in range(depths.shape[1])]
    for person, name in enumerate(files):
        reads = [
            (position, base, 60, 30)
            for position, (refs, alts) in zip(positions, depths[:, person], strict=True)
            for base in "A" * refs + "C" * alts
        ]
        write_bam(name, reads, f"p{person}" if person % 2 else None)
    write(*(f"chr1 {position} . A C . . ." for position in positions), samples="")
    cohort(*files)
    with pysam.VariantFile("out.vcf") as vcf:
        assert list(vcf.header.samples)[:4] == ["0", "p1", "2", "p3"]
        calls = [list(record.samples.values()) for record in vcf]
    assert [[list(call["AD"]) for call in row] for row in calls] == depths.tolist()
    assert [[list(call["GT"]) for call in row] for row in calls] == expected.tolist()


def test_poor_reads_and_other_bases_do_not_count(write, cohort, capsys):
    write("1 100 . A C . . . GT:AD 0/0:9,0 0/0:9,0", samples=" FORMAT a b")
    reads = [(100, "C", 60, 13), (100, "A", 19, 30), (100, "A", 60, 12), (100, "G", 60, 30)]
    write_bam("one.bam", reads, "a")
    write_bam("two.bam", [(100, "C", 20, 30)], "a")
    assert cohort("one.bam", "two.bam") == ["1 100 . A C . . . GT:AD:PS 1|1:0,2:100 0/0:9,0:."]
    assert "no reads, so not called: b" in capsys.readouterr().err


def test_fields_follow_the_new_genotypes_and_all_else_is_kept(write, cohort, tmp_path):
    write(
        "1 10 x a c,<*> 9 q10 MAC=7;AC=9,9;AN=1 GT:GQ:AD:PQ 0/1:5:30,0,0 1|1:7:0,30,0:9 1:8:0,9,0",
        "1 20 . A AT . . AC=9 GT:AD:PS 0|1:3,3:10 1|1:0,3:10 .",
        "",
        "1 30 . A C,G . . . GT:AD 1/2:0,3,3 . .",
        "1 40 . A C . . . GT:AD 0/1:0,0 ./.:.,. .",
        "1 20000 . A C . . . AD 0,30 . 30,0",
    )
    assert cohort() == [
        "1 10 x a c,<*> 9 q10 MAC=7;AC=3,0;AN=5 GT:GQ:AD:PS 0|0:.:30,0,0:10 1|1:7:0,30,0:10"
        " 1:8:0,9,0:.",
        "1 20 . A AT . . AC=9 GT:AD 0/1:3,3 1/1:0,3 .:.",
        "1 30 . A C,G . . . GT:AD 1/2:0,3,3 .:. .:.",
        "1 40 . A C . . . GT:AD 0/1:0,0 ./.:.,. .:.",
        "1 20000 . A C . . . GT:AD:PS 1|1:0,30:20000 .:.:. 0|0:30,0:20000",
    ]
    assert json.loads((tmp_path / "out.json").read_text())["counts"] == {
        "records": 5,
        "records_skipped_not_biallelic_snp": 2,
        "records_skipped_no_reads": 1,
        "sites_called": 2,
        "phase_sets": 2,
        "windows": 2,
        "calls": 4,
        "calls_without_reads": 0,
        "calls_against_reads": 0,
        "calls_skipped_not_diploid": 1,
        "calls_skipped_no_reads_in_set": 1,
    }


def test_a_contig_without_snps_and_a_file_without_records_are_copied(write, cohort):
    write("1 5 . A AT . . . GT 0/1 0/1 0/1", "2 5 . A C . . . AD 9,0 9,0 9,0")
    assert cohort()[0] == "1 5 . A AT . . . GT 0/1 0/1 0/1"
    write()
    assert cohort() == []


def test_unsolved_windows_are_reported(simulated, cohort, capsys, tmp_path):
    assert len(cohort("--time-limit", "0")) == 20
    assert "3 of 3 windows were not solved to optimality" in capsys.readouterr().err
    summary = json.loads((tmp_path / "out.json").read_text())
    assert summary["windows_not_optimal"] == ["1:250-2500", "1:1500-3750", "1:2750-5000"]


def test_overruling_deep_reads_is_reported(write, cohort, capsys):
    write("1 1 . A C . . . AD 30,0 0,30 15,15", "1 2 . A C . . . AD 15,15 15,15 15,15")
    cohort()
    assert "1 calls go against their own reads" in capsys.readouterr().err


GOOD = "1 10 . A C . . . AD 1,1 1,1 1,1"


@pytest.mark.parametrize(
    ("records", "arguments", "status", "message"),
    [
        ([GOOD, "1 20 . A C . . . AD 1,1 7 1,1"], [], 1, "in.vcf, line 4: the AD of b is 7"),
        ([GOOD, "1 20 . A C . . . AD 1,1 1,1 -1,2"], [], 1, "line 4: the AD of c is -1,2"),
        (["1 20 . A C . . . AD 1,1,5 1,1 1,2"], [], 1, "line 3: the AD of a is 1,1,5"),
        ([GOOD, "1 5 . A C . . . AD 1,1 1,1 1,1"], [], 1, "in.vcf, line 4: not sorted"),
        ([GOOD, "1 20 . A C . . . AD 1,1"], [], 1, "in.vcf, line 4: the record does not have"),
        (["1 10 . A C . . . GT 0/1 0/1 0/0"], [], 1, "bcftools mpileup -a AD"),
        (["1 10 . A CT . . . AD 1,1 1,1 1,1"], [], 1, "in.vcf: it has no bi-allelic SNP"),
        ([GOOD], ["absent.bam"], 1, "absent.bam: No such file"),
        ([GOOD], ["in.vcf"], 1, "not a BAM or CRAM file"),
        ([GOOD], ["stranger.bam"], 1, "belong to z, but the VCF has a, b, c; make the names"),
        ([GOOD], ["elsewhere.bam"], 1, "no read of elsewhere.bam counts"),
        ([GOOD], ["stranger.bam"], 1, "or give the sites alone"),
        ([GOOD], ["--summary", "-"], 2, "--summary -: name a file"),
        ([GOOD], ["--error-rate", "1"], 2, "--error-rate 1.0: it must be from"),
        ([GOOD], ["--error-rate", "nan"], 2, "--error-rate nan"),
        ([GOOD], ["--window", "1"], 2, "--window 1: it must be from 2 to 50"),
        ([GOOD], ["--summary", "in.vcf"], 2, "this is also an input"),
    ],
)
def test_bad_input_is_refused_without_output(
    records, arguments, status, message, write, capsys, tmp_path
):
    write(*records)
    write_bam("stranger.bam", [(10, "A", 60, 30)], "z")
    write_bam("elsewhere.bam", [(10, "A", 60, 30)], "a", contig="7")
    before = set(tmp_path.iterdir())
    assert run(["cohort", "-o", "out.vcf", "in.vcf", *arguments]) == status
    assert message in capsys.readouterr().err
    assert set(tmp_path.iterdir()) == before


def test_reads_of_another_build_are_refused(write, capsys, tmp_path):
    write(GOOD)
    vcf = tmp_path / "in.vcf"
    vcf.write_text(vcf.read_text().replace("#CHROM", "##contig=<ID=1,length=9000>\n#CHROM"))
    write_bam("a.bam", [(10, "A", 60, 30)], "a", contig="chr1")
    assert run(["cohort", "-o", "out.vcf", "in.vcf", "a.bam"]) == 1
    assert "a.bam: chr1 has 10,000 bases, but 9,000 in in.vcf" in capsys.readouterr().err


def test_sites_alone_are_refused(write, capsys):
    write("1 10 . A C . . .", samples="")
    assert run(["cohort", "in.vcf"]) == 1
    assert "in.vcf: it has no samples; give their BAM" in capsys.readouterr().err


def test_without_the_extra_the_command_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert run(["cohort", "in.vcf"]) == 2
    assert "pip install '.[cohort]'" in capsys.readouterr().err


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from phaser.cli.main import run; run(['--help']); run(['cohort', '--help']);"
        "assert not {'numpy', 'highspy', 'msprime'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True)
    assert "--time-limit" in done.stdout
