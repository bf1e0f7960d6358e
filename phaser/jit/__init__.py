"""Kernels: functions that numba compiles. They live in `*_kernels.py` and allocate nothing.

Importing numba takes longer than phasing a small family, so only compiling does it. The machine
code is kept on disk, and later runs load it with llvmlite alone.
"""

from collections.abc import Callable
from typing import Any

from phaser.jit.functions import Helper, Intrinsic, Kernel


def kernel(function: Callable[..., Any]) -> Any:
    """One that Python calls, free of the GIL. It takes numbers, arrays and named tuples of them."""
    return Kernel(function)


def helper(function: Callable[..., Any]) -> Any:
    """One that only kernels call."""
    return Helper(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper for inner loops. A call would copy some eight words for each array in its tuples."""
    return Helper(function, inlined=True)


def intrinsic(name: str, twin: Callable[..., Any]) -> Any:
    """Stands for the LLVM code of that name in `intrinsics.py`. The twin is the same in Python."""
    return Intrinsic(name, twin)
