"""BAM and CRAM files, as pieces that threads can turn into read segments independently."""

import functools
import itertools
import struct
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from phaser.data.contigs import ContigLengths
from phaser.data.segments import LONGEST_SEGMENT, Segments, Windows
from phaser.errors import InputError
from phaser.formats.alignments import bam_kernels
from phaser.formats.alignments.bam_index import BamIndex
from phaser.formats.alignments.cram import Cram, Rewinding, RunReader
from phaser.formats.alignments.cram_index import CramIndex
from phaser.formats.alignments.htslib_kernels import EVERY_CONTIG
from phaser.formats.streams import bgzf
from phaser.formats.streams.block_reader import (
    BlockReader,
    in_parts,
    inflated,
    offset_of,
    read_part,
)

PIECE_BYTES = 3 << 20  # compressed
BATCH_BYTES = 6 << 20  # inflated
CRAM_PIECE_BYTES = 1 << 20
KEPT_CRAM_PIECES = 4
DUPLICATE_FLAG, SUPPLEMENTARY_FLAG = 0x400, 0x800
NO_BASES = np.zeros(0, np.uint8)
OUTCOME_NAMES = (
    "alignments_used",
    "alignments_skipped_unmapped",
    "alignments_skipped_secondary",
    "alignments_skipped_supplementary",
    "alignments_skipped_duplicate",
    "alignments_skipped_qc_failed",
    "alignments_skipped_low_mapq",
    "alignments_skipped_no_sequence",
    "alignments_skipped_no_read_group",
)

Piece = Callable[[], BlockReader | RunReader]  # of whole BAM records
Part = Callable[[], Iterable[np.ndarray]]  # of BAM records, which may be cut anywhere
Spans = tuple[np.ndarray, np.ndarray]  # rising starts and ends, half-open from 0
Listing = tuple[np.ndarray, np.ndarray | None, bool]  # what a Batch has of all samples together
EVERYWHERE: Spans = np.array([0]), np.array([1 << 32])
buffers = threading.local()


@dataclass(frozen=True)
class ReadFilter:
    least_mapq: int
    samples_of_groups: dict[str, int] = field(default_factory=dict)  # empty if all are the default
    default_sample: int = bam_kernels.UNASSIGNED
    for_tagging: bool = False  # duplicates count too, and every read is numbered by its name
    with_supplementary: bool = False  # they count too, and clipped reads are numbered
    also_for_tagging: bool = False  # batches have names, and duplicates come in batches apart
    spans: Spans = EVERYWHERE  # an alignment that touches none may be left out


@dataclass(frozen=True)
class Batch:
    """Some alignments of one sample."""

    sample: int
    fragments: np.ndarray  # [read]: the same number for mates, 0 for a read that has none
    segments: Segments
    # The records and the table that lists them, which hold until the next batch is asked for.
    data: np.ndarray
    table: np.ndarray
    names: np.ndarray | None = None  # [read]: its number, but 0 for a supplementary alignment
    is_duplicates: bool = False

    @property
    def places(self) -> np.ndarray:
        """[read, (start, end, flag)]; the end is 0 but for what may be a part of a split read."""
        return self.table[:, bam_kernels.POSITION : bam_kernels.FLAG + 1]


def number_of(name: str, group: int = bam_kernels.FIRST_HASH) -> int:
    """What a read group's name goes by, or a read's within the group of that number."""
    text = np.frombuffer(name.encode(errors="surrogateescape"), np.uint8)
    return bam_kernels.hash_of(text, group)


def header_of(path: Path) -> tuple[bytes, bytes, ContigLengths, bytes]:
    """A BAM header's text, its table of contigs, their lengths, and the first bytes after it."""
    table = bytearray()
    blocks, waiting = inflated(path), bytearray()

    def take(size: int) -> bytes:
        while len(waiting) < size:
            block = next(blocks, None)
            if block is None:
                raise InputError(f"{path}: the header is cut short; copy the file again")
            waiting.extend(block)
        taken = bytes(waiting[:size])
        del waiting[:size]
        table.extend(taken)
        return taken

    def number() -> int:
        return struct.unpack("<I", take(4))[0]

    if take(4) != b"BAM\1":
        raise not_alignments(path)
    text = take(number())
    table.clear()
    lengths = {take(number())[:-1].decode(errors="replace"): number() for _ in range(number())}
    following = itertools.chain(waiting, itertools.chain.from_iterable(blocks))
    if len(lengths) != struct.unpack_from("<I", table)[0]:
        raise InputError(f"{path}: the header names a contig twice; mend it (samtools reheader)")
    return text, bytes(table), ContigLengths(lengths), bytes(itertools.islice(following, 8))


def not_alignments(path: Path) -> InputError:
    if path.suffix in (".bai", ".csi", ".crai"):
        return InputError(f"{path}: this is an index, which is found by itself; leave it out")
    return InputError(
        f"{path}: this is not a BAM or CRAM file; give the VCF first and then the alignments"
        " (`samtools sort` makes BAM of SAM)"
    )


