"""BAI, TBI and CSI indices: which parts of a BGZF file hold the records of some places."""

import itertools
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.errors import InputError
from phaser.formats.streams.bgzf import is_bgzf
from phaser.formats.streams.block_reader import inflated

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


def indexes_beside(file: Path, suffixes: tuple[str, ...]) -> Iterator[Path]:
    """In the order in which htslib looks for them."""
    for suffix in suffixes:
        yield from filter(Path.is_file, (Path(f"{file}{suffix}"), file.with_suffix(suffix)))


class BinnedIndex:
    def __init__(self, path: Path, file: Path, mend: str) -> None:
        self.path, self.file, self._mend = path, file, mend
        data = path.read_bytes()
        self._data = b"".join(inflated(path)) if is_bgzf(data) else data
        try:
            self._is_csi = {b"CSI\1": True, b"BAI\1": False, b"TBI\1": False}[self._data[:4]]
            self._shift, self._depth, place = BAI_SHIFT, BAI_DEPTH, 4
            if self._is_csi:
                self._shift, self._depth, extra = struct.unpack_from("<III", self._data, 4)
                place = 16 + extra
            self.contigs = self._number(place)
            self._places = [36 + self._number(32) if self._data[:3] == b"TBI" else place + 4]
            for _ in range(self.contigs):
                self._places.append(self._read_bins(self._places[-1], []))
        except (KeyError, struct.error):
            raise self.unfit() from None
        if self._shift + 3 * self._depth > 60:
            raise self.unfit()

    def listed(self) -> list[int]:
        """The contigs that have bins."""
        return [contig for contig in range(self.contigs) if self._number(self._places[contig])]

    def data_at(self, offset: int, size: int) -> bytes:
        rest = inflated(self.file, [(offset, self.file.stat().st_size << 16)])
        return bytes(itertools.islice(itertools.chain.from_iterable(rest), size))

    def unfit(self) -> InputError:
        return InputError(
            f"{self.path}: damaged, or not the index of {self.file};"
            f" make it again with `{self._mend}`"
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
        if ((begins < 0) | (begins > ends) | (ends > self.file.stat().st_size << 16)).any():
            raise self.unfit()
        table = np.array(bins, np.int64).reshape(-1, 3)
        numbers = np.repeat(table[:, 0], table[:, 1])
        levels = np.searchsorted(first_bins, numbers, side="right") - 1
        widths = 1 << (self._shift + 3 * (self._depth - levels))
        lefts, order = (numbers - first_bins[levels]) * widths, np.argsort(begins)
        return Chunks(begins[order], ends[order], lefts[order], (lefts + widths)[order])
