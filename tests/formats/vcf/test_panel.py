"""Reading panels: every container, index and cut gives the same haplotypes."""

import codecs
import gzip
import subprocess
from pathlib import Path

import numpy as np
import pytest

from phaser.data.panel import ABSENT
from phaser.errors import InputError
from phaser.formats.vcf import regions
from phaser.formats.vcf.contig_text import contig_texts
from phaser.formats.vcf.panel import PanelFiles
from phaser.formats.vcf.stream import VcfSource
from phaser.workers import SERIAL, Workers

NAMES = ["a", "b", "c", "d", "e"]
CALLS = ["0|0", "0|1", "1|0", "1|1", "1/1", "0", "1", ".", ".|1", "./.", "2|1", "0|2", "1|0|2"]


def write(path, rows, names=NAMES):
    """`rows` are contig, position, REF, ALT and the calls."""
    lines = ["##fileformat=VCFv4.2", *(f"##contig=<ID={name}>" for name in "123")]
    lines += [f'##FORMAT=<ID={key},Number=1,Type=String,Description="">' for key in ("XX", "GT")]
    lines.append("\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *names]))
    for contig, position, ref, alt, calls in rows:
        lines.append("\t".join([contig, str(position), ".", ref, alt, ".", ".", ".", "GT", *calls]))
    Path(path).write_text("\n".join(lines) + "\n")
    return path


def packed(path, rows, names=NAMES, index="-c"):
    subprocess.run(["bcftools", "view", "-o", path, write("text.vcf", rows, names)], check=True)
    if index:
        subprocess.run(["bcftools", "index", "-f", index, path], check=True)
    return path


def random_rows(count=40, contig="2", calls=CALLS, people=5):
    rng = np.random.default_rng(0)
    return [
        (contig, 1000 * (1 + place), "A", "C,G", rng.choice(calls, people).tolist())
        for place in range(count)
    ]


def variants_of(sites):
    with VcfSource(Path(write("calls.vcf", [(*site[:4], ["0/1"]) for site in sites], "a"))) as vcf:
        return next(iter(contig_texts(vcf))).variants(["a"])


def read(paths, sites, workers=SERIAL):
    """Position, record, allele and carriers of each row. The sample `a` is left out."""
    return [
        (one.positions[row], one.records[row], one.alleles[row], one.unpacked([row])[0].tolist())
        for one in PanelFiles(list(map(Path, paths)), ["a"]).on(variants_of(sites), workers)
        for row in range(len(one))
    ]


def expected(rows):
    found = []
    for record, (_, position, _, alts, calls) in enumerate(rows):
        alleles = [call.replace("/", "|").split("|") for call in calls[1:]]
        for number in range(1, alts.count(",") + 2):
            carriers = [int(one[side] == str(number)) for one in alleles for side in (0, -1)]
            found += [(position, record, number, carriers)] * any(carriers)
    return found


@pytest.mark.parametrize("name", ["p.vcf", "p.vcf.gz", "p.bcf"])
@pytest.mark.parametrize("calls", [CALLS, CALLS[:-1], ["0", "1"], ["70|1", "0|70", "1"]])
def test_the_kernels_read_what_python_does(name, calls):
    rows = random_rows(calls=calls)
    if "70|1" in calls:  # which BCF holds in two bytes
        rows = [
            (*row[:3], ",".join("A" + "C" * (1 + n) for n in range(70)), row[4]) for row in rows
        ]
    others = [random_rows(contig=contig) for contig in "13"]
    panel = packed(name, [*others[0], *rows, *others[1]], index=name != "p.vcf" and "-c")
    assert read([panel], rows) == expected(rows)


@pytest.mark.parametrize("name", ["p.vcf.gz", "p.bcf"])
def test_a_stretch_of_a_file_in_many_pieces_is_whole_on_any_threads(name, monkeypatch):
    monkeypatch.setattr(regions, "PIECE_BYTES", 1)
    rows = random_rows(3000, people=300)
    panel = packed(name, rows, ["a", *map(str, range(299))])
    file = regions.RegionFile(Path(panel))
    assert 1 < len(file.pieces("2", 1_100_000, 1_700_000)) < len(file.pieces("2", 1, 10**9))
    with Workers(3) as workers:
        assert read([panel], rows[1100:1700], workers) == expected(rows[1100:1700])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: codecs.BOM_UTF8 + text,
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: text + b"\n \n",
        lambda text: text.rstrip(),
        gzip.compress,
    ],
)
def test_a_panel_is_read_as_people_save_it(saved):
    Path("p.vcf").write_bytes(saved(Path(write("p.vcf", rows := random_rows())).read_bytes()))
    assert read(["p.vcf"], rows) == expected(rows)


