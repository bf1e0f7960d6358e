"""BAM records, read in place: only the bases that lie on a window are ever decoded."""

import numpy as np

from phaser.data.segments import INDEL_MARGIN, LONGEST_NEIGHBOUR, NO_QUALITY, Segments, Windows
from phaser.jit import helper, inlined, kernel
from phaser.jit.memory import load_u32, prefetch

# The columns of the table of alignments. CIGAR and SEQUENCE are places in the data. END is filled
# in only for what may be a part of a split read.
SAMPLE, FRAGMENT, POSITION, END, FLAG, OPERATIONS, LENGTH, CIGAR, SEQUENCE = range(9)
COLUMNS = 9
SMALLEST_RECORD = 37

# What becomes of an alignment.
USED, UNMAPPED, SECONDARY, SUPPLEMENTARY, DUPLICATE, QC_FAILED = range(6)
LOW_MAPQ, NO_SEQUENCE, NO_SAMPLE, OTHER_SAMPLE = range(6, 10)
OUTCOMES = 10
UNASSIGNED, NOT_WANTED = -1, -2  # in place of a sample
CORRUPT = -1
FULL, NEEDS_REFERENCE = -1, -2  # in place of a count of segments

# Bit `op` is set if the CIGAR operation (MIDNSHP=X) moves along the reference, or the read.
ON_REFERENCE, ON_READ = 0b110001101, 0b110010011
INSERTION, DELETION, SKIP, SOFT_CLIP, HARD_CLIP = range(1, 6)
STRIDE = 32
FEW_OPERATIONS = 8
BASE_OF_NIBBLE = 0x4444444344424104  # a hexadecimal digit for each of =ACMGRSVTWYHKDBN
READ_GROUP, LONG_CIGAR = (int.from_bytes(tag, "little") for tag in (b"RGZ", b"CGB"))
FIRST_HASH = -0x340D631B7BDDDCDB
EACH_BYTE, MIXER = 0x0101010101010101, 0x4F1BBCDCBFA53E0B
READ_AHEAD, CACHE_LINE = 2048, 64  # bytes
TEXT, HEX, ARRAY, CHARACTER, BYTE, SHORT = b"ZHBAcs"


@inlined
def text_hash(data: np.ndarray, place: int, end: int, value: int) -> int:
    """Like FNV-1a, of the text up to a zero byte, going on from `value`; never 0."""
    while place + 8 <= end:
        word = load_u32(data, place) | load_u32(data, place + 4) << 32
        if (word - EACH_BYTE) & ~word & (EACH_BYTE << 7):  # one of them is zero
            break
        value = (value ^ word) * MIXER
        value, place = (value ^ (value >> 32 & 0xFFFFFFFF)) * MIXER, place + 8
        value ^= value >> 32 & 0xFFFFFFFF
    while place < end and data[place]:
        value = (value ^ data[place]) * 0x100000001B3
        place += 1
    return value | 1


@kernel
def hash_of(text: np.ndarray, value: int) -> int:
    return text_hash(text, 0, len(text), value)


@helper
def value_size(kind: int) -> int:
    return 1 if kind == CHARACTER or kind | 32 == BYTE else 2 if kind | 32 == SHORT else 4


@helper
def tag_end(data: np.ndarray, place: int, stop: int) -> int:
    """Past `stop` if the tag is cut short."""
    if place + 4 > stop:
        return stop + 1
    kind = int(data[place + 2])
    if kind == TEXT or kind == HEX:
        place += 3
        while place < stop and data[place]:
            place += 1
        return place + 1
    if kind != ARRAY:
        return place + 3 + (8 if kind == ord("d") else value_size(kind))
    if place + 8 > stop:
        return stop + 1
    return place + 8 + value_size(int(data[place + 3])) * load_u32(data, place + 4)


@helper
def find_tag(data: np.ndarray, place: int, end: int, tag: int) -> int:
    """The place of the value of the tag (two letters and a type), or -1."""
    while place + 4 <= end:
        if load_u32(data, place) & 0xFFFFFF == tag:
            return place + 3
        place = tag_end(data, place, end)
    return -1


@helper
def outcome_of(flag: int, mapq: int, least_mapq: int) -> int:
    if flag & 0x4:
        return UNMAPPED
    if flag & 0x100:
        return SECONDARY
    if flag & 0x800:
        return SUPPLEMENTARY
    if flag & 0x400:
        return DUPLICATE
    if flag & 0x200:
        return QC_FAILED
    return LOW_MAPQ if mapq < least_mapq else USED


