"""Making object code for this processor, and loading it into the process."""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numpy as np

ENTRY = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object)
# Where numpy's PyArrayObject has its pointers to the items, the shape and the strides.
ARRAY_POINTERS = [object.__basicsize__ + offset for offset in (0, 16, 24)]
# All processors with these share one code, so that an image built on one serves the others.
X86_64_V3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse4.2 xsave"


def check_array_layout() -> None:
    """Kept code may meet another numpy than it was compiled with."""
    probe = np.empty((3, 5))
    data, *rows = (ctypes.c_size_t.from_address(id(probe) + at).value for at in ARRAY_POINTERS)
    pairs = (tuple((ctypes.c_int64 * 2).from_address(row)) for row in rows)  # followed only last
    if data != probe.ctypes.data or [*pairs] != [probe.shape, probe.strides]:
        raise TypeError(f"numpy {np.__version__} lays out its arrays in an unknown way")


@functools.cache
def processor() -> tuple[str, str]:
    """The name and features to compile for, unless numba's variables state others."""
    if not (name := os.environ.get("NUMBA_CPU_NAME")):
        host = llvm.get_host_cpu_features()
        if not all(map(host.get, X86_64_V3.split())):
            return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", host.flatten())
        name = "x86-64-v3"
    return name, os.environ.get("NUMBA_CPU_FEATURES", "")


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), processor()
    # The relocation models that LLVM's run-time linker can resolve.
    reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(name, features, 3, reloc, "jitdefault", jit=True)


@functools.cache
def linker() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())


def loaded(code: bytes, name: str) -> Callable[[tuple[Any, ...]], Any]:
    """The object code's function of that name, which takes a tuple of arguments."""
    linker().add_object_file(llvm.ObjectFileRef.from_data(code))
    linker().finalize_object()
    address = linker().get_function_address(name)
    if not address:
        raise LookupError(name)
    return ENTRY(address)
