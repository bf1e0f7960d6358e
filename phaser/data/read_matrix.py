"""The read matrix: which allele each read shows at each site, and how surely."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from phaser.data.matrix_kernels import Rows, keep_entries, sum_rows
from phaser.data.ragged import offsets_of


@dataclass(frozen=True)
class ReadMatrix:
    """Compressed rows: read `r` has the entries `offsets[r]` to `offsets[r + 1]`, by rising site.

    A weight is the phred cost of overruling the entry: positive for allele 1, negative for 0.
    """

    offsets: np.ndarray  # int64 [read + 1]
    sites: np.ndarray  # int32 [entry]
    weights: np.ndarray  # float32 [entry]
    owners: np.ndarray  # int32 [read]: the person whom the read comes from

    @classmethod
    def from_dense(cls, weights: ArrayLike, owners: ArrayLike = 0) -> "ReadMatrix":
        """From signed weights [read, site], with 0 where a read does not cover a site."""
        dense = np.asarray(weights, np.float32)
        reads, sites = np.nonzero(dense)
        return cls(
            offsets_of(np.bincount(reads, minlength=len(dense))),
            sites.astype(np.int32),
            dense[reads, sites],
            np.broadcast_to(owners, len(dense)).astype(np.int32),
        )

    @classmethod
    def stack(cls, parts: Sequence["ReadMatrix"]) -> "ReadMatrix":
        parts = [NO_READS, *parts]
        return cls(
            offsets_of(np.concatenate([part.lengths for part in parts])),
            np.concatenate([part.sites for part in parts]),
            np.concatenate([part.weights for part in parts]),
            np.concatenate([part.owners for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.owners)

    @cached_property
    def lengths(self) -> np.ndarray:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def rows(self) -> Rows:
        """For kernels."""
        return Rows(self.offsets, self.sites, self.weights)

    def per_entry(self, per_read: np.ndarray) -> np.ndarray:
        return np.asarray(per_read).repeat(self.lengths)

    def per_read(self, per_entry: np.ndarray) -> np.ndarray:
        """The sum over each read's entries."""
        totals = np.empty(len(self))
        sum_rows(self.offsets, self._of_entries(per_entry).astype(float, copy=False), totals)
        return totals

    def owned_by(self, person: int) -> "ReadMatrix":
        return replace(self, owners=np.full(len(self), person, np.int32))

    def take(self, kept: np.ndarray) -> "ReadMatrix":
        """The reads that a mask keeps."""
        entries = self.per_entry(kept)
        return ReadMatrix(
            offsets_of(self.lengths[kept]),
            self.sites[entries],
            self.weights[entries],
            self.owners[kept],
        )

    def with_entries(self, kept: np.ndarray) -> "ReadMatrix":
        """The same reads, with only the entries that a mask keeps."""
        kept = self._of_entries(kept).astype(bool, copy=False)
        count = np.count_nonzero(kept)
        offsets = np.empty_like(self.offsets)
        sites, weights = (np.empty(count + 1, one.dtype) for one in (self.sites, self.weights))
        keep_entries(self.rows, kept, Rows(offsets, sites, weights))
        return ReadMatrix(offsets, sites[:count], weights[:count], self.owners)

    def at(self, sites: np.ndarray) -> "ReadMatrix":
        """The same reads, with only their entries at the sites of a mask."""
        return self if sites.all() else self.with_entries(sites.take(self.sites))

    def among(self, sites: np.ndarray) -> "ReadMatrix":
        """As `at`, with the sites that are left numbered afresh."""
        if sites.all():
            return self
        kept = self.at(sites)
        return replace(kept, sites=(np.cumsum(sites) - 1).astype(np.int32)[kept.sites])

    def _of_entries(self, values: ArrayLike) -> np.ndarray:
        """Checked, since kernels check no bounds."""
        array = np.ascontiguousarray(values)
        if not len(array) == len(self.sites) == len(self.weights) == self.offsets[-1]:
            raise ValueError(f"the reads have {self.offsets[-1]} entries; give one value for each")
        return array

    def linking(self) -> "ReadMatrix":
        """The reads that cover two sites or more; the others say nothing about phase."""
        return self.take(self.lengths > 1)


NO_READS = ReadMatrix.from_dense(np.zeros((0, 0)))
