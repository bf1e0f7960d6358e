"""The ends of a segment that need no aligning, because they spell what both haplotypes have."""

import numpy as np

from phaser.jit import inlined
from phaser.jit.memory import load_u32


@inlined
def shared_start(one: np.ndarray, other: np.ndarray, most: int) -> int:
    count = 0
    while count + 4 <= most and load_u32(one, count) == load_u32(other, count):
        count += 4
    while count < most and one[np.uint64(count)] == other[np.uint64(count)]:
        count += 1
    return count


@inlined
def shared_end(one: np.ndarray, other: np.ndarray, most: int) -> int:
    count, one_last, other_last = 0, len(one) - 1, len(other) - 1
    while count + 4 <= most and (
        load_u32(one, one_last - count - 3) == load_u32(other, other_last - count - 3)
    ):
        count += 4
    while count < most and one[np.uint64(one_last - count)] == other[np.uint64(other_last - count)]:
        count += 1
    return count


@inlined
def plain_ends(read: np.ndarray, one: np.ndarray, other: np.ndarray, kept: int) -> tuple[int, int]:
    """How many bases all three can lose at the start, and at the end.

    `kept` bases stay beside every difference, wherever in a repeat it may be placed. No run of one
    base is cut, as a gap is likelier the longer its run is.
    """
    shorter = min(len(one), len(other))
    start, end = shared_start(one, other, shorter), shared_end(one, other, shorter)
    start, end = min(start, shorter - end, len(read)), min(end, shorter - start, len(read))
    start, end = shared_start(read, one, start), shared_end(read, one, end)
    start, end = min(start, len(read) - end), min(end, len(read) - start)
    start, end = max(start - kept, 0), max(end - kept, 0)
    while start and read[start - 1] == read[start]:
        start -= 1
    while end and read[len(read) - end] == read[len(read) - end - 1]:
        end -= 1
    return start, end
