"""Inflating many BGZF blocks in one call, so that threads do not queue for the interpreter."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from phaser.formats.streams.bgzf import EMPTY_BLOCK_BYTES, LARGEST_BLOCK
from phaser.jit import kernel
from phaser.jit.vectors import intrinsic


@intrinsic
def call_decompress(_: Any, function: Any, arguments: Any) -> Any:
    """Call the C function at an address, with six pointers or sizes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [ir.IntType(64)] * 6)
        words = [builder.extract_value(values[1], index) for index in range(6)]
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), words)

    return types.int32(types.int64, types.UniTuple(types.int64, 6)), generate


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
        if call_decompress(decompress, (state, source, size, target, length, np.int64(0))):
            break
        used, made, last = used + size, made + length, made
    return used, made, last
