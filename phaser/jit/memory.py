"""For kernels that move bytes about, or call C libraries."""

import ctypes
from typing import Any

import numpy as np

from phaser.jit import intrinsic


def _put_bytes(source: Any, start: int, size: int, out: Any, place: int) -> int:
    """Copies between byte arrays or addresses."""
    origin, target = (end.ctypes.data if np.ndim(end) else end for end in (source, out))
    ctypes.memmove(int(target + place), int(origin + start), int(size))
    return place + size


def _call_c(address: int, arguments: tuple[int, ...]) -> int:
    """Calls a C function that takes up to six pointers or integers."""
    return ctypes.CFUNCTYPE(ctypes.c_int32)(int(address))(*map(ctypes.c_int64, arguments))


load_u32 = intrinsic("load_u32", lambda data, place: data[place : place + 4].view("<u4")[0])
# A hint that the item will soon be read, so the index may lie outside the array.
prefetch = intrinsic("prefetch", lambda array, index: None)
put_bytes, call_c = intrinsic("put_bytes", _put_bytes), intrinsic("call_c", _call_c)


def address_of(function: Any) -> int:
    """Of a ctypes function. Given to a kernel as an argument, it stays out of the cache."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0
