"""One haplotype as a mosaic of the panel's.

A *step* is a run of homozygous sites, and then at most one heterozygous call. `fits[step, other]`
is how well a haplotype of the panel fits the run, and `alleles[step, other]` what it has at the
call. Before each step the mosaic jumps, with the chance `jumps[step]`, to any haplotype.
"""

import numpy as np

from phaser.jit import helper, kernel
from phaser.jit.vectors import (
    FLUSH_TO_ZERO,
    LANES,
    lane_sum,
    load,
    maximum,
    set_float_mode,
    splat,
    store,
)


@kernel
def count_mismatches(
    carriers: np.ndarray, own: np.ndarray, steps: np.ndarray, out: np.ndarray
) -> None:
    """Add to `out[steps[row], other]` where `carriers[row, other]` is not `own[row]`."""
    for row in range(len(own)):
        source, target, allele = carriers[row], out[steps[row]], own[row]
        for other in range(len(source)):
            target[other] += source[other] ^ allele


@kernel
def look_up(values: np.ndarray, codes: np.ndarray, out: np.ndarray) -> None:
    """`values[codes]`, for which numpy would first widen each code to eight bytes."""
    for row in range(len(codes)):
        for other in range(codes.shape[1]):
            out[row, other] = values[codes[row, other]]


@helper
def weighed(belief: np.ndarray, alleles: np.ndarray, chances: np.ndarray, place: int):  # type: ignore[no-untyped-def]  # noqa: ANN201
    """`chances` are those of the haplotype's own allele, if it copies a 0 and if it copies a 1."""
    return load(belief, place) * (
        splat(chances[0]) + load(alleles, place) * splat(chances[1] - chances[0])
    )


@kernel
def sweep_copying(
    fits: np.ndarray,
    alleles: np.ndarray,
    chances: np.ndarray,
    jumps: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
) -> None:
    """The chance of all `before[step, other]` the call, and of all `after` it; each to a factor."""
    mode, (steps, size) = set_float_mode(FLUSH_TO_ZERO), fits.shape
    stay = 0.0
    for step in range(steps):
        total, last = splat(0), max(step - 1, 0)
        for place in range(0, size, LANES):
            belief = splat((jumps[step] if step else 1.0) / size)
            if step:
                belief = belief + weighed(
                    before[last], alleles[last], chances[last], place
                ) * splat(stay)
            store(before[step], place, belief * load(fits[step], place))
            total = total + weighed(before[step], alleles[step], chances[step], place)
        stay = (1 - jumps[min(step + 1, steps - 1)]) / lane_sum(total)
    for place in range(0, size, LANES):
        store(after[steps - 1], place, splat(1))
    for step in range(steps - 1, 0, -1):
        total = splat(0)
        for place in range(0, size, LANES):
            belief = weighed(after[step], alleles[step], chances[step], place) * load(
                fits[step], place
            )
            store(after[step - 1], place, belief)
            total = total + belief
        stay = (1 - jumps[step]) / lane_sum(total)
        for place in range(0, size, LANES):
            belief = load(after[step - 1], place) * splat(stay) + splat(jumps[step] / size)
            store(after[step - 1], place, belief)
    set_float_mode(mode)


@kernel
def meet(before: np.ndarray, after: np.ndarray, alleles: np.ndarray, out: np.ndarray) -> None:
    """`out[step, allele]`: the weight of the paths that copy this allele at the call."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    for step in range(len(alleles)):
        zeros = ones = splat(0)
        for place in range(0, alleles.shape[1], LANES):
            both, allele = (
                load(before[step], place) * load(after[step], place),
                load(alleles[step], place),
            )
            zeros, ones = zeros + both * (splat(1) - allele), ones + both * allele
        out[step, 0], out[step, 1] = lane_sum(zeros), lane_sum(ones)
    set_float_mode(mode)


@kernel
def note_usage(
    before: np.ndarray,
    after: np.ndarray,
    alleles: np.ndarray,
    chances: np.ndarray,
    out: np.ndarray,
) -> None:
    """Raise `out[other]` to its highest chance, at any step, of being the one copied."""
    mode = set_float_mode(FLUSH_TO_ZERO)
    for step in range(len(alleles)):
        total = splat(0)
        for place in range(0, len(out), LANES):
            total = total + weighed(before[step], alleles[step], chances[step], place) * load(
                after[step], place
            )
        scale = splat(1 / lane_sum(total))
        for place in range(0, len(out), LANES):
            both = weighed(before[step], alleles[step], chances[step], place) * load(
                after[step], place
            )
            store(out, place, maximum(load(out, place), both * scale))
    set_float_mode(mode)
