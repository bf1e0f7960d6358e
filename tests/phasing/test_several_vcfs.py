"""--also-vcf and --write-index."""

import gzip
from pathlib import Path

import pysam
import pytest

import phaser
from phaser.cli.main import run
from tests.world import World, phase, read_calls


@pytest.fixture
def world():
    world = World.random(sites=45)
    world.words = world.arguments()
    phase(*world.words)
    world.expected = calls_in("out.vcf")
    return world


def lines_in(path):
    lines = Path(path).read_text().splitlines()
    header = [line for line in lines if line.startswith("#")]
    return header, [line.split("\t") for line in lines[len(header) :]]


def write(path, rows, columns=(0, 1, 2), extra=()):
    header = lines_in("in.vcf")[0]
    rows = [[*row[:9], *(row[9 + one] for one in columns)] for row in [header[-1].split(), *rows]]
    Path(path).write_text("\n".join([*header[:-1], *extra, *map("\t".join, rows), ""]))


def calls_in(*paths):
    return {
        (name, call.position): {key: value for key, value in call.fields.items() if value != "."}
        for path in paths
        for name, calls in read_calls(path).items()
        for call in calls
    }


def phase_with(world, *further, options=()):
    pairs = [word for name in further for word in ("--also-vcf", name, f"out-{name}")]
    return phase(*pairs, *options, *("a.vcf" if one == "in.vcf" else one for one in world.words))


@pytest.mark.parametrize("shelving", [False, True])
def test_three_files_give_the_phase_of_one(world, shelving, monkeypatch):
    if shelving:
        for module in ("phasing.contig", "family.families"):
            monkeypatch.setattr(f"phaser.{module}.SAMPLES_AT_ONCE", 2)
        for module in ("joint", "stream"):
            monkeypatch.setattr(f"phaser.formats.vcf.{module}.CHUNK_BYTES", 200)
        monkeypatch.setattr("phaser.formats.vcf.joint.IN_MEMORY_BYTES", 0)
    rows = lines_in("in.vcf")[1]
    write("a.vcf", rows[::3])
    write("b.vcf", rows[1::3], (2, 0, 1), ["##source=b"])
    write("c.vcf", [["1", *row[1:]] for row in rows[2::3]], (1, 2, 0))
    phase_with(world, "b.vcf", "c.vcf", options=["-t", 2])
    assert calls_in("out.vcf", "out-b.vcf", "out-c.vcf") == world.expected
    for name in ("b.vcf", "c.vcf"):
        (header, before), (new_header, after) = lines_in(name), lines_in(f"out-{name}")
        assert [line for line in new_header if line in header] == header
        assert [row[:8] for row in after] == [row[:8] for row in before]


def test_a_variant_in_two_files_counts_once(world):
    """Also where it is padded, among other alleles, and called for other people in each."""
    rows = lines_in("in.vcf")[1]
    write("a.vcf", rows, (0, 1))
    padded = [
        [*row[:3], row[3] + after, f"{row[3]},{row[4]}{after}", *row[5:9]]
        + [call.replace("1", "2") for call in row[9:]]
        for row, after in zip(rows, world.reference[100::100], strict=True)
    ]
    write("b.vcf", rows, (2, 0))
    summary = phase_with(world, "b.vcf")
    assert calls_in("out.vcf", "out-b.vcf") == world.expected
    assert summary["counts"]["records_also_in_another_vcf"] == len(rows)
    assert summary["samples"]["father"]["heterozygous"] == len(world.hets("father"))
    write("b.vcf", padded, (2, 0))
    phase_with(world, "b.vcf")
    plain, other = read_calls("out.vcf")["father"], read_calls("out-b.vcf")["father"]
    assert sum(call.is_phased for call in plain) == len(world.hets("father"))
    assert [call.fields["GT"].replace("1", "2") for call in plain] == [
        call.fields["GT"] for call in other
    ]


def test_a_call_that_the_first_file_contradicts_is_left_alone(world):
    rows, site = lines_in("in.vcf")[1], world.hets("father")[3]
    write("a.vcf", rows)
    write("b.vcf", [[*rows[site][:9], "1/1", "./.", rows[site][11]]])
    phase_with(world, "b.vcf", options=["--impute"])
    assert calls_in("out.vcf") == world.expected
    assert [call.split(":")[0] for call in lines_in("out-b.vcf")[1][0][9:11]] == ["1/1", "./."]


def test_symbolic_variants_of_other_lengths_are_not_the_same(world):
    def deletion(info):
        return ["chr1", "150", ".", "N", "<DEL>", ".", ".", info, "GT", "0/1", "0/0", "0/1"]

    write("a.vcf", [deletion("SVLEN=-60")])
    for info, repeats in (("SVLEN=60", 1), ("END=210", 1), ("SVLEN=-90", 0)):
        write("b.vcf", [deletion(info)])
        summary = phase("--ped", "in.ped", "--also-vcf", "b.vcf", "c.vcf", "a.vcf")
        assert summary["counts"]["records_also_in_another_vcf"] == repeats


