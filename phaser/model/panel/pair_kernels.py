"""Both haplotypes at once, with the phase unknown: a table over pairs of the panel's haplotypes.

Steps are as in `copying_kernels`. What else is known of the phase comes as a guess, which has
allele 1 on its first side with the chance `guesses[step]`, and whose sides
 swap before the step with the chance `swaps[step]`.
"""

import numpy as np

from phaser.jit import helper, kernel
from phaser.jit.vectors import FLUSH_TO_ZERO, LANES, load, set_float_mode, splat, store

MEMORY = 0.4  # how much a path's agreement with the consensus still counts, a call later


@kernel
def sum_pairs(
    ones: np.ndarray,
    zeros: np.ndarray,
    guesses: np.ndarray,
    swaps: np.ndarray,
    jumps: np.ndarray,
    tables: np.ndarray,
    sums: np.ndarray,
    mirror: np.ndarray,
) -> None:
    """The forward pass. `ones[step, other]` is how well it fits the step with allele 1.

    `tables[step, first, second]` are to a factor; `sums[step, side, other]` are their margins.
    `mirror` holds the latest table transposed, which is cheaper than transposing it.
    """
    mode, (steps, size) = set_float_mode(FLUSH_TO_ZERO), ones.shape
    for step in range(steps):
        last, jump, swap = max(step - 1, 0), jumps[step] if step else 1.0, swaps[step]
        total = 0.0
        for other in range(size):
            total += sums[last, 0, other]
        scale = 1 / total if step else 0.0
        kept, swapped = (1 - swap) * (1 - jump) * scale, swap * (1 - jump) * scale
        # What the margins give a pair of which one haplotype jumps, or both do.
        arrivals, both = mirror[size:], (jump / size) ** 2 / 2
        for side in range(2):
            for other in range(size):
                margin = kept * sums[last, side, other] + swapped * sums[last, 1 - side, other]
                arrivals[side, other] = margin * jump / size + both
        for side in range(2):
            for other in range(size):
                sums[step, side, other] = 0.0
        stay, cross = splat(kept * (1 - jump)), splat(swapped * (1 - jump))
        guess, one, zero = guesses[step], ones[step], zeros[step]
        for first in range(size):
            old, new, turned = tables[last, first], tables[step, first], mirror[first]
            as_first, as_second = splat(arrivals[0, first]), splat(arrivals[1, first])
            one_a, zero_a = splat(guess * one[first]), splat((1 - guess) * zero[first])
            one_b, zero_b = splat((1 - guess) * one[first]), splat(guess * zero[first])
            for place in range(0, size, LANES):
                a, b = load(old, place), load(turned, place)
                with_one, with_zero = load(one, place), load(zero, place)
                plain = a * stay + b * cross + as_first + load(arrivals[1], place)
                plain = plain * (one_a * with_zero + zero_a * with_one)
                other_way = b * stay + a * cross + as_second + load(arrivals[0], place)
                other_way = other_way * (one_b * with_zero + zero_b * with_one)
                store(new, place, plain)
                store(turned, place, other_way)
                store(sums[step, 1], place, load(sums[step, 1], place) + plain)
                store(sums[step, 0], place, load(sums[step, 0], place) + other_way)
    set_float_mode(mode)


@helper
def uniform(state: np.ndarray) -> float:
    """Knuth's linear congruential generator: numba's own is shared between threads."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 11) & ((1 << 53) - 1)) / (1 << 53)


@helper
def draw(weights: np.ndarray, total: float, state: np.ndarray) -> int:
    left = uniform(state) * total
    for index in range(len(weights)):
        left -= weights[index]
        if left < 0:
            return index
    return len(weights) - 1


@kernel
def sample_pairs(
    ones: np.ndarray,
    zeros: np.ndarray,
    guesses: np.ndarray,
    swaps: np.ndarray,
    jumps: np.ndarray,
    tables: np.ndarray,
    sums: np.ndarray,
    state: np.ndarray,
    paths: np.ndarray,
    out: np.ndarray,
) -> None:
    """Draw paths backwards. `out[step, path]` is its chance of allele 1 on a side, from -1 to 1.

    `paths[path]` holds the pair, and which of the guess's sides that side is now.
    """
    steps, size = ones.shape
    for step in range(steps - 1, -1, -1):
        is_last, table, total = step == steps - 1, tables[step], 0.0
        jump, swap = (1.0, 0.0) if is_last else (jumps[step + 1], swaps[step + 1])
        for other in range(size):
            total += sums[step, 0, other]
        stay, one_jumps = (1 - jump) ** 2, (1 - jump) * jump / size
        both = (jump / size) ** 2 * total
        for path in range(len(paths)):
            first, second, sign = paths[path, 0], paths[path, 1], paths[path, 2]
            kept = stay * table[first, second] + both
            kept += one_jumps * (sums[step, 0, first] + sums[step, 1, second])
            turned = stay * table[second, first] + both
            turned += one_jumps * (sums[step, 0, second] + sums[step, 1, first])
            if uniform(state) * ((1 - swap) * kept + swap * turned) < swap * turned:
                first, second, sign, kept = second, first, -sign, turned
            left = uniform(state) * kept - stay * table[first, second]
            if left >= one_jumps * (sums[step, 0, first] + sums[step, 1, second]):
                first = draw(sums[step, 0], total, state)
                second = draw(table[first], sums[step, 0, first], state)
            elif left >= one_jumps * sums[step, 0, first]:
                first = draw(table[:, second], sums[step, 1, second], state)
            elif left >= 0:
                second = draw(table[first], sums[step, 0, first], state)
            paths[path, 0], paths[path, 1], paths[path, 2] = first, second, sign
            here = guesses[step] * float(ones[step, first]) * zeros[step, second]
            there = (1 - guesses[step]) * float(zeros[step, first]) * ones[step, second]
            out[step, path] = sign * (here - there) / (here + there)


@kernel
def find_consensus(paths: np.ndarray, sides: np.ndarray, signs: np.ndarray) -> None:
    """`signs[call]`: what most paths give, each turned to agree with the calls just before.

    `sides[path]` is that agreement. A call on which the paths are split hardly changes it.
    """
    for call in range(len(paths)):
        vote = 0.0
        for path in range(len(sides)):
            vote += (paths[call, path] if sides[path] >= 0 else -paths[call, path]) / len(sides)
        signs[call] = 1 if vote >= 0 else -1
        for path in range(len(sides)):
            sides[path] = MEMORY * sides[path] + paths[call, path] * (vote + signs[call] / 10)
