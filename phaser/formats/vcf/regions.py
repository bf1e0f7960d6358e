"""The records of one stretch of a VCF or BCF that is too large to go through."""

import bisect
import gzip
import itertools
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.errors import InputError
from phaser.formats.streams.bgzf import HEADER_BYTES, LARGEST_BLOCK, has_end_marker, is_bgzf
from phaser.formats.streams.binned_index import BinnedIndex, indexes_beside
from phaser.formats.streams.block_reader import BlockReader
from phaser.formats.text.lines import GZIP_ERRORS, GZIP_MAGIC, damaged_file, decode_name
from phaser.formats.vcf.panel_kernels import CONTIG, END, POSITION, list_bcf, list_lines
from phaser.formats.vcf.stream import VcfSource

logger = logging.getLogger(__name__)

BATCH_BYTES = 4 << 20
PIECE_BYTES = 1 << 18  # compressed: a thread's share at a time
SHORTEST_RECORD = 9


class Records(NamedTuple):
    """Neighbours on one contig."""

    contig: str
    data: np.ndarray
    table: np.ndarray  # as `list_lines` fills it


def dictionary(header: bytes, kinds: bytes, numbers: dict[bytes, int]) -> dict[bytes, int]:
    """The numbers by which BCF records refer to header lines of these kinds."""
    for line in re.findall(rb"(?m)^##(?:%b)=(<.*>)" % kinds, header):
        name, stated = re.search(rb"[<,]ID=([^,>]*)", line), re.search(rb",IDX=(\d{1,9})>$", line)
        if name:
            numbers.setdefault(name[1], int(stated[1]) if stated else len(numbers))
    return numbers


