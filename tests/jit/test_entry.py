"""What a kernel gets from Python, and gives back, beside the same function left uncompiled."""

import sys
from typing import NamedTuple

import numpy as np
import pytest

from phaser.jit import compiler, functions, kernel
from phaser.jit.kinds import kind_of
from phaser.jit.machine_code import loaded


class Parts(NamedTuple):
    table: np.ndarray
    factor: float


@pytest.fixture(autouse=True)
def no_cache_and_no_fallback(monkeypatch):
    monkeypatch.setattr(functions, "code_name", lambda function, kind: f"at{abs(hash(kind))}")
    monkeypatch.setattr(functions, "kept_or_made", lambda name, make: make())
    monkeypatch.delattr(compiler, "by_numba_alone")


@kernel
def weighed(parts, row, is_wanted, out):
    for column in range(parts.table.shape[1]):
        out[column] = parts.table[row, column] * parts.factor
    return out[0], row + parts.table.size, not is_wanted


def test_arrays_of_any_layout_and_numbers_of_any_class_arrive_as_they_are():
    table = np.arange(24, dtype=np.int16).reshape(4, 6)
    fixed = np.frombuffer(table.tobytes(), np.int16).reshape(4, 6)
    numbers = (0.5, 2, True), (np.float32(3), np.int32(1), np.False_)
    for view in (table, table.T, table[::-1, 1::2], fixed):
        for factor, row, is_wanted in numbers:
            outs = np.zeros((2, 6))
            given = Parts(view, factor), row, is_wanted
            result = weighed(*given, outs[0])
            assert result == weighed.function(*given, outs[1]) and (outs[0] == outs[1]).all()
            assert list(map(type, result)) == [float, int, bool]
    assert len(weighed.versions) == 2


@kernel
def fill_in_steps(out, step):
    if step < 0:
        raise ValueError
    for index in range(0, len(out), step):
        out[index] = 1


def test_faults_are_raised_and_no_reference_is_kept():
    out = np.zeros(4)
    before = sys.getrefcount(out)
    assert fill_in_steps(out, 2) is None and sys.getrefcount(out) == before
    for step, error in ((-1, RuntimeError), (1 << 70, OverflowError), ("2", TypeError)):
        with pytest.raises(error):
            fill_in_steps(out, step)
    assert out.tolist() == [1, 0, 1, 0]


def test_code_that_needs_numbas_libraries_is_not_kept():
    with pytest.raises(AttributeError, match="numba_"):
        compiler.machine_code(lambda: np.random.random(), kind_of(()), "draws")
    assert loaded(compiler.machine_code(lambda: 7, kind_of(()), "seven"), "seven")(()) == 7
