"""Alleles by name, and calls with all that a VCF says of how sure their phase is."""

from typing import NamedTuple


class Allele(NamedTuple):
    """One ALT of a record."""

    position: int
    ref: str
    alt: str
    end: int  # the last base of the reference that it touches
    length: int | None  # SVLEN without its sign
    is_large: bool  # a structural variant or a repeat

    @property
    def spelling(self) -> tuple[int, str, str]:
        """The same however far the record is padded."""
        ref, alt = self.ref.upper(), self.alt.upper()
        if not alt.isalpha():
            return self.position, "", alt
        shared = min(len(ref), len(alt))
        suffix = next((n for n in range(shared) if ref[~n] != alt[~n]), shared)
        ref, alt = ref[: len(ref) - suffix], alt[: len(alt) - suffix]
        prefix = next((n for n in range(shared - suffix) if ref[n] != alt[n]), shared - suffix)
        return self.position + prefix, ref[prefix:], alt[prefix:]

    def is_as_long(self, other: "Allele") -> bool:
        """Symbolic alleles at one place differ only by size, which a copy may have dropped."""
        if self.alt.isalpha():
            return True
        if self.length and other.length:
            return self.length == other.length
        return self.end == other.end or self.position in (self.end, other.end)

    def excludes(self, other: "Allele") -> bool:
        """Whether one haplotype cannot have both, as with two bases at one place."""
        (place, ref, alt), (other_place, other_ref, other_alt) = self.spelling, other.spelling
        clash = place == other_place and (ref == other_ref or alt == other_alt == "")
        return clash and not (self.is_large or other.is_large)


class LinkedCall(NamedTuple):
    """A heterozygous call, or half of one that was decomposed: `./1`."""

    position: int
    is_placed: bool  # a large variant that the PQs of the small ones pass over
    sides: tuple[int, int]  # the record's numbers for the two haplotypes' alleles; -1 if missing
    phase_set: bytes | None
    quality: float | None  # PQ
    origin_known: bool  # PO
    origin_quality: float | None  # POQ
    anchor: int | None  # PAP
    anchor_quality: float | None  # PAQ
    is_large: bool  # some callers of these write 1/0 for no reason
    source: bytes  # the same for the records that one was decomposed into

    def completes(self, other: "LinkedCall") -> bool:
        """Whether the two are the halves of a 1/2 call: 1/. and ./1, or unphased 1/0 and 0/1."""
        is_plain = self.phase_set is None and not (self.is_large or other.is_large)
        is_split = is_plain or min(self.sides) == min(other.sides) == -1
        is_alike = (self.source, self.phase_set) == (other.source, other.phase_set)
        filled = [[number > 0 for number in call.sides] for call in (self, other)]
        return is_split and is_alike and sorted(filled) == [[False, True], [True, False]]
