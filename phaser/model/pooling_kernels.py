"""What reads cost when each may come from either side. Weights are whole numbers."""

import numpy as np

from phaser.data.matrix_kernels import Rows
from phaser.jit import inlined, kernel

# [agreement]: what the worse side adds to a read's phred likelihood. Beyond this it is nothing.
WORSE_SIDE = 10 * np.log10(1 + 10 ** (np.arange(101) / -10))


@inlined
def either_side(agreement: float) -> float:
    """The phred likelihood of a read that agrees so much more with one side, but for a constant."""
    size = abs(agreement)
    return size / 2 + WORSE_SIDE[min(np.uint64(size), np.uint64(len(WORSE_SIDE) - 1))]


@inlined
def agreement_of(reads: Rows, read: int, signs: np.ndarray) -> float:
    total = 0.0
    for entry in range(reads.offsets[read], reads.offsets[read + 1]):
        total += reads.weights[entry] * signs[reads.sites[entry]]
    return total


@kernel
def sum_moves(
    reads: Rows, signs: np.ndarray, chimera: float, flips: np.ndarray, steps: np.ndarray
) -> None:
    """Add what a flip costs at each site, and by how much the cost of a switch changes there."""
    for read in range(len(reads.offsets) - 1):
        total, before, previous = agreement_of(reads, read, signs), 0.0, 0
        present = either_side(total)
        for entry in range(reads.offsets[read], reads.offsets[read + 1]):
            site = reads.sites[entry]
            agreement = reads.weights[entry] * signs[site]
            flips[site] += present - either_side(total - 2 * agreement)
            # It holds at every site since the read's previous entry, and is 0 for the first.
            switch = min(max(present - either_side(total - 2 * before), -chimera), chimera)
            steps[previous + 1] += switch
            steps[site + 1] -= switch
            before, previous = before + agreement, site


@kernel
def sum_signs(reads: Rows, signs: np.ndarray, plus: np.ndarray, minus: np.ndarray) -> None:
    """Add what each site costs with either sign, given what the rest of each read says."""
    for read in range(len(reads.offsets) - 1):
        total = agreement_of(reads, read, signs)
        for entry in range(reads.offsets[read], reads.offsets[read + 1]):
            site, weight = reads.sites[entry], reads.weights[entry]
            rest = total - weight * signs[site]
            apart = either_side(rest) + abs(weight) / 2
            plus[site] += apart - either_side(rest + weight)
            minus[site] += apart - either_side(rest - weight)