class AlignmentFile:
    path: Path
    header_bytes: bytes  # its text
    contig_table: bytes  # what follows that in a BAM header
    contig_lengths: dict[str, int]
    reference: Path | None = None  # that htslib decodes it with

    @functools.cached_property
    def header(self) -> str:
        return self.header_bytes.decode(errors="replace")

    @functools.cached_property
    def contig_names(self) -> list[str]:
        return list(self.contig_lengths)

    @functools.cached_property
    def contig_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.contig_names)}

    @functools.cached_property
    def samples_of_groups(self) -> dict[str, str | None]:
        groups = {}
        for line in self.header.replace("\r", "").split("\n"):
            if line.startswith("@RG\t"):
                fields = {field[:2]: field[3:] for field in line.split("\t")[1:]}
                groups[fields.get("ID", "")] = fields.get("SM")
        return groups

    @property
    def has_many_groups(self) -> bool:
        """Then a read is known by its group and name, for merged runs may number theirs alike."""
        return len(self.samples_of_groups) > 1

    def pieces(self, contig: str, positions: np.ndarray, peeked_at: bool = False) -> list[Piece]:
        """Together they hold, once, every read that covers one of the rising positions.

        `peeked_at` says that the first few will be begun twice, the one time after the other.
        """
        raise NotImplementedError

    def parts(self, place: tuple[str, Spans] | None, without_tags: bool) -> Iterator[Part]:
        """End to end, they are all records, or at least those over some spans of a contig."""
        raise NotImplementedError

    def batches(
        self,
        piece: Piece,
        contig: str,
        wanted: ReadFilter,
        windows: dict[int, Windows],
        outcomes: np.ndarray,
        reference: Callable[[], np.ndarray] = lambda: NO_BASES,
    ) -> Iterator[Batch]:
        """The piece's segments on each sample's windows. Adds to the counts in `outcomes`."""
        data = getattr(buffers, "data", None)
        if data is None:
            data = buffers.data = np.empty(BATCH_BYTES, np.uint8)
        waiting = 0  # the start of a record, left over from the last batch
        list_in = functools.partial(self._listed, contig)
        with piece() as reader:
            while added := reader.fill(data[waiting:]):
                records = data[: waiting + added]
                table, used = list_in(records, wanted, outcomes)
                listings: list[Listing] = [(table, None, False)]
                if wanted.also_for_tagging:
                    listings = with_names(list_in, records, wanted, table)
                for (sample, own_windows), (rows, names, is_duplicates) in itertools.product(
                    windows.items(), listings
                ):
                    is_own = rows[:, bam_kernels.SAMPLE] == sample
                    is_own = slice(None) if is_own.all() else is_own  # which copies nothing
                    own, own_names = rows[is_own], None if names is None else names[is_own]
                    fragments = own[:, bam_kernels.FRAGMENT].copy()
                    segments = segments_of(data, own, own_windows, reference)
                    yield Batch(sample, fragments, segments, data, own, own_names, is_duplicates)
                waiting = len(records) - used
                if waiting + bgzf.LARGEST_BLOCK > len(data):  # one very long read
                    data = np.empty(2 * len(data), np.uint8)
                data[:waiting] = records[used:]
        if waiting:
            raise self.corrupt_on(contig)

    def _listed(
        self, contig: str, records: np.ndarray, wanted: ReadFilter, outcomes: np.ndarray
    ) -> tuple[np.ndarray, int]:
        """The table of the wanted alignments, and the bytes that hold whole records."""
        groups, rows = wanted.samples_of_groups, len(records) // bam_kernels.SMALLEST_RECORD
        if len(getattr(buffers, "table", ())) < rows:  # Fresh memory is slow at its first use.
            buffers.table = np.empty((rows, bam_kernels.COLUMNS), np.int64)
        table = buffers.table
        count, used = bam_kernels.list_alignments(
            records,
            self.contig_numbers[contig],
            wanted.least_mapq,
            np.array([number_of(name) for name in groups], np.int64),
            np.array(list(groups.values()), np.int64),
            wanted.default_sample,
            wanted.for_tagging,
            wanted.with_supplementary,
            self.has_many_groups,
            wanted.spans,
            table,
            outcomes,
        )
        if count == bam_kernels.CORRUPT:
            raise self.corrupt_on(contig)
        return table[:count].copy(), used

    def corrupt_on(self, contig: str) -> InputError:
        return InputError(
            f"{self.path}, contig {contig}: a record is corrupt, or the index is not this file's;"
            " copy the file again, or index it again with `samtools index`"
        )