@inlined
def reference_length(data: np.ndarray, cigar: int, operations: int) -> int:
    length = 0
    for index in range(operations):
        word = load_u32(data, cigar + 4 * index)
        length += (word >> 4) * ((ON_REFERENCE >> (word & 15)) & 1)
    return length


@kernel
def list_alignments(
    data: np.ndarray,
    contig: int,
    least_mapq: int,
    group_hashes: np.ndarray,
    group_samples: np.ndarray,
    default_sample: int,
    for_tagging: bool,
    with_supplementary: bool,
    names_by_group: bool,
    spans: tuple[np.ndarray, np.ndarray],
    table: np.ndarray,
    outcomes: np.ndarray,
) -> tuple[int, int]:
    """List the usable alignments; return their number (or CORRUPT) and the bytes gone through.

    Short ones that touch none of the rising spans are only counted. Most short reads are such.
    """
    start = count = nearest = 0
    while start + 4 <= len(data):
        end = start + 4 + load_u32(data, start)
        if end - start < SMALLEST_RECORD:
            return CORRUPT, start
        if start + 8 <= len(data) and load_u32(data, start + 4) != contig:
            return CORRUPT, start
        if end > len(data):
            break
        if end - start < READ_AHEAD:  # A short record says where the next is, and little else.
            for ahead in range(start + READ_AHEAD, end + READ_AHEAD, CACHE_LINE):
                prefetch(data, ahead)
        word, length = load_u32(data, start + 16), load_u32(data, start + 20)
        flag, operations = word >> 16, word & 0xFFFF
        cigar = start + 36 + data[start + 12]
        sequence = cigar + 4 * operations
        tags = sequence + (length + 1) // 2 + length
        if tags > end:
            return CORRUPT, start
        sample, group = default_sample, FIRST_HASH
        is_split = (
            flag & 0x800 != 0
            or clipped_bases(data, cigar, sequence, 4) > 0
            or clipped_bases(data, sequence - 4, cigar - 4, -4) > 0
        )
        position = load_u32(data, start + 8)
        nearest = first_window(spans[1], position, nearest)
        is_listed = is_split or operations > FEW_OPERATIONS
        if not is_listed and nearest < len(spans[0]):
            is_listed = position + reference_length(data, cigar, operations) >= spans[0][nearest]
        is_part = with_supplementary and is_split
        has_name = is_listed and (flag & 0x1 != 0 or for_tagging or is_part)
        if len(group_hashes) or (names_by_group and has_name):
            value = find_tag(data, tags, end, READ_GROUP)
            if value >= 0:
                group = text_hash(data, value, end, group)
            for index in range(len(group_hashes)):
                if group_hashes[index] == group:
                    sample = group_samples[index]
        excused = 0x400 * for_tagging | 0x800 * with_supplementary
        outcome = outcome_of(flag & ~excused, int(data[start + 13]), least_mapq)
        if sample < 0:
            outcome = NO_SAMPLE if sample == UNASSIGNED else OTHER_SAMPLE
        elif outcome == USED and (length == 0 or operations == 0):
            outcome = NO_SEQUENCE if operations else UNMAPPED
        outcomes[outcome] += 1
        if outcome == USED and is_listed:
            # A CIGAR of more than 65,535 operations is kept in a tag.
            if operations == 2 and load_u32(data, cigar) == (length << 4 | SOFT_CLIP):
                value = find_tag(data, tags, end, LONG_CIGAR)
                if 0 <= value <= end - 5:
                    operations, cigar = load_u32(data, value + 1), value + 5
                    if cigar + 4 * operations > end:
                        return CORRUPT, start
            row = table[count]
            row[SAMPLE], row[POSITION] = sample, position
            row[FRAGMENT] = text_hash(data, start + 36, end, group) if has_name else 0
            row[CIGAR], row[OPERATIONS] = cigar, operations
            row[SEQUENCE], row[LENGTH] = sequence, length
            row[FLAG], row[END] = flag, 0
            if is_part:
                row[END] = reference_end(data, cigar, cigar + 4 * operations, row[POSITION])
            count += 1
        start = end
    return count, start


