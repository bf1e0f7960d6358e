"""BAM and CRAM files, as pieces that threads can turn into read segments independently."""

import functools
import itertools
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from phaser.data.segments import Segments, Windows
from phaser.errors import InputError
from phaser.formats.alignments import bam_kernels
from phaser.formats.alignments.bam_index import BamIndex, find_index
from phaser.formats.alignments.cram_index import check_cram_index
from phaser.formats.streams import bgzf
from phaser.formats.streams.block_reader import BlockReader, inflated
from phaser.formats.streams.htslib import alignment_writer, quiet_pysam
from phaser.formats.streams.scratch import scratch_path

PIECE_BYTES = 3 << 20  # compressed
BATCH_BYTES = 6 << 20  # inflated
CRAM_PIECE_BASES = 8_000_000
NO_BASES = np.zeros(0, np.uint8)
OUTCOME_NAMES = (
    "alignments_used",
    *(
        f"alignments_skipped_{reason}"
        for reason in (
            "unmapped",
            "secondary",
            "supplementary",
            "duplicate",
            "qc_failed",
            "low_mapq",
            "no_sequence",
            "no_read_group",
        )
    ),
)

Piece = Callable[[], BlockReader]  # of whole BAM records
buffers = threading.local()


@dataclass(frozen=True)
class ReadFilter:
    least_mapq: int
    samples_of_groups: dict[str, int]  # empty if every read has the default sample
    default_sample: int
    for_tagging: bool = False  # duplicates count too, and every read is numbered by its name


@dataclass(frozen=True)
class Batch:
    """Some alignments of one sample."""

    sample: int
    fragments: np.ndarray  # [read]: the same number for mates, 0 for a read that has none
    segments: Segments


def number_of(name: str, group: int = bam_kernels.FIRST_HASH) -> int:
    """What a read group's name goes by, or a read's within the group of that number."""
    text = np.frombuffer(name.encode(errors="surrogateescape"), np.uint8)
    return bam_kernels.hash_of(text, group)


def header_of(path: Path) -> tuple[str, dict[str, int], bytes]:
    """A BAM header's text and contig lengths, and the first bytes after it."""
    blocks, waiting = inflated(path), bytearray()

    def take(size: int) -> bytes:
        while len(waiting) < size:
            block = next(blocks, None)
            if block is None:
                raise InputError(f"{path}: the header is cut short; copy the file again")
            waiting.extend(block)
        taken = bytes(waiting[:size])
        del waiting[:size]
        return taken

    def number() -> int:
        return struct.unpack("<I", take(4))[0]

    if take(4) != b"BAM\1":
        raise not_alignments(path)
    text = take(number()).rstrip(b"\0").decode(errors="replace")
    lengths = {take(number())[:-1].decode(errors="replace"): number() for _ in range(number())}
    following = itertools.chain(waiting, itertools.chain.from_iterable(blocks))
    return text, lengths, bytes(itertools.islice(following, 8))


def not_alignments(path: Path) -> InputError:
    if path.suffix in (".bai", ".csi", ".crai"):
        return InputError(f"{path}: this is an index, which is found by itself; leave it out")
    return InputError(
        f"{path}: this is not a BAM or CRAM file; give the VCF first and then the alignments"
        " (`samtools sort` makes BAM of SAM)"
    )