@pytest.mark.parametrize("index", ["p.vcf.gz.tbi", "p.vcf.tbi", "p.vcf.gz.csi", "p.vcf.csi", "far"])
def test_an_index_is_found_by_each_of_its_names(index):
    kind = "tbi" if index.endswith("tbi") else "csi"
    panel = packed("p.vcf.gz", rows := random_rows(), index=f"--{kind}")
    Path(f"{panel}.{kind}").rename(index)
    panel += "##idx##far" * (index == "far")
    assert regions.RegionFile(Path(panel))._cuts and read([panel], rows) == expected(rows)


@pytest.mark.parametrize("name", ["p.vcf.gz", "p.bcf"])
@pytest.mark.parametrize("indexed", [[], random_rows(9), random_rows(90), random_rows(contig="1")])
def test_the_index_of_another_file_loses_nothing(name, indexed):
    packed(name, indexed)
    assert read([packed(name, rows := random_rows(), index=None)], rows) == expected(rows)


def test_files_that_each_name_every_contig_are_told_apart_by_their_records():
    panels = [packed(f"{contig}.bcf", random_rows(contig=contig)) for contig in "123"]
    assert read(panels, random_rows()) == expected(random_rows())


def test_parts_of_a_chromosome_are_joined_by_the_names_of_their_samples():
    rows = random_rows()
    ends = write("ends.vcf", rows[:10] + rows[30:])
    middle = packed("middle.bcf", [(*row[:4], row[4][::-1]) for row in rows[10:30]], NAMES[::-1])
    assert read([ends, middle], rows) == expected(rows)
    with pytest.raises(InputError, match="they overlap"):
        read([ends, write("more.vcf", rows[5:30])], rows)


def test_parts_with_other_samples_are_panels_of_their_own():
    rows = random_rows()
    others = write("other.vcf", [(*row[:4], row[4][:3]) for row in rows[20:]], "xyz")
    files = PanelFiles([Path(write("p.vcf", rows[:20])), Path(others)], [])
    assert [one.haplotypes for one in files.on(variants_of(rows), SERIAL)] == [10, 6]


@pytest.mark.parametrize(
    ("called", "alleles"),
    [
        ("A>C A>T A>AT A>G", [1, 1, 1, ABSENT, 1]),
        ("A>C T>A AT>A A>G", [1, None, ABSENT, ABSENT, 1]),  # a deletion is no insertion
        ("C>A T>A AT>A A>G", [0, 0, None, None, 1]),
        ("C>A A>T A>AT A>G", [0, 1, 1, None, 1]),
        ("C>A T>A A>AT T>C", [0, None, 1, None, None]),  # the last is on the other strand
        ("A>C A>T A>AT C>T", [1, None, 1, None, None]),
    ],
)
def test_exchanged_alleles_are_taken_only_where_nothing_else_explains_them(called, alleles):
    alts = ["C", "T", "AT", "C", "G"]
    rows = [("2", place, "A", alt, ["0|1"] * 5) for place, alt in enumerate(alts, start=1)]
    sites = [
        ("2", at, *one.split(">")) for at, one in zip((1, 2, 3, 5), called.split(), strict=True)
    ]
    found = {
        position: ABSENT if record == ABSENT else allele
        for position, record, allele, _ in read([write("p.vcf", rows)], sites)
    }
    assert [found.get(position) for position in range(1, 6)] == alleles
