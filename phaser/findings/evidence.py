"""What the contigs show, kept until the whole run can be judged."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phaser.family.uniparental import Stretch
from phaser.findings.finding import Finding

# Where a depth comes from (the reads, or the VCF), and whose it is.
DepthKey = tuple[str, str]


class Lack(NamedTuple):
    """A stretch in which a child has nothing from one parent."""

    stretch: Stretch
    contig: str
    start: int
    end: int
    child: str
    absent: str
    giver: str | None
    calls: int
    heterozygous: int
    depths: dict[DepthKey, float]


@dataclass
class Evidence:
    findings: list[Finding] = field(default_factory=list)  # those that need no other contig
    lacks: list[Lack] = field(default_factory=list)
    single_xs: list[Finding] = field(default_factory=list)  # of women
    # By (topic, sample, ...), what adds up over the contigs.
    sums: defaultdict[tuple[str, ...], Counter[str]] = field(
        default_factory=lambda: defaultdict(Counter)
    )
    # For each autosome, the depth outside any stretch, and its number of sites.
    depths: dict[DepthKey, list[tuple[float, int]]] = field(default_factory=dict)
    ignored_reads: dict[str, list[str]] = field(default_factory=dict)  # contigs, by sample

    def add(self, other: "Evidence") -> None:
        self.findings += other.findings
        self.lacks += other.lacks
        self.single_xs += other.single_xs
        for key, counts in other.sums.items():
            self.sums[key].update(counts)
        for whose, depths in other.depths.items():
            self.depths.setdefault(whose, []).extend(depths)
        for name, contigs in other.ignored_reads.items():
            self.ignored_reads.setdefault(name, []).extend(contigs)

    def usual_depth(self, key: DepthKey) -> float:
        """The median over the contigs, each by its size; NaN if there is none."""
        if key not in self.depths:
            return np.nan
        depths, sizes = np.array(sorted(self.depths[key])).T
        return float(depths[np.searchsorted(sizes.cumsum(), sizes.sum() / 2)])
