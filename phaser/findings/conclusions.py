"""From the evidence of all contigs to the findings of a run."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from phaser.data.contigs import is_x
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.family.lineage import PATERNAL
from phaser.family.twins import LEAST_SITES, LEAST_SPAN, MOST_DIFFERING, are_siblings
from phaser.findings.evidence import Evidence, Lack
from phaser.findings.finding import Finding, Kind, length_text
from phaser.reports.pedigree_check import blamed_sides, is_stranger, telling_counts

# Of the usual depth: a deletion has half, and a disomy all. In between, nothing is said.
MOST_DEPTH_OF_DELETION, LEAST_DEPTH_OF_DISOMY = 0.7, 0.8
LEAST_USUAL_DEPTH = 4
# Bases. Everyone has shorter deletions, and so they draw no warning; disomies are longer.
SHORTEST_NOTABLE = 100_000
# Heterodisomy on so many chromosomes, or of so much of the run, is a wrong sample.
MANY_CONTIGS, MOST_OF_THE_RUN = 3, 0.75
MORGANS_A_BASE = 1.26e-8

Conflicts = Mapping[str, Counter[str]]


def conclude(evidence: Evidence, families: list[Family], conflicts: Conflicts) -> list[Finding]:
    """By kind, and then in the order of the contigs."""
    found = [one for family in families for one in wrong_parents(evidence, family, conflicts)]
    strangers = {one.sample for one in found}
    found += [one for family in families for one in identical_people(evidence, family)]
    found += mismatched_reads(evidence)
    single_xs = {(one.sample, one.contig): one for one in evidence.single_xs}
    for lack in evidence.lacks:
        finding = judged(lack, evidence)
        if (lack.child, lack.contig) in single_xs:
            # A son looks like a daughter who has lost her father's X. Say the likelier thing.
            if lack.stretch.side == PATERNAL and finding.kind != Kind.ISODISOMY:
                continue
            del single_xs[lack.child, lack.contig]
        if lack.child not in strangers:
            found.append(finding)
    found += single_xs.values()
    found += [
        one for one in evidence.findings if one.kind != Kind.DE_NOVO or one.sample not in strangers
    ]
    return sorted(found, key=lambda one: list(Kind).index(one.kind))


def wrong_parents(evidence: Evidence, family: Family, conflicts: Conflicts) -> Iterator[Finding]:
    for child, name in enumerate(family.names):
        counts = Counter(conflicts.get(name, ()))
        lacks = [one for one in evidence.lacks if one.child == name]
        sides = sides_absent_everywhere(lacks, evidence)
        if sides:
            conflicting = counts["conflicting"] + sum(one.stretch.conflicts for one in lacks)
            compared = counts["compared"] + sum(one.calls for one in lacks)
        elif is_stranger(counts):
            sides, (conflicting, compared) = blamed_sides(counts), telling_counts(counts)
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
        if any(one.stretch.is_duo for one in lacks) and len({one.contig for one in lacks}) == 1:
            text += "; on one chromosome and with one parent, heterodisomy would look the same"
        for parent in parents or [None]:
            yield Finding(Kind.NOT_PARENT, name, text, parent=parent, warning=warning)


def sides_absent_everywhere(lacks: list[Lack], evidence: Evidence) -> list[int]:
    sides = []
    for side in range(2):
        own = [one for one in lacks if one.stretch.side == side and one.stretch.is_heterodisomy]
        if not own:
            continue
        contigs, calls = len({one.contig for one in own}), sum(one.calls for one in own)
        is_most = 0 < MOST_OF_THE_RUN * evidence.sums["autosomes", own[0].child]["calls"] < calls
        if contigs >= MANY_CONTIGS or (is_most and (contigs > 1 or own[0].stretch.is_duo)):
            sides.append(side)
    return sides


def identical_people(evidence: Evidence, family: Family) -> Iterator[Finding]:
    parents = family.lineage.parents
    for one, name in enumerate(family.names):
        for other, other_name in enumerate(family.names):
            counts = evidence.sums.get(("likeness", name, other_name), Counter())
            compared, differing, span = counts["compared"], counts["differing"], counts["span"]
            if compared < LEAST_SITES or span < LEAST_SPAN:
                continue
            if differing > MOST_DIFFERING * compared or counts["same"] < MOST_OF_THE_RUN * compared:
                continue
            if counts["contigs"] == 1 and (one in parents[other] or other in parents[one]):
                continue  # a heterodisomy, for all that this run can tell
            text = f"at all but {differing:,} of {compared:,} sites, over {length_text(span)}"
            meaning = "one sample was given twice, unless they are identical twins"
            if are_siblings(family.lineage, one, other):
                meaning = "identical twins, or one sample given twice, count as one meiosis"
                # They must share both haplotypes, and have no crossover in four meioses.
                chance = 0.25 ** counts["contigs"] * math.exp(-4 * span * MORGANS_A_BASE)
                if chance >= 0.001:
                    text += f"; on so little, so are {chance:.1%} of ordinary siblings"
            warning = f"{name} and {other_name} are identical {text}; {meaning}"
            yield Finding(Kind.IDENTICAL, name, f"the same as {other_name} {text}", warning=warning)
            yield Finding(Kind.IDENTICAL, other_name, f"the same as {name} {text}")


def mismatched_reads(evidence: Evidence) -> Iterator[Finding]:
    for name, contigs in evidence.ignored_reads.items():
        counts = evidence.sums["ignored_reads", name]
        text = (
            f"they show one allele only at about {counts['homozygous'] / counts['calls']:.0%} of"
            f" {counts['calls']:,} heterozygous calls, and were not used on {some_of(contigs)}"
        )
        yield Finding(
            Kind.READS_MISMATCH,
            name,
            f"the reads do not fit the genotypes: {text}",
            contigs[0] if len(contigs) == 1 else None,
            warning=f"the reads of {name} do not fit the genotypes of {name}: {text}; check whether"
            " samples were swapped, and the SM of the read groups",
        )


def relative_depth(lack: Lack, evidence: Evidence) -> tuple[float, str] | None:
    """The child's depth against the usual, and its source. The giver's shows the region's own."""

    def ratio(source: str, name: str | None) -> float:
        usual = evidence.usual_depth((source, name or ""))
        inside = lack.depths.get((source, name or ""), math.nan)
        return inside / usual if usual >= LEAST_USUAL_DEPTH else math.nan

    for source in ("reads", "DP"):
        own, givers = ratio(source, lack.child), ratio(source, lack.giver)
        if not math.isnan(own):
            return own / givers if givers > 0 and not is_x(lack.contig) else own, source
    return None


