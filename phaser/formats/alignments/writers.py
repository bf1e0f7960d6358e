"""Writing BAM records as BAM, CRAM or SAM, with the index made on the way."""

import ctypes
import os
import struct
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.errors import InputError, UsageError
from phaser.formats.alignments import htslib_kernels as kernels
from phaser.formats.alignments.files import AlignmentFile
from phaser.formats.streams.atomic import DASH, atomic_path
from phaser.formats.streams.bgzf import BLOCK_DATA, END_MARKER
from phaser.formats.streams.binned_index import BAI_DEPTH, BAI_SHIFT
from phaser.formats.streams.block_writer import deflated
from phaser.formats.streams.htslib import c_library, c_path, obstacle_to, set_options
from phaser.formats.streams.indexes import LONGEST_WITHOUT_CSI, index_output
from phaser.formats.streams.output import file_writer
from phaser.formats.streams.scratch import cannot_write
from phaser.jit.memory import address_of
from phaser.workers import Pool

# The lowest of libdeflate's levels that keep a file within a tenth of samtools' size. What shrinks
# short reads is the bases that their neighbours share, and finding those takes a longer search.
LONG_READ_LEVEL, SHORT_READ_LEVEL, SHORT_RECORD_BYTES = 2, 5, 1500
INDEX_FORMATS = {".csi": 0, ".bai": 1}  # htslib's numbers


@dataclass(frozen=True)
class Destination:
    path: Path
    reference: Path | None = None
    level: int | None = None
    write_index: bool = False
    threads: int = 1

    def __post_init__(self) -> None:
        if self.is_cram and self.reference is None:
            raise UsageError(f"{self.path}: CRAM is written against a reference; give it with -r")

    @property
    def is_cram(self) -> bool:
        return self.path.suffix.lower() == ".cram"

    @property
    def is_sam(self) -> bool:
        return self.path.suffix.lower() == ".sam"


class Packed(NamedTuple):
    """Records of one contig, ready to be written."""

    data: bytes | memoryview
    contig: int
    table: np.ndarray  # as record_kernels lists them
    stops: np.ndarray  # [record]: the virtual offset of its end, were the data the whole file


def packed(
    to: Destination, data: np.ndarray, contig: int, table: np.ndarray, stops: np.ndarray
) -> Packed:
    """The costly part of writing, for any thread. `stops[record]` is where it ends in the data."""
    if to.is_cram or to.is_sam:
        return Packed(data.data, contig, table, stops)
    usual = SHORT_READ_LEVEL if len(data) < SHORT_RECORD_BYTES * len(table) else LONG_READ_LEVEL
    blocks, places = deflated(data, usual if to.level is None else to.level)
    numbers, inside = np.divmod(stops, BLOCK_DATA)
    stops = np.where(stops == len(data), places[-1] << 16, places[numbers] << 16 | inside)
    return Packed(blocks, contig, table, stops)


@contextmanager
def alignment_writer(
    to: Destination, source: AlignmentFile, text: bytes
) -> Iterator[Callable[[Packed], object]]:
    """For records of `source`, under a header with this text."""
    header = b"BAM\1" + struct.pack("<I", len(text)) + text + source.contig_table
    longest = max(source.contig_lengths.values(), default=0)
    suffix = ".crai" if to.is_cram else ".bai" if longest < LONGEST_WITHOUT_CSI else ".csi"
    with ExitStack() as stack:
        index = None
        if to.write_index:  # Entered first, it appears last.
            index = stack.enter_context(index_output(to.path, suffix, is_vcf=False))
        file = stack.enter_context(atomic_path(to.path))
        if to.is_cram or to.is_sam:
            yield stack.enter_context(_converter(to, file, index, header, cram_version(source)))
            return
        indexer, written = None, 0
        start = deflated(np.frombuffer(header, np.uint8).copy(), SHORT_READ_LEVEL)[0]
        if index:
            indexer = _Indexer(source, to.path, suffix, len(start))
            stack.callback(indexer.close)
        with file_writer(file, Path("stdout") if to.path == DASH else to.path) as writer:

            def write(records: Packed) -> None:
                nonlocal written
                writer.write(records.data)
                if indexer:
                    indexer.add(records, written)
                written += len(records.data)

            writer.write(start)
            written = len(start)
            yield write
            writer.write(END_MARKER)
        if index and indexer:
            indexer.save(index, written)


