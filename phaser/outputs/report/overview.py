"""What the report shows of the phase itself: the sets, the tracts and the crossovers."""

from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from phaser.data.edits import CallEdits
from phaser.data.outcome import NONE
from phaser.formats.text.inheritance_bed import SIDES, Tract
from phaser.outputs.family_result import FamilyResult

WELL_SUPPORTED = 10


class CrossoverMark(NamedTuple):
    contig: str
    child: str
    side: str
    start: int
    end: int
    support: int
    is_shared: bool  # it could be a sibling's, who has the same mark


@dataclass(frozen=True)
class Overview:
    ends: list[tuple[str, int]] = field(default_factory=list)  # each contig, and its last record
    set_lengths: dict[str, list[np.ndarray]] = field(default_factory=dict)  # by sample
    tracts: list[Tract] = field(default_factory=list)
    crossovers: list[CrossoverMark] = field(default_factory=list)


def overview_of(result: FamilyResult, edits: dict[str, CallEdits]) -> Overview:
    family, contig, positions = result.family, result.variants.contig, result.variants.positions
    marks = []
    for one in result.outcome.crossovers:
        start, end = result.sites.positions[[one.left, one.right]].tolist()
        # Of two children, the genotypes show only that they came to differ.
        parents = family.lineage.parents[:, one.side]
        siblings, support = parents == parents[one.child], one.support or 0
        is_shared = support < WELL_SUPPORTED and len(set(family.lineage.originals[siblings])) == 2
        owners = siblings if is_shared else family.lineage.originals == one.child
        marks += [
            CrossoverMark(contig, name, SIDES[one.side], start, end, support, is_shared)
            for name in compress(family.names, family.written & owners)
        ]
    return Overview(
        [(contig, int(positions.max(initial=0)))],
        {name: [set_lengths(positions[own.records], own.tag("PS"))] for name, own in edits.items()},
        [
            Tract._make([*row[:-1], None if row[-1] == "." else row[-1]])
            for row in result.inheritance()
        ],
        marks,
    )


def set_lengths(positions: np.ndarray, names: np.ndarray) -> np.ndarray:
    """The bases from the first call of each set to its last, for rising positions."""
    positions, names = positions[names != NONE], names[names != NONE]
    firsts, lasts = (np.unique(own, return_index=True)[1] for own in (names, names[::-1]))
    return positions[::-1][lasts] - positions[firsts] + 1
