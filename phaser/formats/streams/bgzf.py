"""BGZF: the marks by which a file is known, and known to be whole; and writing one."""

import os
import struct
from collections.abc import Callable
from pathlib import Path

import deflate

END_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
HEADER_BYTES = 18
LARGEST_BLOCK = 1 << 16
EMPTY_BLOCK_BYTES = len(END_MARKER)
BLOCK_DATA = 0xFF00  # leaves room for data that does not shrink
LEVEL = 6


def is_bgzf(start: bytes | memoryview) -> bool:
    return start[:4] == END_MARKER[:4] and start[12:14] == b"BC"


def has_end_marker(path: Path) -> bool:
    """BGZF cut between two blocks is still good gzip; only its end marker tells."""
    with path.open("rb") as raw:
        raw.seek(max(0, raw.seek(0, os.SEEK_END) - len(END_MARKER)))
        return raw.read() == END_MARKER


def block_of(data: bytes | memoryview, level: int = LEVEL) -> bytes:
    """At most BLOCK_DATA bytes, as one block."""
    packed = deflate.deflate_compress(data, level)
    size = struct.pack("<H", HEADER_BYTES + len(packed) + 8 - 1)
    check = struct.pack("<II", deflate.crc32(data), len(data))
    return b"".join([END_MARKER[: HEADER_BYTES - 2], size, packed, check])


class BgzfWriter:
    """Ours, since htslib's does not say why a write failed."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write, self._waiting = write, bytearray()

    def write(self, data: bytes | memoryview) -> None:
        self._waiting += data
        while len(self._waiting) >= BLOCK_DATA:
            self._write(block_of(bytes(self._waiting[:BLOCK_DATA])))
            del self._waiting[:BLOCK_DATA]

    def finish(self) -> None:
        """Not after a failure: without the end marker, a pipe's reader sees that data is lost."""
        self._write((block_of(bytes(self._waiting)) if self._waiting else b"") + END_MARKER)
