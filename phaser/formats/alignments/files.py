"""BAM and CRAM files, as pieces that threads can turn into read segments independently."""

import functools
import itertools
import struct
import tempfile
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from phaser.data.segments import Segments, Windows
from phaser.errors import InputError
from phaser.formats.alignments import bam_kernels
from phaser.formats.alignments.bam_index import BamIndex
from phaser.formats.streams import bgzf
from phaser.formats.streams.block_reader import BlockReader, inflated

PIECE_BYTES = 3 << 20  # compressed
BATCH_BYTES = 6 << 20  # inflated
CRAM_PIECE_BASES = 8_000_000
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


def number_of(name: str) -> int:
    """What a read's or a read group's name goes by."""
    return bam_kernels.hash_of(np.frombuffer(name.encode(errors="surrogateescape"), np.uint8))


def header_of(path: Path) -> tuple[str, dict[str, int]]:
    """A BAM header's text and contig lengths."""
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
    return text, lengths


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

    @functools.cached_property
    def samples_of_groups(self) -> dict[str, str | None]:
        groups = {}
        for line in self.header.splitlines():
            if line.startswith("@RG\t"):
                fields = {field[:2]: field[3:] for field in line.split("\t")[1:]}
                groups[fields.get("ID", "")] = fields.get("SM")
        return groups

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
                    segments = segments_of(data, own, own_windows)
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


def segments_of(data: np.ndarray, table: np.ndarray, windows: Windows) -> Segments:
    room = 1 << 14
    while True:
        out = Segments.empty(room, 32 * room)
        count = bam_kernels.cut_segments(data, table, windows, out)
        if count >= 0:
            return out.head(count)
        room *= 4


class BamFile(AlignmentFile):
    def __init__(self, path: Path) -> None:
        self.path = path
        self.header, self.contig_lengths = header_of(path)
        if not bgzf.has_end_marker(path):
            raise InputError(f"{path}: the file is truncated (no end marker); copy it again")
        self._index = BamIndex(path, len(self.contig_lengths))

    def pieces(self, contig: str, positions: np.ndarray) -> list[Piece]:
        chunks = self._index.chunks(list(self.contig_lengths).index(contig))
        pieces = chunks.pieces(positions, PIECE_BYTES)
        return [functools.partial(BlockReader, self.path, ranges) for ranges in pieces]


class CramFile(AlignmentFile):
    """Decoded by htslib, and handed on as uncompressed BAM."""

    def __init__(self, path: Path, reference: Path | None) -> None:
        if reference is None:  # htslib would go looking for one on the internet
            raise InputError(f"{path}: CRAM can only be read with its reference; give it with -r")
        self.path, self._reference = path, reference
        try:
            with self._open() as cram:
                self.header = str(cram.header)
                self.contig_lengths = dict(zip(cram.references, cram.lengths, strict=True))
                indexed = cram.has_index()
        except (OSError, ValueError) as error:
            raise self._unreadable() from error
        if not indexed:
            raise InputError(f"{path}: no index beside it; make one with `samtools index`")

    def _open(self):  # type: ignore[no-untyped-def]  # noqa: ANN202
        import pysam

        pysam.set_verbosity(0)
        return pysam.AlignmentFile(str(self.path), "rc", reference_filename=str(self._reference))

    def _unreadable(self) -> InputError:
        return InputError(
            f"{self.path}: the file is truncated or corrupt, or was not made with"
            f" {self._reference}; copy it again, or give its own reference"
        )

    def pieces(self, contig: str, positions: np.ndarray) -> list[Piece]:
        groups = np.split(positions, np.flatnonzero(np.diff(positions // CRAM_PIECE_BASES)) + 1)
        spans = [(int(group[0]), int(group[-1]) + 1) for group in groups if len(group)]
        return [
            functools.partial(self._as_bam, contig, start, end, previous_end)
            for (_, previous_end), (start, end) in itertools.pairwise([(0, 0), *spans])
        ]

    def _as_bam(self, contig: str, start: int, end: int, done: int) -> BlockReader:
        """The reads over start..end, but for those that begin before `done`."""
        import pysam

        with tempfile.TemporaryDirectory(prefix="phaser-") as folder:
            bam = Path(folder) / "piece.bam"
            try:
                with self._open() as cram, pysam.AlignmentFile(str(bam), "wb0", cram) as out:
                    first_record = out.tell()
                    for alignment in cram.fetch(contig, start, end):
                        if alignment.reference_start >= done:
                            out.write(alignment)
            except (OSError, ValueError) as error:
                raise self._unreadable() from error
            # The open file outlives its folder.
            return BlockReader(bam, [(first_record, bam.stat().st_size << 16)])


def open_alignments(path: Path, reference: Path | None) -> AlignmentFile:
    with path.open("rb") as raw:
        start = raw.read(bgzf.HEADER_BYTES)
    if start.startswith(b"CRAM"):
        return CramFile(path, reference)
    if not bgzf.is_bgzf(start):
        raise not_alignments(path)
    return BamFile(path)
