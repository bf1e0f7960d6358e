"""The records of one contig, and the calls of some samples."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

MISSING = -1  # in place of an allele
NO_ALLELE = -2  # the second of a haploid call
POLYPLOID = -3  # both alleles of a call that has more than two
AS_CALLED = -4  # in place of an allele to write

SYMBOLIC = 5  # the code of a letter that is no base
BASE_CODES = np.full(256, SYMBOLIC, np.uint8)
BASE_CODES[list(b"ACGTNacgtn")] = [0, 1, 2, 3, 4] * 2
BASE_CODES[list(b"RYSWKMBDHVryswkmbdhv")] = 4  # as good as N
SPANNING = BASE_CODES[ord("*")] = 6  # the allele of a base that an earlier record deletes
LARGE = 50  # bases: where structural variants begin, by convention


class Event(IntEnum):
    """What a caller says that an allele is."""

    PLAIN = 0  # no more than its bases
    REPEAT = 1  # a whole tandem repeat, spelled out
    DELETION = 2
    INSERTION = 3
    DUPLICATION = 4
    INVERSION = 5
    BREAKEND = 6
    OTHER = 7  # one that reads do not show, such as a copy number


SYMBOLS = {
    Event.DELETION: "<DEL>",
    Event.INSERTION: "<INS>",
    Event.DUPLICATION: "<DUP>",
    Event.INVERSION: "<INV>",
    Event.BREAKEND: "<BND>",
}


@dataclass(frozen=True)
class Variants:
    """Alleles are numbered through the contig: record `r` has those from `first_alleles[r]`."""

    contig: str
    positions: np.ndarray  # int64 [record], from 1
    passed: np.ndarray  # bool [record]: FILTER is PASS or empty
    first_alleles: np.ndarray  # int64 [record + 1]
    allele_offsets: np.ndarray  # int64 [allele + 1]
    allele_bases: np.ndarray  # uint8, as BASE_CODES
    calls: np.ndarray  # int16 [record, sample, 2]: 0 is REF
    qualities: np.ndarray  # float32 [record, sample, 4]: GQ, and PL of 0/0, 0/1, 1/1; or NaN
    depths: np.ndarray  # int16 [record, sample, 3]: AD of REF and the first ALT, or 0; DP, or -1
    allele_events: np.ndarray  # int8 [allele]: an Event
    allele_sizes: np.ndarray  # int64 [allele]: the bases of a structural event; 0 if unknown

    @cached_property
    def is_record(self) -> np.ndarray:
        """[record]: false for a blank line."""
        return self.first_alleles[1:] > self.first_alleles[:-1]

    @cached_property
    def allele_lengths(self) -> np.ndarray:
        return np.diff(self.allele_offsets)

    @cached_property
    def reference_spans(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each REF, blank lines left out: its number as an allele, start from 0, and length."""
        alleles = self.first_alleles[:-1][self.is_record]
        return alleles, self.positions[self.is_record] - 1, self.allele_lengths[alleles]

    @cached_property
    def allele_kinds(self) -> np.ndarray:
        """[allele] -> its highest code: under 4 for plain bases."""
        if not len(self.allele_bases):
            return np.zeros(0, np.uint8)
        return np.maximum.reduceat(self.allele_bases, self.allele_offsets[:-1])

    @cached_property
    def has_alternative(self) -> np.ndarray:
        """[record]: the first ALT is plain bases."""
        kinds = np.append(self.allele_kinds, [SYMBOLIC, SYMBOLIC])
        return (np.diff(self.first_alleles) > 1) & (kinds[self.first_alleles[:-1] + 1] < 4)

    @property
    def is_blank(self) -> np.ndarray:
        """[record, sample]: no allele is called."""
        first, second = self.calls[:, :, 0], self.calls[:, :, 1]
        return (first == MISSING) & ((second == MISSING) | (second == NO_ALLELE))

    @cached_property
    def is_het(self) -> np.ndarray:
        """[record, sample]: two different alleles are called."""
        first, second = self.calls[:, :, 0], self.calls[:, :, 1]
        return (first != second) & (first >= 0) & (second >= 0)

    def count_alleles(self, counted: np.ndarray) -> np.ndarray:
        """[record]: how many of its alleles a mask has."""
        return np.diff(np.append(0, np.cumsum(counted))[self.first_alleles])

    @cached_property
    def is_snv(self) -> np.ndarray:
        """[record]: all alleles but symbolic ones are single bases, and there is an ALT."""
        longer = (self.allele_lengths > 1) & (self.allele_kinds <= 4)
        return self.has_alternative & (self.count_alleles(longer) == 0)

    @cached_property
    def is_large(self) -> np.ndarray:
        """[record]: a structural variant or a repeat, by its caller's word or by its length."""
        return self.count_alleles((self.allele_events > 0) | (self.allele_lengths > LARGE)) > 0

    def allele_text(self, record: int, allele: int) -> str:
        number = self.first_alleles[record] + allele
        if self.allele_kinds[number] > 4:
            return SYMBOLS.get(self.allele_events[number], "*")
        codes = self.allele_bases[self.allele_offsets[number] : self.allele_offsets[number + 1]]
        return "".join("ACGTN"[code] for code in codes)

    def of_people(self, samples: list[int]) -> "Variants":
        """The calls of these samples; all missing for a -1."""
        calls, qualities, depths = (
            table.take(samples, axis=1) for table in (self.calls, self.qualities, self.depths)
        )
        absent = np.array(samples) < 0
        calls[:, absent], depths[:, absent] = MISSING, (0, 0, -1)
        return replace(self, calls=calls, qualities=qualities, depths=depths)
