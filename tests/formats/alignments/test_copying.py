"""Tagged copies against pysam's, byte for byte; and their indexes against its region queries."""

import gzip
import struct
from contextlib import closing
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.data.read_tags import ReadTags
from phaser.errors import InputError
from phaser.formats.alignments.copying import parse_regions
from phaser.formats.alignments.files import number_of, open_alignments
from phaser.formats.alignments.tagged_bam import with_program
from phaser.formats.alignments.writers import Destination
from phaser.formats.streams.scratch import Shelf
from phaser.progress import Progress
from phaser.tagging.output import TaggedCopy
from phaser.tagging.store import TagStore
from phaser.workers import Workers
from tests.formats.alignments.test_files import (
    HEADER,
    LENGTH,
    our_segments,
    random_read,
    random_windows,
)
from tests.world import random_bases

OLD_TAGS = [
    ("HP", 2, "i"),
    ("PS", "text", "Z"),
    ("PC", 7, "C"),
    ("po", 1, "C"),
    ("XH", "1AE3", "H"),
]
CONTIGS = [contig["SN"] for contig in HEADER["SQ"]]


def write_reads(rng, path="in.bam", header=HEADER):
    header = pysam.AlignmentHeader.from_dict(header)
    reads = [random_read(rng, header, rng.choice([0, 5, 150])) for _ in range(400)]
    reads.append(random_read(rng, header, 40_000))  # Its CIGAR goes into a tag.
    reads[-1].flag = 0
    for read in reads:
        tags = [
            (name, value, None if kind == "B" else kind)
            for name, value, kind in read.get_tags(with_value_type=True)
            if kind != "d"  # CRAM cannot hold it
        ] + [tag for tag in OLD_TAGS if rng.random() < 0.3]
        read.set_tags([tags[index] for index in rng.permutation(len(tags))])
    for read in reads[:40]:
        read.flag, read.cigartuples, read.mapping_quality = 4, None, 0
    for read in reads[:20]:
        read.reference_id = read.reference_start = -1
    with pysam.AlignmentFile(path, "wb", header=header) as bam:
        for read in sorted(reads, key=lambda one: (one.reference_id % 9, one.reference_start)):
            bam.write(read)
    return reads


def as_cram(rng, *options):
    Path("ref.fa").write_text("".join(f">{one}\n{random_bases(rng, LENGTH)}\n" for one in CONTIGS))
    kind = ",".join(["cram,seqs_per_slice=25", *options])
    pysam.view("-O", kind, "-T", "ref.fa", "-o", "in.cram", "in.bam", catch_stdout=False)
    pysam.index("in.cram")


def group_of(read):
    return read.get_tag("RG") if read.has_tag("RG") else None


def random_tags(rng, reads):
    """By name: the agreement, PS and whether the origin is known."""
    sizes = [1, 255, 256, 65_535, 65_536, 2**29 - 1]
    return {
        (read.reference_name, group_of(read), read.query_name): (
            int(rng.choice(sizes) * rng.choice([-1, 1])),
            int(rng.choice([0, *sizes, 2**31 - 1])),
            bool(rng.integers(2)),
        )
        for read in reads
        if read.reference_id >= 0 and group_of(read) != "d" and rng.random() < 0.7
    }


def copy(source, tags, to, regions=(), threads=1, listing=None):
    file = open_alignments(Path(source), Path("ref.fa") if "cram" in source else None)
    with closing(Shelf(0)) as shelf, Workers(threads) as workers:
        store = TagStore(shelf)
        for (contig, group, name), values in tags.items():
            number = number_of(name, number_of(group)) if group else number_of(name)
            store.add(contig, ReadTags.of(*(np.array([one]) for one in (number, *values))))
        places = parse_regions(regions, file)
        copy = TaggedCopy(file, store, to, None, ["phaser"], False, False, places, listing)
        copy.write(workers, Progress())


