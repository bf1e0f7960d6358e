"""Odd files give what clean ones do; bad ones are refused by name and leave nothing."""

import gzip
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pysam
import pysam.bcftools
import pytest

import phaser
from phaser.cli.main import run
from tests.world import World, phase, random_bases, read_calls, rows_of


@pytest.fixture
def world():
    return World.random(sites=30)


@pytest.fixture
def arguments(world):
    return world.arguments()


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, Path(path).read_text(), flags=re.M)
    assert count
    Path(path).write_text(text)


def phases():
    return {
        name: [(call.fields["GT"], call.get("PS"), call.get("PQ")) for call in calls]
        for name, calls in read_calls().items()
    }


def gzipped(path):
    Path(path).write_bytes(gzip.compress(Path(path).read_bytes()))


def bgzipped(path):
    pysam.tabix_compress(path, "packed", force=True)
    Path("packed").replace(path)
    Path(f"{path}.fai").unlink(missing_ok=True)


def as_bcf(_):
    Path("in.vcf").write_bytes(pysam.bcftools.view("-Ob", "in.vcf"))


def as_cram(_):
    pysam.view("-C", "-T", "ref.fa", "-o", "packed", "child.bam", catch_stdout=False)
    Path("packed").replace("child.bam")
    Path("child.bam.bai").unlink()
    pysam.index("child.bam")


def with_csi(_):
    Path("child.bam.bai").unlink()
    pysam.index("-c", "child.bam")


def with_old_phase(_):
    edit("in.vcf", r"\tGT\t", "\tGT:PS:HP\t")
    edit("in.vcf", r"0/1", "1|0:PATMAT:5-1,5-2")
    edit("in.vcf", "^#CHROM", '##FORMAT=<ID=PS,Number=1,Type=String,Description="">\n#CHROM')


def renamed_contig(_):
    edit("in.vcf", "chr1", "1")


def without_groups(world):
    world.write_bam("child.bam", [read | {"tags": ""} for read in world.reads("child")], {})


def with_many_groups(world):
    reads = [
        read | {"tags": f"XB:B:s,1,2\tXZ:Z:RG\tRG:Z:g{n % 2}"}
        for n, read in enumerate(world.reads("child"))
    ]
    world.write_bam(
        "child.bam",
        reads + world.reads("mother"),
        {"g0": "child", "g1": "child", "mother": "stranger"},
    )


