"""The loops over records around htslib's functions, whose addresses are arguments."""

import ctypes

import numpy as np

from phaser.formats.alignments.bam_kernels import LONG_CIGAR, SKIP, SOFT_CLIP, reference_length
from phaser.formats.alignments.record_kernels import (
    BEGIN,
    END,
    FLAG,
    UINT32,
    load_i32,
    put_integer,
)
from phaser.formats.streams.htslib import c_library, unfit_htslib
from phaser.jit import helper, kernel
from phaser.jit.memory import call_c, load_u32, put_bytes

# Where the fields of htslib's bam1_t lie, as its sam.h has had them since 1.10.
POSITION, CONTIG, BIN, MAPQ, PADDING, FLAGS, NAME_BYTES, OPERATIONS = 0, 8, 12, 14, 15, 16, 18, 20
LENGTH, MATE_CONTIG, MATE_POSITION, INSERT_SIZE, DATA, DATA_BYTES = 24, 28, 32, 40, 56, 64
STRUCT_BYTES = 72
MOST_EXTRA_BYTES = 36 + 16  # that a record has in a file, beyond its data in memory
EVERY_CONTIG = -2
FAILED = -1
END_OF_FILE = -1


def check_layout(record: int) -> None:
    """Have htslib fill a bam1_t with distinct numbers, and look for each one's lowest byte."""
    given = {FLAGS: 32, CONTIG: 33, POSITION: 34, MAPQ: 35, OPERATIONS: 1}
    mate = {MATE_CONTIG: 36, MATE_POSITION: 37, INSERT_SIZE: 38, LENGTH: 5}
    derived = {BIN: 4681 & 0xFF, PADDING: 2, NAME_BYTES: 4, DATA_BYTES: 16}
    cigar = (5 << 4).to_bytes(4, "little")
    values = record, 1, b"r", *given.values(), cigar, *mate.values(), b"ACGTA", 0, 0
    c_library().bam_set1(*(ctypes.c_int64(one) if isinstance(one, int) else one for one in values))
    fields = ctypes.string_at(record, STRUCT_BYTES)
    are_in_place = all(fields[at] == byte for at, byte in (given | mate | derived).items())
    if not are_in_place or ctypes.c_char_p.from_address(record + DATA).value != b"r":
        raise unfit_htslib("lays out its records in an unknown way")


@helper
def put_record(record: np.ndarray, out: np.ndarray, start: int) -> int:
    """A bam1_t, as BAM."""
    data = load_u32(record, DATA) | load_u32(record, DATA + 4) << 32
    cigar, operations = load_u32(record, NAME_BYTES) & 0xFFFF, load_u32(record, OPERATIONS)
    name_bytes, is_long = cigar - int(record[PADDING]), operations > 0xFFFF
    size = put_bytes(record, CONTIG, 4, out, start + 4)
    size = put_bytes(record, POSITION, 4, out, size)
    size = put_integer(name_bytes | int(record[MAPQ]) << 8, 2, out, size)
    size = put_bytes(record, BIN, 2, out, size)
    size = put_integer(2 if is_long else operations, 2, out, size)
    size = put_bytes(record, FLAGS, 2, out, size)
    size = put_bytes(record, LENGTH, 12, out, size)  # with the mate's contig and position
    size = put_bytes(record, INSERT_SIZE, 4, out, size)
    size = put_bytes(data, 0, name_bytes, out, size)
    if is_long:  # The CIGAR goes into a tag, and one of the same lengths stands in for it.
        stand_in, rest = size, cigar + 4 * operations
        size = put_bytes(data, rest, load_u32(record, DATA_BYTES) - rest, out, size + 8)
        size = put_integer(LONG_CIGAR | UINT32 << 24 | operations << 32, 8, out, size)
        size = put_bytes(data, cigar, 4 * operations, out, size)
        skipped = reference_length(out, size - 4 * operations, operations)
        put_integer(load_u32(record, LENGTH) << 4 | SOFT_CLIP, 4, out, stand_in)
        put_integer(skipped << 4 | SKIP, 4, out, stand_in + 4)
    else:
        size = put_bytes(data, cigar, load_u32(record, DATA_BYTES) - cigar, out, size)
    put_integer(size - start - 4, 4, out, start)
    return size


@kernel
def decode_records(
    sam_read1: int,
    file: int,
    header: int,
    record: np.ndarray,
    is_loaded: bool,
    count: int,
    contig: int,
    out: np.ndarray,
) -> tuple[int, int]:
    """Take `count` records, and keep the contig's. Returns how many are left, and the size.

    If any are left, the first is loaded already and found no room.
    """
    size = 0
    while count:
        if not is_loaded and call_c(sam_read1, (file, header, np.int64(record.ctypes.data))) < 0:
            return FAILED, size
        if contig == EVERY_CONTIG or contig == load_i32(record, CONTIG):
            if size + load_u32(record, DATA_BYTES) + MOST_EXTRA_BYTES > len(out):
                break
            size = put_record(record, out, size)
        is_loaded, count = False, count - 1
    return count, size


@kernel
def convert_records(
    sam_read1: int, sam_write1: int, source: int, target: int, header: int, record: int
) -> bool:
    """Returns whether all were written."""
    while True:
        status = call_c(sam_read1, (source, header, record))
        if status < 0:
            return status == END_OF_FILE
        if call_c(sam_write1, (target, header, record)) < 0:
            return False


@kernel
def index_records(
    hts_idx_push: int, index: int, contig: int, table: np.ndarray, stops: np.ndarray
) -> bool:
    """`stops` are virtual offsets. Returns whether the records were in order."""
    for record in range(len(table)):
        row, is_mapped = table[record], 1 - (table[record, FLAG] >> 2 & 1)
        if call_c(hts_idx_push, (index, contig, row[BEGIN], row[END], stops[record], is_mapped)):
            return False
    return True
