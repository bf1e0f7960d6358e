"""Inflating many BGZF blocks in one call, so that threads do not queue for the interpreter."""

import numpy as np

from phaser.formats.streams.bgzf import EMPTY_BLOCK_BYTES, LARGEST_BLOCK
from phaser.jit import kernel
from phaser.jit.memory import call_c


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
