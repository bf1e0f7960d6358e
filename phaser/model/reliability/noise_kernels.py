"""How well each kind of site explains the reads over it, and how common each kind is."""

import numpy as np

from phaser.jit import kernel

MOST_READS = 200  # a site: more would tell nothing new, and their product could underflow


@kernel
def weigh_kinds(
    sites: np.ndarray,
    ones: np.ndarray,
    sides: np.ndarray,
    shown: np.ndarray,
    depths: np.ndarray,
    out: np.ndarray,
) -> None:
    """Multiply `out[site, kind]` by the likelihood of each entry, and count it in `depths`.

    By its own weight an entry shows allele 1 with the chance `ones[entry]`, and its read is from
    side 1 with the chance `sides[entry]`. `shown[side, kind]` is how often such a read shows 1.
    """
    for entry in range(len(sites)):
        site, one, side = sites[entry], ones[entry], sides[entry]
        depths[site] += 1
        if depths[site] > MOST_READS:
            continue
        scale = 1 / max(one, 1 - one)
        base, slope = (1 - one) * scale, (2 * one - 1) * scale
        row, firsts, seconds = out[site], shown[0], shown[1]
        for kind in range(len(row)):
            row[kind] *= base + slope * (firsts[kind] + side * (seconds[kind] - firsts[kind]))


@kernel
def fit_shares(
    likelihoods: np.ndarray, prior: np.ndarray, rounds: int, shares: np.ndarray, sums: np.ndarray
) -> None:
    """Expectation maximisation of `shares[kind]`, with `prior[kind]` sites taken as seen."""
    for _ in range(rounds):
        for kind in range(len(shares)):
            sums[kind] = 0.0
        for site in range(len(likelihoods)):
            row, total = likelihoods[site], 0.0
            for kind in range(len(shares)):
                total += row[kind] * shares[kind]
            for kind in range(len(shares)):
                sums[kind] += row[kind] * (1 / total)
        total = 0.0
        for kind in range(len(shares)):
            shares[kind] = shares[kind] * sums[kind] + prior[kind]
            total += shares[kind]
        for kind in range(len(shares)):
            shares[kind] /= total
