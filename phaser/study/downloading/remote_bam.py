"""Takes one region out of an indexed BAM on a server, and leaves the rest there.

htslib can do this too, but starts over when a connection breaks.
"""

import io
import shutil
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from phaser.data.contigs import match_contig
from phaser.errors import InputError
from phaser.formats.streams.atomic import atomic_path
from phaser.formats.streams.bgzf import END_MARKER, LARGEST_BLOCK
from phaser.formats.streams.block_reader import inflated
from phaser.study.downloading.download import Downloader, Stalled, Unavailable
from phaser.study.planning.region import Region

_BLOCK_CONTENT = 0xFF00
_STATISTICS_BIN = 37450
# BAI's smallest bins and the windows of its linear index span 2**14 bases; each level 8 times more.
_SHIFT, _DEPTH = 14, 5


class _ContigIndex(NamedTuple):
    """In virtual offsets."""

    chunks: list[tuple[int, int, int]]  # The leftmost position of a bin, and a run of its records.
    windows: tuple[int, ...]  # No earlier record reaches into the window.

    def extent(self, span: Region) -> tuple[int, int] | None:
        """The one run that holds all records over the region."""
        window = (span.start - 1) >> _SHIFT
        if not self.chunks or window >= len(self.windows):
            return None
        lefts, starts, ends = zip(*self.chunks, strict=True)
        # The file is sorted, so it can be cut at the first record that starts past the region.
        beyond = [start for left, start in zip(lefts, starts, strict=True) if left >= span.end]
        start, end = max(min(starts), self.windows[window]), min([max(ends), *beyond])
        return (start, end) if start < end else None


def download_region(
    downloader: Downloader, url: str, index: Path, span: Region, target: Path
) -> None:
    """Write a BAM with the remote header, the region's records, and some on either side."""
    head, body = (target.with_name(f"{target.name}.{part}") for part in ("head", "body"))
    try:
        contigs = _read_index(index.read_bytes())
        first = min(start for contig in contigs for _, start, _ in contig.chunks)
        header = b"".join(_pieces(downloader, url, head, 0, first))
        names = _contig_names(header)
        contig = match_contig(span.chromosome, names)
        extent = contigs[names.index(contig)].extent(span) if contig else None
        if extent is None:
            raise Unavailable(f"it has no reads on chromosome {span}")
        start, end = extent
        try:
            for _ in _pieces(downloader, url, body, start, end):
                pass  # Inflating checks each block's CRC.
        except Unavailable as fault:
            raise Stalled(f"it sent the header, but then {fault}") from fault
    except (Unavailable, Stalled):
        raise
    except (InputError, ValueError, IndexError, struct.error) as error:
        for piece in (head, body, index):
            piece.unlink(missing_ok=True)
        raise Stalled("it arrived damaged, or its index is another file's") from error
    with atomic_path(target) as temporary, temporary.open("wb") as bam:
        bam.write(_blocks(header))
        _copy_records(body, start & 0xFFFF, end - (start >> 16 << 16), bam)
        bam.write(END_MARKER)
    head.unlink()
    body.unlink()


def _pieces(
    downloader: Downloader, url: str, copy: Path, start: int, end: int
) -> Iterator[memoryview]:
    """The data between two virtual offsets, by way of a copy of the blocks that hold it."""
    if not copy.exists():
        downloader.download(url, copy, range(start >> 16, (end >> 16) + LARGEST_BLOCK))
    return inflated(copy, [(start & 0xFFFF, end - (start >> 16 << 16))])


def _opened(data: bytes, magic: bytes) -> io.BytesIO:
    stream = io.BytesIO(data)
    if stream.read(len(magic)) != magic:
        raise ValueError(f"it does not start with {magic!r}")
    return stream


def _number(stream: io.BytesIO) -> int:
    return struct.unpack("<I", stream.read(4))[0]


def _offsets(stream: io.BytesIO, count: int) -> tuple[int, ...]:
    return struct.unpack(f"<{count}Q", stream.read(8 * count))


def _read_index(index: bytes) -> list[_ContigIndex]:
    stream, contigs = _opened(index, b"BAI\1"), []
    for _ in range(_number(stream)):
        chunks = []
        for _ in range(_number(stream)):
            number = _number(stream)
            edges = _offsets(stream, 2 * _number(stream))
            if number != _STATISTICS_BIN and edges:
                chunks.append((_leftmost(number), min(edges), max(edges)))
        contigs.append(_ContigIndex(chunks, _offsets(stream, _number(stream))))
    return contigs


def _leftmost(bin_number: int) -> int:
    """Counted from 0. Bins are numbered level by level, from the widest."""
    level = 0
    while bin_number >= 8**level:
        bin_number -= 8**level
        level += 1
    return bin_number << _SHIFT + 3 * (_DEPTH - level)


def _contig_names(header: bytes) -> list[str]:
    stream = _opened(header, b"BAM\1")
    stream.read(_number(stream))
    return [stream.read(_number(stream) + 4)[:-5].decode() for _ in range(_number(stream))]


def _copy_records(body: Path, start: int, end: int, bam: io.BufferedWriter) -> None:
    """Only the first and the last block are shared with other data, and are packed anew."""
    with body.open("rb") as blocks:
        second = int.from_bytes(blocks.read(18)[16:], "little") + 1
        bam.write(_blocks(b"".join(inflated(body, [(start, min(second << 16, end))]))))
        if end >> 16 >= second:
            tail = b"".join(inflated(body, [(end >> 16 << 16, end)]))
            blocks.seek(second)
            written = bam.tell()
            shutil.copyfileobj(blocks, bam)
            bam.truncate(bam.seek(written + (end >> 16) - second))
            bam.write(_blocks(tail))


def _blocks(data: bytes) -> bytes:
    blocks = []
    for at in range(0, len(data), _BLOCK_CONTENT):
        member = zlib.compress(data[at : at + _BLOCK_CONTENT], wbits=31)[10:]
        blocks.append(END_MARKER[:16] + struct.pack("<H", len(member) + 17) + member)
    return b"".join(blocks)
