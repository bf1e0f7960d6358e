"""Reads as the solver sees them. They are not aligned, so none is misplaced."""

from dataclasses import dataclass

import numpy as np

from phaser.data.ragged import offsets_of, ranges
from phaser.data.read_matrix import ReadMatrix

# Qualities must vary for weights to matter. They are normal, and tell the true chance of an error.
QUALITIES = np.arange(2, 61)
QUALITY_SD = 5
GAP_SD_SHARE = 0.1


@dataclass(frozen=True)
class Library:
    length: int
    paired: bool  # The gap between mates is about as long as each of them.

    @classmethod
    def named(cls, name: str) -> "Library":
        """2x100 is pairs of 100 bases, and 1x5000 single reads."""
        reads, _, length = name.partition("x")
        return cls(int(length), reads == "2")

    @property
    def label(self) -> str:
        if self.paired:
            return f"2 \N{MULTIPLICATION SIGN} {self.length} bp"
        return f"{self.length / 1000:g} kb" if self.length >= 1000 else f"{self.length} bp"


def quality_shares(error_rate: float) -> np.ndarray:
    """How often each of QUALITIES occurs, if the mean chance of an error is `error_rate`."""
    centres = np.linspace(0, QUALITIES[-1], 6001)
    shares = np.exp(-0.5 * ((QUALITIES - centres[:, None]) / QUALITY_SD) ** 2)
    shares /= shares.sum(axis=1, keepdims=True)
    return shares[np.abs(shares @ 10 ** (-QUALITIES / 10) - error_rate).argmin()]


def simulate_reads(
    positions: np.ndarray,
    haplotype: np.ndarray,
    library: Library,
    error_rate: float,
    depth: float,
    rng: np.random.Generator,
) -> ReadMatrix:
    """The reads that show two of the sites or more. The other haplotype is the complement."""
    length, mates = library.length, 1 + library.paired
    start, end = positions[0] - 4 * length, positions[-1] + 1
    count = rng.poisson(depth * (end - start) / (mates * length))
    starts = np.sort(rng.integers(start, end, count))[:, None]
    if library.paired:
        gaps = np.maximum(rng.normal(length, GAP_SD_SHARE * length, (count, 1)), 0).astype(int)
        starts = np.hstack([starts, starts + length + gaps])
    firsts = np.searchsorted(positions, starts)
    covered = np.searchsorted(positions, starts + length) - firsts
    linking = covered.sum(axis=1) > 1
    sites = ranges(firsts[linking].ravel(), covered[linking].ravel())
    lengths = covered[linking].sum(axis=1)

    alleles = haplotype[sites] ^ np.repeat(rng.integers(0, 2, len(lengths)), lengths)
    qualities = rng.choice(QUALITIES, len(sites), p=quality_shares(error_rate))
    is_wrong = rng.random(len(sites)) < 10 ** (-qualities / 10)
    weights = np.where(alleles != is_wrong, qualities, -qualities)
    reads = ReadMatrix(
        offsets_of(lengths),
        sites.astype(np.int32),
        weights.astype(np.float32),
        np.zeros(len(lengths), np.int32),
    )
    # Two of the three wrong bases are neither allele.
    return reads.with_entries(~is_wrong | (rng.random(len(sites)) < 1 / 3)).linking()
