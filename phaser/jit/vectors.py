"""Vectors of eight floats for kernels, as plain LLVM vector code that any processor can run.

Arrays are addressed by their flat index, and must be contiguous float32. Vectors know +, - and *.
"""

import numpy as np

from phaser.jit import intrinsic

LANES = 8
LANE_BITS = 3
EACH_LANE = np.arange(LANES)
FLUSH_TO_ZERO = 0x9FC0  # numbers below float32's normal range are slow, and of no account here

load = intrinsic("load", lambda array, index: np.asarray(array).take(index + EACH_LANE))
store = intrinsic("store", lambda array, index, vector: array.put(index + EACH_LANE, vector))
splat = intrinsic("splat", lambda value: np.full(LANES, value, np.float32))
permute = intrinsic("permute", lambda vector, mask: vector[EACH_LANE ^ (mask % LANES)])
minimum, maximum = intrinsic("minimum", np.minimum), intrinsic("maximum", np.maximum)
lowest_lane, lane_sum = intrinsic("lowest_lane", np.min), intrinsic("lane_sum", np.sum)
if_equal = intrinsic("if_equal", lambda a, b, then, otherwise: np.where(a == b, then, otherwise))
# Sets x86's control register and returns the old value. Other processors need none of it.
set_float_mode = intrinsic("set_float_mode", lambda mode: mode)