def cram_version(source: AlignmentFile) -> bytes:
    """That of the source, or else 3.0: htslib would choose 3.1, which htsjdk 3 cannot read."""
    with source.path.open("rb") as file:
        start = file.read(6)
    return b"%d.%d" % tuple(start[4:]) if start in (b"CRAM\2\1", b"CRAM\3\1") else b"3.0"


class _Indexer:
    def __init__(self, source: AlignmentFile, output: Path, suffix: str, start: int) -> None:
        self._source, self._name, self._format = source, f"{output}{suffix}", INDEX_FORMATS[suffix]
        depth = BAI_DEPTH + (suffix == ".csi")  # One more level holds any position of a BAM.
        contigs = len(source.contig_names)
        self._index = c_library().hts_idx_init(contigs, self._format, start << 16, BAI_SHIFT, depth)
        if not self._index:
            raise MemoryError

    def add(self, records: Packed, place: int) -> None:
        push, stops = address_of(c_library().hts_idx_push), records.stops + (place << 16)
        if not kernels.index_records(push, self._index, records.contig, records.table, stops):
            raise InputError(
                f"{self._source.path}: it is not sorted, or a read lies far past its contig's end,"
                " so no index can be made; run `samtools sort`"
            )

    def save(self, file: Path, end: int) -> None:
        htslib, name = c_library(), c_path(file)
        ctypes.set_errno(0)
        failed = htslib.hts_idx_finish(self._index, end << 16)
        if failed or htslib.hts_idx_save_as(self._index, name, name, self._format):
            raise cannot_write(self._name, OSError(ctypes.get_errno(), ""))

    def close(self) -> None:
        c_library().hts_idx_destroy(self._index)


@contextmanager
def _converter(
    to: Destination, file: Path, index: Path | None, header: bytes, version: bytes
) -> Iterator[Callable[[Packed], object]]:
    """htslib encodes CRAM and SAM, on a thread that reads plain BAM from a pipe."""
    reading_end, writing_end = os.pipe()
    with Pool(1) as pool:
        conversion = pool.submit(_convert, reading_end, to, file, index, version)
        # Where the pipe breaks, the conversion has failed.
        with suppress(BrokenPipeError), os.fdopen(writing_end, "wb") as pipe:
            pipe.write(header)
            yield lambda records: pipe.write(records.data)
        if not conversion.result():
            if obstacle := obstacle_to(file):
                raise cannot_write(to.path, obstacle)
            raise InputError(
                f"{to.path}: htslib cannot store a record or the header in this format, or against"
                " this reference; write BAM instead"
            )
    if index:
        index.touch()  # htslib closes it first, and an older index draws warnings.


def _convert(
    descriptor: int, to: Destination, file: Path, index: Path | None, version: bytes
) -> bool:
    htslib = c_library()
    with ExitStack() as cleanup:
        pipe = htslib.hdopen(descriptor, b"r")
        if not (source := htslib.hts_hopen(pipe, b"-", b"r")):
            htslib.hclose_abruptly(pipe)
            return False
        cleanup.callback(htslib.hts_close, source)
        if not (header := htslib.sam_hdr_read(source)):
            return False
        cleanup.callback(htslib.sam_hdr_destroy, header)
        cleanup.callback(htslib.bam_destroy1, record := htslib.bam_init1())
        mode = b"w" if to.is_sam else b"wc" if to.level is None else b"wc%d" % to.level
        if not (stream := htslib.hopen(c_path(file), b"w")):
            return False
        # CRAM stores its file's name, which must not be the temporary one.
        if not (target := htslib.hts_hopen(stream, os.fsencode(to.path.name), mode)):
            htslib.hclose_abruptly(stream)
            return False
        index_name = index and c_path(index)  # htslib keeps no copy of it
        functions = address_of(htslib.sam_read1), address_of(htslib.sam_write1)
        try:
            if to.is_cram and to.reference:
                set_options(target, [b"version=" + version])
                htslib.hts_set_fai_filename(target, c_path(to.reference))
            if to.is_cram and to.threads > 1:
                htslib.hts_set_threads(target, to.threads)
            succeeded = (
                htslib.sam_hdr_write(target, header) == 0
                and (not index or htslib.sam_idx_init(target, header, 0, index_name) == 0)
                and kernels.convert_records(*functions, source, target, header, record)
                and (not index or htslib.sam_idx_save(target) == 0)
            )
        finally:
            closed = htslib.hts_close(target) == 0
        return succeeded and closed
