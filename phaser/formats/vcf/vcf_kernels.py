"""Reading calls from VCF text, and writing phase into it, without a Python object per record."""

from typing import NamedTuple

import numpy as np

from phaser.data.variants import AS_CALLED, MISSING, NO_ALLELE, POLYPLOID
from phaser.jit import helper, kernel
from phaser.jit.memory import put_bytes

TAB, NEWLINE, COLON, COMMA, DOT, SLASH, BAR, ZERO = b"\t\n:,./|0"
BAD_COLUMNS, BAD_POSITION, BAD_GENOTYPE, BAD_ALLELE, BAD_FIELDS, BAD_FORMAT = range(1, 7)
MAX_FIELDS = 1024
DEEPEST = (1 << 15) - 1
HUGE = 1 << 50  # where numbers stop growing
MOST_BYTES_A_FIELD = 12  # that is written anew: a colon, and a genotype or a 32-bit number


def packed(word: str) -> int:
    return int.from_bytes(word.encode(), "big")


GT, GQ, PL, AD, DP, PASS = (packed(word) for word in ("GT", "GQ", "PL", "AD", "DP", "PASS"))


class Parsed(NamedTuple):
    positions: np.ndarray
    passed: np.ndarray
    allele_counts: np.ndarray
    allele_lengths: np.ndarray
    allele_text: np.ndarray
    calls: np.ndarray
    qualities: np.ndarray
    depths: np.ndarray
    totals: np.ndarray  # alleles, and letters


class Tags(NamedTuple):
    """The fields whose old values go. The first few are those that are written, PS first."""

    names: np.ndarray  # packed
    lasts: np.ndarray  # bool: its old values stay
    words: np.ndarray  # uint8 [tag, value, letter], padded with 0; a number has none
    paired: np.ndarray  # packed: other fields, whose two values follow the order of GT


@helper
def field_end(text: np.ndarray, place: int, separator: int) -> int:
    while text[place] != separator and text[place] != TAB and text[place] != NEWLINE:
        place += 1
    return place


@helper
def skip_columns(text: np.ndarray, place: int, count: int) -> int:
    while count:
        count -= text[place] == TAB
        place += 1
    return place


@helper
def word_of(text: np.ndarray, start: int, end: int) -> int:
    """A short word as a number; 0 for a long one."""
    word = 0
    if end - start < 8:
        for place in range(start, end):
            word = (word << 8) | text[place]
    return word


@helper
def read_number(text: np.ndarray, place: int) -> tuple[int, int]:
    """The digits' value (-1 if there are none), and the place after them."""
    value, start = 0, place
    while ZERO <= text[place] <= ZERO + 9:
        value = min(10 * value + (text[place] - ZERO), HUGE)
        place += 1
    return (value if place > start else -1), place


@helper
def read_keys(text: np.ndarray, place: int, keys: np.ndarray) -> tuple[int, int]:
    """Read FORMAT into `keys`; return their number, and the place of the tab after them."""
    count = 0
    while True:
        end = field_end(text, place, COLON)
        keys[min(count, MAX_FIELDS - 1)] = word_of(text, place, end)
        count += 1
        if text[end] != COLON:
            return count, end
        place = end + 1


@helper
def read_genotype(text: np.ndarray, place: int, end: int) -> tuple[int, int, int]:
    """The first two alleles and the ploidy, which is 0 if this is no genotype."""
    first, second, ploidy = MISSING, NO_ALLELE, 0
    if text[place] == BAR or text[place] == SLASH:  # VCF 4.4 allows a leading one
        place += 1
    while True:
        allele, after = read_number(text, place)
        if allele < 0:
            if text[place] != DOT:
                return first, second, 0
            after += 1
        if ploidy == 0:
            first = allele
        else:
            second = allele
        ploidy += 1
        if after == end:
            return first, second, ploidy
        if text[after] != BAR and text[after] != SLASH:
            return first, second, 0
        place = after + 1


@helper
def read_allele_depths(text: np.ndarray, place: int, line: int, sample: int, out: Parsed) -> None:
    """Unless they are not one for each allele, as in VarScan. Their sum stands in for DP."""
    first = second = total = count = 0
    while count == 0 or text[place - 1] == COMMA:
        value, place = read_number(text, place)
        if value < 0 and text[place] != DOT:
            return
        place, value = place + 1 + (value < 0), max(value, 0)
        first, second = (value, 0) if count == 0 else (first, value if count == 1 else second)
        total, count = min(total + value, HUGE), count + 1
    if count == out.allele_counts[line] and total <= DEEPEST:
        out.depths[line, sample, 0], out.depths[line, sample, 1] = first, second
        if out.depths[line, sample, 2] < 0 < total:
            out.depths[line, sample, 2] = total


