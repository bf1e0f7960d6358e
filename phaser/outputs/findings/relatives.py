"""The findings that people are not related as the pedigree says."""

import math
from collections.abc import Iterator

from phaser.checks.kinship import degree_of, kinships_of
from phaser.checks.parents import Conflicts
from phaser.checks.twins import are_siblings
from phaser.data.limits import USUAL_CM_PER_MB
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.outputs.findings.clues import Clues, PlacedAbsence
from phaser.outputs.findings.finding import PARENTS, Finding, Kind, length_text
from phaser.parameters import Parameters

ADVICE = "check the PED, and whether samples were swapped"


def wrong_parents(clues: Clues, family: Family, params: Parameters) -> Iterator[Finding]:
    for child, name in enumerate(family.names):
        counts = clues.conflicts.get(name, Conflicts())
        absences = [one for one in clues.absences if one.child == name]
        sides = sides_absent_everywhere(absences, clues, params)
        if sides:
            conflicting = counts.every.conflicting + sum(one.stretch.conflicts for one in absences)
            compared = counts.every.compared + sum(one.calls for one in absences)
        elif sides := counts.wrong_sides(params):
            conflicting, compared, *_ = counts.telling(params)
        elif clues.likely_mutations.get(name, 0) >= max(
            params.least_conflicts, params.most_mutations * counts.every.compared
        ):
            conflicting, compared, opposite, *_ = counts.every  # as with a sibling for a parent
            sides = [int(opposite.argmax())]
        else:
            continue
        text = (
            f"{conflicting:,} of {compared:,} calls cannot come from the parents that --ped names"
        )
        parents = [family.names[family.lineage.parents[child, side]] for side in sides]
        warning = (
            f"{name}: {text} (they do not fit {' and '.join(parents)}), so phase and de novo flags"
            f" are unreliable; {ADVICE}"
        )
        if (
            any(one.stretch.is_duo for one in absences)
            and len({one.contig for one in absences}) == 1
        ):
            text += "; on one chromosome and with one parent, heterodisomy would look the same"
        for side, parent in zip(sides, parents, strict=True):
            label = f"not the child of the stated {PARENTS[side]}, or a sample swap"
            yield Finding(Kind.NOT_PARENT, name, text, label, parent=parent, warning=warning)


def sides_absent_everywhere(
    absences: list[PlacedAbsence], clues: Clues, params: Parameters
) -> list[int]:
    sides = []
    for side in range(2):
        own = [one for one in absences if one.stretch.side == side and one.stretch.is_heterodisomy]
        if not own:
            continue
        contigs, calls = len({one.contig for one in own}), sum(one.calls for one in own)
        is_most = 0 < params.most_of_the_run * clues.autosomal_calls.get(own[0].child, 0) < calls
        if contigs >= params.many_contigs or (is_most and (contigs > 1 or own[0].stretch.is_duo)):
            sides.append(side)
    return sides


def identical_people(clues: Clues, family: Family, params: Parameters) -> Iterator[Finding]:
    parents = family.lineage.parents
    for one, name in enumerate(family.names):
        for other, other_name in enumerate(family.names):
            likeness = clues.likenesses.get((name, other_name))
            if not (likeness and likeness.is_enough(params)):
                continue
            compared, differing, span, same, contigs, *_ = likeness
            if (
                differing > params.most_differing * compared
                or same < params.most_of_the_run * compared
            ):
                continue
            if contigs == 1 and (one in parents[other] or other in parents[one]):
                continue  # a heterodisomy, for all that this run can tell
            text = f"at all but {differing:,} of {compared:,} sites, over {length_text(span)}"
            meaning = "one sample was given twice, unless they are identical twins"
            if are_siblings(family.lineage, one, other):
                meaning = "identical twins, or one sample given twice, count as one meiosis"
                # They must share both haplotypes, and have no crossover in four meioses.
                chance = 0.25**contigs * math.exp(-4 * span * USUAL_CM_PER_MB * 1e-8)
                if chance >= 0.001:
                    text += f"; on so little, so are {chance:.1%} of ordinary siblings"
            warning = f"{name} and {other_name} are identical {text}; {meaning}"
            for own, twin in ((name, other_name), (other_name, name)):
                label = f"identical twin of {twin}, or the same sample"
                yield Finding(
                    Kind.IDENTICAL, own, f"the same as {twin} {text}", label, warning=warning
                )


def wrong_kinships(
    clues: Clues, family: Family, twins: set[str], params: Parameters
) -> Iterator[Finding]:
    for one in kinships_of(family, clues.likenesses, params):
        if one.is_wrong and not {one.one, one.other} <= twins:
            text = f"kinship {one.seen:.2f}, where --ped makes it {one.expected:.2f}"
            degree = degree_of(one.seen)
            warning = f"{one.one} and {one.other} look like {degree}: {text}; {ADVICE}"
            for own, other in ((one.one, one.other), (one.other, one.one)):
                label = f"{own} and {other} look like {degree}"
                yield Finding(Kind.RELATIONSHIP, own, text, label, warning=warning)


def too_many_crossovers(clues: Clues, family: Family, params: Parameters) -> Iterator[Finding]:
    """A parent without calls passes for two people only by crossing over all the time."""
    names = [name for name in family.samples if name in clues.unseen_crossovers]
    counts = [clues.unseen_crossovers[name] for name in names]
    listed, expected = sum(one.listed for one in counts), sum(one.expected for one in counts)
    if listed >= params.most_crossovers * (expected + 10):
        text = (
            f"the calls of {some_of(names)} need {listed:,} crossovers in parents without calls,"
            f" where the genetic map expects {expected:.0f}"
        )
        warning = (
            f"{text}, so their phase is unreliable; one may be a half sibling: check the PED, and"
            " that --genmap or --recombrate suits the species"
        )
        for name in names:
            label = "the siblings do not all share their parents"
            yield Finding(Kind.RELATIONSHIP, name, text, label, warning=warning)
