"""The checks of a run: which passed, which failed, and which could not be made."""

from collections.abc import Iterator
from typing import NamedTuple

from phaser.errors import some_of
from phaser.family.families import Family
from phaser.family.pedigree import Sex
from phaser.outputs.findings.clues import Clues
from phaser.outputs.findings.finding import Finding, Kind
from phaser.outputs.report.chromosomes import STRETCHES
from phaser.parameters import Parameters


class Check(NamedTuple):
    title: str
    result: str  # passed, failed or not checked
    detail: str


def checks_of(
    families: list[Family], findings: list[Finding], clues: Clues, params: Parameters
) -> Iterator[Check]:
    def check(title: str, kinds: tuple[Kind, ...], seen: list[str], lacking: str) -> Check:
        own = [one for one in findings if one.kind in kinds]
        failed = [one.sample for one in own if one.warning or one.kind == Kind.IDENTICAL]
        if failed:
            return Check(title, "failed", f"{some_of(list(dict.fromkeys(failed)))}: see Findings")
        return (
            Check(title, "passed", some_of(seen, 8))
            if seen
            else Check(title, "not checked", lacking)
        )

    counts = {name: own.telling(params) for name, own in clues.conflicts.items()}
    children = {name: own for name, own in counts.items() if own[1] >= params.enough_good_calls}
    rates = [
        f"{name}: {bad:,} conflicts in {total:,} calls" for name, (bad, total) in children.items()
    ]
    no_parent = "no child shares enough calls with a parent"
    yield check("The parents fit", (Kind.NOT_PARENT,), rates, no_parent)

    alike = clues.likenesses.values()
    differences = [own.differing / own.compared for own in alike if own.is_enough(params)]
    closest = [f"the closest two differ at {min(differences):.0%} of sites"] if differences else []
    yield check("No two relatives are the same", (Kind.IDENTICAL,), closest, "too few shared calls")

    sexes = [
        f"{name}: {own.heterozygous / own.variants:.0%} of X heterozygous"
        for name, found in clues.x_calls.items()
        for own in found
        if own.sex != Sex.UNKNOWN and own.variants >= params.least_x_variants
    ]
    yield check("The sexes fit", (Kind.SEX,), sexes, "it takes calls on X, and sexes in the PED")

    fits = [
        f"{name}: both alleles seen at {1 - own.homozygous / own.calls:.0%} of calls"
        for (_, name), own in clues.read_fits.items()
        if own.is_own(params)
    ]
    yield check("The reads fit the genotypes", (Kind.READS_MISMATCH,), fits, "no reads, or too few")

    strangers = {one.sample for one in findings if one.kind == Kind.NOT_PARENT}
    searched = [
        name + " (for one parent's share only)" * (not has_both_parents(families, name))
        for name in children
        if name not in strangers
    ]
    lacking = "it takes parents who fit" if strangers else no_parent
    yield check("No disomy or long deletion", STRETCHES, searched, lacking)


def has_both_parents(families: list[Family], name: str) -> bool:
    family = next(one for one in families if name in one.names)
    parents = family.lineage.parents[family.names.index(name)]
    return bool(((parents >= 0) & family.observed[parents]).all())
