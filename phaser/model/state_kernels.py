"""A hidden Markov model of the inheritance state, on genotypes alone."""

import numpy as np

from phaser.jit import kernel
from phaser.jit.vectors import FLUSH_TO_ZERO, set_float_mode
from phaser.solver.posterior_kernels import FLOOR, inner, multiply
from phaser.solver.table_kernels import copy, mix


@kernel
def sweep_states(
    belief: np.ndarray,
    likelihoods: np.ndarray,
    patterns: np.ndarray,
    changes: np.ndarray,
    prices: np.ndarray,
    out: np.ndarray,
) -> None:
    """At each step: cross over at `prices[step, meiosis]`, note the belief, and weigh the site."""
    mode, size = set_float_mode(FLUSH_TO_ZERO), len(belief)
    for step in range(len(patterns)):
        for meiosis in range(len(changes)):
            mix(belief, belief, True, size, changes[meiosis], float(prices[step, meiosis]), True)
        copy(belief, 0, out[step], 0, size)
        site = likelihoods[patterns[step]]
        multiply(belief, site, 1 / inner(belief, site, size), FLOOR, size)
    set_float_mode(mode)