def copy_by_pysam(source, tags):
    reference = "ref.fa" if "cram" in source else None
    with (
        pysam.AlignmentFile(source, reference_filename=reference) as file,
        pysam.AlignmentFile("expected.bam", "wb", file) as out,
    ):
        for read in file.fetch(until_eof=True):
            for name in ("HP", "PS", "PC", "po"):
                read.set_tag(name, None)
            tag = tags.get((read.reference_name, group_of(read), read.query_name))
            if tag and not read.flag & 0x904:
                new = {"HP": 1 + (tag[0] > 0), "PS": tag[1], "PC": abs(tag[0])}
                for name, value in (new | ({"po": 1} if tag[2] else {})).items():
                    read.set_tag(
                        name, value, "C" if value < 256 else "S" if value < 65_536 else "I"
                    )
            out.write(read)
    pysam.index("-c", "expected.bam")


def records_in(path):
    """Everything after the header's text, in records."""
    data = gzip.decompress(Path(path).read_bytes())
    place = 12 + struct.unpack_from("<I", data, 4)[0]
    for _ in range(struct.unpack_from("<I", data, place - 4)[0]):
        place += 8 + struct.unpack_from("<I", data, place)[0]
    records = []
    while place < len(data):
        record = data[place : (place := place + 4 + struct.unpack_from("<I", data, place)[0])]
        if (start := record.find(b"CGBI")) > 0:  # htslib moves this tag to the end
            end = start + 8 + 4 * struct.unpack_from("<I", record, start + 4)[0]
            record = record[:start] + record[end:] + record[start:end]
        records.append(record)
    return records


def fetched(path, *region):
    reference = "ref.fa" if "cram" in path else None
    with pysam.AlignmentFile(path, reference_filename=reference) as file:
        return [read.to_string() for read in file.fetch(*region, until_eof=not region)]


@pytest.mark.parametrize(
    ("seed", "kind"),
    [
        (0, "bam"),
        (1, "long"),
        (2, "version=3.1"),
        (3, "multi_seq_per_slice=1,slices_per_container=3"),
    ],
)
def test_every_other_byte_is_kept(seed, kind, monkeypatch):
    monkeypatch.setattr("phaser.formats.streams.block_reader.PART_BLOCKS", 1 + 2 * seed)
    monkeypatch.setattr("phaser.formats.alignments.cram.RUN_BYTES", 10_000)
    rng, source = np.random.default_rng(seed), "in.cram" if "=" in kind else "in.bam"
    longer = HEADER | {"SQ": [{"SN": name, "LN": 2**31 - 1} for name in CONTIGS]}
    tags = random_tags(rng, write_reads(rng, header=longer if kind == "long" else HEADER))
    as_cram(rng, kind) if "=" in kind else pysam.index("-c", "in.bam")
    copy_by_pysam(source, tags)
    copy(source, tags, Destination(Path("a.bam"), write_index=True))
    assert records_in("a.bam") == records_in("expected.bam")

    assert Path("a.bam.csi" if kind == "long" else "a.bam.bai").exists()
    assert pysam.quickcheck("a.bam") == ""
    assert pysam.idxstats("a.bam") == pysam.idxstats("expected.bam")
    for start in rng.integers(60_000, size=10).tolist():
        region = CONTIGS[start % 3], start, start + 700
        assert fetched("a.bam", *region) == fetched("expected.bam", *region)

    copy(source, tags, Destination(Path("b.bam")), threads=3)
    assert Path("b.bam").read_bytes() == Path("a.bam").read_bytes()

    spans = [("before", 0, LENGTH), ("chr1", 99, 9000), ("chr1", 200, 300), ("chr1", 9300, 9400)]
    regions = [f"{contig}:{start + 1}-{end}" for contig, start, end in spans[::-1]]
    copy(source, tags, Destination(Path("c.bam")), regions)
    inside = {line for span in spans for line in fetched("expected.bam", *span)}
    assert fetched("c.bam") == [line for line in fetched("expected.bam") if line in inside]


