"""From a Python function to machine code that needs no numba to run."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core.registry import cpu_target

from phaser.jit import intrinsics
from phaser.jit.entry import entry_module
from phaser.jit.kinds import Kind
from phaser.jit.machine_code import processor, target_machine

# Without numba's runtime there is no reference counting, so passing arrays around is free.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64}
# Numba optimises the code, and would do so for this very processor.
vars(numba.config).update(CPU_NAME=processor()[0], CPU_FEATURES=processor()[1])


def intrinsic_type(name: str) -> Any:
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(getattr(intrinsics, name))


@functools.cache  # which keeps it alive, as its type does not
def dispatcher_of(function: Callable[..., Any], inlined: bool) -> Any:
    options: dict[str, Any] = {"no_cpython_wrapper": True, "forceinline": inlined}
    return numba.njit(**options, **OPTIONS)(function)


def helper_type(function: Callable[..., Any], inlined: bool) -> Any:
    return numba.typeof(dispatcher_of(function, inlined))


def type_of(kind: Kind) -> Any:
    if not isinstance(kind, tuple):
        return NUMBERS[kind]
    if kind[0] is np.ndarray:
        _, dtype, dimensions, contiguous = kind
        layout: Any = "C" if contiguous else "A"
        return types.Array(numba.from_dtype(dtype), dimensions, layout)
    return types.BaseTuple.from_types([type_of(item) for item in kind[1:]], kind[0])


def machine_code(function: Callable[..., Any], kind: Kind, name: str) -> bytes:
    """An object file whose only public function has that name, and takes a tuple of that kind."""
    signature, dispatcher = tuple(type_of(kind)), dispatcher_of(function, False)
    dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    # Not through its text, in which LLVM 15 cuts long labels short, and so confuses them.
    module = compiled.library._final_module.clone()
    module.link_in(llvm.parse_assembly(str(entry_module(compiled, name))))
    module.verify()
    for symbol in (*module.functions, *module.global_variables):
        if symbol.is_declaration:
            if not symbol.name.startswith("llvm."):
                # A later run would crash on a symbol that only numba provides.
                getattr(ctypes.pythonapi, symbol.name)
        elif symbol.name != name:
            symbol.linkage = "internal"
    return target_machine().emit_object(module)


def by_numba_alone(function: Callable[..., Any]) -> Callable[[tuple[Any, ...]], Any]:
    """The same by numba's public means only, which cannot be kept for another run."""
    dispatcher = numba.njit(nogil=True, **OPTIONS)(function)
    return lambda arguments: dispatcher(*arguments)
