"""The findings that a phased contig holds: de novo variants, and unreliable stretches."""

from collections.abc import Iterator

import numpy as np

from phaser.data.outcome import Reason
from phaser.data.sites import HET, HOM_ALT, UNKNOWN
from phaser.family.lineage import MATERNAL, PATERNAL
from phaser.family.mendel import conflicts
from phaser.family.sex_linkage import only_side
from phaser.findings.finding import Finding, Kind
from phaser.model.constants import ORIGIN_DOUBT, UNRELIABLE_LENGTH
from phaser.reports.lists import Report

PARENTS = ("father", "mother")
LONGEST_ALLELE = 20  # that is spelled out


def de_novo_findings(report: Report) -> Iterator[Finding]:
    family, variants, sites = report.family, report.variants, report.sites
    listed = report.outcome.de_novo & family.written & sites.has_call
    for site, person in np.argwhere(listed).tolist():
        record, parents = sites.records[site], family.lineage.parents[person].tolist()
        paternal = chance_of_father(report, site, person)
        side, chance = (PATERNAL, paternal) if paternal > 0.5 else (MATERNAL, 1 - paternal)
        is_placed = chance >= 1 - ORIGIN_DOUBT and parents[side] >= 0
        _, _, position, ref, alt, _ = report.describe_call(site, person)
        people = [("", person), *zip((f"{one} " for one in PARENTS), parents, strict=True)]
        calls = ", ".join(role + call_text(report, record, one) for role, one in people if one >= 0)
        origin = "" if is_placed else "; nothing links it firmly to either parent"
        if not is_placed and chance >= 0.6:
            origin = f"; from the {PARENTS[side]} with a chance of only {chance:.2f}"
        start = int(str(position))
        yield Finding(
            Kind.DE_NOVO,
            family.names[person],
            f"{shortened(str(ref))}>{shortened(str(alt))}: {calls}{origin}",
            variants.contig,
            start,
            start + len(str(ref)) - 1,
            family.names[parents[side]] if is_placed else None,
            chance if is_placed else None,
        )


def chance_of_father(report: Report, site: int, person: int) -> float:
    """That the new allele lies on the haplotype from the father."""
    sites, side = report.sites, only_side(report.variants.contig)
    if side is not None or sites.haploid[site, person]:
        return float(side == PATERNAL)
    assert report.outcome.paternal is not None
    chance = float(report.outcome.paternal[site, person])
    parents = report.family.lineage.parents[person]
    is_loss = (sites.genotypes[site, parents[parents >= 0]] == HOM_ALT).any()
    return 1 - chance if is_loss else chance


def call_text(report: Report, record: int, person: int) -> str:
    alleles = sorted(one for one in report.variants.calls[record, person].tolist() if one >= 0)
    quality = report.variants.qualities[record, person, 0]
    stated = "" if np.isnan(quality) or not alleles else f" (GQ {quality:.0f})"
    return ("/".join(map(str, alleles)) or "no call") + stated


def shortened(alleles: str) -> str:
    return ",".join(
        one if len(one) <= LONGEST_ALLELE else f"[{len(one)} bases]" for one in alleles.split(",")
    )


def unreliable_findings(report: Report) -> Iterator[Finding]:
    family, sites, outcome = report.family, report.sites, report.outcome
    unreliable = outcome.reasons == Reason.UNRELIABLE_STRETCH
    if not unreliable.any():
        return
    in_conflict = conflicts(family.lineage, sites.genotypes, sites.haploid)
    for person in np.flatnonzero(family.written).tolist():
        marked = np.flatnonzero(unreliable[:, person] & (sites.genotypes[:, person] != UNKNOWN))
        parted = (np.diff(marked) > 1) & (np.diff(sites.positions[marked]) > UNRELIABLE_LENGTH / 10)
        for run in np.split(marked, np.flatnonzero(parted) + 1) if len(marked) else ():
            is_misread = outcome.misread is not None and outcome.misread[run, person].any()
            cause = (
                "the reads are piled up, or fit no two haplotypes"
                if is_misread
                else "the calls fit no inheritance"
            )
            yield Finding(
                Kind.UNRELIABLE,
                family.names[person],
                f"{cause}: {len(run):,} sites, {(sites.genotypes[run, person] == HET).sum():,}"
                f" heterozygous, {in_conflict[run].any(axis=1).sum():,} with a Mendelian conflict",
                report.variants.contig,
                *sites.positions[run[[0, -1]]].tolist(),
            )
