"""What the contigs show, kept until the whole run can be judged."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import Absence
from phaser.checks.identity import ReadFit
from phaser.checks.parents import Conflicts
from phaser.checks.sexes import XCalls
from phaser.checks.twins import Likeness
from phaser.outputs.findings.finding import Finding

# Where a depth comes from (the reads, or the VCF), and whose it is.
DepthKey = tuple[str, str]


class PlacedAbsence(NamedTuple):
    stretch: Absence
    contig: str
    start: int
    end: int
    child: str
    absent: str
    giver: str | None
    calls: int
    heterozygous: int
    depths: dict[DepthKey, float]


@dataclass(frozen=True)
class Clues:
    """Keys are samples, pairs of them, or a sample's reads in a file."""

    findings: list[Finding] = field(default_factory=list)  # those that need no other contig
    absences: list[PlacedAbsence] = field(default_factory=list)
    single_xs: list[Finding] = field(default_factory=list)  # of women
    x_calls: dict[str, list[XCalls]] = field(default_factory=dict)
    conflicts: dict[str, Conflicts] = field(default_factory=dict)
    autosomal_calls: dict[str, int] = field(default_factory=dict)
    likenesses: dict[tuple[str, str], Likeness] = field(default_factory=dict)
    read_fits: dict[tuple[Path, str], ReadFit] = field(default_factory=dict)
    ignored_reads: dict[tuple[Path, str], list[str]] = field(default_factory=dict)  # on contigs
    # For each autosome, the depth outside any absence, and its number of sites.
    depths: dict[DepthKey, list[tuple[float, int]]] = field(default_factory=dict)

    def usual_depth(self, key: DepthKey) -> float:
        """The median over the contigs, each by its size; NaN if there is none."""
        if key not in self.depths:
            return np.nan
        depths, sizes = np.array(sorted(self.depths[key])).T
        return float(depths[np.searchsorted(sizes.cumsum(), sizes.sum() / 2)])
