"""The findings that a phased contig holds: de novo variants, and unreliable stretches."""

from collections.abc import Iterator

import numpy as np

from phaser.data.outcome import Reason
from phaser.data.sites import HET, HOM_ALT, UNKNOWN
from phaser.family.lineage import MATERNAL, PATERNAL
from phaser.family.mendel import conflicts
from phaser.family.sex_linkage import only_side
from phaser.formats.text.inheritance_bed import SIDES
from phaser.outputs.family_result import FamilyResult
from phaser.outputs.findings.finding import PARENTS, Finding, Kind
from phaser.parameters import Parameters

LONGEST_ALLELE = 20  # that is spelled out


def de_novo_findings(result: FamilyResult, params: Parameters) -> Iterator[Finding]:
    family, variants, sites = result.family, result.variants, result.sites
    listed = result.outcome.verdicts.de_novo & family.written & sites.has_call
    for site, person in np.argwhere(listed).tolist():
        record, parents = sites.records[site], family.lineage.parents[person].tolist()
        paternal = chance_of_father(result, site, person)
        side, chance = (PATERNAL, paternal) if paternal > 0.5 else (MATERNAL, 1 - paternal)
        is_placed = chance >= 1 - params.origin_doubt and parents[side] >= 0
        _, _, position, ref, alt, _ = result.describe_call(site, person)
        people = [("", person), *zip((f"{one} " for one in PARENTS), parents, strict=True)]
        calls = ", ".join(role + call_text(result, record, one) for role, one in people if one >= 0)
        origin = "" if is_placed else "; nothing links it firmly to either parent"
        if not is_placed and chance >= 0.6:
            origin = f"; from the {PARENTS[side]} with a chance of only {chance:.2f}"
        start, probability = (
            int(str(position)),
            float(result.outcome.verdicts.mutations[site, person]),
        )
        yield Finding(
            Kind.DE_NOVO,
            family.names[person],
            f"{shortened(str(ref))}>{shortened(str(alt))}: {calls}{origin}",
            "de novo variant" + f" on the {SIDES[side]} haplotype" * is_placed,
            variants.contig,
            start,
            start + len(str(ref)) - 1,
            family.names[parents[side]] if is_placed else None,
            chance if is_placed else None,
            probability=None if np.isnan(probability) else probability,
        )


def chance_of_father(result: FamilyResult, site: int, person: int) -> float:
    """That the new allele lies on the haplotype from the father."""
    sites, side = result.sites, only_side(result.variants.contig)
    side = result.family.lineage.lone_side if side is None and sites.haploid[site, person] else side
    if side is not None:
        return float(side == PATERNAL)
    chance = float(result.outcome.verdicts.paternal[site, person])
    parents = result.family.lineage.parents[person]
    is_loss = (sites.genotypes[site, parents[parents >= 0]] == HOM_ALT).any()
    return 1 - chance if is_loss else chance


def call_text(result: FamilyResult, record: int, person: int) -> str:
    alleles = sorted(one for one in result.variants.calls[record, person].tolist() if one >= 0)
    quality = result.variants.qualities[record, person, 0]
    ref, alt, _ = result.variants.depths[record, person]
    stated = [f"GQ {quality:.0f}"] * (not np.isnan(quality)) + [f"AD {ref},{alt}"] * bool(
        ref or alt
    )
    return ("/".join(map(str, alleles)) or "no call") + f" ({', '.join(stated)})" * bool(
        stated and alleles
    )


def shortened(alleles: str) -> str:
    return ",".join(
        one if len(one) <= LONGEST_ALLELE else f"[{len(one)} bases]" for one in alleles.split(",")
    )


def unreliable_findings(result: FamilyResult, params: Parameters) -> Iterator[Finding]:
    family, sites, verdicts = result.family, result.sites, result.outcome.verdicts
    unreliable = verdicts.reasons == Reason.UNRELIABLE_STRETCH
    if not unreliable.any():
        return
    in_conflict = conflicts(family.lineage, sites.genotypes, sites.haploid)
    for person in np.flatnonzero(family.written).tolist():
        marked = np.flatnonzero(unreliable[:, person] & (sites.genotypes[:, person] != UNKNOWN))
        parted = (np.diff(marked) > 1) & (
            np.diff(sites.positions[marked]) > params.unreliable_length / 10
        )
        for run in np.split(marked, np.flatnonzero(parted) + 1) if len(marked) else ():
            is_misread = verdicts.misread[run, person].any()
            cause = (
                "the reads fit no two haplotypes, as in a collapsed duplication"
                if is_misread
                else "the calls fit no inheritance"
            )
            yield Finding(
                Kind.UNRELIABLE,
                family.names[person],
                f"{cause}: {len(run):,} sites, {(sites.genotypes[run, person] == HET).sum():,}"
                f" heterozygous, {in_conflict[run].any(axis=1).sum():,} with a Mendelian conflict",
                "unreliable stretch",
                result.variants.contig,
                *sites.positions[run[[0, -1]]].tolist(),
            )
