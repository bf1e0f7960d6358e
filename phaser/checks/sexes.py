"""Whether a person's calls on X are those of the stated sex."""

from typing import NamedTuple

import numpy as np

from phaser.family.pedigree import Sex
from phaser.family.sex_linkage import PSEUDOAUTOSOMAL_BORDERS
from phaser.parameters import Parameters


class XCalls(NamedTuple):
    """One person's variants on X, outside the pseudoautosomal regions where those are known."""

    person: int
    sex: int
    variants: int
    heterozygous: int
    start: int
    end: int
    shows_one: bool  # copy
    shows_two: bool


def x_calls_of(
    positions: np.ndarray,
    calls: np.ndarray,
    sexes: np.ndarray,
    length: int | None,
    params: Parameters,
) -> list[XCalls]:
    """For each person with a variant, from the calls [record, person, 2] of a family on X."""
    first, last = PSEUDOAUTOSOMAL_BORDERS.get(length or 0, (0, np.inf))
    found = []
    for person, sex in enumerate(sexes.tolist()):
        own = calls[:, person]
        varies = (own > 0).any(axis=1) & (first < positions) & (positions < last)
        if varies.any():
            mixed = varies & (own >= 0).all(axis=1) & (own[:, 0] != own[:, 1])
            start, end = positions[varies][[0, -1]].tolist()
            count, hets = int(varies.sum()), int(mixed.sum())
            is_few = hets < params.least_heterozygous_in_female * count
            is_many = hets >= max(
                params.least_x_heterozygous, params.most_heterozygous_in_male * count
            )
            is_outside = first > 0 or end - start > params.longest_pseudoautosomal
            shown = is_few and count >= params.least_x_variants, is_many and is_outside
            found.append(XCalls(person, sex, count, hets, start, end, *shown))
    return found


def with_shown_sexes(sexes: np.ndarray, x_calls: list[XCalls]) -> np.ndarray:
    """Someone of unknown sex who is hardly ever heterozygous is male, however it is written."""
    sexes = sexes.copy()
    sexes[[one.person for one in x_calls if one.sex == Sex.UNKNOWN and one.shows_one]] = Sex.MALE
    return sexes
