"""CRAM containers, decoded by htslib straight into BAM records.

Work is divided at the containers' edges, so none is decoded twice, as region queries would.
"""

import ctypes
import itertools
import os
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.errors import InputError
from phaser.formats.alignments import htslib_kernels as kernels
from phaser.formats.streams.htslib import c_library, c_path, set_options
from phaser.jit.memory import address_of

FIRST_CONTAINER = 26
RUN_BYTES = 2 << 20
# Name, flag, contig, position, MAPQ, CIGAR, bases, qualities and read group: no mate, and no tags.
ALLELE_FIELDS = (b"required_fields=0x163F", b"decode_md=0")
idle = threading.local()


class Container(NamedTuple):
    place: int
    end: int
    records: int


def _parsed(data: bytes, place: int, version: int) -> Container:
    at = 4

    def number(most: int = 4) -> int:
        """ITF8 or LTF8, whose leading ones count the bytes that follow. Exact below 2**28."""
        nonlocal at
        more = min(8 - (data[at] ^ 0xFF).bit_length(), most)
        value = int.from_bytes(data[at : at + 1 + more]) & ((1 << 7 * (more + 1)) - 1)
        at += 1 + more
        return value

    _, _, _, records, _, _, _ = map(number, (4, 4, 4, 4, 8 if version > 2 else 4, 8, 4))
    for _ in range(number()):  # the slices' places
        number()
    checksum = 4 * (version > 2)
    return Container(place, place + at + checksum + int.from_bytes(data[:4], "little"), records)


class Cram:
    def __init__(self, path: Path, reference: Path | None) -> None:
        self.path, self.reference = path, reference
        with path.open("rb") as raw:
            self.version = int.from_bytes(raw.read(5)[4:])
        if self.version not in (2, 3):
            raise InputError(
                f"{path}: CRAM {self.version} cannot be read; convert it with `samtools view -b`"
            )

    def damaged(self) -> InputError:
        causes, mends = "", ""
        if self.reference:
            causes = f", or it was not made with {self.reference}"
            mends = ", or give its own reference"
        return InputError(
            f"{self.path}: the file is truncated or corrupt, or the index is not this file's"
            f"{causes}; copy and index it again{mends}"
        )

    def header(self) -> tuple[bytes, list[tuple[bytes, int]]]:
        """Its text, and each contig's name and length."""
        htslib, decoder = c_library(), _Decoder(self, None, ())
        header = decoder.header
        contigs = [
            (htslib.sam_hdr_tid2name(header, number), htslib.sam_hdr_tid2len(header, number))
            for number in range(htslib.sam_hdr_nref(header))
        ]
        return htslib.sam_hdr_str(header) or b"", contigs

    def containers(self) -> Iterator[Container]:
        """All that have records."""
        with self.path.open("rb") as raw:
            last = self._container_at(raw.fileno(), FIRST_CONTAINER)
            size = os.fstat(raw.fileno()).st_size
            while last.end < size:
                last = self._container_at(raw.fileno(), last.end)
                if last.records:
                    yield last
        if last.end > size or (last.records and self.version > 2):  # An empty one ends the file.
            raise self.damaged()

    def records(self, places: list[int], contig: int, without_tags: bool) -> Iterator[np.ndarray]:
        """Runs of BAM records, from the containers at the places. `contig` may be EVERY_CONTIG."""
        with self.path.open("rb") as raw:
            containers = [self._container_at(raw.fileno(), place) for place in places]
        # Opening reads the header and the reference's index, so each thread keeps its last file.
        key, decoder = vars(idle).pop("decoder", (None, None))
        if key != (self, without_tags):
            decoder = _Decoder(self, self.reference, ALLELE_FIELDS if without_tags else ())
        for container in containers:
            yield from decoder.records(container, contig)
        idle.decoder = (self, without_tags), decoder

    def _container_at(self, descriptor: int, place: int) -> Container:
        for size in (1 << 8, 1 << 14, 1 << 20):  # The header grows with the number of slices.
            with suppress(IndexError):
                return _parsed(os.pread(descriptor, size, place), place, self.version)
        raise self.damaged()


class _Decoder:
    def __init__(self, cram: Cram, reference: Path | None, options: Iterable[bytes]) -> None:
        htslib, cleanup = c_library(), ExitStack()
        weakref.finalize(self, cleanup.close)
        self._damaged, name = cram.damaged, c_path(cram.path)
        self._stream = self._checked(htslib.hopen(name, b"r"))
        if not (file := htslib.hts_hopen(self._stream, name, b"r")):
            htslib.hclose_abruptly(self._stream)
        self._file = self._checked(file)
        cleanup.callback(htslib.hts_close, file)
        if reference:
            self._checked(htslib.hts_set_fai_filename(file, c_path(reference)) == 0)
        set_options(file, options)
        self.header = self._checked(htslib.sam_hdr_read(file))
        cleanup.callback(htslib.sam_hdr_destroy, self.header)
        record = htslib.bam_init1()
        cleanup.callback(htslib.bam_destroy1, record)
        kernels.check_layout(record)
        fields = (ctypes.c_uint8 * kernels.STRUCT_BYTES).from_address(record)
        self._record = np.ctypeslib.as_array(fields)

    def _checked(self, result: int) -> int:
        if not result:
            raise self._damaged()
        return result

    def records(self, container: Container, contig: int) -> Iterator[np.ndarray]:
        """htslib reads no further than it must, so between two containers it may be moved."""
        htslib, left, needed = c_library(), container.records, 0
        self._checked(left)  # The index has no empty container.
        self._checked(htslib.hseek(self._stream, container.place, os.SEEK_SET) >= 0)
        source = address_of(htslib.sam_read1), self._file, self.header, self._record
        while left:
            out = np.empty(RUN_BYTES + needed, np.uint8)
            left, size = kernels.decode_records(*source, needed > 0, left, contig, out)
            self._checked(left != kernels.FAILED)
            needed = int(self._record[kernels.DATA_BYTES :].view("<i4")[0])
            needed += kernels.MOST_EXTRA_BYTES
            yield out[:size]


class Rewinding:
    """Called a second time, it gives the runs that it gave before, and goes on from there."""

    def __init__(self, runs: Callable[[], Iterable[np.ndarray]]) -> None:
        self._runs, self._copies = runs, list[Iterator[np.ndarray]]()

    def __call__(self) -> Iterable[np.ndarray]:
        self._copies = self._copies or list(itertools.tee(self._runs()))
        return self._copies.pop()


class RunReader(AbstractContextManager["RunReader"]):
    """Hands out runs of bytes as a BlockReader does its blocks."""

    def __init__(self, runs: Callable[[], Iterable[np.ndarray]]) -> None:
        self._runs, self._waiting = iter(runs()), np.zeros(0, np.uint8)

    def __exit__(self, *_: object) -> None:
        pass

    def fill(self, out: np.ndarray) -> int:
        while not len(self._waiting):
            if (run := next(self._runs, None)) is None:
                return 0
            self._waiting = run
        taken, self._waiting = self._waiting[: len(out)], self._waiting[len(out) :]
        out[: len(taken)] = taken
        return len(taken)
