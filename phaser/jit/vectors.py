"""Vectors of eight floats for kernels, as plain LLVM vector code that any processor can run.

Arrays are addressed by their flat index, and must be contiguous float32. Vectors know +, - and *.
"""

from phaser.jit import intrinsic

LANES = 8
LANE_BITS = 3
FLUSH_TO_ZERO = 0x9FC0  # numbers below float32's normal range are slow, and of no account here

load = intrinsic("load")  # (array, index)
store = intrinsic("store")  # (array, index, vector)
splat = intrinsic("splat")  # (value): in every lane
permute = intrinsic("permute")  # (vector, mask): lane `i` becomes lane `i ^ (mask & 7)`
minimum, maximum = intrinsic("minimum"), intrinsic("maximum")  # (a, b), lane by lane
lowest_lane, lane_sum = intrinsic("lowest_lane"), intrinsic("lane_sum")  # (vector)
if_equal = intrinsic("if_equal")  # (a, b, then, otherwise)
# (mode): sets x86's control register and returns the old value. Other processors need none of it.
set_float_mode = intrinsic("set_float_mode")
