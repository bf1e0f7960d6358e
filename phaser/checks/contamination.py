"""Whether some of a sample's reads are a relative's, or a stranger's.

Errors put stray reads on all homozygous sites alike. Another person's reads put more where that
person has the other allele, and only this contrast counts: so it takes a relative's calls.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phaser.data.sites import HOM_ALT, HOM_REF, UNKNOWN
from phaser.family.families import Family
from phaser.family.mendel import distinct_rows
from phaser.model.allele_depths import DOSAGES, bounded_depths, mixed_likelihoods
from phaser.parameters import Parameters

ROUNDS, LEAST_TILES = 30, 20


class Look(NamedTuple):
    """At some of a family's bi-allelic SNVs."""

    genotypes: np.ndarray  # [site, person]
    depths: np.ndarray  # [site, person, (REF, ALT)]
    places: np.ndarray  # [site, (contig, tile)]: numbers


class Contamination(NamedTuple):
    source: int | None  # a member of the family, or a stranger
    fraction: float
    is_found: bool
    least_seen: float  # the fraction of a stranger's that would have been found
    fit: float  # the log likelihood


def source_genotypes(
    family: Family, genotypes: np.ndarray, person: int, source: int | None
) -> np.ndarray:
    """[site, the person's genotype, the source's]: chances of the latter.

    A stranger's go by how many of the founders' haplotypes have the variant. The person's own call
    is not used, for it depends on the reads that are to be judged.
    """
    founders = family.lineage.is_founder
    among = (founders if family.observed[founders].all() else family.observed) & (
        np.arange(len(family)) != person
    )
    others = genotypes[:, among]
    share = others.clip(0).sum(axis=1) / np.maximum(2 * (others != UNKNOWN).sum(axis=1), 1)
    haplotypes, own = family.lineage.founder_haplotypes, 2 * founders[person]
    carriers = share[:, None] * (haplotypes - own) + DOSAGES * own
    shares = np.maximum(carriers, 0.5) / (haplotypes + 1)
    chances = np.stack([(1 - shares) ** 2, 2 * shares * (1 - shares), shares**2], axis=2)
    if source is None:
        return chances
    called = genotypes[:, source, None, None]
    return np.where(called == UNKNOWN, chances, called == np.arange(3))


def contaminations_of(family: Family, look: Look, params: Parameters) -> dict[str, Contamination]:
    """Of those who can be judged. If not even one looks clean, the fault lies with the region."""
    fits = {
        name: contamination_of(family, person, look, params)
        for person, name in enumerate(family.names)
    }
    judged = {name: fit for name, fit in fits.items() if fit}
    is_hopeless = all(one.fraction > 2 * params.least_contamination for one in judged.values())
    return {} if is_hopeless and len(judged) > 1 else judged


def contamination_of(
    family: Family, person: int, look: Look, params: Parameters
) -> Contamination | None:
    """By the source that fits best. None if the depths can tell nothing."""
    relatives = [one for one in np.flatnonzero(family.observed).tolist() if one != person]
    # A record that no relative has may be there just because of its stray reads.
    kept = look.depths[:, person].any(axis=1) & (look.genotypes[:, relatives] > 0).any(axis=1)
    # Joint calls from gVCFs state no stray reads at 0/0, and then only 1/1 tells.
    called, counts = look.genotypes[:, person], look.depths[:, person]
    has_strays = counts[called == HOM_REF, 1].sum() >= counts[called == HOM_ALT, 0].sum() / 5
    genotypes, depths, places = (one[kept & (has_strays | (called != HOM_REF))] for one in look)
    tiles, contigs = distinct_rows(places)[1], np.unique(places[:, 0], return_inverse=True)[1]
    own = bounded_depths(depths[:, person], params)
    if tiles.max(initial=0) < LEAST_TILES or np.median(own.sum(1)) < params.least_depth_of_mixture:
        return None
    patterns, heard = distinct_rows(genotypes[:, relatives])[1], np.array([[has_strays], [True]])
    strays = Strays(own, heard, patterns, tiles, contigs, params)
    fits = [
        strays.fit(source, source_genotypes(family, genotypes, person, source))
        for source in (None, *relatives)
    ]
    best = max(fits, key=lambda one: one.fit)._replace(least_seen=fits[0].least_seen)
    return best if best.fraction <= params.most_contamination else None


