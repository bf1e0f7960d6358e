"""Many BGZF blocks in one call, so that threads do not queue for the interpreter."""

import numpy as np

from phaser.formats.streams.bgzf import (
    BLOCK_DATA,
    EMPTY_BLOCK_BYTES,
    END_MARKER,
    HEADER_BYTES,
    LARGEST_BLOCK,
)
from phaser.jit import kernel
from phaser.jit.memory import call_c, put_bytes

HEADER = np.frombuffer(END_MARKER[:HEADER_BYTES], np.uint8)
CHECK_BYTES = 8


@kernel
def inflate_blocks(
    decompress: int, state: int, packed: np.ndarray, reach: int, out: np.ndarray
) -> tuple[int, int, int]:
    """The blocks that begin before `reach`, up to the first that is cut, corrupt or finds no room.

    Returns the bytes used, the bytes made, and where the last block's data begins among those.
    """
    used = made = last = 0
    while used < reach and used + EMPTY_BLOCK_BYTES <= len(packed):
        size = packed[used + 16] + (np.int64(packed[used + 17]) << 8) + 1
        if packed[used + 12] != ord("B") or not EMPTY_BLOCK_BYTES <= size <= len(packed) - used:
            break
        length = 0
        for place in range(used + size - 1, used + size - 5, -1):
            length = length << 8 | packed[place]
        if length > min(LARGEST_BLOCK, len(out) - made):
            break
        source, target = np.int64(packed.ctypes.data) + used, np.int64(out.ctypes.data) + made
        if call_c(decompress, (state, source, size, target, length, np.int64(0))):
            break
        used, made, last = used + size, made + length, made
    return used, made, last


@kernel
def deflate_blocks(
    compress: int, crc32: int, state: int, data: np.ndarray, out: np.ndarray, places: np.ndarray
) -> None:
    """`out` has LARGEST_BLOCK bytes for each, and `places[block + 1]` becomes where it ends."""
    room = np.int64(LARGEST_BLOCK - HEADER_BYTES - CHECK_BYTES)
    for block in range(len(places) - 1):
        start, source = places[block], np.int64(data.ctypes.data) + block * BLOCK_DATA
        length = min(BLOCK_DATA, len(data) - block * BLOCK_DATA)
        end = put_bytes(HEADER, 0, HEADER_BYTES, out, start)
        end += call_c(compress, (state, source, length, np.int64(out.ctypes.data) + end, room))
        check = call_c(crc32, (np.int64(0), source, length)) & 0xFFFFFFFF | length << 32
        for byte in range(CHECK_BYTES):
            out[end + byte] = check >> 8 * byte & 255
        places[block + 1] = end + CHECK_BYTES
        size = places[block + 1] - start - 1
        out[start + HEADER_BYTES - 2], out[start + HEADER_BYTES - 1] = size & 255, size >> 8
