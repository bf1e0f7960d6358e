"""A reference panel's records, as text or BCF: where they lie, their alleles and their carriers."""

import numpy as np

from phaser.jit import helper, kernel
from phaser.jit.memory import load_u32

TAB, NEWLINE, SPACE, COMMA, COLON, BAR, SLASH, DOT, ZERO, CAPITAL = b"\t\n ,:|/.0\xdf"
A, C, G, T = b"ACGT"
SOUND, UNPHASED, MALFORMED = range(3)
CONTIG, POSITION, ALLELES, CALLS, END = range(5)  # a record's row; the last three are places
RECORD, NUMBER, CARRIERS, START, REF, ALT = range(6)  # an ALT's row
BCF_FIXED = 32  # bytes before a record's ID
PRIME = (1 << 58) - 27


@kernel
def list_lines(text: np.ndarray, out: np.ndarray) -> tuple[int, int]:
    """Returns the whole records and their bytes. CONTIG is the place of its name's first use."""
    count = start = 0
    while count < len(out):
        after = start
        while after < len(text) and text[np.uint64(after)] != NEWLINE:
            after += 1
        if after == len(text):
            break
        end, column, position, row = after, 0, 0, out[count]
        while end > start and text[end - 1] <= SPACE:
            end -= 1
        name = out[count - 1, CONTIG] if count else start
        for place in range(start, end):
            if column == 0 and text[place] != text[name + place - start]:
                name = start
            if text[place] == TAB:
                column += 1
                row[ALLELES if column <= 3 else CALLS] = place + 1
                if column == 8:
                    break
            elif column == 1:
                is_digit = ZERO <= text[place] <= ZERO + 9 and 0 <= position < 1 << 40
                position = 10 * position + text[place] - ZERO if is_digit else -1
        row[CONTIG], row[POSITION], row[END] = name, position if column == 8 else -1, end
        count, start = count + (end > start), after + 1
    return count, start


@kernel
def list_bcf(data: np.ndarray, out: np.ndarray) -> tuple[int, int]:
    """As `list_lines`, with the header's number for CONTIG. POSITION is -1 in a broken record."""
    count = start = 0
    while count < len(out) and start + BCF_FIXED <= len(data):
        calls = start + 8 + load_u32(data, start)
        end, row = calls + load_u32(data, start + 4), out[count]
        if end > len(data):
            break
        position = (load_u32(data, start + 12) + 1) & 0xFFFFFFFF
        row[CONTIG], row[ALLELES] = load_u32(data, start + 8), start + BCF_FIXED
        row[POSITION], row[CALLS], row[END] = position if calls > row[ALLELES] else -1, calls, end
        count, start = count + 1, end
    return count, start


@helper
def parse_haplotypes(text: np.ndarray, out: np.ndarray) -> int:
    """Read `out[2 * sample + side]` from FORMAT and the columns after it; return their state.

    A missing allele is taken for REF, and a haploid call is written twice.
    """
    state, place, end = SOUND, 2, len(text)
    if end < 3 or text[0] != G or text[1] != T:
        return MALFORMED
    while place < end and text[place] != TAB:
        place += 1
    place += 1
    for first in range(0, len(out), 2):
        if place >= end:
            return MALFORMED
        if place + 3 < end and text[place + 1] == BAR and text[place + 3] == TAB:
            one, other = text[place] - ZERO, text[place + 2] - ZERO
            if 0 <= one <= 9 and 0 <= other <= 9:  # nearly every call
                out[first], out[first + 1], place = one, other, place + 4
                continue
        place += text[place] == BAR or text[place] == SLASH  # VCF 4.4 may begin with a sign
        allele, count, unphased = 0, 1, False
        while place < end and text[place] != TAB and text[place] != COLON:
            letter = text[place]
            if letter == BAR or letter == SLASH:
                if count == 1:
                    out[first] = allele
                allele, count, unphased = 0, count + 1, letter == SLASH
            elif ZERO <= letter <= ZERO + 9:
                allele = min(10 * allele + letter - ZERO, 255)
            elif letter != DOT:
                return MALFORMED
            place += 1
        out[first + 1] = allele
        if count == 1:
            out[first] = allele
        if unphased and out[first] != allele:
            state = UNPHASED
        while place < end and text[place] != TAB:
            place += 1
        place += 1
    return state if place >= end else MALFORMED


@helper
def typed(data: np.ndarray, place: int) -> tuple[int, int, int]:
    """Of a BCF vector: where its values begin, how many there are, and the bytes of each."""
    if place >= len(data):
        return len(data) + 1, 0, 1
    kind, count, place = data[place] & 15, data[place] // 16, place + 1
    if count == 15 and place < len(data):
        size = 2 if data[place] & 15 == 2 else 4 if data[place] & 15 == 3 else 1
        count, place = integer(data, place + 1, size) & 0xFFFFFFF, place + 1 + size
    return place, count, 2 if kind == 2 else 4 if kind == 3 else 1


@helper
def integer(data: np.ndarray, place: int, size: int) -> int:
    """Negative for BCF's marks of a missing value and of a vector's end."""
    if place + size > len(data) or data[place + size - 1] > 127:
        return -1
    value = 0
    for byte in range(size):
        value += data[place + byte] * (1 << 8 * byte)
    return value


