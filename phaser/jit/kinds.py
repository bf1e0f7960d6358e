"""What of its arguments a kernel's machine code depends on."""

from typing import Any

import numpy as np

# (np.ndarray, dtype, dimensions, contiguous), or (a tuple's class, its items' kinds...), or the
# class of a number. Being read-only changes no instruction, and would only multiply the kinds.
Kind = Any


def kind_of(values: tuple[Any, ...]) -> Kind:
    kinds: list[Kind] = [type(values)]
    for value in values:
        if isinstance(value, np.ndarray):
            kinds.append((np.ndarray, value.dtype, value.ndim, value.flags.c_contiguous))
        elif isinstance(value, tuple):
            kinds.append(kind_of(value))
        elif isinstance(value, (bool, np.bool_)):
            kinds.append(bool)
        elif isinstance(value, (int, np.integer)):
            kinds.append(int)
        elif isinstance(value, (float, np.floating)):
            kinds.append(float)
        else:
            raise TypeError(f"a kernel takes no {type(value).__name__}")
    return tuple(kinds)
