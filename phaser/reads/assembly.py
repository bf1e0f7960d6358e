"""From the alleles that single alignments show to the read matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phaser.data.matrix_kernels import Rows
from phaser.data.ragged import offsets_of
from phaser.data.read_matrix import ReadMatrix
from phaser.reads.asked import Entries
from phaser.reads.assembly_kernels import gather_rows, merge_repeats

REVERSED, WHICH_MATE, SUPPLEMENTARY = 0x10, 0xC0, 0x800  # of an alignment's flag


class Observations(NamedTuple):
    fragments: np.ndarray  # int64 [alignment]: the same for mates, 0 for a read that has none
    counts: np.ndarray  # [alignment]: its number of entries
    sites: np.ndarray  # int32 [entry]
    weights: np.ndarray  # float32 [entry]
    places: np.ndarray  # [alignment, (start, end, flag)]; only parts of split reads have an end

    @classmethod
    def of(
        cls, fragments: np.ndarray, places: np.ndarray, parts: Sequence[Entries]
    ) -> "Observations":
        """Leaves out the entries that weigh nothing, and whole reads left without any."""
        alignments, sites, weights = map(np.concatenate, zip(*parts, strict=True))
        kept = np.flatnonzero(weights)
        if len(parts) > 1:
            keys = alignments[kept].astype(np.int64) << 32 | sites[kept]
            kept = kept[np.argsort(keys, kind="stable")]
        counts = np.bincount(alignments[kept], minlength=len(fragments))
        sites, weights = sites[kept].astype(np.int32), weights[kept].astype(np.float32)
        listed = np.flatnonzero((counts > 0) | (places[:, 1] > 0))
        return cls(fragments[listed], counts[listed], sites, weights, places[listed])


def continuations(fragments: np.ndarray, places: np.ndarray, reach: int) -> np.ndarray:
    """[alignment]: it is primary, or on the strand of its primary one and within `reach` of it."""
    starts, ends, flags = places.T
    is_primary, keys = flags & SUPPLEMENTARY == 0, fragments ^ (flags & WHICH_MATE)
    primaries = np.flatnonzero(is_primary & (ends > 0))
    if not len(primaries):
        return is_primary
    primaries = primaries[np.argsort(keys[primaries], kind="stable")]
    own = primaries.take(np.searchsorted(keys[primaries], keys), mode="clip")
    is_near = np.maximum(starts - ends[own], starts[own] - ends) <= reach
    return is_primary | ((keys[own] == keys) & ((flags ^ flags[own]) & REVERSED == 0) & is_near)


def first_mates(fragments: np.ndarray) -> np.ndarray:
    """[alignment]: the first that has its fragment's number, or itself if that is 0."""
    firsts, paired = np.arange(len(fragments)), np.flatnonzero(fragments)
    if len(paired):
        paired = paired[fragments[paired].argsort()]  # not stable, which is many times faster
        numbers = fragments[paired]
        is_new = np.append(True, numbers[1:] != numbers[:-1])
        firsts[paired] = np.minimum.reduceat(paired, np.flatnonzero(is_new))[is_new.cumsum() - 1]
    return firsts


def assemble(parts: Sequence[Observations], reach: int | None = None) -> ReadMatrix:
    """Mates become one read, and so do the parts of a split one that lie within `reach`.

    Where they overlap the surer counts, or neither if they disagree.
    """
    if not sum(len(part.sites) for part in parts):
        return ReadMatrix.stack([])
    *columns, places = zip(*parts, strict=True)
    fragments, counts, sites, weights = map(np.concatenate, columns)
    if reach is not None:
        counted = continuations(fragments, np.concatenate(places), reach)
        entries = np.repeat(counted, counts)
        counts, sites, weights = counts * counted, sites[entries], weights[entries]
    reads = first_mates(fragments)
    offsets = offsets_of(np.bincount(reads, counts).astype(np.int64))
    rows = Rows(offsets, np.empty_like(sites), np.empty_like(weights))
    gather_rows(Rows(offsets_of(counts), sites, weights), reads, offsets[:-1].copy(), rows)
    count = merge_repeats(rows)
    kept = slice(offsets[count])
    return ReadMatrix(
        offsets[: count + 1], rows.sites[kept], rows.weights[kept], np.zeros(count, np.int32)
    )
