"""Telling the processor which memory a kernel will soon read."""

from typing import Any

from llvmlite import ir
from numba import types

from phaser.jit.vectors import address, intrinsic

FOR_READING, KEEP_CLOSE, OF_DATA = 0, 3, 1


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """A hint only, so the index may lie outside the array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place, word = address(context, builder, signature, args, ir.IntType(8)), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [place.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [place.type], kind)
        builder.call(function, [place, *map(word, (FOR_READING, KEEP_CLOSE, OF_DATA))])

    return types.void(array, types.intp), emit
