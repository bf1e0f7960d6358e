"""People whose calls are the same: identical twins, or one sample given twice."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.data.sites import UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.lineage import Lineage
from phaser.family.runs import POOR_GQ, best_runs, thinned

# Shares of the sites at which a family varies. Siblings differ at about a third of them where they
# share one haplotype, and two call sets of one person at well under the first figure.
MOST_DIFFERING, DIFFERING_IN_RUN = 0.05, 0.15
LEAST_LEAD = 10  # differing sites, beyond that share
SHORTEST_RUN = 0.02  # share of the contig: anything shorter may be a badly called region
# On less than this, too many ordinary siblings are the same.
LEAST_SITES, LEAST_SPAN = 100, 1_000_000


class Likeness(NamedTuple):
    """Of two people on one contig."""

    one: int
    other: int
    compared: int
    differing: int
    span: int  # bases
    is_same: bool


def likenesses(family: Family, sites: Sites, qualities: np.ndarray) -> Iterator[Likeness]:
    """For each two members who have calls to compare. `qualities[site, person]` are the GQs."""
    genotypes = np.ascontiguousarray(np.where(qualities < POOR_GQ, UNKNOWN, sites.genotypes).T)
    called = genotypes != UNKNOWN
    for one, other in itertools.combinations(np.flatnonzero(family.observed).tolist(), 2):
        both = called[one] & called[other]
        differs = both & (genotypes[one] != genotypes[other])
        compared, differing = int(np.count_nonzero(both)), int(np.count_nonzero(differs))
        if not compared:
            continue
        span = int(sites.positions[-1 - both[::-1].argmax()] - sites.positions[both.argmax()])
        is_same = differing <= MOST_DIFFERING * compared and not differs_in_a_run(
            differs[both], sites.positions[both], SHORTEST_RUN * span
        )
        yield Likeness(one, other, compared, differing, span, is_same)


def differs_in_a_run(differs: np.ndarray, positions: np.ndarray, shortest: float) -> bool:
    runs = best_runs(thinned(differs, positions), ~differs * DIFFERING_IN_RUN, LEAST_LEAD)
    return any(positions[last] - positions[first] >= shortest for first, last in runs)


def are_siblings(lineage: Lineage, one: int, other: int) -> bool:
    same_parents = (lineage.parents[one] == lineage.parents[other]).all()
    return bool(same_parents and not lineage.is_founder[one])


def with_twins(family: Family, found: list[Likeness]) -> Family:
    """Siblings who are the same all along the contig share their meioses there."""
    originals = np.arange(len(family))
    for pair in found:
        is_enough = pair.compared >= LEAST_SITES and pair.span >= LEAST_SPAN
        if pair.is_same and is_enough and are_siblings(family.lineage, pair.one, pair.other):
            group = np.flatnonzero(np.isin(originals, originals[[pair.one, pair.other]]))
            originals[group] = group[family.written[group].argmax()]
    if (originals == np.arange(len(family))).all():
        return family
    return replace(family, lineage=Lineage(family.lineage.parents, originals))
