"""The evidence of one family on one contig."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phaser.data.contig_group import members_of
from phaser.data.contigs import is_x
from phaser.data.sites import HET, UNKNOWN
from phaser.family.sex_linkage import XCalls
from phaser.family.uniparental import Stretch
from phaser.findings.evidence import DepthKey, Evidence, Lack
from phaser.findings.examination import Examination
from phaser.findings.finding import Finding, Kind
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.depths import stated_depths

SAMPLED_SITES = 150  # whose depth is looked up in the VCF
LEAST_DEPTHS = 5
# Bases: a woman is hardly homozygous for so long by chance.
SHORTEST_SINGLE_X = 5_000_000


def spread_out(sites: np.ndarray) -> np.ndarray:
    return sites[:: 1 + len(sites) // SAMPLED_SITES]


def typical(depths: np.ndarray) -> float | None:
    """A mean that piled-up reads do not sway. A median would be too coarse at low depth."""
    depths = depths[~np.isnan(depths)]
    if len(depths) < LEAST_DEPTHS:
        return None
    return float(np.minimum(depths, 2 * np.median(depths) + 2).mean())


@dataclass(frozen=True)
class Gatherer:
    examination: Examination
    text: ContigText

    def gather(self, evidence: Evidence, x_calls: list[XCalls]) -> None:
        found, contig = self.examination, self.text.name
        family, names = found.family, found.family.names
        evidence.lacks += map(self.lack_of, found.stretches)
        evidence.single_xs += self.single_xs(x_calls)
        for person, fit in found.read_fits.items():
            counts = {"calls": fit.calls, "homozygous": round(fit.homozygous)}
            evidence.sums["reads", names[person]].update(counts, is_judged=fit.is_own)
            if fit.is_another:
                evidence.ignored_reads[names[person]] = list(members_of(contig)[0])
                evidence.sums["ignored_reads", names[person]].update(counts)
        if is_x(contig) or len(family) == 1:
            return
        for pair in found.likenesses:
            evidence.sums["likeness", names[pair.one], names[pair.other]].update(
                compared=pair.compared,
                differing=pair.differing,
                span=pair.span,
                same=pair.compared * pair.is_same,
                contigs=1,
            )
        for child in np.flatnonzero(~family.lineage.is_founder):
            calls = np.count_nonzero(found.called.genotypes[:, child] != UNKNOWN)
            evidence.sums["autosomes", names[child]].update(calls=int(calls))
        # A contig without a stretch only helps to judge the others, and a part of it will do.
        outside = np.arange(len(found.sites))
        part = outside[len(outside) // 4 :][: 20 * SAMPLED_SITES]
        if found.stretches:
            outside = part = np.flatnonzero(~found.aside.any(axis=1))
        for key, depth in self.depths_at(outside, spread_out(part)).items():
            evidence.depths[key] = [(depth, len(outside))]

    def depths_at(self, sites: np.ndarray, sampled: np.ndarray) -> dict[DepthKey, float]:
        found, family = self.examination, self.examination.family
        stated = stated_depths(self.text, found.sites.records[sampled], family.samples)
        depths = {("DP", name): own for name, own in zip(family.samples, stated.T, strict=True)}
        for person, own in found.read_depths.items():
            depths["reads", family.names[person]] = own[sites]
        return {key: depth for key, own in depths.items() if (depth := typical(own)) is not None}

    def lack_of(self, stretch: Stretch) -> Lack:
        sites, family = self.examination.called, self.examination.family
        parents = family.lineage.parents[stretch.child]
        own = sites.genotypes[stretch.sites, stretch.child]
        inside = np.arange(stretch.first, stretch.last + 1)
        giver = parents[1 - stretch.side]
        return Lack(
            stretch,
            self.text.name,
            int(sites.positions[stretch.first]),
            int(sites.positions[stretch.last]),
            family.names[stretch.child],
            family.names[parents[stretch.side]],
            family.names[giver] if giver >= 0 else None,
            int((own != UNKNOWN).sum()),
            int((own == HET).sum()),
            self.depths_at(inside, spread_out(inside)),
        )

    def single_xs(self, x_calls: list[XCalls]) -> Iterator[Finding]:
        found, contig = self.examination, self.text.name
        for calls in x_calls:
            name = found.family.names[calls.person]
            is_long = calls.end - calls.start >= SHORTEST_SINGLE_X
            if calls.is_woman_with_one and (is_long or found.aside[:, calls.person].any()):
                evidence = (
                    f"female by --ped, but only {calls.heterozygous:,} of {calls.variants:,}"
                    f" variants on {contig} are heterozygous"
                )
                warning = (
                    f"{name} is {evidence}, as in a male, or with one X lost or doubled; check the"
                    " sexes"
                )
                yield Finding(
                    Kind.SEX, name, evidence, contig, calls.start, calls.end, warning=warning
                )


def gather_sexes(
    evidence: Evidence, names: tuple[str, ...], contig: str, x_calls: list[XCalls]
) -> None:
    for calls in x_calls:
        name = names[calls.person]
        evidence.sums["x", name].update(variants=calls.variants, heterozygous=calls.heterozygous)
        if calls.is_man_with_two:
            text = (
                f"male by --ped, but has {calls.heterozygous:,} heterozygous calls on {contig}"
                " outside the pseudoautosomal regions"
            )
            warning = (
                f"{name} is {text}, which stay unphased; check the sexes, and that the father's"
                " column comes before the mother's"
            )
            evidence.findings.append(
                Finding(Kind.SEX, name, text, contig, calls.start, calls.end, warning=warning)
            )
