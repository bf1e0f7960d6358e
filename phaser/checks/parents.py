"""Whether a child's parents are those that the pedigree names.

A parent and a child share an allele at every site, but for wrong calls. How often strangers do not
is told by the two parents, whose calls are as noisy; or else by the shared heterozygous calls, of
which strangers have twice as many.
"""

from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import are_opposite
from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.mendel import conflicts, parent_genotypes
from phaser.parameters import Parameters


class ParentFit(NamedTuple):
    """Counts of a child's sites."""

    conflicting: int = 0
    compared: int = 0
    opposite: np.ndarray = np.zeros(2, int)  # [side]: no allele in common with that parent
    both_heterozygous: np.ndarray = np.zeros(2, int)
    opposite_parents: int = 0

    @property
    def if_stranger(self) -> np.ndarray:
        """[side]: what `opposite` would be. In the inbred, the number of sites must tell."""
        return np.maximum(
            self.both_heterozygous / 2, max(self.opposite_parents, self.compared / 20)
        )


class Conflicts(NamedTuple):
    every: ParentFit = ParentFit()
    good: ParentFit = ParentFit()  # without the calls of a poor GQ

    def telling(self, params: Parameters) -> ParentFit:
        """Poor calls conflict in any family, so they are a last resort."""
        return self.good if self.good.compared >= params.enough_good_calls else self.every

    def tested_sides(self, params: Parameters) -> np.ndarray:
        """bool [side]: a stranger in that place would show."""
        return self.telling(params).if_stranger >= params.least_conflicts

    def wrong_sides(self, params: Parameters) -> list[int]:
        fit = self.telling(params)
        shares = fit.opposite / np.maximum(fit.if_stranger, 1)
        is_wrong = shares - min(shares.min(), params.most_noise) >= params.unlike_parent
        is_wrong &= min(fit.conflicting, 2 * fit.opposite.max()) >= params.least_conflicts
        return np.flatnonzero(is_wrong).tolist()


def fits_of(family: Family, genotypes: np.ndarray, haploid: np.ndarray) -> dict[str, ParentFit]:
    fathers, mothers = parent_genotypes(family.lineage, genotypes, haploid)
    conflicting, fits = conflicts(family.lineage, genotypes, haploid), {}
    for child in np.flatnonzero(~family.lineage.is_founder):
        own, parents = genotypes[:, child].copy(), np.stack([fathers[:, child], mothers[:, child]])
        fits[family.names[child]] = ParentFit(
            int(np.count_nonzero(conflicting[:, child])),
            int(np.count_nonzero((own != UNKNOWN) & (parents != UNKNOWN).any(axis=0))),
            np.count_nonzero(are_opposite(own, parents), axis=1),
            np.count_nonzero((own == HET) & (parents == HET), axis=1),
            int(np.count_nonzero(are_opposite(*parents) & (own != UNKNOWN))),
        )
    return fits


def count_conflicts(
    family: Family, sites: Sites, qualities: np.ndarray, params: Parameters
) -> dict[str, Conflicts]:
    """By child. `qualities[site, person]` are the GQs."""
    every = fits_of(family, sites.genotypes, sites.haploid)
    good_calls = np.where(qualities < params.good_gq, UNKNOWN, sites.genotypes)
    good = fits_of(family, good_calls, sites.haploid)
    return {name: Conflicts(fit, good[name]) for name, fit in every.items() if fit.compared}
