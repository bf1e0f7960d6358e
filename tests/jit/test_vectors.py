"""The inner loops must come out of the compiler as vector instructions."""

import platform
import re

import numba
import numpy as np
import pytest

from phaser.jit.compiler import OPTIONS
from phaser.jit.vectors import LANES
from phaser.reads import realign_kernels
from phaser.solver import column_kernels, posterior_kernels, table_kernels

ROW, TABLE = np.zeros(8, np.float32), np.zeros((8, 8), np.float32)
CELLS = np.zeros((1, 2, 2, LANES), np.float32)
JOBS = np.zeros((1, LANES, 4), np.int64)
LANE_DATA = realign_kernels.Lanes(CELLS, CELLS[None], CELLS, JOBS, np.zeros((1, 1)), JOBS[0, 0])
LOOPS = {
    "mix": (table_kernels.mix, (ROW, ROW, True, 8, 1, 1.0, False), ["add", "min", "mul"]),
    "spread": (column_kernels.spread, (ROW, 1.0, TABLE, 0, 3, False), ["add", "mul"]),
    "triple": (posterior_kernels.triple, (ROW, 0, ROW, ROW, 8), ["mul"]),
    "realign": (realign_kernels.align_lanes, (LANE_DATA, 1, 0.1, np.zeros((1, 2))), ["mul", "cmp"]),
}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads x86 assembly")
@pytest.mark.parametrize("loop", LOOPS)
def test_the_machine_code_works_on_packed_floats(loop):
    function, arguments, operations = LOOPS[loop]
    signature = tuple(map(numba.typeof, arguments))
    code = numba.njit(signature, **OPTIONS)(function.function).inspect_asm(signature)
    for operation in operations:
        assert re.search(rf"\sv?{operation}\w*ps\s", code), operation
