"""Stretches in which a child has more of one parent's alleles: trisomies and mosaics.

Where a parent is homozygous and the child is not, it is known which allele came from that parent.
So each site's deviation from an even split has a sign, and they add up.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import are_opposite
from phaser.data.phred import NATS
from phaser.data.runs import best_runs
from phaser.data.sites import HET, HOM_ALT, HOM_REF, UNKNOWN
from phaser.model.allele_depths import bounded_depths
from phaser.parameters import Parameters

LEAST_WINDOWS = 8
MEDIAN_SQUARE = 0.455  # of a standard normal


class Imbalance(NamedTuple):
    child: int
    side: int  # of the parent whose alleles are in excess
    start: int  # positions
    end: int
    share: float  # of the reads
    calls: int
    has_both: bool | None  # of that parent's haplotypes; None without both parents' calls
    profile: np.ndarray  # [(position, share), window], along the whole contig


class Excess(NamedTuple):
    """Of a child's heterozygous calls, at the sites where just one parent is heterozygous."""

    child: int
    side: int
    share: float


@dataclass(frozen=True)
class Balance:
    """One child's SNVs on a contig, and one parent's. Arrays are [site]."""

    child: int
    side: int
    positions: np.ndarray
    own: np.ndarray  # the genotypes of the child,
    parent: np.ndarray  # of that parent,
    other: np.ndarray  # and of the other
    depths: np.ndarray  # [site, (REF, ALT)]: the child's
    params: Parameters

    @cached_property
    def is_duo(self) -> bool:
        return bool((self.other == UNKNOWN).all())

    @cached_property
    def telling(self) -> np.ndarray:
        is_homozygous = (self.parent == HOM_REF) | (self.parent == HOM_ALT)
        is_known = (self.own == HET) & is_homozygous & (self.other != self.parent)
        # In most of the cells a mosaic is called homozygous, but there the parents say otherwise.
        is_known |= are_opposite(self.parent, self.other) & (self.own != UNKNOWN)
        return np.flatnonzero(is_known & ((self.depths[:, 0] > 0) | (self.depths[:, 1] > 0)))

    @cached_property
    def windows(self) -> tuple[np.ndarray, np.ndarray]:
        """The starts of those with telling sites, and each such site's."""
        size = self.params.balance_window
        numbers, of_sites = np.unique(self.positions[self.telling] // size, return_inverse=True)
        return numbers * size, of_sites

    def sums(self, weights: np.ndarray | float = 1.0) -> np.ndarray:
        """[(the parent's allele, either), window, which allele the parent has]: reads."""
        depths = bounded_depths(self.depths[self.telling], self.params)
        alleles, size = self.parent[self.telling] // 2, 2 * len(self.windows[0])
        counts = depths[np.arange(len(depths)), alleles], depths[:, 0] + depths[:, 1]
        cells = 2 * self.windows[1] + alleles
        return np.reshape([np.bincount(cells, one * weights, size) for one in counts], (2, -1, 2))

    def imbalances(self, allowance: float) -> Iterator[Imbalance]:
        """Beyond the share by which a contamination may have shifted all."""
        params, starts = self.params, self.windows[0]
        given, totals = self.sums()
        # Reads favour REF, whichever parent it is from.
        by_allele = (given.sum(axis=0) + 1) / (totals.sum(axis=0) + 2)
        sizes = totals.sum(axis=1)
        excess = (given - totals * (0.5 + by_allele - by_allele.mean())).sum(axis=1) / sizes
        steps = np.diff(excess) ** 2 / (0.25 / sizes[1:] + 0.25 / sizes[:-1])
        variance = 0.25 * max(np.median(steps) / MEDIAN_SQUARE, 1)  # of one read

        def runs(deviation: float, among: slice) -> Iterator[slice]:
            evidence = deviation * (excess - deviation / 2) * sizes / variance / NATS
            own = evidence[among].clip(-params.most_evidence_of_site, params.most_evidence_of_site)
            for first, last in best_runs(own.clip(0), -own.clip(max=0), least_evidence):
                yield slice(among.start + first, among.start + last + 1)

        least, least_evidence = params.least_imbalance, params.least_evidence_of_imbalance
        for sign in (1, -1) if self.is_duo else (1,):
            for rough in runs(sign * (least + 2 * allowance), slice(0, None)):
                for run in runs(np.average(excess[rough], weights=sizes[rough]), rough):
                    reads = totals[run].sum(axis=0) + 2
                    share = float(((given[run].sum(axis=0) + 1) / reads).mean())
                    error = np.sqrt((variance / reads).sum()) / 2
                    if sign * (share - 0.5) - allowance >= max(least, params.significance * error):
                        middles = starts + params.balance_window // 2
                        yield from self.confirmed(
                            run, share, np.stack([middles, 0.5 + sign * excess])
                        )

    def confirmed(self, run: slice, share: float, profile: np.ndarray) -> Iterator[Imbalance]:
        """Both haplotypes of the other parent look alike, except where that one is homozygous."""
        opposite = are_opposite(self.parent, self.other)[self.telling]
        given, total = self.sums(opposite)[:, run].sum(axis=(1, 2))
        if given < total / 2:
            return
        starts, last = self.windows[0], self.positions[-1]
        start = starts[run.start] if run.start else self.positions[0]
        end = starts[run.stop - 1] + self.params.balance_window if run.stop < len(starts) else last
        inside = (start <= self.positions) & (self.positions <= end)
        # With both, the child has every allele of that parent's, and not every other one.
        is_het = self.own[inside & self.one_heterozygous] == HET
        yield Imbalance(
            self.child,
            self.side if share > 0.5 else 1 - self.side,
            int(start),
            int(end),
            max(share, 1 - share),
            int(inside[self.telling].sum()),
            None
            if self.is_duo
            else bool(is_het.sum() > self.params.most_heterozygous * len(is_het)),
            profile,
        )

    @cached_property
    def one_heterozygous(self) -> np.ndarray:
        """bool [site]: the parent is, and the other is not."""
        is_homozygous = (self.other == HOM_REF) | (self.other == HOM_ALT)
        return (self.parent == HET) & is_homozygous & (self.own != UNKNOWN)

    def excess(self) -> Excess | None:
        """What is left to see without depths. In a backcross of inbred lines it means nothing."""
        is_het, params = self.own[self.one_heterozygous] == HET, self.params
        blocks = self.positions[self.one_heterozygous] // (LEAST_WINDOWS * params.balance_window)
        is_outbred = are_opposite(self.parent, self.other).sum() > len(is_het) / 20
        if np.count_nonzero(np.diff(blocks)) < LEAST_WINDOWS or not is_outbred:
            return None
        share = float(is_het.mean())
        error = np.sqrt((np.bincount(blocks - blocks[0], is_het - share) ** 2).sum()) / len(is_het)
        is_found = share >= max(params.most_heterozygous, 0.5 + params.significance * error)
        return Excess(self.child, self.side, share) if is_found else None