def judged(lack: Lack, evidence: Evidence) -> Finding:
    stretch, giver = lack.stretch, lack.giver or "the other parent"
    text = f"{stretch.conflicts:,} calls lack an allele of {lack.absent}"
    if not (stretch.is_duo and stretch.is_heterodisomy):  # where no one call can
        text += f", {stretch.against:,} speak against"
    text += f"; {lack.heterozygous:,} of {lack.calls:,} are heterozygous"
    is_notable = stretch.core_length >= SHORTEST_NOTABLE
    if stretch.is_heterodisomy:
        kind, meaning = Kind.HETERODISOMY, f"both haplotypes of {giver} (heterodisomy)"
    else:
        depth = relative_depth(lack, evidence)
        text += f"; depth {depth[0]:.2f} of the usual, by {depth[1]}" if depth else "; no depth"
        if depth and depth[0] >= LEAST_DEPTH_OF_DISOMY:
            kind = Kind.ISODISOMY if is_notable else Kind.UNRELIABLE
            meaning = f"one haplotype of {giver} twice (isodisomy)"
        elif not is_notable or (depth and depth[0] <= MOST_DEPTH_OF_DELETION):
            kind, meaning = Kind.DELETION, "one copy only (a deletion)"
        else:
            kind = Kind.ISODISOMY_OR_DELETION
            meaning = f"one haplotype of {giver}, once or twice (a deletion, or isodisomy)"
    warning = (
        f"{lack.child} seems to have nothing from {lack.absent} on {lack.contig}:{lack.start:,}-"
        f"{lack.end:,} ({length_text(lack.end - lack.start + 1)}), but {meaning}; no parent of"
        " origin is given there"
    )
    return Finding(
        kind,
        lack.child,
        text,
        lack.contig,
        lack.start,
        lack.end,
        None if kind == Kind.UNRELIABLE else lack.absent,
        warning=warning if is_notable or stretch.is_heterodisomy else None,
    )