class AlignmentFile:
    path: Path
    header: str
    contig_lengths: dict[str, int]
    reference: Path | None = None  # that htslib decodes it with

    @contextmanager
    def opened(self, threads: int = 1) -> Iterator[Any]:
        """As pysam's file."""
        reference = self.reference and str(self.reference.absolute())
        with self.reading():
            file = quiet_pysam().AlignmentFile(
                str(self.path.absolute()),
                reference_filename=reference,
                check_sq=False,
                threads=threads,
            )
        try:
            yield file
        finally:
            with suppress(OSError):  # It repeats the failure of a read.
                file.close()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """For a block in which pysam does nothing but read this file."""
        try:
            yield
        except (OSError, ValueError) as error:
            causes, mends = "", ""
            if self.reference:
                causes = f", or it was not made with {self.reference}"
                mends = ", or give its own reference"
            raise InputError(
                f"{self.path}: the file is truncated or corrupt, or the index is not this file's"
                f"{causes}; copy and index it again{mends}"
            ) from error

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

    def pieces(self, contig: str, positions: np.ndarray) -> list[Piece]:
        """Together they hold, once, every read that covers one of the rising positions."""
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
        groups = wanted.samples_of_groups
        settings = (
            list(self.contig_lengths).index(contig),
            wanted.least_mapq,
            np.array([number_of(name) for name in groups], np.int64),
            np.array(list(groups.values()), np.int64),
            wanted.default_sample,
            wanted.for_tagging,
            self.has_many_groups,
        )
        data = getattr(buffers, "data", None)
        if data is None:
            data = buffers.data = np.empty(BATCH_BYTES, np.uint8)
        waiting = 0  # the start of a record, left over from the last batch
        with piece() as reader:
            while added := reader.fill(data[waiting:]):
                records = data[: waiting + added]
                rows = len(records) // bam_kernels.SMALLEST_RECORD
                table = np.empty((rows, bam_kernels.COLUMNS), np.int64)
                count, used = bam_kernels.list_alignments(records, *settings, table, outcomes)
                if count == bam_kernels.CORRUPT:
                    raise self._corrupt(contig)
                for sample, own_windows in windows.items():
                    own = table[:count][table[:count, bam_kernels.SAMPLE] == sample]
                    segments = segments_of(data, own, own_windows, reference)
                    yield Batch(sample, own[:, bam_kernels.FRAGMENT].copy(), segments)
                waiting = len(records) - used
                if waiting + bgzf.LARGEST_BLOCK > len(data):  # one very long read
                    data = np.empty(2 * len(data), np.uint8)
                data[:waiting] = records[used:]
        if waiting:
            raise self._corrupt(contig)

    def _corrupt(self, contig: str) -> InputError:
        return InputError(
            f"{self.path}, contig {contig}: a record is corrupt, or the index is not this file's;"
            " copy the file again, or index it again with `samtools index`"
        )


def segments_of(
    data: np.ndarray, table: np.ndarray, windows: Windows, reference: Callable[[], np.ndarray]
) -> Segments:
    room, bases = 1 << 14, NO_BASES
    while True:
        out = Segments.empty(room, 32 * room)
        count = bam_kernels.cut_segments(data, table, windows, bases, out)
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
        self.header, self.contig_lengths, first_record = header_of(path)
        if self.contig_lengths:  # Reads that are not aligned have no index.
            self._index = BamIndex(path, len(self.contig_lengths), first_record)

    def pieces(self, contig: str, positions: np.ndarray) -> list[Piece]:
        chunks = self._index.chunks(list(self.contig_lengths).index(contig))
        pieces = chunks.pieces(positions, PIECE_BYTES)
        return [functools.partial(BlockReader, self.path, ranges) for ranges in pieces]


class CramFile(AlignmentFile):
    """Decoded by htslib, and handed on as uncompressed BAM."""

    def __init__(self, path: Path, reference: Path | None) -> None:
        self.path, self.reference = path, reference
        with self.opened() as cram, self.reading():
            self.header = str(cram.header)
            self.contig_lengths = dict(zip(cram.references, cram.lengths, strict=True))
            indexed = cram.has_index()
        if self.contig_lengths:
            if reference is None:
                raise InputError(
                    f"{path}: CRAM can only be read with its reference; give it with -r"
                )
            check_cram_index(find_index(path, (".crai",)), path, indexed)

    def pieces(self, contig: str, positions: np.ndarray) -> list[Piece]:
        positions = positions[(positions >= 0) & (positions < 2**31 - 1)]  # where reads can be
        groups = np.split(positions, np.flatnonzero(np.diff(positions // CRAM_PIECE_BASES)) + 1)
        spans = [(int(group[0]), int(group[-1]) + 1) for group in groups if len(group)]
        return [
            functools.partial(self._as_bam, contig, start, end, previous_end)
            for (_, previous_end), (start, end) in itertools.pairwise([(0, 0), *spans])
        ]

    def _as_bam(self, contig: str, start: int, end: int, done: int) -> BlockReader:
        """The reads over start..end, but for those that begin before `done`."""

        def alignments(cram: Any) -> Iterator[Any]:
            with self.reading():
                yield from cram.fetch(contig, start, end)

        with scratch_path() as bam, self.opened() as cram:
            with alignment_writer(bam, None, "wb0", cram) as out:
                first_record = out.tell()
                for alignment in alignments(cram):
                    if alignment.reference_start >= done:
                        out.write(alignment)
            # The open file outlives its name.
            return BlockReader(bam, [(first_record, bam.stat().st_size << 16)])


def open_alignments(path: Path, reference: Path | None) -> AlignmentFile:
    with path.open("rb") as raw:
        start = raw.read(bgzf.HEADER_BYTES)
    if start.startswith(b"CRAM"):
        return CramFile(path, reference)
    if not bgzf.is_bgzf(start):
        raise not_alignments(path)
    return BamFile(path)
