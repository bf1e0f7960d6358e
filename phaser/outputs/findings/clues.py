"""What the contigs show, kept until the whole run can be judged."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import Absence
from phaser.checks.identity import ReadFit
from phaser.checks.imbalance import Excess, Imbalance
from phaser.checks.parents import Conflicts
from phaser.checks.sexes import XCalls
from phaser.checks.twins import Likeness
from phaser.outputs.findings.finding import Finding
from phaser.parameters import Parameters

# Where a depth comes from (the reads, or the VCF), and whose it is.
DepthKey = tuple[str, str]


class PlacedAbsence(NamedTuple):
    stretch: Absence
    contig: str
    start: int
    end: int
    child: str
    absent: str
    control: str | None  # whose depth shows the region's own
    calls: int
    heterozygous: int
    depths: dict[DepthKey, float]


class PlacedImbalance(NamedTuple):
    imbalance: Imbalance
    contig: str
    child: str
    parent: str | None
    control: str | None
    depths: dict[DepthKey, float]


class CrossoverCount(NamedTuple):
    listed: int
    expected: float


@dataclass(frozen=True)
class Clues:
    """Keys are samples, pairs of them, or a sample's reads in a file."""

    findings: list[Finding] = field(default_factory=list)  # those that need no other contig
    absences: list[PlacedAbsence] = field(default_factory=list)
    imbalances: list[PlacedImbalance] = field(default_factory=list)
    excesses: dict[str, list[tuple[str, Excess]]] = field(default_factory=dict)  # on contigs
    weighed_contigs: dict[str, int] = field(default_factory=dict)  # where a trisomy would show
    unseen_crossovers: dict[str, CrossoverCount] = field(default_factory=dict)  # of absent parents
    single_xs: list[Finding] = field(default_factory=list)  # of women
    x_calls: dict[str, list[XCalls]] = field(default_factory=dict)
    conflicts: dict[str, Conflicts] = field(default_factory=dict)
    likely_mutations: dict[str, int] = field(default_factory=dict)
    autosomal_calls: dict[str, int] = field(default_factory=dict)
    likenesses: dict[tuple[str, str], Likeness] = field(default_factory=dict)
    read_fits: dict[tuple[Path, str], ReadFit] = field(default_factory=dict)
    ignored_reads: dict[tuple[Path, str], list[str]] = field(default_factory=dict)  # on contigs
    # For each autosome, the depth outside any finding, and its number of sites.
    depths: dict[DepthKey, list[tuple[float, int]]] = field(default_factory=dict)

    def usual_depth(self, key: DepthKey) -> float:
        """The median over the contigs, each by its size; NaN if there is none."""
        if key not in self.depths:
            return np.nan
        depths, sizes = np.array(sorted(self.depths[key])).T
        return float(depths[np.searchsorted(sizes.cumsum(), sizes.sum() / 2)])

    def relative_depth(
        self, inside: dict[DepthKey, float], child: str, control: str | None, params: Parameters
    ) -> tuple[float, str] | None:
        """The child's depth in a stretch against the usual, and its source."""

        def ratio(source: str, name: str | None) -> float:
            key = source, name or ""
            usual = self.usual_depth(key)
            return (
                inside.get(key, math.nan) / usual if usual >= params.least_usual_depth else math.nan
            )

        for source in ("reads", "DP"):
            own, controls = ratio(source, child), ratio(source, control)
            if not math.isnan(own):
                return own / controls if controls > 0 else own, source
        return None
