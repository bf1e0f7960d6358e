"""The checks of a run: which passed, which failed, and which could not be made."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from phaser.checks.contamination import Contamination
from phaser.checks.kinship import kinships_of
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.family.pedigree import Sex
from phaser.outputs.findings.clues import Clues
from phaser.outputs.findings.finding import Finding, Kind
from phaser.outputs.report.chromosomes import STRETCHES
from phaser.parameters import Parameters

MOST_UNSEEN = 0.1  # of the reads: a check that could miss more contamination does not pass
Seen = Mapping[str, str | None]  # whom a check concerns, and what it saw, if it could have failed


class Check(NamedTuple):
    title: str
    result: str  # passed, partly checked, not checked or failed
    detail: str


@dataclass(frozen=True)
class Checker:
    families: list[Family]
    findings: list[Finding]
    clues: Clues
    contaminations: Mapping[str, Contamination]
    params: Parameters

    @cached_property
    def samples(self) -> list[str]:
        return [name for family in self.families for name in family.samples]

    @cached_property
    def children(self) -> dict[str, list[int]]:
        """With the sides of their parents who have calls."""
        return {
            name: sides
            for family in self.families
            for name, parents in zip(family.names, family.lineage.parents.tolist(), strict=True)
            if (
                sides := [at for at, one in enumerate(parents) if one >= 0 and family.observed[one]]
            )
            and name in family.samples
        }

    @cached_property
    def in_duos(self) -> set[str]:
        """The children of whom one parent has no calls, and so could hide."""
        return {name for name, sides in self.children.items() if len(sides) == 1}

    def check(self, title: str, kinds: Collection[Kind], seen: Seen, needs: str) -> Check:
        failed = {one.sample: None for one in self.findings if one.kind in kinds and one.warning}
        if failed:
            return Check(title, "failed", f"{some_of(list(failed))}: see Findings")
        passed = some_of([f"{name}: {text}" for name, text in seen.items() if text], 8)
        lacking = [name for name, text in seen.items() if not text]
        if len(lacking) == len(seen):
            return Check(title, "not checked", f"it needs {needs}")
        if lacking:
            return Check(
                title, "partly checked", f"{passed}. Not {some_of(lacking)}: it needs {needs}"
            )
        return Check(title, "passed", passed)

    def checks(self) -> Iterator[Check]:
        needs = "more calls that a child and a parent both have"
        yield self.check("The parents fit", [Kind.NOT_PARENT], self.parents(), needs)
        if kinships := self.kinships():
            needs = "calls on most of a genome"
            yield self.check("Other relationships fit", [Kind.RELATIONSHIP], kinships, needs)
        needs = "more calls of two relatives"
        yield self.check("No two relatives are the same", [Kind.IDENTICAL], self.closest(), needs)
        needs = "calls on X or Z, and sexes in the PED"
        yield self.check("The sexes fit", [Kind.SEX], self.sexes(), needs)
        needs = "reads over enough heterozygous calls"
        yield self.check("The reads fit the genotypes", [Kind.READS_MISMATCH], self.reads(), needs)
        needs = "a relative's calls, in a child both parents', and AD or reads at 8x on 2 Mb"
        yield self.check("No contamination", [Kind.CONTAMINATION], self.purities(), needs)
        needs = "the calls of a parent who fits, AD or reads over 2 Mb, and no contamination"
        yield self.check(
            "No trisomy or mosaic", [Kind.TRISOMY, Kind.MOSAIC], self.balances(), needs
        )
        needs = "enough clean calls of both parents, who fit"
        yield self.check("No disomy or long deletion", STRETCHES, self.disomies(), needs)

    def parents(self) -> Seen:
        seen = dict[str, str | None].fromkeys(self.children)
        for name, own in self.clues.conflicts.items():
            if name in seen and own.tested_sides(self.params)[self.children[name]].all():
                fit = own.telling(self.params)
                seen[name] = f"{fit.conflicting:,} conflicts in {fit.compared:,} calls"
        return seen

    def kinships(self) -> Seen:
        return {
            f"{one.one} and {one.other}": f"kinship {one.seen:.2f}, by the PED {one.expected:.2f}"
            * one.is_telling
            for family in self.families
            for one in kinships_of(family, self.clues.likenesses, self.params)
        }

    def closest(self) -> Seen:
        alike = [own for own in self.clues.likenesses.values() if own.is_enough(self.params)]
        least = min((own.differing / own.compared for own in alike), default=None)
        return {"the closest two": None if least is None else f"differ at {least:.0%} of sites"}

    def sexes(self) -> Seen:
        return dict.fromkeys(self.samples) | {
            name: f"{own.heterozygous / own.variants:.0%} heterozygous"
            for name, found in self.clues.x_calls.items()
            for own in found
            if own.sex != Sex.UNKNOWN and (own.shows_one, own.shows_two)[own.sex == Sex.FEMALE]
        }

    def reads(self) -> Seen:
        return {
            name: f"both alleles seen at {1 - own.homozygous / own.calls:.0%} of calls"
            if own.is_own(self.params)
            else None
            for (_, name), own in self.clues.read_fits.items()
        }

    def purities(self) -> Seen:
        return dict.fromkeys(self.samples) | {
            name: f"under {own.least_seen:.0%}"
            for name, own in self.contaminations.items()
            if own.least_seen <= MOST_UNSEEN and name not in self.in_duos
        }

    def fitting(self, seen: Seen) -> Seen:
        strangers = {one.sample for one in self.findings if one.kind == Kind.NOT_PARENT}
        return {name: None if name in strangers else seen.get(name) for name in self.children}

    def balances(self) -> Seen:
        counts = self.clues.weighed_contigs.items()
        return self.fitting({name: f"on {n} chromosome{'s' * (n > 1)}" for name, n in counts})

    def disomies(self) -> Seen:
        seen = {}
        for name, own in self.clues.conflicts.items():
            fit = own.every
            is_clean = fit.opposite.max() < self.params.unlike_parent * fit.if_stranger.min()
            if is_clean and own.tested_sides(self.params).all() and name not in self.in_duos:
                seen[name] = f"in {fit.compared:,} calls"
        return self.fitting(seen)