@inlined
def seek(
    data: np.ndarray, place: int, end: int, position: int, offset: int, target: int
) -> tuple[int, int, int]:
    """Move along a CIGAR to the operation that holds the reference position `target`.

    Returns its place (or `end`), and the reference position and read offset at which it starts.
    """
    while place + 4 * STRIDE <= end and position + 2 * STRIDE <= target:
        along_reference = along_read = np.uint32(0)
        for index in range(STRIDE):
            word = np.uint32(load_u32(data, place + 4 * index))
            size, kind = np.uint32(word >> 4), np.uint32(word & 15)
            along_reference = np.uint32(
                along_reference + size * (np.uint32(ON_REFERENCE >> kind) & 1)
            )
            along_read = np.uint32(along_read + size * (np.uint32(ON_READ >> kind) & 1))
        if position + along_reference > target:
            break
        place += 4 * STRIDE
        position += int(along_reference)
        offset += int(along_read)
    while place < end:
        word = load_u32(data, place)
        after = position + (word >> 4) * ((ON_REFERENCE >> (word & 15)) & 1)
        if after > target:
            break
        place, position = place + 4, after
        offset += (word >> 4) * ((ON_READ >> (word & 15)) & 1)
    return place, position, offset


@helper
def reference_end(data: np.ndarray, cigar: int, end: int, position: int) -> int:
    return seek(data, cigar, end, position, np.int64(0), position + (1 << 40))[1]


@inlined
def clipped_bases(data: np.ndarray, first: int, end: int, step: int) -> int:
    """Soft or hard, at the end of a CIGAR whose outermost operation is at `first`."""
    clipped = 0
    for place in range(first, end, step):
        if not SOFT_CLIP <= load_u32(data, place) & 15 <= HARD_CLIP:
            break
        clipped += load_u32(data, place) >> 4
    return clipped


@inlined
def unbroken_part(
    data: np.ndarray, place: int, end: int, position: int, windows: Windows, window: int
) -> tuple[int, int, int]:
    """How much of a window lies between the introns and long gaps around its core.

    Returns its start, its end, and the bases inserted at that end; or -1 if the core is spliced.
    """
    left, right = windows.starts[window], windows.ends[window]
    core_start, core_end = windows.core_starts[window], windows.core_ends[window]
    has_margins = core_end - core_start >= 2 * INDEL_MARGIN and left < core_start
    # Beside an indel, a long gap may be that indel itself, a little shifted.
    longest = LONGEST_NEIGHBOUR * (2 if has_margins else 1)
    while place < end and position <= right:
        size, kind = load_u32(data, place) >> 4, load_u32(data, place) & 15
        after = position + size * ((ON_REFERENCE >> kind) & 1)
        if kind == SKIP or (size > longest and INSERTION <= kind <= DELETION):
            slack = (INDEL_MARGIN - 1) * (has_margins and kind == SKIP)
            if after <= core_start + slack:
                left = after
            elif position >= core_end - slack:
                is_own = position == core_end == right  # without flanks, it is part of the allele
                return left, position, size * (kind == INSERTION and not is_own)
            elif kind == SKIP:
                return -1, -1, 0
        place, position = place + 4, after
    return left, right, 0


@helper
def trailing_clip(data: np.ndarray, cigar: int, end: int) -> int:
    """The bases of the read after its last aligned one."""
    clipped = 0
    while end > cigar and not (ON_REFERENCE >> (load_u32(data, end - 4) & 15)) & 1:
        word = load_u32(data, end - 4)
        clipped += (word >> 4) * ((ON_READ >> (word & 15)) & 1)
        end -= 4
    return clipped


@helper
def has_qualities(qualities: np.ndarray) -> bool:
    """Sequel and some simulators write 0 throughout, which means none."""
    for quality in qualities:
        if quality:
            return quality != NO_QUALITY
    return False


@inlined
def first_window(core_starts: np.ndarray, position: int, guess: int) -> int:
    """The first whose core starts there or later. For short reads it is mostly the last one's."""
    low, high = 0, len(core_starts)
    if guess and core_starts[guess - 1] < position:
        low = guess
    if guess < high and core_starts[guess] >= position:
        high = guess
    while low < high:
        middle = (low + high) >> 1
        if core_starts[middle] < position:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def nibble_at(data: np.ndarray, sequence: int, base: int) -> int:
    return (data[np.uint64(sequence + (base >> 1))] >> (4 - 4 * (base & 1))) & 15


@inlined
def decode_bases(data: np.ndarray, sequence: int, first: int, out: np.ndarray) -> bool:
    """Return whether any is a `=`."""
    seen = 0
    for index in range(len(out)):
        nibble = nibble_at(data, sequence, first + index)
        out[index], seen = (BASE_OF_NIBBLE >> (4 * nibble)) & 15, seen | (1 << nibble)
    return seen & 1 != 0


