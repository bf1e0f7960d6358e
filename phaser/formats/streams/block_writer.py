"""Compressing much data to BGZF blocks at once, free of the GIL."""

import numpy as np

from phaser.data.ragged import offsets_of
from phaser.formats.streams.bgzf import BLOCK_DATA, LARGEST_BLOCK, block_of
from phaser.formats.streams.bgzf_kernels import deflate_blocks
from phaser.formats.streams.block_reader import libdeflate
from phaser.jit.memory import address_of


def deflated(data: np.ndarray, level: int) -> tuple[bytes | memoryview, np.ndarray]:
    """The blocks, of BLOCK_DATA bytes each but the last; and where each starts, and all end."""
    starts, library = range(0, len(data), BLOCK_DATA), libdeflate()
    if library is None:
        blocks = [block_of(data[start : start + BLOCK_DATA].data, level) for start in starts]
        return b"".join(blocks), offsets_of(np.array(list(map(len, blocks)), np.int64))
    out = np.empty(len(starts) * LARGEST_BLOCK, np.uint8)
    places = np.zeros(len(starts) + 1, np.int64)
    functions = library.libdeflate_deflate_compress, library.libdeflate_crc32
    if not (state := library.libdeflate_alloc_compressor(level)):
        raise MemoryError
    try:
        deflate_blocks(*map(address_of, functions), state, data, out, places)
    finally:
        library.libdeflate_free_compressor(state)
    return out[: places[-1]].data, places
