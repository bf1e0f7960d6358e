"""The stretches of the reference that are looked at, and the pieces of reads that lie on them."""

from typing import NamedTuple

import numpy as np

NO_QUALITY = 255
LONGEST_SEGMENT = 120
INDEL_MARGIN = 4  # bases that a read must have on both sides of an indel and its repeat
LONGEST_NEIGHBOUR = 40  # another variant that a window's haplotypes can hold


class Windows(NamedTuple):
    """Half-open, from 0, by rising `core_starts`. A read must cover a window's core.

    An empty window stands for the one base that is aligned to its start.
    """

    starts: np.ndarray
    ends: np.ndarray
    core_starts: np.ndarray
    core_ends: np.ndarray


class Segments(NamedTuple):
    reads: np.ndarray  # int32 [segment]
    windows: np.ndarray  # int32 [segment]
    uncovered: np.ndarray  # int32 [segment, 2]: the window's bases before and after the read
    offsets: np.ndarray  # int64 [segment + 1]
    bases: np.ndarray  # uint8: 0 to 3, and 4 for any other
    qualities: np.ndarray  # uint8

    @classmethod
    def empty(cls, segments: int, bases: int) -> "Segments":
        return cls(
            np.empty(segments, np.int32),
            np.empty(segments, np.int32),
            np.empty((segments, 2), np.int32),
            np.zeros(segments + 1, np.int64),
            np.empty(bases, np.uint8),
            np.empty(bases, np.uint8),
        )

    def head(self, count: int) -> "Segments":
        count = min(count, len(self.reads))
        bases = self.offsets[count]
        return Segments(
            self.reads[:count],
            self.windows[:count],
            self.uncovered[:count],
            self.offsets[: count + 1],
            self.bases[:bases],
            self.qualities[:bases],
        )

    def followed_by(self, other: "Segments") -> "Segments":
        other = other._replace(offsets=other.offsets[1:] + self.offsets[-1])
        return Segments(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))
