"""BGZF blocks, inflated and checked by libdeflate."""

import os
from collections.abc import Iterator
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


def inflated(path: Path, start: int = 0, end: int | None = None) -> Iterator[memoryview]:
    """The data between two virtual offsets (block's place << 16 | place in it), block by block."""
    stop = path.stat().st_size << 16 if end is None else end
    place, skipped = start >> 16, start & 0xFFFF
    with path.open("rb", buffering=0) as raw:
        waiting = memoryview(b"")
        while place << 16 < stop:
            if len(waiting) < LARGEST_BLOCK:
                waiting = memoryview(os.pread(raw.fileno(), READ_BYTES, place))
            size = int.from_bytes(waiting[HEADER_BYTES - 2 : HEADER_BYTES], "little") + 1
            length = int.from_bytes(waiting[size - 4 : size], "little")
            try:
                if not is_bgzf(waiting) or size > len(waiting) or length > LARGEST_BLOCK:
                    raise deflate.DeflateError
                block = deflate.gzip_decompress(waiting[:size], length) if length else b""
            except (deflate.DeflateError, ValueError):
                raise InputError(
                    f"{path}, byte {place}: the block is corrupt, or the index is not this file's;"
                    " copy the file again, or index it again with `samtools index`"
                ) from None
            yield memoryview(block)[skipped : stop & 0xFFFF if place == stop >> 16 else None]
            place, skipped, waiting = place + size, 0, waiting[size:]