def with_names(
    list_in: Callable[..., tuple[np.ndarray, int]],
    records: np.ndarray,
    wanted: ReadFilter,
    table: np.ndarray,
) -> list[Listing]:
    """The same table, and one of the duplicates, which are tagged though they do not phase."""
    to_tag = replace(wanted, for_tagging=True, with_supplementary=False)
    named, _ = list_in(records, to_tag, np.zeros(bam_kernels.OUTCOMES, np.int64))
    is_duplicate = named[:, bam_kernels.FLAG] & DUPLICATE_FLAG > 0
    names, duplicates = np.zeros(len(table), np.int64), named[is_duplicate]
    is_primary = table[:, bam_kernels.FLAG] & SUPPLEMENTARY_FLAG == 0
    names[is_primary] = named[~is_duplicate, bam_kernels.FRAGMENT]
    listings: list[Listing] = [(table, names, False)]
    if len(duplicates):
        listings.append((duplicates, duplicates[:, bam_kernels.FRAGMENT], True))
    return listings


def segments_of(
    data: np.ndarray,
    table: np.ndarray,
    windows: Windows,
    reference: Callable[[], np.ndarray],
    longest: int = LONGEST_SEGMENT,
) -> Segments:
    room, bases = 1 << 14, NO_BASES
    while True:
        out = Segments.empty(room, 32 * room)
        count = bam_kernels.cut_segments(data, table, windows, bases, longest, out)
        if count == bam_kernels.FULL:
            room *= 4
        elif count == bam_kernels.NEEDS_REFERENCE:
            bases = reference() if len(reference()) else np.full(1, 4, np.uint8)
        else:
            return out.head(count)


class BamFile(AlignmentFile):
    def __init__(self, path: Path) -> None:
        self.path = path
        if not bgzf.has_end_marker(path):
            raise InputError(f"{path}: the file is truncated (no end marker); copy it again")
        text, self.contig_table, self.contig_lengths, first_record = header_of(path)
        self.header_bytes = text.partition(b"\0")[0]
        self._header_size = 8 + len(text) + len(self.contig_table)
        if self.contig_lengths:  # Reads that are not aligned have no index.
            self._index = BamIndex(path, len(self.contig_lengths), first_record)

    def pieces(self, contig: str, positions: np.ndarray, peeked_at: bool = False) -> list[Piece]:
        chunks = self._index.chunks(self.contig_numbers[contig])
        pieces = chunks.pieces(positions, positions + 1, PIECE_BYTES)
        return [functools.partial(BlockReader, self.path, ranges) for ranges in pieces]

    def parts(self, place: tuple[str, Spans] | None, without_tags: bool) -> Iterator[Part]:
        if place:
            chunks = self._index.chunks(self.contig_numbers[place[0]])
            ranges = list(itertools.chain.from_iterable(chunks.pieces(*place[1], PIECE_BYTES)))
        else:
            ranges = [(offset_of(self.path, self._header_size), self.path.stat().st_size << 16)]
        return (functools.partial(read_part, self.path, one) for one in in_parts(self.path, ranges))


class CramFile(AlignmentFile):
    """Decoded by htslib, and handed on as BAM records."""

    def __init__(self, path: Path, reference: Path | None) -> None:
        self.path, self.reference, self._cram = path, reference, Cram(path, reference)
        self.header_bytes, contigs = self._cram.header()
        self.contig_lengths = ContigLengths(
            (name.decode(errors="replace"), size) for name, size in contigs
        )
        self.contig_table = struct.pack("<I", len(contigs)) + b"".join(
            struct.pack(f"<I{len(name) + 1}sI", len(name) + 1, name, min(size, 2**31 - 1))
            for name, size in contigs
        )
        if contigs:
            if reference is None:
                raise InputError(
                    f"{path}: CRAM can only be read with its reference; give it with -r"
                )
            self._index = CramIndex(path, len(contigs))

    def pieces(self, contig: str, positions: np.ndarray, peeked_at: bool = False) -> list[Piece]:
        parts = list(self.parts((contig, (positions, positions + 1)), without_tags=True))
        if peeked_at:
            parts[:KEPT_CRAM_PIECES] = map(Rewinding, parts[:KEPT_CRAM_PIECES])
        return [functools.partial(RunReader, part) for part in parts]

    def parts(self, place: tuple[str, Spans] | None, without_tags: bool) -> Iterator[Part]:
        cram = self._cram
        if place is None:
            for container in cram.containers():
                yield functools.partial(cram.records, [container.place], EVERY_CONTIG, without_tags)
            return
        number = self.contig_numbers[place[0]]
        for places in self._index.containers(number, *place[1], CRAM_PIECE_BYTES):
            yield functools.partial(cram.records, places, number, without_tags)


def open_alignments(path: Path, reference: Path | None) -> AlignmentFile:
    with path.open("rb") as raw:
        start = raw.read(bgzf.HEADER_BYTES)
    if start.startswith(b"CRAM"):
        return CramFile(path, reference)
    if not bgzf.is_bgzf(start):
        raise not_alignments(path)
    return BamFile(path)
