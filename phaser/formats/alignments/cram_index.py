"""A CRAI index: which containers hold the reads of some places, and whether it fits its file."""

import gzip
import logging
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.formats.alignments.bam_index import find_index
from phaser.formats.text.lines import GZIP_ERRORS, GZIP_MAGIC

logger = logging.getLogger(__name__)

# What no row accounts for: the last container's header, and the container that ends the file.
UNLISTED_BYTES, UNLISTED_BYTES_A_SLICE = 128, 5
MEND = "make it again with `samtools index`"


class CramIndex:
    def __init__(self, cram: Path, contigs: int) -> None:
        index = find_index(cram, (".crai",))
        unfit = InputError(f"{index}: damaged, or not the index of {cram}; {MEND}")
        data = index.read_bytes()
        try:
            text = gzip.decompress(data) if data.startswith(GZIP_MAGIC) else data
            # A row for each contig of each slice: the contig, the start from 1 and the span; then
            # the container's place, the slice's place within it, and the slice's size.
            rows = np.array(list(map(int, text.split())), np.int64).reshape(-1, 6)
        except (*GZIP_ERRORS, ValueError, OverflowError):
            raise unfit from None
        size = cram.stat().st_size
        if ((rows[:, 0] >= contigs) | ((rows[:, 3:] < 0) | (rows[:, 3:] > size)).any(axis=1)).any():
            raise unfit
        self._rows = rows[np.argsort(rows[:, 0], kind="stable")]
        self._contigs = self._rows[:, 0].copy()
        if not len(rows):
            return
        unlisted = size - rows[:, 3:].sum(axis=1).max()
        if unlisted < 0:
            raise unfit
        # Only a warning, for an indexer may have left out the unmapped reads at the end.
        slices = np.count_nonzero(rows[:, 3] == rows[:, 3].max())
        if unlisted > UNLISTED_BYTES + UNLISTED_BYTES_A_SLICE * slices:
            logger.warning("%s: the index ends before %s does; %s", index, cram, MEND)

    def containers(
        self, contig: int, starts: np.ndarray, ends: np.ndarray, size: int
    ) -> list[list[int]]:
        """The places of those with reads over the rising spans, in groups of about `size` bytes."""
        rows = self._rows[slice(*np.searchsorted(self._contigs, [contig, contig + 1]))]
        lefts, rights = rows[:, 1] - 1, rows[:, 1] - 1 + np.maximum(rows[:, 2], 1)
        rows = rows[np.searchsorted(starts, rights) > np.searchsorted(ends, lefts, side="right")]
        places, which = np.unique(rows[:, 3], return_inverse=True)
        groups = np.cumsum(np.bincount(which, rows[:, 5])) // size
        return [
            one.tolist()
            for one in np.split(places, np.flatnonzero(np.diff(groups)) + 1)
            if len(one)
        ]
