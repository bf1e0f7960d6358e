"""Confidence intervals over replicates."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    mean: float
    low: float = math.nan
    high: float = math.nan

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.mean, f"{name}_low": self.low, f"{name}_high": self.high}


def estimate_fraction(replicates: Iterable[float]) -> Estimate:
    """The mean with Student's interval, cut to 0 and 1. One replicate gives no interval."""
    values = np.array([value for value in replicates if not math.isnan(value)])
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else math.nan)
    mean = float(values.mean())
    margin = student_quantile(len(values) - 1) * values.std(ddof=1) / math.sqrt(len(values))
    return Estimate(mean, max(0.0, mean - margin), min(1.0, mean + margin))


def student_quantile(degrees: int) -> float:
    """The two-sided critical value."""
    # With t = sqrt(degrees) * tan(angle), the angle's density is a power of its cosine.
    angles = np.linspace(0, np.pi / 2, 100_001)
    mass = np.cumsum(np.cos((angles[1:] + angles[:-1]) / 2) ** (degrees - 1))
    return math.sqrt(degrees) * math.tan(np.interp(CONFIDENCE * mass[-1], mass, angles[1:]))
