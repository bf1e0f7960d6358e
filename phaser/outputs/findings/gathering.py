"""The clues of one family on one contig."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.checks.disomy import Absence
from phaser.checks.examination import Examination, covered
from phaser.checks.imbalance import Imbalance
from phaser.checks.sexes import XCalls
from phaser.data.sites import HET, UNKNOWN
from phaser.data.sums import add_to
from phaser.family.lineage import MATERNAL
from phaser.family.pedigree import Sex
from phaser.family.sex_linkage import lone_side
from phaser.outputs.family_result import FamilyResult
from phaser.outputs.findings.clues import (
    Clues,
    CrossoverCount,
    DepthKey,
    PlacedAbsence,
    PlacedImbalance,
)
from phaser.outputs.findings.finding import Finding, Kind
from phaser.parameters import Parameters

SAMPLED_SITES = 5000  # whose depth is looked at
LEAST_DEPTHS = 5


def typical(depths: np.ndarray) -> float | None:
    """A mean that piled-up reads do not sway. A median would be too coarse at low depth."""
    depths = depths[~np.isnan(depths)]
    if len(depths) < LEAST_DEPTHS:
        return None
    return float(np.minimum(depths, 2 * np.median(depths) + 2).mean())


@dataclass(frozen=True)
class Gatherer:
    result: FamilyResult
    read_depths: dict[str, np.ndarray]  # [site]: NaN where the reads were not asked

    @cached_property
    def is_small(self) -> np.ndarray:
        return ~self.result.variants.is_large[self.result.sites.records]

    @cached_property
    def is_autosome(self) -> bool:
        return lone_side(self.result.variants.contig) is None

    def name_of(self, person: int) -> str | None:
        return self.result.family.names[person] if person >= 0 else None

    def depths_at(self, sites: np.ndarray) -> dict[DepthKey, float]:
        result, sites = self.result, sites[:: 1 + len(sites) // SAMPLED_SITES]
        stated = result.variants.depths[result.sites.records[sites], :, 2].T
        stated = np.where(stated < 0, np.nan, stated)
        depths = {("DP", name): one for name, one in zip(result.family.names, stated, strict=True)}
        depths |= {("reads", name): one[sites] for name, one in self.read_depths.items()}
        return {key: depth for key, one in depths.items() if (depth := typical(one)) is not None}

    def within(self, one: Imbalance) -> np.ndarray:
        positions = self.result.sites.positions
        return self.is_small & (one.start <= positions) & (positions <= one.end)

    def clues(self, found: Examination, imbalances: Sequence[Imbalance]) -> Clues:
        family, sites, names = self.result.family, self.result.sites, self.result.family.names
        clues = Clues(
            absences=list(map(self.placed_absence, found.absences)),
            imbalances=list(map(self.placed_imbalance, imbalances)),
        )
        if not self.is_autosome or len(family) == 1:
            return clues
        for (one, other), likeness in found.likenesses.items():
            clues.likenesses[names[one], names[other]] = likeness
        for child in np.flatnonzero(~family.lineage.is_founder):
            called = self.is_small & (sites.genotypes[:, child] != UNKNOWN)
            clues.autosomal_calls[names[child]] = int(called.sum())
            chances = self.result.outcome.verdicts.mutations[:, child]
            clues.likely_mutations[names[child]] = int((chances >= 0.5).sum())
        is_usual = self.is_small & ~covered(found.absences, sites.genotypes.shape).any(axis=1)
        for imbalance in imbalances:
            is_usual &= ~self.within(imbalance)
        usual = np.flatnonzero(is_usual)
        clues.depths.update(
            {key: [(one, len(usual))] for key, one in self.depths_at(usual).items()}
        )
        return clues

    def placed_absence(self, stretch: Absence) -> PlacedAbsence:
        sites, family = self.result.sites, self.result.family
        inside = stretch.first + np.flatnonzero(self.is_small[stretch.sites])
        parents, own = family.lineage.parents[stretch.child], sites.genotypes[inside, stretch.child]
        return PlacedAbsence(
            stretch,
            self.result.variants.contig,
            int(sites.positions[stretch.first]),
            int(sites.positions[stretch.last]),
            family.names[stretch.child],
            family.names[parents[stretch.side]],
            self.name_of(parents[1 - stretch.side]) if self.is_autosome else None,
            int((own != UNKNOWN).sum()),
            int((own == HET).sum()),
            self.depths_at(inside),
        )

    def placed_imbalance(self, one: Imbalance) -> PlacedImbalance:
        family = self.result.family
        parents = family.lineage.parents[one.child]
        control = max(parents, key=lambda parent: parent >= 0 and family.observed[parent])
        return PlacedImbalance(
            one,
            self.result.variants.contig,
            family.names[one.child],
            self.name_of(parents[one.side]),
            self.name_of(control) if self.is_autosome else None,
            self.depths_at(np.flatnonzero(self.within(one))),
        )


def unseen_crossovers(result: FamilyResult, morgans: float) -> dict[str, CrossoverCount]:
    """By child: those in parents who have no calls."""
    family, counts = result.family, dict[str, CrossoverCount]()
    for child, side in family.lineage.meioses.tolist():
        if not family.observed[family.lineage.parents[child, side]]:
            listed = sum(
                (one.child, one.side) == (child, side) for one in result.outcome.crossovers
            )
            add_to(counts, {family.names[child]: CrossoverCount(listed, morgans)})
    return counts


def sex_clues(result: FamilyResult, x_calls: list[XCalls], params: Parameters) -> Clues:
    clues, contig = Clues(), result.variants.contig
    is_x = lone_side(contig) == MATERNAL
    single, double = ("male", "female") if is_x else ("female", "male")
    for calls in x_calls:
        name, place = result.family.names[calls.person], (contig, calls.start, calls.end)
        clues.x_calls[name] = [calls]
        if calls.sex == Sex.MALE and calls.shows_two:
            text = (
                f"{single} by --ped, but has {calls.heterozygous:,} heterozygous calls on {contig}"
                " outside the pseudoautosomal regions"
            )
            warning = (
                f"{name} is {text}, which stay unphased; check the sexes, and that the father's"
                " column comes before the mother's"
            )
            label = f"two copies of {contig} in a {single}"
            clues.findings.append(Finding(Kind.SEX, name, text, label, *place, warning=warning))
        is_telling = calls.end - calls.start >= params.shortest_single_x
        is_telling |= any(one.child == calls.person for one in result.absences)
        if calls.sex == Sex.FEMALE and calls.shows_one and is_telling:
            text = (
                f"{double} by --ped, but only {calls.heterozygous:,} of {calls.variants:,}"
                f" variants on {contig} are heterozygous"
            )
            warning = (
                f"{name} is {text}, as in a {single}, or with one {'X' if is_x else 'Z'} lost or"
                " doubled; check the sexes"
            )
            label = f"one haplotype of {contig} in a {double}"
            clues.single_xs.append(Finding(Kind.SEX, name, text, label, *place, warning=warning))
    return clues
