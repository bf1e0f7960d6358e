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


class LinkedCall(NamedTuple):
    """A heterozygous call."""

    position: int
    is_placed: bool  # a large variant that the PQs of the small ones pass over
    sides: tuple[int, int]  # the record's numbers for the alleles of the two haplotypes
    phase_set: bytes | None
    quality: float | None  # PQ
    origin_known: bool  # PO
    origin_quality: float | None  # POQ
    anchor: int | None  # PAP
    anchor_quality: float | None  # PAQ