def test_each_file_keeps_its_own_contigs_and_their_order(world):
    rows = lines_in("in.vcf")[1]
    write("a.vcf", [[name, *row[1:]] for name in "ab" for row in rows[::2]])
    write("b.vcf", [[name, *row[1:]] for name in "cba" for row in rows[1::2]])
    phaser.phase("a.vcf", ped="in.ped", output="out.vcf", also_vcf=("b.vcf", "out-b.vcf"))
    assert [row[:2] for row in lines_in("out-b.vcf")[1]] == [
        row[:2] for row in lines_in("b.vcf")[1]
    ]
    for contig in "abc":
        assert any(call.get("PO") for call in read_calls("out-b.vcf", contig)["child"])
    words = ["--ped", "in.ped", "--also-vcf", "b.vcf", "out-b.vcf", "--chromosome", "c", "a.vcf"]
    phase("--drop-other-chromosomes", *words)
    assert not lines_in("out.vcf")[1] and {row[0] for row in lines_in("out-b.vcf")[1]} == {"c"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t0/1", "\t0/x", "b.vcf, line "),
        ("\t200\t", "\t2\t", "b.vcf, line 9: not sorted"),
        ("father\tmother\tchild", "a\tb\tSAMPLE", "b.vcf: it has a, b, SAMPLE"),
    ],
)
def test_a_fault_names_its_own_file_and_leaves_nothing(world, old, new, message, capsys):
    Path("b.vcf").write_text(Path("in.vcf").read_text().replace(old, new))
    assert run(["phase", "-o", "x.vcf", "--also-vcf", "b.vcf", "y.vcf", *world.words]) == 1
    assert message in capsys.readouterr().err and not list(Path().glob("[xy].vcf"))


def test_further_files_are_guarded_too(world, capsys):
    for pair in (("out.vcf", "in.vcf"), ("out.vcf", "out.vcf"), ("out.vcf", "x.vcf")):
        assert run(["phase", "-o", "x.vcf", "--also-vcf", *pair, *world.words]) == 2
        assert "this is also" in capsys.readouterr().err
    with pytest.raises(phaser.PhaserError, match="pairs"):
        phaser.phase("in.vcf", ped="in.ped", also_vcf="b.vcf")


def test_every_output_is_indexed(world):
    Path("x.vcf.gz.csi").write_text("of an older file")
    pair = ["--also-vcf", "in.vcf", "y.bcf"]
    assert run(["phase", "--write-index", "-o", "x.vcf.gz", *pair, *world.words]) == 0
    assert sorted(map(str, Path().glob("[xy].*.??i"))) == ["x.vcf.gz.tbi", "y.bcf.csi"]
    for name in ("x.vcf.gz", "y.bcf"):
        with pysam.VariantFile(name) as file:
            assert [record.pos for record in file.fetch("chr1", 250, 450)] == [300, 400]


def test_a_long_contig_gets_csi(world):
    rows = lines_in("in.vcf")[1]
    write("a.vcf", [["long", str(2**30 + int(row[1])), *row[2:]] for row in rows])
    assert run(["phase", "--write-index", "-o", "x.vcf.gz", "--ped", "in.ped", "a.vcf"]) == 0
    assert gzip.decompress(Path("x.vcf.gz.csi").read_bytes()).startswith(b"CSI")
    with pysam.TabixFile("x.vcf.gz", index="x.vcf.gz.csi") as file:
        assert len(list(file.fetch("long", 2**30 + 250, 2**30 + 450))) == 2


@pytest.mark.parametrize("output", ["-", "x.vcf"])
def test_what_cannot_be_indexed_is_refused_first(world, output, capsys):
    assert run(["phase", "--write-index", "-o", output, *world.words]) == 2
    assert "cannot be indexed" in capsys.readouterr().err and not Path("x.vcf").exists()


@pytest.mark.parametrize(
    ("ending", "encoding"), [("\r\n", "utf-8-sig"), ("\t\t\n", "utf-8"), ("\n\n", "utf-16")]
)
def test_files_as_editors_save_them(world, ending, encoding):
    rows = lines_in("in.vcf")[1]
    write("a.vcf", rows[::2])
    write("b.vcf", rows[:9] + rows[9::2], (2, 0, 1))
    phase_with(world, "b.vcf")
    expected = [lines_in(name)[1] for name in ("out.vcf", "out-b.vcf")]
    for path in (Path("a.vcf"), Path("b.vcf")):
        path.write_bytes(path.read_text().replace("\n", ending).encode(encoding))
    phase_with(world, "b.vcf")
    for name, records in zip(("out.vcf", "out-b.vcf"), expected, strict=True):
        assert [row[:12] for row in lines_in(name)[1] if row != [""]] == records