def test_sam_and_cram_hold_what_htslib_makes_of_the_bam():
    rng = np.random.default_rng(4)
    tags = random_tags(rng, write_reads(rng))
    pysam.index("in.bam")
    as_cram(rng)
    copy_by_pysam("in.bam", tags)
    copy("in.bam", tags, Destination(Path("a.sam")))
    assert fetched("a.sam") == fetched("expected.bam")
    copy("in.bam", tags, Destination(Path("a.cram"), Path("ref.fa"), None, True, 2))
    pysam.view("-C", "-T", "ref.fa", "-o", "b.cram", "expected.bam", catch_stdout=False)
    pysam.index("b.cram")
    assert fetched("a.cram") == fetched("b.cram")
    assert fetched("a.cram", "chr1", 5000, 6000) == fetched("b.cram", "chr1", 5000, 6000) != []


@pytest.mark.parametrize(
    "kind", ["version=2.1", "version=3.0,multi_seq_per_slice=1", "version=3.1"]
)
def test_cram_shows_the_segments_of_its_bam(kind, monkeypatch):
    monkeypatch.setattr("phaser.formats.alignments.files.CRAM_PIECE_BYTES", 20_000)
    rng = np.random.default_rng(5)
    write_reads(rng)
    as_cram(rng, kind)
    pysam.view("-b", "-T", "ref.fa", "-o", "back.bam", "in.cram", catch_stdout=False)
    pysam.index("back.bam")
    windows = random_windows(rng)
    expected = sorted(our_segments("back.bam", windows))
    assert sorted(our_segments("in.cram", windows, Path("ref.fa"))) == expected != []


def test_a_damaged_cram_is_refused_or_changes_nothing():
    rng = np.random.default_rng(6)
    write_reads(rng)
    as_cram(rng, "version=3.0")
    whole, to = Path("in.cram").read_bytes(), Destination(Path("a.bam"), level=0)
    copy("in.cram", {}, to)
    expected, refusals = records_in("a.bam"), 0
    damaged = [whole[:-38], whole[: len(whole) // 2]]
    damaged += [whole[:at] + b"\x7f" + whole[at + 1 :] for at in rng.integers(len(whole), size=15)]
    for data in damaged:
        Path("in.cram").write_bytes(data)
        try:
            copy("in.cram", {}, to)
            assert records_in("a.bam") == expected and len(data) == len(whole)
        except InputError as error:
            assert "in.cram" in str(error)
            refusals += 1
    assert refusals > 10


def test_the_list_keeps_odd_names_in_one_cell():
    header = pysam.AlignmentHeader.from_dict({"SQ": HEADER["SQ"]})
    names = ["plain/1", "=A1", 'a"b', "#c"]
    for count, cells in ((1, ["plain/1"]), (4, ["plain/1", "'=A1", '"a""b"', '"#c"'])):
        with pysam.AlignmentFile("in.bam", "wb", header=header) as bam:
            for name in names[:count]:
                line = f"{name}\t0\tchr1\t5\t60\t1M\t*\t0\t0\tA\t*"
                bam.write(pysam.AlignedSegment.fromstring(line, header))
        pysam.index("in.bam")
        tags = {("chr1", None, "plain/1"): (5, 1002, False)}
        copy("in.bam", tags, Destination(Path("a.bam")), listing=Path("list"))
        verdicts = ["H2\t1002", *["none\tnone"] * 3]
        rows = [f"{cell}\t{verdict}\tchr1" for cell, verdict in zip(cells, verdicts, strict=False)]
        assert Path("list").read_text().splitlines()[1:] == rows


def test_the_program_line_ends_the_chain():
    header = b"@HD\tVN:1.6\n@PG\tID:phaser\tPP:map\n@PG\tID:map"
    fields = with_program(header, ["phaser", "a\tb\n@RG"]).removeprefix(header).split(b"\t")
    assert fields[:4] == [b"\n@PG", b"ID:phaser.1", b"PN:phaser", b"PP:phaser"]
    assert fields[5:] == [b"CL:phaser 'a b @RG'\n"]
    assert with_program(b"", ["x"]).startswith(b"@PG\tID:phaser\tPN:phaser\tVN:")
