"""The genotype columns of a reference panel's lines."""

import numpy as np

from phaser.jit import kernel

TAB, COLON, BAR, SLASH, DOT, ZERO = b"\t:|/.0"
SOUND, UNPHASED, MALFORMED = range(3)


@kernel
def parse_haplotypes(text: np.ndarray, place: int, out: np.ndarray) -> int:
    """Read `out[2 * sample + side]` from the columns that begin at `place`; return their state.

    A missing allele is taken for REF, and a haploid call is written twice.
    """
    state, end = SOUND, len(text)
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
