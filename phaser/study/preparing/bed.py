"""Stretches of the study's chromosome, as a BED file gives them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.formats.text.lines import numbered_lines, read_text
from phaser.formats.text.positions import position_row, to_position
from phaser.study.planning.region import Region

Interval = tuple[int, int]  # As in BED: counted from 0, without the end.


def read_bed(path: Path, span: Region) -> list[Interval]:
    """The intervals that reach into the region."""
    path, intervals = path.resolve(), []
    for number, line in numbered_lines(read_text(path)):
        if line.lstrip(' \t"').startswith("#") or line.split()[0] in ("track", "browser"):
            continue
        place = f"{path}, line {number}"
        contig, *cells = filter(None, position_row(line, 3, place) or ["."])
        edges = [to_position(cell, place) for cell in cells[:2] if cell[0].isdigit()]
        if len(edges) < 2 or edges[0] > edges[1]:
            raise InputError(
                f"{place}: not BED; write a chromosome, a start and an end that is "
                "no smaller, with tabs between them, and put # before a line of titles"
            )
        if span.is_on(contig) and edges[0] < span.end and edges[1] >= span.start:
            intervals.append((edges[0], min(edges[1], span.end)))
    if not intervals:
        raise InputError(f"{path}: none of its intervals is in {span}; check chromosome and region")
    return intervals


def lie_within(positions: Sequence[int], intervals: Sequence[Interval]) -> np.ndarray:
    """A mask of the positions, which count from 1. The intervals may overlap, in any order."""
    starts, ends = np.sort(np.array(intervals, np.int64).reshape(-1, 2), axis=0).T
    return np.searchsorted(starts, positions) > np.searchsorted(ends, positions)
