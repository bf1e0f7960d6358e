"""Reading stretches of a BGZF file, inflated and checked by libdeflate."""

import ctypes
import functools
import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import deflate._deflate
import numpy as np

from phaser.errors import InputError
from phaser.formats.streams.bgzf import HEADER_BYTES, LARGEST_BLOCK
from phaser.formats.streams.bgzf_kernels import inflate_blocks
from phaser.jit.memory import address_of

READ_BYTES = 1 << 19
PART_BLOCKS = 32


@functools.cache
def libdeflate() -> Any:
    """The C library inside the package `deflate`; None for a build that hides its functions."""
    try:
        library = ctypes.CDLL(deflate._deflate.__file__)
        library.libdeflate_alloc_decompressor.restype = ctypes.c_void_p
        library.libdeflate_free_decompressor.argtypes = [ctypes.c_void_p]
        library.libdeflate_alloc_compressor.restype = ctypes.c_void_p
        library.libdeflate_free_compressor.argtypes = [ctypes.c_void_p]
    except (OSError, AttributeError):
        return None
    return library


@ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_int64] * 6)
def decompress_by_python(_: int, source: int, size: int, target: int, length: int, __: int) -> bool:
    """Stands in for `libdeflate_gzip_decompress`, and like it returns whether it failed."""
    block = ctypes.string_at(source, size)
    if length == 0:  # only a block that holds nothing has no checksum either
        return any(block[-8:])
    try:
        ctypes.memmove(target, bytes(deflate.gzip_decompress(block, length)), length)
    except (deflate.DeflateError, ValueError):
        return True
    return False


class BlockReader(AbstractContextManager["BlockReader"]):
    """The data between virtual offsets (block's place << 16 | place in it), or all."""

    def __init__(self, path: Path, ranges: Sequence[tuple[int, int]] = ()) -> None:
        self.path, self._file = path, path.open("rb", buffering=0)
        self._ranges = list(reversed(ranges or [(0, path.stat().st_size << 16)]))
        self._packed = np.empty(READ_BYTES, np.uint8)
        self._held = range(0)  # the places in the file whose bytes it has
        self._library = library = libdeflate()
        function = library.libdeflate_gzip_decompress if library else decompress_by_python
        self._decompress = address_of(function)
        self._state = library.libdeflate_alloc_decompressor() if library else 0

    def __exit__(self, *_: object) -> None:
        self._file.close()
        if self._library:
            self._library.libdeflate_free_decompressor(self._state)

    def fill(self, out: np.ndarray) -> int:
        """Put whole blocks into `out`, which has room for one at least; 0 bytes mean the end."""
        filled = 0
        while self._ranges and len(out) - filled >= LARGEST_BLOCK:
            start, stop = self._ranges.pop()
            if start >= stop:
                continue
            place, skipped = start >> 16, start & 0xFFFF
            # A block whose start is skipped comes alone, so that little has to be moved.
            reach = 1 if skipped else ((stop - 1) >> 16) + 1 - place
            used, made, last = self._inflate(place, reach, out[filled:])
            if (place + used) << 16 <= stop:
                self._ranges.append(((place + used) << 16, stop))
            else:
                made = min(made, last + (stop & 0xFFFF))
            if skipped:
                made = max(made - skipped, 0)
                out[filled : filled + made] = out[filled + skipped : filled + skipped + made]
            filled += made
        return filled

    def _inflate(self, place: int, reach: int, out: np.ndarray) -> tuple[int, int, int]:
        if place not in self._held or place + LARGEST_BLOCK > self._held.stop:
            room = self._packed[: min(reach + LARGEST_BLOCK, len(out))]
            self._held = range(place, place + os.preadv(self._file.fileno(), [room.data], place))
        packed = self._packed[place - self._held.start : len(self._held)]
        used, made, last = inflate_blocks(self._decompress, self._state, packed, reach, out)
        if not used:
            raise InputError(
                f"{self.path}, byte {place}: the block is corrupt, or the index is not this"
                " file's; copy the file again, or index it again with `samtools index`"
            )
        return used, made, last


def inflated(path: Path, ranges: Sequence[tuple[int, int]] = ()) -> Iterator[memoryview]:
    """The same data, a block or so at a time."""
    with BlockReader(path, ranges) as reader:
        while filled := reader.fill(out := np.empty(LARGEST_BLOCK, np.uint8)):
            yield out[:filled].data


def _block_after(descriptor: int, place: int) -> int:
    """A damaged header gives a wrong place, and is noticed once the block is inflated."""
    return place + 1 + int.from_bytes(os.pread(descriptor, 2, place + HEADER_BYTES - 2), "little")


def offset_of(path: Path, inflated_place: int) -> int:
    """The virtual offset of a place in data that is known to reach that far."""
    with path.open("rb") as raw:
        place = 0
        while inflated_place:
            after = _block_after(raw.fileno(), place)
            size = int.from_bytes(os.pread(raw.fileno(), 4, after - 4), "little")
            if size > inflated_place:
                break
            place, inflated_place = after, inflated_place - size
    return place << 16 | inflated_place


def in_parts(path: Path, ranges: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The same ranges, cut so that none has more than PART_BLOCKS blocks."""
    with path.open("rb") as raw:
        for start, stop in ranges:
            while start < stop:
                place = start >> 16
                for _ in range(PART_BLOCKS):
                    place = _block_after(raw.fileno(), place)
                yield start, min(place << 16, stop)
                start = place << 16


def read_part(path: Path, part: tuple[int, int]) -> Iterator[np.ndarray]:
    with BlockReader(path, [part]) as reader:
        while filled := reader.fill(out := np.empty((PART_BLOCKS + 1) * LARGEST_BLOCK, np.uint8)):
            yield out[:filled]
