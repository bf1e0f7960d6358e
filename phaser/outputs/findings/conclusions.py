"""From the clues of all contigs to the findings of a run."""

from collections.abc import Iterator, Mapping

from phaser.checks.contamination import Contamination
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.family.sex_linkage import lone_side
from phaser.formats.text.inheritance_bed import SIDES
from phaser.outputs.findings import mixtures, relatives
from phaser.outputs.findings.clues import Clues, PlacedAbsence
from phaser.outputs.findings.finding import Finding, Kind, length_text
from phaser.parameters import Parameters


def conclude(
    clues: Clues,
    families: list[Family],
    contaminations: Mapping[str, Contamination],
    params: Parameters,
) -> list[Finding]:
    """By kind, and then in the order of the contigs."""
    found = [one for family in families for one in relatives.wrong_parents(clues, family, params)]
    strangers = {one.sample for one in found}
    for family in families:
        twins = list(relatives.identical_people(clues, family, params))
        found += twins
        found += relatives.wrong_kinships(clues, family, {one.sample for one in twins}, params)
        found += relatives.too_many_crossovers(clues, family, params)
        found += mixtures.contaminated(family, contaminations)
    found += mismatched_reads(clues)
    # What follows is judged by the parents, and so means nothing if they are the wrong ones.
    inherited = [one for own in families for one in mixtures.heterozygous_too_often(clues, own)]
    inherited += [mixtures.judged_imbalance(one, clues, params) for one in clues.imbalances]
    single_xs = {(one.sample, one.contig): one for one in clues.single_xs}
    for absence in clues.absences:
        finding = judged(absence, clues, params)
        if (absence.child, absence.contig) in single_xs:
            # A son looks like a daughter who has lost her father's X. Say the likelier thing.
            if absence.stretch.side != lone_side(absence.contig) and finding.kind != Kind.ISODISOMY:
                continue
            del single_xs[absence.child, absence.contig]
        inherited.append(finding)
    found += [one for one in inherited if one.sample not in strangers]
    found += single_xs.values()
    found += [
        one for one in clues.findings if one.kind != Kind.DE_NOVO or one.sample not in strangers
    ]
    return sorted(found, key=lambda one: list(Kind).index(one.kind))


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
            "reads of another person: a sample swap",
            contigs[0] if len(contigs) == 1 else None,
            warning=f"the reads of {name} do not fit the genotypes of {name}: {text}; check whether"
            " samples were swapped, and the SM of the read groups",
        )


def judged(absence: PlacedAbsence, clues: Clues, params: Parameters) -> Finding:
    stretch = absence.stretch
    given, missing = SIDES[1 - stretch.side], f"{SIDES[stretch.side]} copy missing"
    text = f"{stretch.conflicts:,} calls lack an allele of {absence.absent}"
    if not (stretch.is_duo and stretch.is_heterodisomy):  # where no one call can
        text += f", {stretch.against:,} speak against"
    text += f"; {absence.heterozygous:,} of {absence.calls:,} are heterozygous"
    is_notable = stretch.core_length >= params.shortest_notable
    if stretch.is_heterodisomy:
        kind, label = Kind.HETERODISOMY, f"{given} heterodisomy"
    else:
        depth = clues.relative_depth(absence.depths, absence.child, absence.control, params)
        text += f"; depth {depth[0]:.2f} of the usual, by {depth[1]}" if depth else "; no depth"
        if depth and depth[0] >= params.least_depth_of_disomy:
            kind = Kind.ISODISOMY if is_notable else Kind.UNRELIABLE
            label = f"{given} isodisomy" if is_notable else "unreliable stretch"
        elif not is_notable or (depth and depth[0] <= params.most_depth_of_deletion):
            kind, label = Kind.DELETION, missing
        else:
            kind, label = Kind.ISODISOMY_OR_DELETION, f"{given} isodisomy, or {missing}"
    place = f"{absence.contig}:{absence.start:,}-{absence.end:,}"
    warning = (
        f"{absence.child}: {label} on {place} ({length_text(absence.end - absence.start + 1)}):"
        f" there seems to be nothing from {absence.absent}, so no parent of origin is given there"
    )
    return Finding(
        kind,
        absence.child,
        text,
        label,
        absence.contig,
        absence.start,
        absence.end,
        None if kind == Kind.UNRELIABLE else absence.absent,
        warning=warning if is_notable or stretch.is_heterodisomy else None,
    )