@helper
def aligned_position(
    data: np.ndarray, place: int, end: int, position: int, offset: int, base: int
) -> int:
    """Where a base of the read lies, or -1; from an operation before it, as `seek` gives one."""
    while place < end:
        size, kind = load_u32(data, place) >> 4, load_u32(data, place) & 15
        on_read, on_reference = (ON_READ >> kind) & 1, (ON_REFERENCE >> kind) & 1
        if offset + size * on_read > base:
            return position + base - offset if on_reference else -1
        place, position, offset = place + 4, position + size * on_reference, offset + size * on_read
    return -1


@inlined
def prefetch_bases(data: np.ndarray, table: np.ndarray, read: int, first: int) -> None:
    for base in (first, first + CACHE_LINE // 2):
        prefetch(data, table[read, SEQUENCE] + (base >> 1))
        prefetch(data, table[read, SEQUENCE] + (table[read, LENGTH] + 1) // 2 + base)


@inlined
def prefetch_start(
    data: np.ndarray, table: np.ndarray, read: int, windows: Windows, nearest: int
) -> None:
    """What is needed first of a read: its CIGAR, a quality, and its bases on two windows."""
    for place in range(0, min(4 * table[read, OPERATIONS], READ_AHEAD), CACHE_LINE):
        prefetch(data, table[read, CIGAR] + place)
    prefetch_bases(data, table, read, np.int64(0))
    first = first_window(windows.core_starts, table[read, POSITION], nearest)
    for start in windows.starts[first : first + 2]:
        prefetch_bases(data, table, read, start - table[read, POSITION])


@kernel
def cut_segments(
    data: np.ndarray,
    table: np.ndarray,
    windows: Windows,
    reference: np.ndarray,
    longest: int,
    out: Segments,
) -> int:
    """Cut out what the alignments have on the windows; return the count, or what stopped it.

    `reference` may be empty, until a read turns out to have `=` for a base.
    """
    count = size = nearest = 0
    for read in range(len(table)):
        start, length = table[read, POSITION], table[read, LENGTH]
        cigar, sequence = table[read, CIGAR], table[read, SEQUENCE]
        end, qualities = cigar + 4 * table[read, OPERATIONS], sequence + (length + 1) // 2
        place, position, offset, count_before, qualified = cigar, start, 0, count, False
        nearest = first_window(windows.core_starts, start, nearest)
        if read + 1 < len(table):
            prefetch_start(data, table, read + 1, windows, nearest)
        for window in range(nearest, len(windows.starts)):
            left, right = max(windows.starts[window], start), windows.ends[window]
            if left < position:
                place, position, offset = cigar, start, 0
            place, position, offset = seek(data, place, end, position, offset, left)
            if place == end:
                if position <= windows.core_starts[window]:
                    break
                continue
            if window + 2 < len(windows.starts):  # A long read's bases are no longer in the cache.
                prefetch_bases(data, table, read, offset + windows.starts[window + 2] - position)
            inserted = 0
            if right > left:
                clear, right, inserted = unbroken_part(data, place, end, position, windows, window)
                if right < 0:
                    continue
                if clear > left:
                    left = clear
                    place, position, offset = seek(data, place, end, position, offset, left)
                    if place == end:
                        continue
            kind = load_u32(data, place) & 15
            aligned = (ON_READ >> kind) & 1
            first = offset + aligned * (left - position)
            last, missing = first + aligned, 0
            if right > left:
                stop, reached, last = seek(data, place, end, position, offset, right)
                if stop == end:
                    last, missing = last - trailing_clip(data, cigar, end), right - reached
                else:
                    last += ((ON_READ >> (load_u32(data, stop) & 15)) & 1) * (right - reached)
                if missing and right - missing < windows.core_ends[window]:
                    continue
                last, missing = last - inserted, missing + windows.ends[window] - right
            if not 0 < last - first <= longest or last > length or kind == SKIP:
                continue
            if count == len(out.reads) or size + last - first > len(out.bases):
                return FULL
            bases = out.bases[size : size + last - first]
            if decode_bases(data, sequence, first, bases):
                if len(reference) == 0:
                    return NEEDS_REFERENCE
                for base in range(first, last):
                    if nibble_at(data, sequence, base) == 0:
                        same_as = aligned_position(data, place, end, position, offset, base)
                        if 0 <= same_as < len(reference):
                            bases[base - first] = reference[same_as]
            stated = data[qualities : qualities + length]
            if count == count_before:
                qualified = has_qualities(stated)
            source, target = stated[first:], out.qualities[size:]
            for index in range(len(bases)):
                target[index] = source[index] if qualified else NO_QUALITY
            size += len(bases)
            out.reads[count], out.windows[count] = read, window
            out.uncovered[count, 0] = left - windows.starts[window]
            out.uncovered[count, 1] = missing
            count += 1
            out.offsets[count] = size
    return count
