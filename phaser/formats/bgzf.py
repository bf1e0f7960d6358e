"""BGZF blocks, inflated and checked by libdeflate."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import deflate

from phaser.errors import InputError

END_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
HEADER_BYTES = 18
LARGEST_BLOCK = 1 << 16
READ_BYTES = 1 << 20


def is_bgzf(start: bytes | memoryview) -> bool:
    return start[:4] == END_MARKER[:4] and start[12:14] == b"BC"


def has_end_marker(path: Path) -> bool:
    """BGZF cut between two blocks is still good gzip; only its end marker tells."""
    with path.open("rb") as raw:
        raw.seek(max(0, raw.seek(0, os.SEEK_END) - len(END_MARKER)))
        return raw.read() == END_MARKER


def inflated(path: Path, ranges: Sequence[tuple[int, int]] = ()) -> Iterator[memoryview]:
    """The data between virtual offsets (block's place << 16 | place in it), or all; by block."""
    with path.open("rb", buffering=0) as raw:
        for start, stop in ranges or [(0, path.stat().st_size << 16)]:
            place, skipped, waiting = start >> 16, start & 0xFFFF, memoryview(b"")
            while place << 16 < stop:
                size = block_size(waiting)
                if size > len(waiting):
                    wanted = min(READ_BYTES, (stop >> 16) - place + LARGEST_BLOCK)
                    waiting = memoryview(os.pread(raw.fileno(), wanted, place))
                    size = block_size(waiting)
                try:
                    block = inflate(waiting[:size]) if size <= len(waiting) else None
                except (deflate.DeflateError, ValueError):
                    block = None
                if block is None:
                    raise InputError(
                        f"{path}, byte {place}: the block is corrupt, or the index is not this"
                        " file's; copy the file again, or index it again with `samtools index`"
                    )
                yield memoryview(block)[skipped : stop & 0xFFFF if place == stop >> 16 else None]
                place, skipped, waiting = place + size, 0, waiting[size:]


def block_size(start: memoryview) -> int:
    return start[16] + (start[17] << 8) + 1 if len(start) >= HEADER_BYTES else LARGEST_BLOCK + 1


def inflate(block: memoryview) -> bytes | bytearray | None:
    length = int.from_bytes(block[-4:], "little")
    if not is_bgzf(block) or len(block) < len(END_MARKER) or length > LARGEST_BLOCK:
        return None
    if length == 0:  # only a block that holds nothing has no checksum either
        return b"" if block[-8:] == END_MARKER[-8:] else None
    return deflate.gzip_decompress(block, length)
