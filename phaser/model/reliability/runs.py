"""Where the evidence of single sites adds up to an unreliable stretch."""

import numpy as np

from phaser.model.reliability.stretch_kernels import sweep_stretches
from phaser.parameters import Parameters


def run_chances(evidence: np.ndarray, positions: np.ndarray, params: Parameters) -> np.ndarray:
    """[site]: the chance that it lies in one, by the phred `evidence[site]` for that."""
    stays = np.exp(-np.diff(positions, prepend=0).clip(1) / params.unreliable_length)
    chances = np.empty(len(positions))
    sweep_stretches(
        np.exp(evidence.clip(-100, 100) * (np.log(10) / 10)),
        stays,
        params.unreliable_share,
        chances,
    )
    return chances
