"""Compiling kernels. They live in modules named `*_kernels.py` and allocate nothing."""

import logging
from collections.abc import Callable
from typing import Any

import numba

from phaser.jit.folders import warn_of_no_cache

logger = logging.getLogger(__name__)

# Without numba's runtime there is no reference counting, so passing arrays around is free.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
HELPER_OPTIONS: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls: cached on disk, and free of the GIL."""
    dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
    try:
        from phaser.jit.cache import KernelCache

        dispatcher._cache = KernelCache(function)
    except Exception as error:  # it builds on private classes, which any release may change
        logger.debug("no cache for %s: %r", function.__name__, error)
        warn_of_no_cache()
    return dispatcher


def helper(function: Callable[..., Any]) -> Any:
    """A compiled function that only kernels call."""
    return numba.njit(**HELPER_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper for inner loops. A call would copy some eight words for each array in its tuples."""
    return numba.njit(forceinline=True, **HELPER_OPTIONS)(function)
