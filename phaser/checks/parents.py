"""Whether the genotypes fit the pedigree, or samples were swapped."""

from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import are_opposite
from phaser.data.sites import UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.mendel import conflicts, parent_genotypes
from phaser.parameters import Parameters


class Conflicts(NamedTuple):
    """Of a child's calls with those of the parents."""

    conflicting: int = 0
    compared: int = 0
    good_conflicting: int = 0  # the same without the calls of a poor GQ
    good_compared: int = 0
    unlike_father: int = 0  # the two share no allele
    unlike_mother: int = 0

    def telling(self, params: Parameters) -> tuple[int, int]:
        """(conflicting, compared). Poor calls conflict in any family, so they are a last resort."""
        if self.good_compared >= params.enough_good_calls:
            return self.good_conflicting, self.good_compared
        return self.conflicting, self.compared

    def are_too_many(self, params: Parameters) -> bool:
        conflicting, compared = self.telling(params)
        return conflicting >= max(params.least_conflicts, params.most_conflicts * compared)

    def blamed_sides(self, params: Parameters) -> list[int]:
        """If they are too many: the parents with whom the child often shares no allele."""
        unlike = enumerate((self.unlike_father, self.unlike_mother))
        return [side for side, count in unlike if count >= params.blame * self.conflicting]


def count_conflicts(
    family: Family, sites: Sites, qualities: np.ndarray, params: Parameters
) -> dict[str, Conflicts]:
    """By child. `qualities[site, person]` are the GQs."""
    tables = []
    for genotypes in (
        sites.genotypes,
        np.where(qualities < params.good_gq, UNKNOWN, sites.genotypes),
    ):
        state = family.lineage, genotypes, sites.haploid
        fathers, mothers = parent_genotypes(*state)
        compared = (genotypes != UNKNOWN) & ((fathers != UNKNOWN) | (mothers != UNKNOWN))
        tables += [conflicts(*state), compared]
    wrong = sites.take(np.unique(np.nonzero(tables[0])[0]))
    for parents in parent_genotypes(family.lineage, wrong.genotypes, wrong.haploid):
        tables.append(are_opposite(wrong.genotypes, parents))
    counts = {
        name: Conflicts(*(int(np.count_nonzero(table[:, person])) for table in tables))
        for person, name in enumerate(family.names)
    }
    return {name: own for name, own in counts.items() if own.compared}
