"""BAI and CSI indices: which parts of a BAM file hold the reads of some places."""

import itertools
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.errors import InputError
from phaser.formats.streams.bgzf import is_bgzf
from phaser.formats.streams.block_reader import inflated
from phaser.formats.streams.htslib import warn_if_older

BAI_SHIFT, BAI_DEPTH = 14, 5


class Chunks(NamedTuple):
    """Runs of records, by rising virtual offset, and the reference range that each lies within."""

    begins: np.ndarray
    ends: np.ndarray
    lefts: np.ndarray
    rights: np.ndarray

    def pieces(
        self, lefts: np.ndarray, rights: np.ndarray, size: int
    ) -> list[list[tuple[int, int]]]:
        """Disjoint ranges with all records over the rising spans, in groups of `size` bytes."""
        wanted = np.searchsorted(lefts, self.rights) > np.searchsorted(rights, self.lefts, "right")
        if not wanted.any():
            return []
        begins, reached = self.begins[wanted], np.maximum.accumulate(self.ends[wanted])
        skips_a_block = (begins[1:] >> 16) > (reached[:-1] >> 16)
        firsts = np.flatnonzero(skips_a_block | (np.diff((begins >> 16) // size) > 0)) + 1
        ends = np.append(np.minimum(reached[firsts - 1], begins[firsts]), reached[-1])
        begins = begins[np.append(0, firsts)]
        groups = np.cumsum((ends - begins) >> 16) // size
        ranges = np.split(np.stack([begins, ends], axis=1), np.flatnonzero(np.diff(groups)) + 1)
        return [list(map(tuple, group.tolist())) for group in ranges]


def find_index(file: Path, suffixes: tuple[str, ...] = (".csi", ".bai")) -> Path:
    """The one that samtools would use."""
    for suffix in suffixes:
        for index in (file.with_name(file.name + suffix), file.with_suffix(suffix)):
            if index.is_file():
                warn_if_older(index, file, "samtools index")
                return index
    raise InputError(f"{file}: no index beside it; make one with `samtools index`")


def is_aligned(record: bytes) -> bool:
    """Whether there is a record, of which these are the first bytes, and it lies on a contig."""
    return bool(record) and record[4:8] != b"\xff" * 4


class BamIndex:
    def __init__(self, bam: Path, contigs: int, first_record: bytes) -> None:
        self.bam, self.path = bam, find_index(bam)
        data = self.path.read_bytes()
        self._data = b"".join(inflated(self.path)) if is_bgzf(data) else data
        try:
            self._is_csi = {b"CSI\1": True, b"BAI\1": False}[self._data[:4]]
            self._shift, self._depth, place = BAI_SHIFT, BAI_DEPTH, 4
            if self._is_csi:
                self._shift, self._depth, extra = struct.unpack_from("<III", self._data, 4)
                place = 16 + extra
            self._places = [place + 4]
            for _ in range(self._number(place)):
                self._places.append(self._read_bins(self._places[-1], []))
        except (KeyError, struct.error):
            raise self._unfit() from None
        if len(self._places) != contigs + 1 or self._shift + 3 * self._depth > 60:
            raise self._unfit()
        # An index made before the file grew, or for a smaller one, would lose reads unnoticed.
        if is_aligned(self._first_unlisted(contigs, first_record)):
            raise self._unfit()

    def _first_unlisted(self, contigs: int, first_record: bytes) -> bytes:
        """The start of the record that follows all that the index lists."""
        for contig in reversed(range(contigs)):
            if self._number(self._places[contig]) and len(ends := self.chunks(contig).ends):
                rest = inflated(self.bam, [(int(ends.max()), self.bam.stat().st_size << 16)])
                return bytes(itertools.islice(itertools.chain.from_iterable(rest), 8))
        return first_record

    def _unfit(self) -> InputError:
        return InputError(
            f"{self.path}: damaged, or not the index of {self.bam};"
            " make it again with `samtools index`"
        )

    def _number(self, place: int) -> int:
        return struct.unpack_from("<I", self._data, place)[0]

    def _read_bins(self, place: int, bins: list[tuple[int, int, int]]) -> int:
        """Append each bin's number, chunk count and place; return the place of the next contig."""
        header = struct.Struct("<I8xI" if self._is_csi else "<II")
        count, place = self._number(place), place + 4
        for _ in range(count):
            number, chunks = header.unpack_from(self._data, place)
            bins.append((number, chunks, place + header.size))
            place += header.size + 16 * chunks
        end = place if self._is_csi else place + 4 + 8 * self._number(place)
        self._number(end - 4)
        return end

    def chunks(self, contig: int) -> Chunks:
        bins: list[tuple[int, int, int]] = []
        self._read_bins(self._places[contig], bins)
        first_bins = (8 ** np.arange(self._depth + 2) - 1) // 7
        bins = [entry for entry in bins if entry[0] < first_bins[-1]]  # the last holds statistics
        edges = b"".join(self._data[place : place + 16 * count] for _, count, place in bins)
        begins, ends = np.frombuffer(edges, "<i8").reshape(-1, 2).T
        if ((begins < 0) | (begins > ends) | (ends > self.bam.stat().st_size << 16)).any():
            raise self._unfit()
        table = np.array(bins, np.int64).reshape(-1, 3)
        numbers = np.repeat(table[:, 0], table[:, 1])
        levels = np.searchsorted(first_bins, numbers, side="right") - 1
        widths = 1 << (self._shift + 3 * (self._depth - levels))
        lefts, order = (numbers - first_bins[levels]) * widths, np.argsort(begins)
        return Chunks(begins[order], ends[order], lefts[order], (lefts + widths)[order])
