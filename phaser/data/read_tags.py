"""Which haplotype each read is on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phaser.data.search_kernels import search_hashes

# A tag is one number: PS above 32 bits, then PC, whether the origin is known, and HP. 0 is none.
SET_SHIFT, CONFIDENCE_SHIFT, ORIGIN_KNOWN, HAPLOTYPE = 32, 3, 4, 3
HIGHEST_CONFIDENCE = (1 << SET_SHIFT - CONFIDENCE_SHIFT) - 1


class ReadTags(NamedTuple):
    names: np.ndarray  # int64 [read], rising: the number of its read group and name
    tags: np.ndarray  # int64 [read]

    @classmethod
    def of(
        cls, names: np.ndarray, agreements: np.ndarray, sets: np.ndarray, origin_known: np.ndarray
    ) -> "ReadTags":
        """An agreement is the phred odds for the second haplotype against the first."""
        confidences = np.minimum(np.abs(agreements), HIGHEST_CONFIDENCE)
        tags = sets << SET_SHIFT | confidences << CONFIDENCE_SHIFT | origin_known * ORIGIN_KNOWN
        return cls(names, tags | np.where(agreements < 0, 1, 2)).take(agreements != 0)

    @classmethod
    def merged(cls, parts: Sequence["ReadTags"]) -> "ReadTags":
        if len(parts) == 1:
            return parts[0]
        joined = cls(*map(np.concatenate, zip(NO_TAGS, *parts, strict=True)))
        return joined.take(np.argsort(joined.names, kind="stable"))

    def take(self, kept: np.ndarray) -> "ReadTags":
        return ReadTags(self.names[kept], self.tags[kept])

    def surest(self) -> "ReadTags":
        """One tag for each name."""
        is_last = np.diff(self.names, append=self.names[-1:] + 1) != 0
        if is_last.all():
            return self
        order = np.lexsort((self.tags >> CONFIDENCE_SHIFT & HIGHEST_CONFIDENCE, self.names))
        return self.take(order[is_last])

    def tags_of(self, names: np.ndarray, last: bool = False) -> np.ndarray:
        """Of a name that is there more than once, the first tag or the last."""
        if not len(self.names):
            return np.zeros(len(names), np.int64)
        places = np.empty(len(names), np.int64)
        search_hashes(self.names, np.ascontiguousarray(names), last, places)
        places -= last
        found = self.names.take(places, mode="clip") == names
        return self.tags.take(places, mode="clip") * found


NO_TAGS = ReadTags(*np.zeros((2, 0), np.int64))
