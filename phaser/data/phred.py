"""Between chances and phred costs, which are -10 log10 of them."""

import numpy as np

NATS = np.float32(np.log(10) / 10)  # in a cost of 1


def cost_of(chance: np.ndarray | float) -> np.ndarray:
    return -10 * np.log10(chance)


def chance_by_odds(phred_odds: np.ndarray) -> np.ndarray:
    """Of what has odds of 10 ** (phred_odds / 10) to one."""
    return 1 / (1 + np.exp(phred_odds * -NATS))