class RegionFile:
    """Read by its index if it has one that fits, and otherwise from the start."""

    def __init__(self, given: Path) -> None:
        name, _, index_name = str(given).partition("##idx##")
        self.path = path = Path(name)
        for one in map(Path, filter(None, (name, index_name))):
            if not one.is_file():
                raise InputError(f"{one}: there is no such file; a pipe cannot be read by region")
        with path.open("rb") as raw:
            self._start = raw.read(HEADER_BYTES)
        if is_bgzf(self._start) and not has_end_marker(path):
            raise damaged_file(path)
        self._read_header()
        self._cuts: dict[str, list[int]] = {}
        indexes = [Path(index_name)] if index_name else indexes_beside(path, (".csi", ".tbi"))
        for index in indexes if is_bgzf(self._start) else ():
            try:
                self._index = BinnedIndex(index, path, "bcftools index -f")
                self._cuts = self._checked_cuts()
                break
            except InputError:
                logger.warning(
                    "%s: this index does not fit %s, and is not used; to save time, make it again"
                    " with `bcftools index -f`",
                    index,
                    path,
                )
        self.contigs = list(self._cuts or dict.fromkeys(one.contig for one in self._all_records()))

    def _read_header(self) -> None:
        blocks = self._blocks()
        data, self.gt = bytes(next(blocks, b"")), -1
        if not data.startswith(b"BCF\2"):
            with VcfSource(self.path) as source:
                self.samples = source.samples
            return
        self._header_size = 9 + int.from_bytes(data[5:9], "little")
        while len(data) < self._header_size and (block := bytes(next(blocks, b""))):
            data += block
        header = data[9 : self._header_size].rstrip(b"\0\r\n")
        self.samples = [decode_name(one) for one in header.rpartition(b"\n")[2].split(b"\t")[9:]]
        self.gt = dictionary(header, b"FILTER|INFO|FORMAT", {b"PASS": 0}).get(b"GT", 1 << 32)
        self._names = {number: name for name, number in dictionary(header, b"contig", {}).items()}

    def _blocks(self, *span: tuple[int, int], size: int = BATCH_BYTES) -> Iterator[memoryview]:
        """The inflated data. Each part is valid until the next."""
        room = np.empty(size, np.uint8)
        try:
            if is_bgzf(self._start):
                with BlockReader(self.path, span) as reader:
                    while filled := reader.fill(room):
                        yield room[:filled].data
                return
            with (gzip.open if self._start[:2] == GZIP_MAGIC else open)(self.path, "rb") as stream:
                while data := stream.read(size):
                    yield memoryview(data)
        except (*GZIP_ERRORS, InputError) as error:
            raise damaged_file(self.path) from error

    def _records(self, blocks: Iterable[bytes | memoryview], skipped: int = 0) -> Iterator[Records]:
        rest, is_text = b"", self.gt < 0
        for block in itertools.chain(blocks, [b"\n"] * is_text):
            whole = rest + block
            data, skipped = np.frombuffer(whole, np.uint8)[skipped:], max(skipped - len(whole), 0)
            table = np.empty((len(data) // SHORTEST_RECORD + 1, END + 1), np.int64)
            count, used = (list_lines if is_text else list_bcf)(data, table)
            rest, table = data[used:].tobytes(), table[:count]
            edges = np.flatnonzero(np.diff(table[:, CONTIG], prepend=-1, append=-1))
            for run in (table[start:stop] for start, stop in itertools.pairwise(edges)):
                own = run[0, CONTIG]
                name = bytes(data[own:][:999]).split(b"\t")[0] if is_text else self._names.get(own)
                if name is None or run[:, POSITION].min() < 0:
                    sound = np.append(0, run[: run[:, POSITION].argmin(), POSITION])
                    raise InputError(
                        f"{self.path}, after {decode_name(name or b'?')[:50]}:{sound[-1]}: a record"
                        " lacks columns or a valid position; correct or remove it"
                    )
                yield Records(name.decode(errors="replace"), data, run)
        if rest or skipped:
            raise damaged_file(self.path)

    def _all_records(self) -> Iterator[Records]:
        if self.gt >= 0:
            yield from self._records(self._blocks(), self._header_size)
            return
        with VcfSource(self.path) as source:
            yield from self._records(source.chunks())

    def _place_at(self, offset: int) -> tuple[str, int]:
        """The contig and position of the record there."""
        span = offset, self.path.stat().st_size << 16
        for one in self._records(self._blocks(span, size=LARGEST_BLOCK)):
            return one.contig, one.table[0, POSITION]
        raise self._index.unfit()

    def _checked_cuts(self) -> dict[str, list[int]]:
        """Each contig's pieces, as the virtual offsets that bound them.

        The index is only believed on where records begin; which those are, the file tells. Its
        date says nothing, for a download often brings the index first.
        """
        listed = [one for one in map(self._index.chunks, self._index.listed()) if len(one.ends)]
        listed.sort(key=lambda one: one.begins[0])
        bounds = [int(one.begins[0]) for one in listed] + [int(c.ends.max()) for c in listed[-1:]]
        places, cuts = [self._place_at(bound) for bound in bounds[:-1]], {}
        for (name, _), one, end in zip(places, listed, bounds[1:], strict=True):
            firsts = np.unique((one.begins >> 16) // PIECE_BYTES, return_index=True)[1]
            cuts[name] = [*one.begins[firsts].tolist(), end]
        first = [
            (one.contig, one.table[0, POSITION]) for one in itertools.islice(self._all_records(), 1)
        ]
        has_grown = bounds and self._index.data_at(bounds[-1], 99).strip()
        if has_grown or places[:1] != first or len(cuts) < len(places):
            raise self._index.unfit()
        return cuts

    def _piece(self, contig: str, span: tuple[int, int]) -> Iterator[Records]:
        try:
            for one in self._records(self._blocks(span)):
                if one.contig != contig:
                    raise self._index.unfit()
                yield one
        except InputError:
            for _ in self._all_records():  # raises the file's own fault, if it has one
                pass
            raise self._index.unfit() from None

    def pieces(self, contig: str, first: int, last: int) -> Iterable[Iterable[Records]]:
        """The records from position `first` to `last`, and some more. Any thread may read each."""
        if not self._cuts:
            return ([one] for one in self._all_records() if one.contig == contig)
        cuts = self._cuts[contig]
        start, stop = (
            bisect.bisect_left(cuts, edge, 1, len(cuts) - 1, key=lambda at: self._place_at(at)[1])
            for edge in (first, last + 1)
        )
        return [
            self._piece(contig, span) for span in itertools.pairwise(cuts[start - 1 : stop + 1])
        ]
