"""The findings of allele depths: contamination, trisomies and mosaics."""

from collections.abc import Iterator, Mapping

from phaser.checks.contamination import Contamination
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.formats.text.inheritance_bed import SIDES
from phaser.outputs.findings.clues import Clues, PlacedImbalance
from phaser.outputs.findings.finding import Finding, Kind
from phaser.parameters import Parameters

ALLOWED_FOR = "calls that this could explain are phased with less confidence, or not at all"


def contaminated(family: Family, found: Mapping[str, Contamination]) -> Iterator[Finding]:
    for person, name in enumerate(family.names):
        if not (name in found and found[name].is_found):
            continue
        source, fraction, *_ = found[name]
        parents, parent = family.lineage.parents[person].tolist(), None
        whose = "someone outside the family" if source is None else family.names[source]
        label = f"contamination by {whose}"
        if source in parents:
            label, parent = f"{SIDES[parents.index(source)]} contamination", whose
        text = f"about {fraction:.0%} of the reads are from {whose}, by those at homozygous sites"
        warning = f"{name}: {label}: {text}; {ALLOWED_FOR}"
        yield Finding(
            Kind.CONTAMINATION, name, text, label, parent=parent, warning=warning, fraction=fraction
        )


def heterozygous_too_often(clues: Clues, family: Family) -> Iterator[Finding]:
    """Without depths, the contigs that it shows on are all that tells the causes apart."""
    for person, name in enumerate(family.names):
        if not (found := clues.excesses.get(name)):
            continue
        contigs, sides = list(dict(found)), {one.side for _, one in found}
        side, share = min(sides), sum(one.share for _, one in found) / len(found)
        parent = family.names[family.lineage.parents[person, side]] if len(sides) == 1 else None
        text = (
            f"{share:.0%} of the calls on {some_of(contigs)} are heterozygous where just"
            f" {parent or 'one parent'} is, and half should be"
        )
        is_trisomy = len(contigs) == 1 and parent is not None and share > 0.9
        kind, whose = Kind.TRISOMY if is_trisomy else Kind.CONTAMINATION, f"{SIDES[side]} "
        label = f"possible {whose * bool(parent)}{kind.value}"
        warning = f"{name}: {label}: {text}; give calls with AD, or the reads, to measure it"
        contig = contigs[0] if len(contigs) == 1 else None
        yield Finding(kind, name, text, label, contig, parent=parent, warning=warning)


def judged_imbalance(placed: PlacedImbalance, clues: Clues, params: Parameters) -> Finding:
    """One share of the alleles fits a loss, a disomy or a gain; each has another depth."""
    one, share = placed.imbalance, placed.imbalance.share
    whose, other = SIDES[one.side], SIDES[1 - one.side]
    text = f"{whose} alleles have {share:.1%} of the reads at {one.calls:,} heterozygous calls"
    # The depth that each would have, and its share of the cells.
    loss, disomy = (0.5 / share, 2 - 1 / share), (1, 2 * share - 1)
    gain = 0.5 / (1 - share), (2 * share - 1) / (1 - share)
    contigs = {other.contig for other in clues.imbalances if other.child == placed.child}
    searched = max(
        params.most_of_the_run * clues.weighed_contigs.get(placed.child, 0), params.many_contigs
    )
    is_everywhere = len(contigs) >= searched  # so that no depth is the usual one
    depth = (
        None
        if is_everywhere
        else clues.relative_depth(placed.depths, placed.child, placed.control, params)
    )
    text += f"; depth {depth[0]:.2f} of the usual, by {depth[1]}" if depth else "; no depth"
    event = min(loss, disomy, gain, key=lambda own: abs(own[0] - depth[0])) if depth else None
    # With one parent's calls, a third haplotype of the other passes for the wrong parent's.
    is_named = one.has_both is not None or event is loss
    whose = f"{whose} " * is_named
    kind, fraction = Kind.MOSAIC, min(event[1], 1) if event else None
    is_whole = max(gain[1], 2 * (depth[0] - 1) if depth else 0) >= params.least_trisomy
    if is_whole and (event is gain or (event is None and gain[1] < 2 - params.least_trisomy)):
        copies = {True: ", both homologues", False: ", one homologue twice", None: ""}
        kind, label, fraction = Kind.TRISOMY, f"{whose}trisomy{copies[one.has_both]}", None
    elif event is loss:
        label = f"mosaic loss of the {other} copy"
    elif event:
        label = f"mosaic {whose}{'disomy' if event is disomy else 'gain'}"
    else:
        label = f"mosaic {whose}gain or disomy, or loss of the other copy"
    if is_everywhere:
        cause = "triploidy, or " * (kind is Kind.TRISOMY)
        label = f"{whose}{cause}genome-wide mosaic disomy"
    cells = f", in about {fraction:.0%} of the cells" if fraction else ""
    place = f"{placed.contig}:{one.start:,}-{one.end:,}"
    return Finding(
        kind,
        placed.child,
        text,
        label,
        placed.contig,
        one.start,
        one.end,
        placed.parent if is_named else None,
        warning=f"{placed.child}: {label} on {place}{cells}; {ALLOWED_FOR}",
        fraction=fraction,
        profile=one.profile,
    )
