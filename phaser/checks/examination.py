"""Looking at one family's small variants on one contig, before they are phased."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import Absence, find_absences
from phaser.checks.parents import Conflicts, count_conflicts
from phaser.checks.twins import Likeness, likenesses
from phaser.data.sites import UNKNOWN, Sites
from phaser.data.sums import add_to
from phaser.family.families import Family
from phaser.parameters import Parameters


class Examination(NamedTuple):
    likenesses: dict[tuple[int, int], Likeness]
    absences: list[Absence]
    conflicts: dict[str, Conflicts]  # outside those
    strangers: list[int]  # the children whose parents do not fit


def covered(absences: list[Absence], shape: tuple[int, ...]) -> np.ndarray:
    """bool [site, person]"""
    inside = np.zeros(shape, bool)
    for one in absences:
        inside[one.sites, one.child] = True
    return inside


def without_calls(sites: Sites, dropped: np.ndarray) -> Sites:
    return replace(sites, genotypes=np.where(dropped, np.int8(UNKNOWN), sites.genotypes))


def examine(
    family: Family,
    sites: Sites,
    qualities: np.ndarray,
    is_small: np.ndarray,
    prior: Mapping[str, Conflicts],
    params: Parameters,
) -> Examination:
    """`qualities[site, person]` are the GQs."""
    numbers, sites, qualities = np.flatnonzero(is_small), sites.take(is_small), qualities[is_small]
    alike = likenesses(family, sites, qualities, params)

    def given(absences: list[Absence]) -> Examination:
        ordinary = without_calls(sites, covered(absences, qualities.shape))
        counts = count_conflicts(family, ordinary, qualities, params)
        strangers = [
            family.names.index(name)
            for name, own in counts.items()
            if add_to(own, prior.get(name, Conflicts())).wrong_sides(params)
        ]
        absences = [
            one._replace(first=int(numbers[one.first]), last=int(numbers[one.last]))
            for one in absences
        ]
        return Examination(alike, absences, counts, strangers)

    absences = find_absences(family.lineage, sites, qualities, params)
    found, inside = given(absences), covered(absences, qualities.shape)
    # Wherever the child of another parent is homozygous for long, it looks like a deletion.
    misled = [child for child in found.strangers if 0 < inside[:, child].mean() < 0.5]
    return given([one for one in absences if one.child not in misled]) if misled else found
