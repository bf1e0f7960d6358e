"""For kernels that call C libraries, or move bytes about."""

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from phaser.jit.vectors import intrinsic

BYTES = ir.IntType(8).as_pointer()


def address_of(function: Any) -> int:
    """Of a ctypes function. Given to a kernel as an argument, it stays out of the cache."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0


@intrinsic
def call_c(_: Any, function: Any, arguments: Any) -> Any:
    """Call the C function at an address, which takes up to six pointers or integers."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [ir.IntType(64)] * len(arguments))
        words = cgutils.unpack_tuple(builder, args[1])
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), words)

    return types.int32(types.int64, types.UniTuple(types.int64, len(arguments))), emit


def _span(context: Any, builder: Any, kind: Any, source: Any, place: Any, size: Any) -> Any:
    if not isinstance(kind, types.Array):
        return builder.inttoptr(builder.add(source, place), BYTES)
    array = context.make_array(kind)(context, builder, source)
    if context.enable_boundscheck:  # as the tests of damaged files set it
        for edge in (place, size, builder.add(place, size)):
            cgutils.do_boundscheck(context, builder, edge, builder.add(array.nitems, size.type(1)))
    return builder.gep(array.data, [place])


@intrinsic
def put_bytes(_: Any, source: Any, start: Any, size: Any, out: Any, place: Any) -> Any:
    """Copy from a byte array, or an address, into another. Returns the place after the copy."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        origin = _span(context, builder, signature.args[0], args[0], args[1], args[2])
        target = _span(context, builder, signature.args[3], args[3], args[4], args[2])
        cgutils.raw_memcpy(builder, target, origin, args[2], 1)
        return builder.add(args[4], args[2])

    return types.int64(source, types.int64, types.int64, out, types.int64), emit
