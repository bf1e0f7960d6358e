"""Our parsers on damaged files. test_damage.py runs this, with numba's bounds checks on.

    python -m tests.formats.mutations ROUNDS

Any end but a result or an InputError is a fault.
"""

import gzip
import io
import logging
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pysam

from phaser.data.edits import CallEdits
from phaser.data.fields import FIELDS, LARGEST_NAME
from phaser.data.segments import Windows
from phaser.errors import InputError
from phaser.formats.alignments import bam_kernels
from phaser.formats.alignments.copying import records_of
from phaser.formats.alignments.files import open_alignments, segments_of
from phaser.formats.alignments.tagged_bam import list_rows, tagged
from phaser.formats.alignments.writers import Destination
from phaser.formats.reference import Reference
from phaser.formats.streams.bgzf import BLOCK_DATA, END_MARKER, block_of
from phaser.formats.streams.block_reader import BlockReader
from phaser.formats.vcf.contig_text import contig_texts
from phaser.formats.vcf.joint import JointVcf, JointWriter
from phaser.formats.vcf.panel import PanelFiles
from phaser.formats.vcf.read_phase import read_phase
from phaser.formats.vcf.stream import VcfSource, vcf_output
from phaser.formats.vcf.unphase import unphase
from phaser.formats.vcf.write_phase import edited_chunks
from phaser.workers import SERIAL
from tests.formats.alignments.test_files import HEADER, WANTED, random_read, random_windows
from tests.formats.vcf import test_panel
from tests.formats.vcf.test_records import SAMPLES, random_record
from tests.world import World

BINARY = [b"\0", b"\xff", b"\x80", b"\0\0\0\0", b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"CGBI"]
TEXT = [bytes([sign]) for sign in b"\t\n\r:,./|0\0\xff"]
TEXT += [b"9" * 30, b":GT" * 40, b":PS" * 1100, b"|1" * 50, b",A" * 200, b"\t" * 9, b""]
EVERYWHERE = Windows(*(np.arange(50, 50_000, 40) + edge for edge in (-12, 13, 0, 1)))
REFERENCE = np.zeros(30_000, np.uint8)  # shorter than the reads reach


def mutated(rng, data, pieces, keeps_length=False):
    for _ in range(rng.integers(1, 4)):
        place, piece = rng.integers(len(data) + 1), pieces[rng.integers(len(pieces))]
        piece = rng.bytes(1) if rng.random() < 0.3 else piece
        lost = len(piece) if keeps_length else rng.choice([0, 1, 1, 5, len(data)])
        data = data[:place] + piece + data[place + lost :]
    return data


def packed(data):
    """Not compressed, so that an index still fits after bytes have changed."""
    starts = range(0, len(data), BLOCK_DATA)
    return b"".join([*(block_of(data[start:][:BLOCK_DATA], 0) for start in starts), END_MARKER])


def write_reads(rng):
    header = pysam.AlignmentHeader.from_dict(HEADER)
    reads = [random_read(rng, header, rng.choice([0, 2, 20])) for _ in range(30)]
    with pysam.AlignmentFile("a.bam", "wb", header=header) as bam:
        for read in sorted(reads, key=lambda one: one.reference_start):
            read.reference_id = 1
            bam.write(read)
    Path("a.bam").write_bytes(packed(gzip.decompress(Path("a.bam").read_bytes())))
    Path("a.bam.csi").unlink(missing_ok=True)
    pysam.index("a.bam")


def scan(file, windows, pieces=None):
    outcomes = np.zeros(bam_kernels.OUTCOMES, np.int64)
    if "chr1" not in file.contig_lengths:
        return
    for piece in pieces or file.pieces("chr1", windows.core_starts):
        both = {0: windows, 1: windows}
        for batch in file.batches(piece, "chr1", WANTED, both, outcomes, lambda: REFERENCE):
            assert (batch.segments.bases <= 4).all()


