"""Takes one chromosome out of an indexed BAM on a server, and leaves the rest there.

htslib can do this too, but starts over when a connection breaks.
"""

import io
import shutil
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from phaser.data.contigs import match_contig
from phaser.errors import InputError
from phaser.formats.streams.atomic import atomic_path
from phaser.formats.streams.bgzf import END_MARKER, LARGEST_BLOCK
from phaser.formats.streams.block_reader import inflated
from phaser.study.downloading.download import Downloader, Unavailable

_BLOCK_CONTENT = 0xFF00
_STATISTICS_BIN = 37450


def download_chromosome(
    downloader: Downloader, url: str, index: Path, chromosome: str, target: Path
) -> None:
    """Write a BAM with the remote header and the chromosome's records."""
    head, body = (target.with_name(f"{target.name}.{part}") for part in ("head", "body"))
    try:
        offsets = _extents(index.read_bytes())
        first = min(own[0] for own in offsets if own)
        header = b"".join(_pieces(downloader, url, head, 0, first))
        names = _contig_names(header)
        contig = match_contig(chromosome, names)
        if contig is None or not offsets[names.index(contig)]:
            raise Unavailable(f"it has no reads on chromosome {chromosome}")
        start, end = offsets[names.index(contig)]
        for _ in _pieces(downloader, url, body, start, end):
            pass  # Inflating checks each block's CRC.
    except Unavailable:
        raise
    except (InputError, ValueError, IndexError, struct.error) as error:
        for piece in (head, body, index):
            piece.unlink(missing_ok=True)
        raise Unavailable("it is damaged, or its index is another file's") from error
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


def _extents(index: bytes) -> list[tuple[int, ...]]:
    """For each contig the virtual offsets at which its records start and end, if it has any."""
    stream = _opened(index, b"BAI\1")
    extents: list[tuple[int, ...]] = []
    for _ in range(_number(stream)):
        edges: list[int] = []
        for _ in range(_number(stream)):
            number, count = _number(stream), _number(stream)
            chunks = struct.unpack(f"<{2 * count}Q", stream.read(16 * count))
            edges += chunks if number != _STATISTICS_BIN else ()
        stream.read(8 * _number(stream))
        extents.append((min(edges), max(edges)) if edges else ())
    return extents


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