ODDITIES = {
    "gzip": lambda _: gzipped("in.vcf"),
    "bgzip": lambda _: bgzipped("in.vcf"),
    "bcf": as_bcf,
    "crlf": lambda _: Path("in.vcf").write_bytes(
        Path("in.vcf").read_bytes().replace(b"\n", b"\r\n")
    ),
    "no last line end": lambda _: edit("in.vcf", r"\n\Z", ""),
    "no contig lines": lambda _: edit("in.vcf", "^##contig.*\n", ""),
    "gvcf": lambda _: edit("in.vcf", r"\t\.\tPASS", ",<NON_REF>\t.\tPASS"),
    "lower case": lambda _: edit("in.vcf", r"\t[ACGT]\t[ACGT]\t", lambda found: found[0].lower()),
    "old phase": with_old_phase,
    "1 for chr1": renamed_contig,
    "soft mask": lambda _: edit("ref.fa", "^[ACGT]{2000}", lambda found: found[0].lower()),
    "bgzipped fasta": lambda _: bgzipped("ref.fa"),
    "utf-16 ped": lambda _: Path("in.ped").write_text(
        "f,child,father,mother,NA,NA\r\n\r\n", "utf-16"
    ),
    "cram": as_cram,
    "csi": with_csi,
    "no read groups": without_groups,
    "many read groups": with_many_groups,
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_odd_files_give_the_same_result(world, arguments, oddity):
    phase(*arguments)
    clean = phases()
    ODDITIES[oddity](world)
    phase(*arguments)
    assert phases() == clean


def cut(path, keep):
    Path(path).write_bytes(Path(path).read_bytes()[:keep])


def corrupt_bam(_):
    data = bytearray(Path("child.bam").read_bytes())
    data[-200] ^= 0xFF
    Path("child.bam").write_bytes(data)


def other_reference(world, length):
    world.reference = random_bases(world.rng, length)
    world.write_fasta()


FAULTS = {
    "child.bam: the file is truncated": lambda _: cut("child.bam", -100),
    "child.bam, byte": corrupt_bam,
    "child.bam: no index": lambda _: Path("child.bam.bai").unlink(),
    "child.bam.bai: damaged": lambda _: cut("child.bam.bai", 20),
    "child.bam: this is not a BAM": lambda _: Path("child.bam").write_text("@HD\tVN:1.6\n"),
    "child.bam: No such file": lambda _: Path("child.bam").unlink(),
    "in.vcf, line 12: not sorted": lambda _: edit("in.vcf", r"^chr1\t500\t", "chr1\t50\t"),
    "in.vcf, line 12: POS": lambda _: edit("in.vcf", r"^chr1\t500\t", "chr1\tx\t"),
    "in.vcf, line 12: the GT of child": lambda _: edit(
        "in.vcf", r"^(chr1\t500\t.*\t)./.$", r"\g<1>0/7"
    ),
    "in.vcf, line 37: the record does not have": lambda _: cut("in.vcf", -6),
    "records have another REF": lambda world: other_reference(world, len(world.reference)),
    "ref.fa: chr1 has 5,000 bases": lambda world: other_reference(world, 5000),
    "its? own ancestor|cycle": lambda _: edit("in.ped", "father\t0\t0", "father\tchild\t0"),
    "in.ped: it names no sample": lambda _: Path("in.ped").write_text("f a b c 0 0\n"),
    "in.ped: it relates no two": lambda _: Path("in.ped").write_text("f child dad mum 0 0\n"),
    "none of the contigs": lambda _: edit("in.vcf", "chr1", "scaffold"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_bad_files_are_refused_and_leave_nothing(world, arguments, message, capsys):
    FAULTS[message](world)
    before = set(Path().iterdir())
    outputs = ["-o", "out.vcf.gz", "--summary", "s.json", "--recombination-list", "list.txt"]
    assert run(["phase", *outputs, *arguments]) == 1
    assert re.search(message, capsys.readouterr().err.splitlines()[-1])
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--preset", "paper", "--min-pq", "0"], "--min-pq is no part"),
        (["--threads", "0"], "at least 1"),
        (["--no-reference"], "not both"),
        (["-o", "in.vcf"], "also an input"),
        (["--changed-genotype-list", "x"], "needs --distrust-genotypes"),
    ],
)
def test_bad_usage_exits_with_2(arguments, options, message, capsys):
    assert run(["phase", *options, *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_a_table_too_large_is_refused_with_the_flag(world, mode, capsys):
    assert run(["phase", *mode, "--max-coverage", "20", *world.arguments(depth=20)]) == 1
    printed = capsys.readouterr()
    assert "lower --max-coverage" in printed.err and not printed.out


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_empty_files_are_no_error(world, arguments, mode):
    for name in world.people:
        world.write_bam(f"{name}.bam", [], {name: name})
    assert phase(*mode, *arguments)["counts"]["reads_with_alleles"] == 0
    edit("in.vcf", "[01]/[01]", "0/0")
    assert phase(*mode, *arguments)["counts"]["sites_used"] == 0
    edit("in.vcf", "^chr1.*\n", "")
    phase(*mode, *arguments)
    assert read_calls()["child"] == []


def test_all_but_the_phase_is_kept(world, arguments):
    edit("in.vcf", r"\t\.\tPASS\t\.\tGT\t", "\t9.50\tLowQual\tA=1;B\tGT:PSV:DP\t")
    edit("in.vcf", r"\t(./.)\t(./.)$", r"\t\1:é:3\t\2:x")
    edit("in.vcf", "^#CHROM", '##FORMAT=<ID=PSV,Number=1,Type=String,Description="">\n#CHROM')
    edit("in.vcf", r"\Z", "chr1\t3050\t.\tN\t<DEL>\t.\t.\tEND=3060\tDP\t1\t2\t3\n")
    edit("in.vcf", r"\Z", "chr1\t3070\t.\tN\t.\t.\t.\t.\tGT\t0/0\t./.\t.\n")
    phase(*arguments)
    assert world.verdict("child") == (0, 0) and "##FORMAT=<ID=PS," in Path("out.vcf").read_text()
    assert [row[:8] for row in rows_of("out.vcf")] == [row[:8] for row in rows_of("in.vcf")]
    for name, calls in read_calls("in.vcf").items():
        for old, new in zip(calls, read_calls()[name], strict=True):
            assert all(new.fields[key] == value for key, value in old.fields.items() if key != "GT")
    summary = phase(*arguments, "--only-pass")
    assert summary["samples"]["child"]["phased"] == 0 < summary["counts"]["sites_skipped_filtered"]


@pytest.mark.parametrize("name", ["out.vcf.gz", "out.bcf"])
def test_htslib_reads_the_output(arguments, name):
    phase(*arguments)
    assert run(["phase", "-o", name, *arguments]) == 0
    with pysam.VariantFile(name) as records:
        sets = [record.samples["child"].get("PS") for record in records]
    assert sets == [call.get("PS") for call in read_calls()["child"]]


def two_families_on_two_contigs():
    """The second family is the first under other names, and chr2 is chr1 again."""
    world = World.random(crossovers=[("child", 1, 30)])
    world.people |= {f"{name} 2;$": pair for name, pair in world.people.items()}
    world.parents = world.parents | {"child 2;$": ("father 2;$", "mother 2;$")}
    reads = [read for name in world.people for read in world.reads(name, error_rate=0.03)]
    reads += [read | {"contig": "chr2"} for read in reads]
    contigs = dict.fromkeys(["chr1", "chr2"], len(world.reference))
    world.write_bam("all.bam", reads, {name: name for name in world.people}, contigs)
    text = Path(world.write_vcf()).read_text()
    Path("in.vcf").write_text(text + text[text.index("\nchr1") + 1 :].replace("chr1", "chr2"))
    Path("ref.fa").write_text(f">chr1\n{world.reference}\n>chr2\n{world.reference}\n")
    return world, ["-r", "ref.fa", "--ped", world.write_ped(), "in.vcf", "all.bam"]


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_many_families_and_contigs_give_the_same_bytes_on_any_threads(mode, monkeypatch):
    monkeypatch.setattr("phaser.formats.alignments.files.PIECE_BYTES", 1)
    monkeypatch.setattr("phaser.solver.layout.BLOCK_ENTRIES", 1)
    world, arguments = two_families_on_two_contigs()
    results = []
    for threads in (1, 4):
        summary = phase(*mode, *arguments, "--threads", threads, "--recombination-list", "list.txt")
        results.append(
            [Path("out.vcf").read_bytes(), Path("list.txt").read_text(), summary | {"seconds": 0}]
        )
    assert results[0] == results[1]
    assert len(rows_of("list.txt")) == 4
    assert world.verdict("child 2;$", read_calls(contig="chr2")["child 2;$"]) == (0, 0)


def test_other_chromosomes_are_copied_or_dropped():
    _, arguments = two_families_on_two_contigs()
    phase(*arguments, "--chromosome", "2")
    assert read_calls(contig="chr1") == read_calls("in.vcf", "chr1")
    assert any(call.is_phased for call in read_calls(contig="chr2")["child"])
    phase(*arguments, "--exclude-chromosome", "chr2", "--drop-other-chromosomes")
    assert {row[0] for row in rows_of("out.vcf")} == {"chr1"}


def test_only_the_needed_samples_are_read(world, arguments):
    edit("in.vcf", "\tchild$", "\tchild\tother")
    edit("in.vcf", "^chr1.*", r"\g<0>\tnot a call")
    phase(*arguments, "--use-ped-samples")
    assert world.verdict("child") == (0, 0)
    assert {call.fields["GT"] for call in read_calls()["other"]} == {"not a call"}


def test_ignoring_read_groups_gives_all_reads_to_the_sample(world):
    bam = world.write_bam("a.bam", world.reads("child"), {"child": "someone else"})
    phase("--ignore-read-groups", "--sample", "child", world.write_vcf(), bam)
    assert world.verdict("child") == (0, 0)


def test_the_python_api_is_the_command(world, arguments):
    summary = phase(*arguments, "--min-pq", 20)
    returned = phaser.phase(
        "in.vcf", arguments[-3:], reference="ref.fa", ped="in.ped", min_pq=20, output="api.vcf"
    )
    assert Path("api.vcf").read_bytes() == Path("out.vcf").read_bytes()
    assert returned | {"seconds": 0} == summary | {"seconds": 0}
    with pytest.raises(phaser.PhaserError, match="no sample nobody"):
        phaser.phase("in.vcf", "child.bam", sample="nobody")


@pytest.mark.parametrize(
    ("files", "advice"),
    [
        (["child.bam", "in.vcf"], "give the VCF first"),
        (["in.vcf", "child.bam", "child.bam.bai"], "child.bam.bai: this is an index"),
    ],
)
def test_files_in_the_wrong_place_get_advice(arguments, files, advice, capsys):
    assert run(["phase", "--no-reference", *files]) == 1
    assert advice in capsys.readouterr().err


@pytest.mark.parametrize("keyword", [{"min_pq": "30"}, {"threads": [2]}, {"mapping": 3}])
def test_the_function_refuses_unfit_keywords(arguments, keyword):
    with pytest.raises(phaser.PhaserError, match=r"must be a number|no such option"):
        phaser.phase("in.vcf", ped="in.ped", **keyword)


def test_the_function_takes_a_chromosome_by_number(arguments):
    summary = phaser.phase("in.vcf", ped="in.ped", chromosome=1, output="out.vcf")
    assert summary["counts"]["contigs_phased"] == 1


def test_a_terminated_run_leaves_nothing(arguments):
    Path("out").mkdir()
    command = [
        sys.executable,
        "-m",
        "phaser",
        "phase",
        "--ped",
        "in.ped",
        "--summary",
        "out/s",
        "-",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        while process.poll() is None and not any(Path("out").iterdir()):
            time.sleep(0.02)  # it then waits for its VCF
        process.terminate()
        assert process.wait() == 128 + signal.SIGTERM
    assert not any(Path("out").iterdir())


def test_the_readmes_example_finds_its_de_novo_variant():
    folder = Path(__file__).parents[2] / "resources" / "example"
    files = folder / "calls.vcf", *sorted(folder.glob("*.bam"))
    summary = phase("-r", folder / "ref.fa", "--ped", folder / "family.ped", *files)
    assert all(one["phased"] == one["heterozygous"] for one in summary["samples"].values())
    new = [(call.position, call.fields["GT"]) for call in read_calls()["child"] if call.get("DNV")]
    assert new == [(21000, "1|0")]