def damaged_records(rng):
    write_reads(rng)
    file = open_alignments(Path("a.bam"), None)
    windows = EVERYWHERE
    with file.pieces("chr1", windows.core_starts)[0]() as reader:
        room = np.empty(1 << 20, np.uint8)
        records = room[: reader.fill(room)].tobytes()

    def attempt():
        Path("piece").write_bytes(packed(mutated(rng, records, BINARY, rng.random() < 0.9)))
        scan(file, windows, [lambda: BlockReader(Path("piece"))])

    return attempt


def damaged_copy(rng):
    write_reads(rng)
    file, whole = open_alignments(Path("a.bam"), None), gzip.decompress(Path("a.bam").read_bytes())
    start = 8 + len(file.header_bytes) + len(file.contig_table)

    def attempt():
        records = mutated(rng, whole[start:], BINARY, rng.random() < 0.9)
        Path("a.bam").write_bytes(packed(whole[:start] + records))
        for batch in records_of(file, {}, SERIAL):
            tags = np.full(len(batch.table), 2**63 - 2)  # the longest there is
            list_rows(batch, tags, tags > 0)
            tagged(batch, tags, Destination(Path("a.sam")))

    return attempt


def damaged_file(name, inside_blocks):
    def prepare(rng):
        write_reads(rng)
        if name.endswith(".csi"):
            pysam.index("-c", "a.bam")
        whole, windows = Path(name).read_bytes(), random_windows(rng)

        def attempt():
            if inside_blocks:
                data = gzip.decompress(whole)  # the header is what matters at the start of a BAM
                damaged = packed(mutated(rng, data[:300], BINARY, True) + data[300:])
            else:
                damaged = mutated(rng, whole, BINARY, rng.random() < 0.8)
            Path(name).write_bytes(damaged)
            scan(open_alignments(Path("a.bam"), None), windows)

        return attempt

    return prepare


def damaged_cram_index(rng):
    world = World.random({}, sites=5)
    world.arguments()
    pysam.view("-C", "-T", "ref.fa", "-o", "a.cram", "one.bam", catch_stdout=False)
    pysam.index("a.cram")
    rows = gzip.decompress(Path("a.cram.crai").read_bytes())

    def attempt():
        Path("a.cram.crai").write_bytes(gzip.compress(mutated(rng, rows, [*TEXT, b"-", b"1"])))
        scan(open_alignments(Path("a.cram"), Path("ref.fa")), EVERYWHERE)

    return attempt


def damaged_fasta_index(rng):
    rows = Path(World.random({}, sites=5).write_fasta() + ".fai").read_bytes()

    def attempt():
        Path("ref.fa.fai").write_bytes(mutated(rng, rows, [*TEXT, b"-", b"1", b"9" * 12]))
        with closing(Reference(Path("ref.fa"))) as reference:
            reference.bases("chr1", np.array([0, 500]), np.array([1, 501]))

    return attempt


def edits_everywhere(count):
    alleles = np.full((count, 2), np.iinfo(np.int16).max, np.int16)
    longest = [np.char.str_len(one.words).argmax() if one.words else LARGEST_NAME for one in FIELDS]
    return CallEdits(np.arange(count), alleles, np.tile(np.int32(longest), (count, 1)))


def damaged_vcf(rng):
    columns = "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *SAMPLES])
    header = f"##fileformat=VCFv4.2\n##contig=<ID=1,length=9>\n{columns}\n".encode()

    def attempt():
        records = "".join(random_record(rng, place) + "\n" for place in (1, 2)).encode()
        spoilt_header = mutated(rng, header, TEXT) if rng.random() < 0.1 else header
        Path("a.vcf").write_bytes(spoilt_header + mutated(rng, records, TEXT))
        with VcfSource(Path("a.vcf")) as source:
            samples = source.samples[rng.integers(3) :: rng.integers(1, 3)]
            for contig in contig_texts(source):
                count = len(contig.variants(samples).positions) * rng.integers(2)
                edits = dict.fromkeys(samples, edits_everywhere(count))
                assert b"".join(edited_chunks(contig, edits)).endswith(b"\n")
            with vcf_output(Path("/dev/null")) as output:
                unphase(source, output)
            read_phase(source, samples, only_snvs=False)

    return attempt


