"""Edit distances between long sequences that are much alike, by furthest-reaching diagonals."""

import numpy as np

from phaser.data.segments import Segments
from phaser.jit import helper, kernel
from phaser.reads.haplotype_kernels import Haplotypes

UNREACHED = -(1 << 30)


@helper
def edit_distance(one: np.ndarray, other: np.ndarray, limit: int, front: np.ndarray) -> int:
    """At most `limit`. `front[limit + d]` is how far into `one` diagonal d has come."""
    for place in range(2 * limit + 1):
        front[place] = UNREACHED
    front[limit] = -1
    for distance in range(limit):
        below = UNREACHED
        for diagonal in range(max(-distance, -len(one)), min(distance, len(other)) + 1):
            here = front[limit + diagonal]
            row = max(below, here + 1, front[limit + diagonal + 1] + 1)
            row = min(row, len(one), len(other) - diagonal)
            while (
                row < len(one) and row + diagonal < len(other) and one[row] == other[row + diagonal]
            ):
                row += 1
            if row == len(one) and row + diagonal == len(other):
                return distance
            below, front[limit + diagonal] = here, row
    return limit


@kernel
def edit_distances(
    segments: Segments,
    haplotypes: Haplotypes,
    limits: np.ndarray,
    front: np.ndarray,
    out: np.ndarray,
) -> None:
    """`out[segment, allele]`, for windows that have one pair each."""
    for segment in range(len(segments.reads)):
        read = segments.bases[segments.offsets[segment] : segments.offsets[segment + 1]]
        for allele in range(2):
            spelled = 2 * segments.windows[segment] + allele
            bases = haplotypes.bases[haplotypes.offsets[spelled] : haplotypes.offsets[spelled + 1]]
            out[segment, allele] = edit_distance(read, bases, limits[segment], front)
