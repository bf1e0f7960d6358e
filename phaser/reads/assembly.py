"""From the alleles that single alignments show to the read matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phaser.data.ragged import offsets_of
from phaser.data.read_matrix import ReadMatrix


class Observations(NamedTuple):
    fragments: np.ndarray  # int64 [alignment]: the same for mates, 0 for a read that has none
    counts: np.ndarray  # [alignment]: its number of entries
    sites: np.ndarray  # int32 [entry]
    weights: np.ndarray  # float32 [entry]

    @classmethod
    def of(
        cls, fragments: np.ndarray, alignments: np.ndarray, sites: np.ndarray, weights: np.ndarray
    ) -> "Observations":
        """Leaves out the entries that weigh nothing, and the alignments left without any."""
        kept = weights != 0
        counts = np.bincount(alignments[kept], minlength=len(fragments))
        sites, weights = sites[kept].astype(np.int32), weights[kept].astype(np.float32)
        return cls(fragments[counts > 0], counts[counts > 0], sites, weights)


def assemble(parts: Sequence[Observations]) -> ReadMatrix:
    """Mates become one read. Where they overlap the surer counts, or neither if they disagree."""
    if not sum(len(part.sites) for part in parts):
        return ReadMatrix.stack([])
    fragments, counts, sites, weights = map(np.concatenate, zip(*parts, strict=True))
    numbers, paired = np.arange(len(fragments)), np.flatnonzero(fragments)
    _, firsts, which = np.unique(fragments[paired], return_index=True, return_inverse=True)
    numbers[paired] = paired[firsts][which]
    reads = np.repeat(numbers, counts)
    keys = reads * (int(sites.max()) + 1) + sites
    if (keys[1:] <= keys[:-1]).any():
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        lowest, highest = (
            pick.reduceat(weights[order], starts) for pick in (np.minimum, np.maximum)
        )
        agreed = lowest * highest > 0
        weights, kept = np.where(lowest > 0, highest, lowest)[agreed], order[starts[agreed]]
        reads, sites = reads[kept], sites[kept]
    counts = np.bincount(reads)
    counts = counts[counts > 0]
    return ReadMatrix(offsets_of(counts), sites, weights, np.zeros(len(counts), np.int32))
