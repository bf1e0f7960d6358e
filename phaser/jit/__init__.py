"""Compiling kernels. They live in modules named `*_kernels.py` and allocate nothing."""

from collections.abc import Callable
from typing import Any

import numba

from phaser.jit.cache import KernelCache

# Without numba's runtime there is no reference counting, so passing arrays around is free.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
HELPER_OPTIONS: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls: cached on disk, and free of the GIL."""
    dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return dispatcher


def helper(function: Callable[..., Any]) -> Any:
    """A compiled function that only kernels call."""
    dispatcher: Any = numba.njit(**HELPER_OPTIONS)(function)
    compile_for = dispatcher.get_call_template

    # Left alone, numba compiles a helper again for every constant that it is called with.
    def without_literals(args: tuple, kws: dict) -> Any:
        return compile_for(tuple(numba.types.unliteral(arg) for arg in args), kws)

    dispatcher.get_call_template = without_literals
    return dispatcher
