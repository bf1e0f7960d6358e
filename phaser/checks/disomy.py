"""Stretches in which a child has nothing from one parent: disomies, and deletions.

A site speaks for one if the child lacks the allele for which that parent is homozygous, and the
other parent alone explains the call. It speaks against if the call needs both parents. Ordinary
inheritance gives hundreds against for each one in favour, and misaligned reads give both kinds.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phaser.data.phred import cost_of
from phaser.data.runs import best_runs, thinned
from phaser.data.sites import HET, HOM_ALT, UNKNOWN, Sites
from phaser.family.lineage import Lineage
from phaser.parameters import Parameters

PIECES = 5  # of a run, in which its wrong calls are counted


class Absence(NamedTuple):
    """A stretch in which a child has nothing from one parent."""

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
    params: Parameters

    @cached_property
    def is_duo(self) -> bool:
        return bool((self.giver == UNKNOWN).all())

    @cached_property
    def noise(self) -> float:
        """What a site against weighs, beside a conflict: more if the other parent's are common."""
        if self.is_duo:
            return 1
        rate = (are_opposite(self.own, self.giver).sum() + 1) / (len(self.own) + 1000)
        return 10 / float(np.clip(cost_of(rate / self.params.conflicts_in_disomy), 1, 20))

    def stretches(self) -> list[Absence]:
        own, giver = self.own, self.giver
        conflicts = are_opposite(own, self.absent)
        if conflicts.sum() < self.params.least_lead:
            return []
        foreign = are_opposite(own, giver)
        support, against = conflicts & ~foreign, (own == HET) | foreign
        singles = list(self.runs(support, against, False, 0, len(own), self.noise))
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
        between = (self.runs(support, against, False, *gap, self.noise) for gap in gaps)
        return sorted(itertools.chain(doubles, *between))

    def is_plain_isodisomy(self, single: Absence) -> bool:
        """Where the giver is homozygous, two different copies look like one."""
        giver = self.giver[single.sites]
        calls, mixed = (giver != UNKNOWN).sum(), (giver == HET).sum()
        varies = mixed >= self.params.least_heterozygous_share * calls
        return single.core_length >= self.params.long_disomy and varies

    def heterodisomies(self, conflicts: np.ndarray, start: int, end: int) -> Iterator[Absence]:
        own, giver = self.own, self.giver
        if self.is_duo:
            usual = (own == HET) & (self.absent != HET) & (self.absent != UNKNOWN)
            return self.runs(
                conflicts, usual, True, start, end, self.params.heterozygous_weight_in_duo
            )
        differs = (own != giver) & (own != UNKNOWN) & (giver != UNKNOWN)
        return self.runs(
            conflicts & (own == giver), differs, True, start, end, self.params.difference_weight
        )

    def is_credible(self, double: Absence, singles: list[Absence]) -> bool:
        if double.core_length >= self.params.long_disomy:
            return True
        continues = any(
            one.core_length >= self.params.long_disomy
            and one.first <= double.last + 1
            and double.first <= one.last + 1
            for one in singles
        )
        is_whole = double.last + 1 - double.first >= self.params.nearly_all * len(self.own)
        return not double.is_duo and (continues or is_whole)

    def runs(
        self,
        support: np.ndarray,
        against: np.ndarray,
        is_heterodisomy: bool,
        start: int,
        end: int,
        weight_against: float,
    ) -> Iterator[Absence]:
        part = slice(start, end)
        positions, weights = self.positions[part], self.weights[part]
        support, against = support[part], against[part]
        pros = thinned(support, positions, self.params) * weights / max(self.noise, 1)
        cons = thinned(against, positions, self.params) * weights * min(weight_against, 1)
        leniency, free = 1 if is_heterodisomy else min(weight_against, 1), 0
        cores = list(clean_runs(pros, cons, positions, is_heterodisomy, leniency, self.params))
        if not cores:
            return
        passed = np.append(0, np.cumsum(against * weights))
        passed *= weight_against if is_heterodisomy else 1
        for first, last in cores:
            core = slice(first, last + 1)
            conflicts, own = int(support[core].sum()), self.own[part][core]
            calls, mixed = (own != UNKNOWN).sum(), (own == HET).sum()
            length = int(positions[last] - positions[first]) + 1
            if is_heterodisomy == (mixed < self.params.least_heterozygous_share * calls):
                continue
            if (
                not is_heterodisomy
                and length < self.params.long_disomy
                and mixed > 1 + self.params.most_false_calls * calls
            ):
                continue
            if conflicts < self.params.least_conflict_share * calls:
                continue
            left = max(int(np.searchsorted(passed, passed[first] - 1, "right")), free)
            free = int(np.searchsorted(passed, passed[last + 1] + 1))
            free = min(free - 1, len(positions))
            if left < free:
                yield Absence(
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


def gaps_between(stretches: Iterable[Absence], sites: int) -> list[tuple[int, int]]:
    edges = [0, *(edge for one in stretches for edge in (one.first, one.last + 1)), sites]
    return list(zip(edges[::2], edges[1::2], strict=True))


def clean_runs(
    pros: np.ndarray,
    cons: np.ndarray,
    positions: np.ndarray,
    is_heterodisomy: bool,
    leniency: float,
    params: Parameters,
) -> Iterator[tuple[int, int]]:
    """A long run may be two, with something else between them, and is searched again more strictly.

    A heterodisomy is spared that if it is clean as a whole, for wrong calls could shred it.
    `leniency` is the factor by which the `cons` have been lowered.
    """
    for first, last in best_runs(pros, cons, params.least_lead):
        core = slice(first, last + 1)
        is_clean = cons[core].sum() <= params.most_against * leniency * pros[core].sum()
        is_long = positions[last] - positions[first] >= params.long_disomy
        if is_clean and (is_heterodisomy or not is_long):
            yield first, last
        elif is_long:
            # Wrong calls all along it must leave half of its lead.
            typical = np.median([piece.mean() for piece in np.array_split(cons[core], PIECES)])
            strictness = 1 / max(params.most_against * leniency, 2 * typical / pros[core].mean())
            for left, right in best_runs(pros[core], cons[core] * strictness, params.least_lead):
                yield first + left, first + right


def are_opposite(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one + other == HOM_ALT) & (one != HET)


def find_absences(
    lineage: Lineage, sites: Sites, qualities: np.ndarray, params: Parameters
) -> list[Absence]:
    """`qualities[site, person]` are the GQs."""
    found, unknown = [], np.full(len(sites), UNKNOWN, np.int8)
    for child in np.flatnonzero(~lineage.is_founder).tolist():
        parents = lineage.parents[child].tolist()
        # A son's single X is as it should be, and so ends any stretch beside it.
        own = np.where(sites.haploid[:, child], np.int8(HET), sites.genotypes[:, child])
        theirs = [sites.genotypes[:, one].copy() if one >= 0 else unknown for one in parents]
        is_poor = np.any(
            [qualities[:, one] < params.poor_gq for one in (child, *parents) if one >= 0], 0
        )
        weights = np.where(is_poor, params.poor_weight, 1)
        for side in range(2):
            search = Search(
                child, side, sites.positions, own, theirs[side], theirs[1 - side], weights, params
            )
            found += search.stretches()
    return found
