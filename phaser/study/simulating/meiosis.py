"""Children made by recombination and Mendelian inheritance."""

from dataclasses import dataclass

import numpy as np

from phaser.errors import InputError
from phaser.family.genetic_map import crossover_probability

_MAX_DRAWS = 10_000


@dataclass(frozen=True, eq=False)
class Meiosis:
    transmitted: np.ndarray  # For each site, which of the parent's two haplotypes is passed on.

    @classmethod
    def draw(cls, centimorgans: np.ndarray, rng: np.random.Generator) -> "Meiosis":
        """Between neighbouring sites the haplotype changes with Haldane's probability."""
        chances = np.append(0.5, crossover_probability(np.diff(centimorgans)))
        return cls(np.cumsum(rng.random(len(chances)) < chances) % 2)

    @property
    def crossovers(self) -> np.ndarray:
        """The sites that follow a crossover."""
        return np.flatnonzero(np.diff(self.transmitted)) + 1

    def gamete(self, parent: np.ndarray) -> np.ndarray:
        return np.where(self.transmitted == 0, parent[0], parent[1])


@dataclass(frozen=True, eq=False)
class Conception:
    paternal: Meiosis
    maternal: Meiosis

    @classmethod
    def draw(
        cls, centimorgans: np.ndarray, rng: np.random.Generator, min_crossovers: int = 0
    ) -> "Conception":
        """Draws again until the two meioses together have `min_crossovers`."""
        for _ in range(_MAX_DRAWS):
            paternal, maternal = (Meiosis.draw(centimorgans, rng) for _ in range(2))
            if len(paternal.crossovers) + len(maternal.crossovers) >= min_crossovers:
                return cls(paternal, maternal)
        raise InputError(
            f"{np.ptp(centimorgans):.3g} cM gave no child with {min_crossovers} crossovers in "
            f"{_MAX_DRAWS} draws; widen the region, or lower simulation.min_crossovers"
        )

    def child(self, father: np.ndarray, mother: np.ndarray) -> np.ndarray:
        """Its alleles, (2, sites) like the parents', with the paternal haplotype first."""
        return np.stack([self.paternal.gamete(father), self.maternal.gamete(mother)])
