"""Genetic distance along a chromosome, and what a crossover costs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# Keeps the cost of a crossover finite where the map is flat.
MIN_DISTANCE_CM = 1e-10


@dataclass(frozen=True, eq=False)
class GeneticMap:
    """Cumulative centimorgans at ascending 1-based positions, the last of which is above 0."""

    positions: np.ndarray
    centimorgans: np.ndarray

    @classmethod
    def constant(cls, cm_per_mb: float) -> "GeneticMap":
        return cls(np.array([1_000_000]), np.array([cm_per_mb], dtype=np.float64))

    def scaled(self, factor: float) -> "GeneticMap":
        return GeneticMap(self.positions, self.centimorgans * factor)

    def at(self, positions: np.ndarray) -> np.ndarray:
        """Centimorgans at `positions`, interpolated linearly.

        Outside the map they lie on the line from the origin through its nearest end, so beyond
        the last point the chromosome's average rate holds.
        """
        positions = np.asarray(positions, dtype=np.float64)
        first, last = self.positions[0], self.positions[-1]
        result = np.interp(positions, self.positions, self.centimorgans)
        before = positions * (self.centimorgans[0] / max(first, 1))
        after = self.centimorgans[-1] + (positions - last) * (self.centimorgans[-1] / last)
        return np.where(positions < first, before, np.where(positions > last, after, result))


def crossover_probability(distance_cm: ArrayLike) -> np.ndarray:
    """The chance of an odd number of crossovers in one meiosis (Haldane's map function)."""
    return -np.expm1(-np.asarray(distance_cm, dtype=np.float64) / 50) / 2


def crossover_cost(distance_cm: ArrayLike) -> np.ndarray:
    """The phred-scaled chance of a crossover, rounded."""
    probability = crossover_probability(np.maximum(distance_cm, MIN_DISTANCE_CM))
    return np.rint(-10 * np.log10(probability)).astype(np.int64)