@dataclass(frozen=True)
class Strays:
    """One person's reads, of which some may be another's."""

    depths: np.ndarray  # [site, (REF, ALT)]
    heard: np.ndarray  # bool [(0/0, 1/1), 1]: whether such sites count
    patterns: np.ndarray  # [site]: a number for the relatives' genotypes,
    tiles: np.ndarray  # for its tile,
    contigs: np.ndarray  # and for its contig
    params: Parameters

    def fit(self, source: int | None, chances: np.ndarray) -> Contamination:
        """By expectation-maximisation, since contamination makes homozygous calls heterozygous."""
        params, totals = self.params, self.depths.sum(axis=1)
        strays = self.depths[:, ::-1, None] / totals[:, None, None]  # [site, (0/0, 1/1), 1]
        others = np.abs(DOSAGES - [[0], [1]])  # [(0/0, 1/1), the source's genotype]
        foreseen = (chances[:, ::2] * others).sum(axis=2, keepdims=True)
        fraction, errors = params.least_contamination, np.full(2, params.misread_share)
        common = np.ones(1) / 3  # each genotype, with the site's pattern
        for _ in range(ROUNDS):
            fits = mixed_likelihoods(self.depths, fraction, errors, 0) * chances * common[..., None]
            likelihoods = fits.sum(axis=(1, 2)) + params.odd_sites / (totals + 1)
            fits /= likelihoods[:, None, None]
            counts = np.stack([np.bincount(self.patterns, one) for one in fits.sum(2).T], 1) + 0.1
            common = (counts / counts.sum(axis=1, keepdims=True))[self.patterns]
            weights, before = fits[:, ::2] * totals[:, None, None] * self.heard + 1e-12, fraction
            # Noisy sites mimic a source, but not the alleles that are foreseen for it.
            slope, _, pulls, least_error = regression(strays, foreseen, weights.sum(2)[..., None])
            # The sites of a tile share their reads and their artefacts.
            error = float(np.hypot(np.linalg.norm(np.bincount(self.tiles, pulls)), least_error))
            if slope < params.significance / 2 * error:
                fraction = max(slope, 0)
                break
            fraction, intercepts, *_ = regression(strays, others, weights)
            fraction, errors = (
                min(max(fraction, 0), 0.5),
                intercepts.clip(params.misread_share / 5, 0.1),
            )
            if abs(fraction - before) < 0.001:
                break
        elsewhere = self.contigs != np.bincount(self.contigs, pulls).argmax()
        if elsewhere.mean() > 1 / 3:
            rest = (one[elsewhere] for one in (strays, foreseen, weights.sum(2)[..., None]))
            fraction *= regression(*rest)[0] > slope / 3  # or it lies on one, as a mosaic does
        is_found = slope >= params.significance * error and fraction >= params.least_contamination
        least = max(params.significance * error, params.least_contamination)
        return Contamination(source, fraction, is_found, least, float(np.log(likelihoods).sum()))


def regression(
    strays: np.ndarray, others: np.ndarray, weights: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, float]:
    """The slope; an intercept for each genotype; each site's pull on the slope, and one read's."""
    sums = weights.sum(axis=(0, 2))[:, None]
    stray, other = ((one * weights).sum(axis=(0, 2))[:, None] / sums for one in (strays, others))
    contrast = weights * (others - other)
    spread = (contrast * (others - other)).sum() + 1e-9
    slope = float((contrast * strays).sum() / spread)
    residuals = (contrast * (strays - stray - slope * (others - other))).sum(axis=(1, 2))
    return slope, (stray - slope * other).ravel(), residuals / spread, 1 / spread
