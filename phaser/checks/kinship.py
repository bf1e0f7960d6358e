"""Whether two members of a family are as closely related as the pedigree says.

The measure is KING's robust kinship (Manichaikul et al. 2010), which needs no allele frequencies.
"""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from phaser.checks.twins import Likeness
from phaser.family.families import Family
from phaser.family.lineage import Lineage
from phaser.parameters import Parameters

FIRST_DEGREE = 0.25
SPREAD_AT_ONE_PLACE = math.sqrt(1 / 32)  # of siblings, who share no, one or two haplotypes
DEGREES = (
    "unrelated people",
    "third-degree relatives",
    "second-degree relatives",
    "first-degree relatives",
)


class Kinship(NamedTuple):
    one: str
    other: str
    seen: float
    expected: float
    tolerance: float

    @property
    def is_wrong(self) -> bool:
        return abs(self.seen - self.expected) > self.tolerance

    @property
    def is_telling(self) -> bool:
        """Whether a half sibling would show."""
        return bool(self.tolerance < FIRST_DEGREE / 2)


def degree_of(kinship: float) -> str:
    return DEGREES[np.searchsorted(2 ** -np.array([4.5, 3.5, 2.5]), kinship)]


def expected_kinships(lineage: Lineage) -> np.ndarray:
    """[person, person], and a last row and column of zeros for the unknown parent, -1."""
    kinships = np.zeros((len(lineage) + 1,) * 2)
    for person in lineage.order:
        father, mother = lineage.parents[person]
        kinships[person] = kinships[:, person] = (kinships[father] + kinships[mother]) / 2
        kinships[person, person] = (1 + kinships[father, mother]) / 2
    return kinships


def kinships_of(
    family: Family, likenesses: Mapping[tuple[str, str], Likeness], params: Parameters
) -> Iterator[Kinship]:
    """Of the pairs whose relation does not follow from the checks of parents."""
    parents, expected = family.lineage.parents, expected_kinships(family.lineage)
    has_both = ((parents >= 0) & family.observed[parents]).all(axis=1)
    pairs, of_parents = [], []
    for one, other in itertools.combinations(range(len(family)), 2):
        likeness = likenesses.get((family.names[one], family.names[other]))
        if not (likeness and likeness.is_enough(params) and likeness.heterozygous):
            continue
        seen = max(likeness.sharing / likeness.heterozygous, 0)
        if one in parents[other] or other in parents[one]:
            of_parents.append(seen)
        elif not (has_both[one] or has_both[other]):
            pairs.append((one, other, seen, likeness.span))
    # Wrong calls make relatives look less alike, and a parent and a child show by how much.
    noise = max(FIRST_DEGREE - max(of_parents, default=1), 0)
    for one, other, seen, span in pairs:
        spread = SPREAD_AT_ONE_PLACE / math.sqrt(span / params.shared_length)
        tolerance = max(params.significance * spread, params.least_kinship_gap)
        tolerance += noise * (seen < expected[one, other])
        yield Kinship(family.names[one], family.names[other], seen, expected[one, other], tolerance)