def damaged_further_vcf(rng):
    columns = "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *SAMPLES])
    header = f"##fileformat=VCFv4.2\n{columns}\n".encode()

    def attempt():
        records = "".join(random_record(rng, place) + "\n" for place in (1, 2)).encode()
        Path("a.vcf").write_bytes(header + records)
        other = header.replace(SAMPLES[1].encode() + b"\t", b"other\t")
        Path("b.vcf").write_bytes(other + mutated(rng, records, TEXT))
        with ExitStack() as cleanup:
            vcfs = JointVcf([Path("a.vcf"), Path("b.vcf")][:: rng.choice([1, -1])], cleanup)
            writer = JointWriter(vcfs, [io.BytesIO(), io.BytesIO()])
            for contig in vcfs.contigs():
                text = contig.text
                try:
                    edits = edits_everywhere(len(text.variants(vcfs.source.samples).positions))
                except InputError as error:
                    raise AssertionError("the fault is of our making") from error
                edits.alleles[:] = 0
                writer.write(contig, dict.fromkeys(vcfs.source.samples, edits))
            writer.finish()

    return attempt


def damaged_panel(name, spoilt=""):
    def prepare(rng):
        rows = (
            test_panel.random_rows(4, calls=test_panel.CALLS[:-1]) + test_panel.random_rows(6)[4:]
        )
        variants, file = test_panel.variants_of(rows), Path(test_panel.packed(name, rows) + spoilt)
        whole, index = gzip.decompress(file.read_bytes()), Path(f"{name}.csi")
        file.write_bytes(packed(whole))
        records = 0 if spoilt else whole.index(b"#CHROM")

        def attempt():
            start, is_text = records * (rng.random() < 0.9), file.suffix == ".gz"
            pieces, keeps_length = (TEXT, False) if is_text else (BINARY, rng.random() < 0.9)
            damaged = whole[:start] + mutated(rng, whole[start:], pieces, keeps_length)
            file.write_bytes(packed(damaged))
            if not spoilt:
                index.unlink(missing_ok=True)
            files = PanelFiles([Path(name)], ["a"])
            found = files.on(variants, SERIAL)
            if spoilt:  # which must lose nothing
                assert len(found[0]) == len(test_panel.expected(rows))
                if not files.files[0]._cuts:
                    raise InputError("the index was refused")

        return attempt

    return prepare


KINDS = {
    "records": damaged_records,
    "header": damaged_file("a.bam", inside_blocks=True),
    "blocks": damaged_file("a.bam", inside_blocks=False),
    "bai": damaged_file("a.bam.bai", inside_blocks=False),
    "csi": damaged_file("a.bam.csi", inside_blocks=True),
    "crai": damaged_cram_index,
    "fai": damaged_fasta_index,
    "vcf": damaged_vcf,
    "copy": damaged_copy,
    "joint": damaged_further_vcf,
    "panel": damaged_panel("p.vcf.gz"),
    "panel_bcf": damaged_panel("p.bcf"),
    "panel_csi": damaged_panel("q.bcf", ".csi"),
}


def check_that_bounds_are_checked():
    """With a CIGAR that lies past the end of the data."""
    table = np.zeros((1, bam_kernels.COLUMNS), np.int64)
    table[0, bam_kernels.OPERATIONS] = 1
    windows = random_windows(np.random.default_rng(0))
    try:
        segments_of(np.zeros(3, np.uint8), table, windows, lambda: REFERENCE)
    except RuntimeError:
        return
    raise AssertionError("reading past the end went unnoticed")


def main(rounds):
    logging.disable()
    check_that_bounds_are_checked()
    for seed, (kind, prepare) in enumerate(KINDS.items()):
        attempt, refusals = prepare(np.random.default_rng(seed)), 0
        for _ in range(rounds):
            try:
                attempt()
            except InputError:
                refusals += 1
        print(kind, refusals, flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
