"""A hidden Markov model with two states: sound and unreliable."""

import numpy as np

from phaser.jit import kernel


@kernel
def sweep_stretches(ratios: np.ndarray, stays: np.ndarray, share: float, out: np.ndarray) -> None:
    """`out[site]` becomes the chance of the rare state, which has this `share` of all sites.

    `ratios[site]` is its likelihood over the other's. With the chance `stays[site]` a site has the
    state of the one before, and otherwise its state is drawn afresh.
    """
    chance = share
    for site in range(len(ratios)):
        chance = share + stays[site] * (chance - share)
        chance = out[site] = chance * ratios[site] / (chance * ratios[site] + 1 - chance)
    later = 1.0  # the same ratio, for all the sites that follow
    for site in range(len(ratios) - 1, -1, -1):
        out[site] = out[site] * later / (out[site] * later + 1 - out[site])
        later *= ratios[site]
        afresh = (1 - stays[site]) * (share * later + 1 - share)
        later = (stays[site] * later + afresh) / (stays[site] + afresh)
