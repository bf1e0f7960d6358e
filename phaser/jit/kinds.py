"""What of its arguments a kernel's machine code depends on."""

from typing import Any

import numpy as np

# (np.ndarray, dtype, dimensions, contiguous, writeable), or (a tuple's class, its items' kinds...),
# or the class of a number.
Kind = Any


def kind_of(values: tuple[Any, ...]) -> Kind:
    kinds: list[Kind] = [type(values)]
    for value in values:
        if isinstance(value, np.ndarray):
            flags = value.flags
            kinds.append((np.ndarray, value.dtype, value.ndim, flags.c_contiguous, flags.writeable))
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
