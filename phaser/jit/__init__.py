"""Compiling kernels. They live in modules named `*_kernels.py` and allocate nothing."""

import copy
from collections.abc import Callable
from typing import Any

import numba
from numba.core import compiler

from phaser.jit.cache import KernelCache

# Without numba's runtime there is no reference counting, so passing arrays around is free.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
HELPER_OPTIONS: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls: cached on disk, and free of the GIL."""
    dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return dispatcher


class HelperCompiler(compiler.Compiler):
    """Stops at LLVM's IR. Each kernel optimises its own copy, and makes machine code of that."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        codegen = copy.copy(self.state.targetctx.codegen())
        codegen.set_env = lambda *_: None  # it would write to the code that is not made
        library = codegen.create_library(function.__qualname__)
        library._optimize_functions = lambda ir: setattr(ir, "data_layout", codegen._data_layout)
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        self.state.library = library
        return super().compile_extra(function)


# That saves a third of the wait, but reaches into numba; other versions compile the usual way.
HELPER_COMPILER = HelperCompiler if numba.__version__.startswith("0.68.") else compiler.Compiler


def helper(function: Callable[..., Any]) -> Any:
    """A compiled function that only kernels call."""
    dispatcher: Any = numba.njit(pipeline_class=HELPER_COMPILER, **HELPER_OPTIONS)(function)
    compile_for = dispatcher.get_call_template

    # Left alone, numba compiles a helper again for every constant that it is called with.
    def without_literals(args: tuple, kws: dict) -> Any:
        return compile_for(tuple(numba.types.unliteral(arg) for arg in args), kws)

    dispatcher.get_call_template = without_literals
    return dispatcher
