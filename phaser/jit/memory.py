"""For kernels that move bytes about, or call C libraries."""

import ctypes
from typing import Any

from phaser.jit import intrinsic

# (bytes, place): the four there, as a little-endian number.
load_u32 = intrinsic("load_u32")
# (array, index): it will soon be read. A hint only, so the index may lie outside the array.
prefetch = intrinsic("prefetch")
# (source, start, size, out, place): copies between byte arrays or addresses; returns place + size.
put_bytes = intrinsic("put_bytes")
# (address, arguments): calls a C function that takes up to six pointers or integers.
call_c = intrinsic("call_c")


def address_of(function: Any) -> int:
    """Of a ctypes function. Given to a kernel as an argument, it stays out of the cache."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0