@helper
def decode_haplotypes(data: np.ndarray, gt: int, out: np.ndarray) -> int:
    """As `parse_haplotypes`, from a BCF record's fields of the samples. `gt` is GT's number."""
    key, _, key_size = typed(data, 0)
    place, ploidy, size = typed(data, key + key_size)
    samples, unphased = len(out) // 2, 0
    if integer(data, key, key_size) != gt or not 0 < ploidy * size * samples <= len(data) - place:
        return MALFORMED
    if ploidy == 2 and size == 1:  # nearly every record, in a form that is vectorised
        values, mixed = data[place:], np.int8(0)
        for sample in range(samples):
            first, last = np.int8(values[2 * sample]), np.int8(values[2 * sample + 1])
            last = first if last < 0 else last
            one = np.int8((first >> 1) - 1 if first > 1 else 0)
            other = np.int8((last >> 1) - 1 if last > 1 else 0)
            out[2 * sample], out[2 * sample + 1] = one, other
            mixed = np.int8(mixed | (0 if last & 1 else one ^ other))
        return UNPHASED if mixed else SOUND
    for sample in range(samples):
        start = place + sample * ploidy * size
        head = tail = integer(data, start, size)
        for side in range(1, ploidy):
            value = integer(data, start + side * size, size)
            tail = tail if value < 0 else value
        out[2 * sample] = min(max(head >> 1, 1) - 1, 255)
        out[2 * sample + 1] = min(max(tail >> 1, 1) - 1, 255)
        if tail & 1 == 0 and out[2 * sample] != out[2 * sample + 1]:
            unphased = 1
    return UNPHASED if unphased else SOUND


@helper
def put_key(position: int, ref: np.ndarray, alt: np.ndarray, row: np.ndarray) -> bool:
    """START, and hashes of REF and ALT, without the padding that other alleles give them.

    Returns whether the ALT is plain bases. The hash of one base is its letter.
    """
    for letter in alt:
        if np.int64(letter & CAPITAL) not in (A, C, G, T):
            return False
    while min(len(ref), len(alt)) > 1 and not (ref[-1] ^ alt[-1]) & CAPITAL:
        ref, alt = ref[:-1], alt[:-1]
    while min(len(ref), len(alt)) > 1 and not (ref[0] ^ alt[0]) & CAPITAL:
        position, ref, alt = position + 1, ref[1:], alt[1:]
    row[START], row[REF], row[ALT] = position, 0, 0
    for letter in ref:
        row[REF] = (23 * row[REF] + np.int64(letter & CAPITAL)) % PRIME
    for letter in alt:
        row[ALT] = (23 * row[ALT] + np.int64(letter & CAPITAL)) % PRIME
    return len(alt) > 0


@kernel
def key_calls(text: np.ndarray, offsets: np.ndarray, refs: np.ndarray, rows: np.ndarray) -> None:
    """For ALTs of plain bases, whose rows have NUMBER, and their record's position as START."""
    for index in range(len(refs)):
        ref, row, alt = refs[index], rows[index], refs[index] + rows[index, NUMBER]
        spelled = text[offsets[ref] : offsets[ref + 1]]
        put_key(row[START], spelled, text[offsets[alt] : offsets[alt + 1]], row)


@helper
def allele_at(data: np.ndarray, place: int, is_bcf: bool) -> tuple[int, int]:
    if is_bcf:
        place, length, _ = typed(data, place)
        return place, place + length
    end = place + 1
    while data[end] != TAB and data[end] != COMMA:
        end += 1
    return place + 1, end


@kernel
def read_records(
    data: np.ndarray,
    records: np.ndarray,
    gt: int,
    kept: np.ndarray,
    haplotypes: np.ndarray,
    states: np.ndarray,
    out: np.ndarray,
) -> int:
    """Fill each record's haplotypes and state, and a row for each plain ALT of the sound ones.

    Returns how many those are. `gt` is -1 for text. CARRIERS counts among `kept[haplotype]`.
    """
    count, is_bcf = 0, gt >= 0
    for index in range(len(records)):
        record, own = records[index], haplotypes[index]
        fixed, calls = data[: record[CALLS]], data[record[CALLS] : record[END]]
        states[index] = (
            decode_haplotypes(calls, gt, own) if is_bcf else parse_haplotypes(calls, own)
        )
        place, alleles = record[ALLELES] - 1, 255
        if is_bcf:
            alleles = min(load_u32(data, record[ALLELES] - 8) >> 16, alleles)
            place = allele_at(fixed, record[ALLELES], is_bcf)[1]  # past the ID
            if load_u32(data, record[ALLELES] - 4) & 0xFFFFFF != len(own) // 2:
                states[index] = MALFORMED
        start, place = allele_at(fixed, place, is_bcf)
        ref = fixed[start:place]
        for number in range(1, alleles if states[index] == SOUND else 0):
            start, place = allele_at(fixed, place, is_bcf)
            if place > len(fixed):
                states[index] = MALFORMED
            elif put_key(record[POSITION], ref, fixed[start:place], out[count]):
                carriers, allele = np.int32(0), np.uint8(number)
                for other in range(len(own)):
                    carriers = np.int32(carriers + ((own[other] == allele) & kept[other]))
                out[count, RECORD], out[count, NUMBER] = index, number
                out[count, CARRIERS], count = carriers, count + 1
            if not is_bcf and fixed[place] == TAB:
                break
    return count
