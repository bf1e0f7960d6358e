"""The clues of one family on one contig."""

from collections.abc import Callable

import numpy as np

from phaser.checks.disomy import Absence
from phaser.checks.examination import Examination, covered
from phaser.checks.sexes import XCalls
from phaser.data.contigs import is_x
from phaser.data.sites import HET, UNKNOWN
from phaser.family.pedigree import Sex
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.depths import stated_depths
from phaser.outputs.family_result import FamilyResult
from phaser.outputs.findings.clues import Clues, DepthKey, PlacedAbsence
from phaser.outputs.findings.finding import Finding, Kind
from phaser.parameters import Parameters

SAMPLED_SITES = 150  # whose depth is looked up in the VCF
LEAST_DEPTHS = 5


def typical(depths: np.ndarray) -> float | None:
    """A mean that piled-up reads do not sway. A median would be too coarse at low depth."""
    depths = depths[~np.isnan(depths)]
    if len(depths) < LEAST_DEPTHS:
        return None
    return float(np.minimum(depths, 2 * np.median(depths) + 2).mean())


def family_clues(
    result: FamilyResult, found: Examination, read_depths: dict[str, np.ndarray], text: ContigText
) -> Clues:
    """`read_depths[sample][site]` are NaN where the reads were not asked."""
    family, sites, names = result.family, result.sites, result.family.names
    is_small = ~result.variants.is_large[sites.records]

    def depths_at(own: np.ndarray) -> dict[DepthKey, float]:
        sampled = sites.records[own[:: 1 + len(own) // SAMPLED_SITES]]
        stated = stated_depths(text, sampled, family.samples).T
        depths = {("DP", name): one for name, one in zip(family.samples, stated, strict=True)}
        depths |= {("reads", name): one[own] for name, one in read_depths.items()}
        return {key: depth for key, one in depths.items() if (depth := typical(one)) is not None}

    clues = Clues(absences=[placed(one, result, is_small, depths_at) for one in found.absences])
    if is_x(text.name) or len(family) == 1:
        return clues
    for (one, other), likeness in found.likenesses.items():
        clues.likenesses[names[one], names[other]] = likeness
    for child in np.flatnonzero(~family.lineage.is_founder):
        called = is_small & (sites.genotypes[:, child] != UNKNOWN)
        clues.autosomal_calls[names[child]] = int(called.sum())
    outside = np.flatnonzero(is_small & ~covered(found.absences, sites.genotypes.shape).any(axis=1))
    clues.depths.update({key: [(one, len(outside))] for key, one in depths_at(outside).items()})
    return clues


def placed(
    stretch: Absence,
    result: FamilyResult,
    is_small: np.ndarray,
    depths_at: Callable[[np.ndarray], dict[DepthKey, float]],
) -> PlacedAbsence:
    sites, family = result.sites, result.family
    inside = stretch.first + np.flatnonzero(is_small[stretch.sites])
    parents, own = family.lineage.parents[stretch.child], sites.genotypes[inside, stretch.child]
    giver = parents[1 - stretch.side]
    return PlacedAbsence(
        stretch,
        result.variants.contig,
        int(sites.positions[stretch.first]),
        int(sites.positions[stretch.last]),
        family.names[stretch.child],
        family.names[parents[stretch.side]],
        family.names[giver] if giver >= 0 else None,
        int((own != UNKNOWN).sum()),
        int((own == HET).sum()),
        depths_at(inside),
    )


def sex_clues(result: FamilyResult, x_calls: list[XCalls], params: Parameters) -> Clues:
    clues, contig = Clues(), result.variants.contig
    for calls in x_calls:
        name, place = result.family.names[calls.person], (contig, calls.start, calls.end)
        clues.x_calls[name] = [calls]
        if calls.sex == Sex.MALE and calls.shows_two:
            text = (
                f"male by --ped, but has {calls.heterozygous:,} heterozygous calls on {contig}"
                " outside the pseudoautosomal regions"
            )
            warning = (
                f"{name} is {text}, which stay unphased; check the sexes, and that the father's"
                " column comes before the mother's"
            )
            clues.findings.append(Finding(Kind.SEX, name, text, *place, warning=warning))
        is_telling = calls.end - calls.start >= params.shortest_single_x
        is_telling |= any(one.child == calls.person for one in result.absences)
        if calls.sex == Sex.FEMALE and calls.shows_one and is_telling:
            text = (
                f"female by --ped, but only {calls.heterozygous:,} of {calls.variants:,}"
                f" variants on {contig} are heterozygous"
            )
            warning = (
                f"{name} is {text}, as in a male, or with one X lost or doubled; check the sexes"
            )
            clues.single_xs.append(Finding(Kind.SEX, name, text, *place, warning=warning))
    return clues