@helper
def read_call(
    text: np.ndarray, place: int, keys: np.ndarray, fields: int, line: int, sample: int, out: Parsed
) -> int:
    for index in range(fields):
        end = field_end(text, place, COLON)
        if keys[index] == GT and end > place:
            first, second, ploidy = read_genotype(text, place, end)
            if ploidy == 0:
                return BAD_GENOTYPE
            if max(first, second) >= min(out.allele_counts[line], 1 << 15):
                return BAD_ALLELE
            out.calls[line, sample, 0] = first if ploidy < 3 else POLYPLOID
            out.calls[line, sample, 1] = second if ploidy < 3 else POLYPLOID
        elif keys[index] == GQ or keys[index] == PL:
            for column in range(1, 4) if keys[index] == PL else range(1):
                value, place = read_number(text, place)
                if value >= 0:
                    out.qualities[line, sample, column] = value
                if text[place] != COMMA:
                    break
                place += 1
        elif keys[index] == AD:
            read_allele_depths(text, place, line, sample, out)
        elif keys[index] == DP and text[place] != DOT:
            out.depths[line, sample, 2] = min(read_number(text, place)[0], DEEPEST)
        if text[end] != COLON:
            return 0
        place = end + 1
    return BAD_FIELDS


@helper
def count_tabs(line: np.ndarray) -> int:
    tabs = np.int32(0)
    for place in range(len(line)):
        tabs = np.int32(tabs + (line[place] == TAB))
    return int(tabs)


@kernel
def parse_records(
    text: np.ndarray,
    line_ends: np.ndarray,
    tabs: int,
    samples: np.ndarray,
    keys: np.ndarray,
    out: Parsed,
) -> tuple[int, int, int]:
    """Read the rising sample columns `samples`. Returns a fault (or 0), its line and its sample."""
    alleles = letters = 0
    for line in range(len(line_ends)):
        start, end = line_ends[line - 1] + 1 if line else 0, line_ends[line]
        if start == end:
            continue
        spare_tabs = count_tabs(text[start:end]) - tabs
        while spare_tabs > 0 and text[end - 1] == TAB:
            end, spare_tabs = end - 1, spare_tabs - 1
        if spare_tabs:
            return BAD_COLUMNS, line, 0
        out.positions[line], place = read_number(text, skip_columns(text, start, 1))
        if not 0 <= out.positions[line] < HUGE or text[place] != TAB:
            return BAD_POSITION, line, 0
        place = skip_columns(text, place, 2)
        columns_left = 2
        while columns_left:
            after = field_end(text, place, COMMA)
            for letter in range(place, max(after, place + 1)):
                out.allele_text[letters] = text[letter]
                letters += 1
            out.allele_lengths[alleles] = max(after - place, 1)
            alleles += 1
            out.allele_counts[line] += 1
            columns_left -= text[after] != COMMA
            place = after + 1
        place = skip_columns(text, place, 1)
        verdict = word_of(text, place, field_end(text, place, TAB))
        out.passed[line] = verdict == PASS or verdict == DOT
        if len(samples) == 0:
            continue
        fields, place = read_keys(text, skip_columns(text, place, 2), keys)
        if fields > MAX_FIELDS:
            return BAD_FORMAT, line, 0
        column = -1
        for sample in range(len(samples)):
            place = skip_columns(text, place, samples[sample] - column)
            column = samples[sample]
            fault = read_call(text, place, keys, fields, line, sample, out)
            if fault:
                return fault, line, sample
    out.totals[0], out.totals[1] = alleles, letters
    return 0, 0, 0


@helper
def put_text(text: np.ndarray, start: int, end: int, out: np.ndarray, size: int) -> int:
    return put_bytes(text, start, end - start, out, size)


@helper
def put_number(value: int, out: np.ndarray, size: int) -> int:
    """Write the value, or a dot if it is negative."""
    if value < 0:
        out[size] = DOT
        return size + 1
    digits, rest = 1, value
    while rest >= 10:
        digits, rest = digits + 1, rest // 10
    for place in range(size + digits - 1, size - 1, -1):
        out[place] = ZERO + value % 10
        value //= 10
    return size + digits


@helper
def put_value(words: np.ndarray, value: int, out: np.ndarray, size: int) -> int:
    if not words[0, 0]:
        return put_number(value, out, size)
    for letter in words[value]:
        out[size] = letter
        size += letter != 0
    return size


@helper
def put_sorted_alleles(text: np.ndarray, start: int, end: int, out: np.ndarray, size: int) -> int:
    """A checked genotype of any ploidy, without its phase."""
    start += text[start] == BAR or text[start] == SLASH
    allele = MISSING
    while allele <= HUGE:
        place, following = start, HUGE + 1
        while place < end:
            other, after = read_number(text, place)
            if other == allele:
                size = put_number(allele, out, size) + 1
                out[size - 1] = SLASH
            elif other > allele:
                following = min(following, other)
            place = max(after, place + 1) + 1
        allele = following
    return size - 1


