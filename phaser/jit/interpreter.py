"""Kernels as plain Python, for a debugger, with numbers that behave as compiled ones do."""

import functools
import types
from collections.abc import Callable
from typing import Any

import numpy as np


class WideningArray(np.ndarray):
    """Items come out with 64 bits, and are cut to size going in. Numpy's own would overflow."""

    def __getitem__(self, index: Any) -> Any:
        return widened(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, np.asarray(value))


def widened(value: Any) -> Any:
    if isinstance(value, (int, np.integer)) and not isinstance(value, bool):
        return np.int64(value)
    if isinstance(value, (float, np.floating)):
        return np.float64(value)
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(widened, value))  # a named one too
    return value.view(WideningArray) if isinstance(value, np.ndarray) else value


@functools.cache
def with_widened_constants(function: Callable[..., Any]) -> Callable[..., Any]:
    names = {name: widened(value) for name, value in function.__globals__.items()}
    names["math"] = np  # whose log(0) is -inf, and no error
    return types.FunctionType(function.__code__, names, None, function.__defaults__)


def interpreted(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    with np.errstate(all="ignore"):  # Hashes wrap around, and costs reach infinity.
        result = with_widened_constants(function)(*widened(arguments))
    if isinstance(result, tuple):
        return tuple(np.asarray(number).item() for number in result)
    return np.asarray(result).item()
