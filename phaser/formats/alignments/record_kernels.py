"""Whole BAM records, copied with new haplotype tags and every other byte as it was."""

import numpy as np

from phaser.data.read_tags import (
    CONFIDENCE_SHIFT,
    HAPLOTYPE,
    HIGHEST_CONFIDENCE,
    ORIGIN_KNOWN,
    SET_SHIFT,
)
from phaser.formats.alignments.bam_kernels import (
    CORRUPT,
    FIRST_HASH,
    READ_GROUP,
    SMALLEST_RECORD,
    find_tag,
    reference_length,
    tag_end,
    text_hash,
    value_size,
)
from phaser.jit import helper, kernel
from phaser.jit.memory import load_u32, put_bytes

# The columns of the table of records. The first two are places in the data.
START, STOP, NAME, FLAG, BEGIN, END, MATE_CONTIG = range(7)
COLUMNS = 7
HP, PS, PC, PO = (int.from_bytes(tag, "little") for tag in (b"HP", b"PS", b"PC", b"po"))
UINT8, UINT16, UINT32 = b"CSI"
MOST_TAG_BYTES = 22
MOST_VERDICT_BYTES = 15
NO_VERDICT = np.frombuffer(b"none\tnone", np.uint8)
LETTER_H, TAB, ZERO, QUOTE = b'H\t0"'
FIRST_LETTER = ord("A")


@helper
def load_i32(data: np.ndarray, place: int) -> int:
    return int(np.int32(load_u32(data, place)))


@helper
def put_integer(value: int, size: int, out: np.ndarray, place: int) -> int:
    for byte in range(size):
        out[place + byte] = (value >> 8 * byte) & 255
    return place + size


@helper
def tags_place(data: np.ndarray, start: int) -> int:
    length, operations = load_u32(data, start + 20), load_u32(data, start + 16) & 0xFFFF
    return start + 36 + int(data[start + 12]) + 4 * operations + (length + 1) // 2 + length


@kernel
def count_records(data: np.ndarray) -> tuple[int, int, int]:
    """The whole records of one contig at the start: their number (or CORRUPT), size and contig."""
    start = count = contig = 0
    while start + SMALLEST_RECORD <= len(data):
        stop = start + 4 + load_i32(data, start)
        if stop - start < SMALLEST_RECORD or tags_place(data, start) > stop:
            return CORRUPT, start, contig
        if stop > len(data) or (count and load_i32(data, start + 4) != contig):
            break
        contig, count, start = load_i32(data, start + 4), count + 1, stop
    return count, start, contig


@kernel
def list_records(
    data: np.ndarray, names_by_group: bool, groups: np.ndarray, table: np.ndarray
) -> None:
    """Those that `count_records` has passed. If there are `groups`, any other counts as none."""
    start = 0
    for record in range(len(table)):
        row, stop = table[record], start + 4 + load_u32(data, start)
        word, group = load_u32(data, start + 16), FIRST_HASH
        if names_by_group:
            value = find_tag(data, tags_place(data, start), stop, READ_GROUP)
            if value >= 0:
                stated = text_hash(data, value, stop, group)
                is_known = len(groups) == 0
                for known in groups:
                    is_known |= known == stated
                group = stated if is_known else group
        operations = 0 if word >> 16 & 0x4 else word & 0xFFFF
        length = reference_length(data, start + 36 + int(data[start + 12]), operations)
        row[START], row[STOP], row[FLAG] = start, stop, word >> 16
        row[NAME], row[BEGIN] = text_hash(data, start + 36, stop, group), load_i32(data, start + 8)
        row[END], row[MATE_CONTIG] = row[BEGIN] + max(length, 1), load_i32(data, start + 24)
        start = stop


@helper
def put_tag(name: int, value: int, out: np.ndarray, size: int) -> int:
    """In the smallest type that holds it, as htslib would."""
    kind = UINT8 if value < 1 << 8 else UINT16 if value < 1 << 16 else UINT32
    return put_integer(name | kind << 16 | value << 24, 3 + value_size(kind), out, size)


@kernel
def retag(
    data: np.ndarray, table: np.ndarray, tags: np.ndarray, out: np.ndarray, stops: np.ndarray
) -> int:
    """Returns the size, or CORRUPT. `stops[record]` becomes where the copy ends."""
    size = 0
    for record in range(len(table)):
        copied, stop, first = table[record, START], table[record, STOP], size
        place = tags_place(data, copied)
        while place < stop:
            after = tag_end(data, place, stop)
            if after > stop:
                return CORRUPT
            name = load_u32(data, place) & 0xFFFF
            if name == HP or name == PS or name == PC or name == PO:
                size, copied = put_bytes(data, copied, place - copied, out, size), after
            place = after
        size = put_bytes(data, copied, stop - copied, out, size)
        tag = tags[record]
        if tag:
            size = put_tag(HP, tag & HAPLOTYPE, out, size)
            size = put_tag(PS, tag >> SET_SHIFT, out, size)
            size = put_tag(PC, tag >> CONFIDENCE_SHIFT & HIGHEST_CONFIDENCE, out, size)
            if tag & ORIGIN_KNOWN:
                size = put_tag(PO, 1, out, size)
        put_integer(size - first - 4, 4, out, first)
        stops[record] = size
    return size


@kernel
def list_verdicts(
    data: np.ndarray, starts: np.ndarray, tags: np.ndarray, ending: np.ndarray, out: np.ndarray
) -> tuple[int, bool]:
    """Lines of a name, a zero byte, HP, PS and the ending.

    Returns their size, and whether all names are so plain that a table takes them as they are.
    """
    size, is_plain = 0, True
    for record in range(len(starts)):
        name, tag = starts[record] + 36, tags[record]
        for place in range(name, name + int(data[starts[record] + 12]) - 1):
            letter = data[place]
            if letter == 0:
                break
            is_sign = letter < FIRST_LETTER and not ZERO <= letter <= ZERO + 9
            is_plain &= letter > QUOTE and not (is_sign and place == name)
            size = put_integer(int(letter), 1, out, size)
        size = put_integer(0, 1, out, size)
        if tag:
            size = put_integer(LETTER_H | ZERO + (tag & HAPLOTYPE) << 8 | TAB << 16, 3, out, size)
            number, power = tag >> SET_SHIFT, 1
            while 10 * power <= number:
                power *= 10
            while power:
                size, power = put_integer(ZERO + number // power % 10, 1, out, size), power // 10
        else:
            size = put_bytes(NO_VERDICT, 0, len(NO_VERDICT), out, size)
        size = put_bytes(ending, 0, len(ending), out, size)
    return size, is_plain
