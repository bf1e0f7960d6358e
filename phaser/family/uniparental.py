"""Stretches in which a child has nothing from one parent: disomies, and deletions.

A site speaks for one if the child lacks the allele for which that parent is homozygous, and the
other parent alone explains the call. It speaks against if the call needs both parents. Ordinary
inheritance gives hundreds against for each one in favour, and misaligned reads give both kinds.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phaser.data.sites import HET, HOM_ALT, UNKNOWN, Sites
from phaser.family.lineage import Lineage
from phaser.family.runs import POOR_GQ, POOR_WEIGHT, best_runs, thinned

LEAST_LEAD = 5  # sites in favour, beyond those against
MOST_AGAINST = 1 / 3  # for each in favour
# Wrong calls in a long run of homozygosity meet no site against them, but are far sparser.
LEAST_CONFLICT_SHARE = 0.02
# Bases. Paralogues that vary in number mimic shorter stretches, but with heterozygous calls.
LONG = 1_000_000
MOST_FALSE_CALLS = 0.03  # share of the calls in a shorter deletion that may be heterozygous
LEAST_HETEROZYGOUS_SHARE = 0.15  # it is about half, as anywhere else
# With one parent's calls, only a long lack of conflicts speaks against heterodisomy. In one there
# are 3 or 4 heterozygous calls for each conflict, and elsewhere hundreds.
HETEROZYGOUS_WEIGHT_IN_DUO = 0.03
# Heterodisomy has a third as many conflicts as isodisomy, and a wrong call of either of two people
# speaks against it.
DIFFERENCE_WEIGHT = 0.5
NEARLY_ALL = 0.9


class Stretch(NamedTuple):
    child: int
    side: int  # of the parent who gave nothing
    first: int  # sites: it reaches as far as nothing speaks against it
    last: int
    is_heterodisomy: bool  # else the child has one haplotype, once or twice
    core_length: int  # bases from the first conflict to the last
    conflicts: int
    against: int
    is_duo: bool  # the other parent has no calls

    @property
    def sites(self) -> slice:
        return slice(self.first, self.last + 1)


@dataclass(frozen=True)
class Search:
    """For one child, and one parent who may have given nothing. Arrays are [site]."""

    child: int
    side: int
    positions: np.ndarray
    own: np.ndarray  # the genotypes of the child,
    absent: np.ndarray  # of that parent,
    giver: np.ndarray  # and of the other
    weights: np.ndarray

    @cached_property
    def is_duo(self) -> bool:
        return bool((self.giver == UNKNOWN).all())

    def stretches(self) -> list[Stretch]:
        own, giver = self.own, self.giver
        conflicts = are_opposite(own, self.absent)
        if conflicts.sum() < LEAST_LEAD:
            return []
        foreign = are_opposite(own, giver)
        support, against = conflicts & ~foreign, (own == HET) | foreign
        singles = list(self.runs(support, against, False, 0, len(own)))
        # Crossovers make a disomy of one kind here and of the other there.
        doubles = [
            double
            for gap in gaps_between(filter(self.is_plain_isodisomy, singles), len(own))
            for double in self.heterodisomies(conflicts, *gap)
            if self.is_credible(double, singles)
        ]
        if not doubles:
            return singles
        gaps = gaps_between(doubles, len(own))
        return sorted(
            [*doubles, *(one for gap in gaps for one in self.runs(support, against, False, *gap))]
        )

    def is_plain_isodisomy(self, single: Stretch) -> bool:
        """Where the giver is homozygous, two different copies look like one."""
        giver = self.giver[single.sites]
        varies = (giver == HET).sum() >= LEAST_HETEROZYGOUS_SHARE * (giver != UNKNOWN).sum()
        return single.core_length >= LONG and varies

    def heterodisomies(self, conflicts: np.ndarray, start: int, end: int) -> Iterator[Stretch]:
        own, giver = self.own, self.giver
        if self.is_duo:
            usual = (own == HET) & (self.absent != HET) & (self.absent != UNKNOWN)
            return self.runs(conflicts, usual, True, start, end, HETEROZYGOUS_WEIGHT_IN_DUO)
        differs = (own != giver) & (own != UNKNOWN) & (giver != UNKNOWN)
        return self.runs(conflicts & (own == giver), differs, True, start, end, DIFFERENCE_WEIGHT)

    def is_credible(self, double: Stretch, singles: list[Stretch]) -> bool:
        if double.core_length >= LONG:
            return True
        continues = any(
            one.core_length >= LONG
            and one.first <= double.last + 1
            and double.first <= one.last + 1
            for one in singles
        )
        is_whole = double.last + 1 - double.first >= NEARLY_ALL * len(self.own)
        return not double.is_duo and (continues or is_whole)

    def runs(
        self,
        support: np.ndarray,
        against: np.ndarray,
        is_heterodisomy: bool,
        start: int,
        end: int,
        weight_against: float = 1,
    ) -> Iterator[Stretch]:
        part = slice(start, end)
        positions, weights = self.positions[part], self.weights[part]
        support, against = support[part], against[part]
        if not may_have_run(support, against, weight_against):
            return
        pros = thinned(support, positions) * weights
        cons = thinned(against, positions) * weights * weight_against
        cores, free = list(clean_runs(pros, cons, positions, is_heterodisomy)), 0
        if not cores:
            return
        passed = np.append(0, np.cumsum(against * weights)) * weight_against
        for first, last in cores:
            core = slice(first, last + 1)
            conflicts, own = int(support[core].sum()), self.own[part][core]
            calls, mixed = (own != UNKNOWN).sum(), (own == HET).sum()
            length = int(positions[last] - positions[first]) + 1
            if is_heterodisomy and mixed < LEAST_HETEROZYGOUS_SHARE * calls:
                continue
            if not is_heterodisomy and length < LONG and mixed > 1 + MOST_FALSE_CALLS * calls:
                continue
            if conflicts < LEAST_CONFLICT_SHARE * calls:
                continue
            left = max(int(np.searchsorted(passed, passed[first] - 1, "right")), free)
            free = int(np.searchsorted(passed, passed[last + 1] + 1))
            free = min(free - 1, len(positions))
            if left < free:
                yield Stretch(
                    self.child,
                    self.side,
                    start + left,
                    start + free - 1,
                    is_heterodisomy,
                    length,
                    conflicts,
                    int(np.count_nonzero(against[core])),
                    self.is_duo,
                )


def gaps_between(stretches: Iterable[Stretch], sites: int) -> list[tuple[int, int]]:
    edges = [0, *(edge for one in stretches for edge in (one.first, one.last + 1)), sites]
    return list(zip(edges[::2], edges[1::2], strict=True))


def may_have_run(support: np.ndarray, against: np.ndarray, weight_against: float) -> bool:
    """Saves time only: a run has a few sites in favour with hardly any against between them."""
    passed, few = np.searchsorted(np.flatnonzero(against), np.flatnonzero(support)), LEAST_LEAD - 1
    between = (passed[few:] - passed[:-few]) * weight_against * POOR_WEIGHT
    return bool((between <= few).any())


def clean_runs(
    pros: np.ndarray, cons: np.ndarray, positions: np.ndarray, is_heterodisomy: bool
) -> Iterator[tuple[int, int]]:
    """A long run may be two, with something else between them, and is searched again more strictly.

    A heterodisomy is spared that if it is clean as a whole, for wrong calls could shred it.
    """
    for first, last in best_runs(pros, cons, LEAST_LEAD):
        core = slice(first, last + 1)
        is_clean = cons[core].sum() <= MOST_AGAINST * pros[core].sum()
        is_long = positions[last] - positions[first] >= LONG
        if is_clean and (is_heterodisomy or not is_long):
            yield first, last
        elif is_long:
            for left, right in best_runs(pros[core], cons[core] / MOST_AGAINST, LEAST_LEAD):
                yield first + left, first + right


def are_opposite(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one + other == HOM_ALT) & (one != HET)


def find_stretches(lineage: Lineage, sites: Sites, qualities: np.ndarray) -> list[Stretch]:
    """`qualities[site, person]` are the GQs."""
    found, unknown = [], np.full(len(sites), UNKNOWN, np.int8)
    for child in np.flatnonzero(~lineage.is_founder).tolist():
        parents = lineage.parents[child].tolist()
        own = np.where(sites.haploid[:, child], unknown, sites.genotypes[:, child])
        theirs = [sites.genotypes[:, one].copy() if one >= 0 else unknown for one in parents]
        is_poor = np.any([qualities[:, one] < POOR_GQ for one in (child, *parents) if one >= 0], 0)
        weights = np.where(is_poor, POOR_WEIGHT, 1)
        for side in range(2):
            search = Search(
                child, side, sites.positions, own, theirs[side], theirs[1 - side], weights
            )
            found += search.stretches()
    return found
