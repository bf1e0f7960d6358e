"""Short contigs laid end to end, so that they go through the model as one."""

from collections.abc import Collection, Sequence

import numpy as np

from phaser.data.contigs import match_contig

GAP = 100_000  # bases between two, which is more than anything in the model reaches across


class ContigGroup(str):
    """Stands where a contig's name would. Positions on it are a member's, plus its shift."""

    names: Sequence[str]
    lengths: np.ndarray
    shifts: np.ndarray

    @classmethod
    def of(cls, names: Sequence[str], lengths: Sequence[int]) -> "ContigGroup":
        group = cls(f"{names[0]} to {names[-1]}")
        group.names, group.lengths = names, np.array(lengths, np.int64)
        group.shifts = (group.lengths + GAP).cumsum() - (group.lengths + GAP)
        return group


def members_of(contig: str) -> tuple[Sequence[str], np.ndarray]:
    """Their names and shifts. A plain contig is its own only member."""
    if isinstance(contig, ContigGroup):
        return contig.names, contig.shifts
    return [contig], np.zeros(1, np.int64)


def members_at(contig: str, positions: np.ndarray) -> np.ndarray:
    """[position, from 1]: the number of the member that it lies on."""
    return members_of(contig)[1][1:].searchsorted(positions)


def name_among(contig: str, available: Collection[str]) -> str | None:
    """As `match_contig`; for a group, the same one under another file's names."""
    if not isinstance(contig, ContigGroup):
        return match_contig(contig, available)
    names = [match for name in contig.names if (match := match_contig(name, available))]
    is_whole = len(names) == len(contig.names)
    return ContigGroup.of(names, contig.lengths.tolist()) if is_whole else None
