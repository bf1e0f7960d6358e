"""Kernels as plain Python, beside their compiled selves."""

import ctypes
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from phaser.jit import compiler
from phaser.jit.interpreter import interpreted
from phaser.jit.memory import address_of, call_c, load_u32, prefetch, put_bytes
from phaser.jit.vectors import (
    if_equal,
    lane_sum,
    load,
    lowest_lane,
    maximum,
    minimum,
    permute,
    splat,
    store,
)
from tests.world import World, phase, rows_of

MIXER = 0x4F1BBCDCBFA53E0B
WITHOUT_NUMBA = "import sys; sys.modules['numba'] = None; from phaser.cli.main import main; main()"


def with_numbers(data, floats, _):
    data[2] = data[0] * 3
    floats[0] = math.log(floats[1] - floats[1])
    return data[0] + data[1], data[0] << 20, len(data) * MIXER >> 60, floats[2] * 1e300


def with_vectors(_, floats, __):
    one, other = load(floats, 1), permute(load(floats, 3), 13)
    store(floats, 12, if_equal(minimum(one, other), one, maximum(one, other), splat(0.1) * one))
    return lowest_lane(one - other), lane_sum(one + other)


def with_memory(data, _, c_abs):
    prefetch(data, 1000)
    end = put_bytes(np.int64(data.ctypes.data), 1, 2, data, put_bytes(data, 0, 3, data, 5))
    return end, load_u32(data, 3), call_c(c_abs, (np.int64(-7),))


@pytest.mark.parametrize("function", [with_numbers, with_vectors, with_memory])
def test_python_computes_what_the_compiled_code_does(function):
    def outcome(run):
        data = np.arange(200, 212, dtype=np.uint8)
        floats = np.random.default_rng(0).random(20, np.float32)
        result = run((data, floats, address_of(ctypes.pythonapi.abs)))
        return result, list(map(type, result)), data.tolist(), floats.tolist()

    compiled = outcome(lambda given: compiler.by_numba_alone(function)(given))
    assert outcome(lambda given: interpreted(function, given)) == compiled


def test_a_trio_is_phased_alike_without_compiling():
    world = World.random(sites=12, spacing=60, crossovers=[("child", 0, 6)])
    position, (ref, _) = world.sites[3]
    world.sites[3] = position, [ref, ref + "GG"]
    arguments = world.arguments(depth=4, length=300, error_rate=0.02)
    phase(*arguments)
    settings = {
        "NUMBA_DISABLE_JIT": "1",
        "PHASER_CACHE_DIR": "empty",  # so that no kept code can stand in
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    words = [sys.executable, "-c", WITHOUT_NUMBA, "phase", "-o", "plain.vcf", *arguments]
    subprocess.run(words, env=os.environ | settings, check=True)
    assert rows_of("plain.vcf") == rows_of("out.vcf") and world.verdict("father")[0] == 0
