"""What the report shows of the phase itself: the sets, the tracts and the crossovers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phaser.data.edits import NONE, CallEdits
from phaser.formats.text.inheritance_bed import SIDES, Tract
from phaser.reports.lists import Report


class CrossoverMark(NamedTuple):
    contig: str
    child: str
    side: str
    start: int
    end: int
    support: int


@dataclass
class Overview:
    ends: dict[str, int] = field(default_factory=dict)  # by contig: its last record
    set_lengths: dict[str, list[np.ndarray]] = field(default_factory=dict)  # by sample
    tracts: list[Tract] = field(default_factory=list)
    crossovers: list[CrossoverMark] = field(default_factory=list)

    def add(self, other: "Overview") -> None:
        self.ends |= other.ends
        self.tracts += other.tracts
        self.crossovers += other.crossovers
        for name, lengths in other.set_lengths.items():
            self.set_lengths.setdefault(name, []).extend(lengths)

    def add_family(self, report: Report, edits: dict[str, CallEdits]) -> None:
        family, contig, positions = report.family, report.variants.contig, report.variants.positions
        self.ends[contig] = int(positions.max(initial=0))
        for name, own in edits.items():
            here = positions[own.records] > 0  # and not on another contig of a group
            lengths = set_lengths(positions[own.records[here]], own.tags[here, 0])
            self.set_lengths.setdefault(name, []).append(lengths)
        for row in report.inheritance():
            self.tracts.append(Tract._make([*row[:-1], None if row[-1] == "." else row[-1]]))
        for one in report.outcome.crossovers:
            start, end = report.sites.positions[[one.left, one.right]].tolist()
            self.crossovers += [
                CrossoverMark(
                    contig, family.names[child], SIDES[one.side], start, end, one.support or 0
                )
                for child in np.flatnonzero(
                    family.written & (family.lineage.originals == one.child)
                )
            ]


def set_lengths(positions: np.ndarray, names: np.ndarray) -> np.ndarray:
    """The bases from the first call of each set to its last, for rising positions."""
    positions, names = positions[names != NONE], names[names != NONE]
    firsts, lasts = (np.unique(own, return_index=True)[1] for own in (names, names[::-1]))
    return positions[::-1][lasts] - positions[firsts] + 1