@helper
def put_genotype(
    text: np.ndarray, start: int, end: int, edit: np.ndarray, out: np.ndarray, size: int
) -> int:
    first, second, separator = int(edit[0]), int(edit[1]), BAR if edit[2] >= 0 else SLASH
    if first == AS_CALLED:
        first, second, ploidy = read_genotype(text, start, end)
        was_phased = False
        for place in range(start, end):
            was_phased |= text[place] == BAR
        if not was_phased:
            return put_text(text, start, end, out, size)
        if ploidy != 2:
            return put_sorted_alleles(text, start, end, out, size)
        if 0 <= second < first:
            first, second = second, first
    elif second == AS_CALLED:
        second = first if end > start and read_genotype(text, start, end)[2] == 2 else NO_ALLELE
    size = put_number(first, out, size)
    if second == NO_ALLELE:
        return size
    out[size] = separator
    return put_number(second, out, size + 1)


@helper
def is_among(key: int, keys: np.ndarray) -> bool:
    found = False
    for other in keys:
        found |= other == key
    return found


@helper
def is_turned(text: np.ndarray, start: int, end: int, out: np.ndarray, new: int, size: int) -> bool:
    """Whether the genotype just written, from `new` on, is the old one the other way round."""
    out[size] = COLON  # where its last number ends
    first, second, ploidy = read_genotype(text, start, end)
    left, right, _ = read_genotype(out, new, size)
    return ploidy == 2 and first != second and left == second and right == first


@helper
def put_turned(text: np.ndarray, start: int, end: int, out: np.ndarray, size: int) -> int:
    """Two values in the other order; any other number of them as they are."""
    middle = separators = 0
    for place in range(start, end):
        if text[place] == COMMA or text[place] == BAR or text[place] == SLASH:
            middle, separators = place, separators + 1
    if separators != 1:
        return put_text(text, start, end, out, size)
    size = put_text(text, middle + 1, end, out, size)
    out[size] = text[middle]
    return put_text(text, start, middle, out, size + 1)


@kernel
def rewrite_records(
    text: np.ndarray,
    line_ends: np.ndarray,
    samples: np.ndarray,
    edits: np.ndarray,
    tags: Tags,
    keys: np.ndarray,
    first_line: int,
    out: np.ndarray,
) -> tuple[int, int]:
    """Copy checked records to `out` with new genotypes and tags, for as long as they fit.

    `edits[line, sample]` is two alleles and then a value (negative for none) for each tag that is
    written. Old phase is cleared. Returns the size, and the line to go on with.
    """
    size, written, names = 0, edits.shape[2] - 2, tags.names
    widest = MOST_BYTES_A_FIELD + tags.words.shape[2]
    for line in range(first_line, len(line_ends)):
        copied, end = line_ends[line - 1] + 1 if line else 0, line_ends[line]
        if copied == end:
            continue
        old_fields, place = read_keys(text, skip_columns(text, copied, 8), keys)
        growth = (len(samples) + 1) * (old_fields + written) * widest
        if size + end - copied + growth > len(out):
            return size, line
        size, copied = put_text(text, copied, place, out, size), place
        fields = old_fields
        for tag in range(written):
            wanted = False
            for sample in range(len(samples)):
                wanted |= edits[line, sample, 2 + tag] >= 0
            for index in range(old_fields):
                wanted &= keys[index] != names[tag]
            if wanted:
                keys[fields] = names[tag]
                fields += 1
                out[size] = COLON
                size += 1
                for shift in range(48, -8, -8):
                    out[size] = (names[tag] >> shift) & 255
                    size += out[size] != 0
        column = -1
        for sample in range(len(samples)):
            place = skip_columns(text, place, samples[sample] - column)
            column, edit = samples[sample], edits[line, sample]
            size, exhausted = put_text(text, copied, place, out, size), False
            is_edited, turns = fields > old_fields or edit[0] != AS_CALLED, False
            for tag in range(written):
                is_edited |= edit[2 + tag] >= 0
            for index in range(fields):
                if exhausted and not is_edited:
                    break
                if index:
                    out[size] = COLON
                    size += 1
                after = place if exhausted else field_end(text, place, COLON)
                tag = 0
                while tag < len(names) and names[tag] != keys[index]:
                    tag += 1
                if keys[index] == GT and (after > place or edit[0] != AS_CALLED):
                    new, size = size, put_genotype(text, place, after, edit, out, size)
                    turns = len(tags.paired) > 0 and is_turned(text, place, after, out, new, size)
                elif tag < written and edit[2 + tag] >= 0:
                    size = put_value(tags.words[tag], int(edit[2 + tag]), out, size)
                elif exhausted or (tag < len(names) and not tags.lasts[tag]):
                    size = put_number(-1, out, size)
                elif turns and is_among(keys[index], tags.paired):
                    size = put_turned(text, place, after, out, size)
                else:
                    size = put_text(text, place, after, out, size)
                exhausted = text[after] != COLON
                place = after if exhausted else after + 1
            copied = place
        size = put_text(text, copied, end + 1, out, size)
    return size, len(line_ends)
