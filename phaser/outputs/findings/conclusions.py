"""From the clues of all contigs to the findings of a run."""

import math
from collections.abc import Iterator

from phaser.checks.parents import Conflicts
from phaser.checks.twins import are_siblings
from phaser.data.contigs import is_x
from phaser.data.limits import USUAL_CM_PER_MB
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.family.lineage import PATERNAL
from phaser.outputs.findings.clues import Clues, PlacedAbsence
from phaser.outputs.findings.finding import Finding, Kind, length_text
from phaser.parameters import Parameters


def conclude(clues: Clues, families: list[Family], params: Parameters) -> list[Finding]:
    """By kind, and then in the order of the contigs."""
    found = [one for family in families for one in wrong_parents(clues, family, params)]
    strangers = {one.sample for one in found}
    found += [one for family in families for one in identical_people(clues, family, params)]
    found += mismatched_reads(clues)
    single_xs = {(one.sample, one.contig): one for one in clues.single_xs}
    for absence in clues.absences:
        finding = judged(absence, clues, params)
        if (absence.child, absence.contig) in single_xs:
            # A son looks like a daughter who has lost her father's X. Say the likelier thing.
            if absence.stretch.side == PATERNAL and finding.kind != Kind.ISODISOMY:
                continue
            del single_xs[absence.child, absence.contig]
        if absence.child not in strangers:
            found.append(finding)
    found += single_xs.values()
    found += [
        one for one in clues.findings if one.kind != Kind.DE_NOVO or one.sample not in strangers
    ]
    return sorted(found, key=lambda one: list(Kind).index(one.kind))


def wrong_parents(clues: Clues, family: Family, params: Parameters) -> Iterator[Finding]:
    for child, name in enumerate(family.names):
        counts = clues.conflicts.get(name, Conflicts())
        absences = [one for one in clues.absences if one.child == name]
        sides = sides_absent_everywhere(absences, clues, params)
        if sides:
            conflicting = counts.conflicting + sum(one.stretch.conflicts for one in absences)
            compared = counts.compared + sum(one.calls for one in absences)
        elif counts.are_too_many(params):
            sides, (conflicting, compared) = counts.blamed_sides(params), counts.telling(params)
        else:
            continue
        text = (
            f"{conflicting:,} of {compared:,} calls cannot come from the parents that --ped names"
        )
        parents = [family.names[family.lineage.parents[child, side]] for side in sides]
        blame = f" (they do not fit {' and '.join(parents)})" if parents else ""
        warning = (
            f"{name}: {text}{blame}, so phase and de novo flags are unreliable; check the PED, and"
            " whether samples were swapped"
        )
        if (
            any(one.stretch.is_duo for one in absences)
            and len({one.contig for one in absences}) == 1
        ):
            text += "; on one chromosome and with one parent, heterodisomy would look the same"
        for parent in parents or [None]:
            yield Finding(Kind.NOT_PARENT, name, text, parent=parent, warning=warning)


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
            compared, differing, span, same, contigs = likeness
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
            yield Finding(Kind.IDENTICAL, name, f"the same as {other_name} {text}", warning=warning)
            yield Finding(Kind.IDENTICAL, other_name, f"the same as {name} {text}")


def mismatched_reads(clues: Clues) -> Iterator[Finding]:
    for (path, name), contigs in clues.ignored_reads.items():
        fit = clues.read_fits[path, name]
        text = (
            f"those in {path.name} show one allele only at about {fit.homozygous / fit.calls:.0%}"
            f" of {fit.calls:,} heterozygous calls, and were not used on {some_of(contigs)}"
        )
        yield Finding(
            Kind.READS_MISMATCH,
            name,
            f"the reads do not fit the genotypes: {text}",
            contigs[0] if len(contigs) == 1 else None,
            warning=f"the reads of {name} do not fit the genotypes of {name}: {text}; check whether"
            " samples were swapped, and the SM of the read groups",
        )


def relative_depth(
    absence: PlacedAbsence, clues: Clues, params: Parameters
) -> tuple[float, str] | None:
    """The child's depth against the usual, and its source. The giver's shows the region's own."""

    def ratio(source: str, name: str | None) -> float:
        usual = clues.usual_depth((source, name or ""))
        inside = absence.depths.get((source, name or ""), math.nan)
        return inside / usual if usual >= params.least_usual_depth else math.nan

    for source in ("reads", "DP"):
        own, givers = ratio(source, absence.child), ratio(source, absence.giver)
        if not math.isnan(own):
            return own / givers if givers > 0 and not is_x(absence.contig) else own, source
    return None


def judged(absence: PlacedAbsence, clues: Clues, params: Parameters) -> Finding:
    stretch, giver = absence.stretch, absence.giver or "the other parent"
    text = f"{stretch.conflicts:,} calls lack an allele of {absence.absent}"
    if not (stretch.is_duo and stretch.is_heterodisomy):  # where no one call can
        text += f", {stretch.against:,} speak against"
    text += f"; {absence.heterozygous:,} of {absence.calls:,} are heterozygous"
    is_notable = stretch.core_length >= params.shortest_notable
    if stretch.is_heterodisomy:
        kind, meaning = Kind.HETERODISOMY, f"both haplotypes of {giver} (heterodisomy)"
    else:
        depth = relative_depth(absence, clues, params)
        text += f"; depth {depth[0]:.2f} of the usual, by {depth[1]}" if depth else "; no depth"
        if depth and depth[0] >= params.least_depth_of_disomy:
            kind = Kind.ISODISOMY if is_notable else Kind.UNRELIABLE
            meaning = f"one haplotype of {giver} twice (isodisomy)"
        elif not is_notable or (depth and depth[0] <= params.most_depth_of_deletion):
            kind, meaning = Kind.DELETION, "one copy only (a deletion)"
        else:
            kind = Kind.ISODISOMY_OR_DELETION
            meaning = f"one haplotype of {giver}, once or twice (a deletion, or isodisomy)"
    place = f"{absence.contig}:{absence.start:,}-{absence.end:,}"
    warning = (
        f"{absence.child} seems to have nothing from {absence.absent} on {place}"
        f" ({length_text(absence.end - absence.start + 1)}), but {meaning}; no parent of origin is"
        " given there"
    )
    return Finding(
        kind,
        absence.child,
        text,
        absence.contig,
        absence.start,
        absence.end,
        None if kind == Kind.UNRELIABLE else absence.absent,
        warning=warning if is_notable or stretch.is_heterodisomy else None,
    )
