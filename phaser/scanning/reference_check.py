"""Whether reference, variants and reads are of one build."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phaser.data.ragged import ranges
from phaser.data.variants import Variants
from phaser.errors import InputError
from phaser.formats.reference import Reference
from phaser.formats.vcf.stream import VcfSource
from phaser.reads.alleles import agreement_with
from phaser.scanning.sources import ReadSource

# Another build matches a quarter of the records by chance; a lifted-over VCF nearly all.
MOST_DISAGREEING = 0.2
ADVICE = "it is another build; give the reference that reads and variants refer to"


class ContigReference(NamedTuple):
    bases: np.ndarray
    agrees: np.ndarray  # [record]: with its REF
    disagreeing: int
    warnings: list[str]


def known_bases(variants: Variants, local: ContigReference | None) -> Callable[[], np.ndarray]:
    """What `=` in a read stands for. Without a FASTA only REF is ever looked at, and says it."""

    @functools.cache
    def from_records() -> np.ndarray:
        alleles, starts, lengths = variants.reference_spans
        places = ranges(starts, lengths)
        letters = variants.allele_bases[ranges(variants.allele_offsets[alleles], lengths)]
        inside = (places >= 0) & (places < 2**31)  # where a BAM can have reads
        bases = np.zeros(places[inside].max(initial=0) + 1, np.uint8)
        bases[places[inside]] = np.minimum(letters[inside], 4)
        return bases

    return from_records if local is None else lambda: local.bases


def checked_reference(
    reference: Reference, vcf: VcfSource, variants: Variants, sources: list[tuple[ReadSource, str]]
) -> ContigReference:
    alleles, starts, lengths = variants.reference_spans
    bases = reference.bases(variants.contig, starts, starts + lengths)
    agrees, present = agreement_with(bases, variants), variants.is_record
    wrong = np.flatnonzero(present & ~agrees)
    warnings = []
    for source, name in sources:
        length = source.file.contig_lengths[name]
        if length == len(bases):
            continue
        finding = (
            f"{reference.path}: {variants.contig} has {len(bases):,} bases, but {length:,} in"
            f" {source.file.path}"
        )
        # If the VCF sides with the FASTA, it is the reads that are of another build.
        if length < len(bases) or vcf.declared_contigs.get(variants.contig) not in (None, length):
            raise InputError(f"{finding}: {ADVICE}")
        if len(wrong):
            raise InputError(
                f"{finding}, and lacks the REF of {variants.contig}:{variants.positions[wrong[0]]}:"
                f" it is cut short, or {ADVICE}"
            )
        warnings.append(f"{finding}; it agrees with every call, so it is taken for the start")
    if len(wrong):
        finding = (
            f"{reference.path}: {len(wrong):,} of {present.sum():,} records have another REF in"
            f" {vcf.path}, first {variants.contig}:{variants.positions[wrong[0]]}"
        )
        if len(wrong) > 1 and len(wrong) > MOST_DISAGREEING * present.sum():
            raise InputError(f"{finding}: {ADVICE}")
        warnings.append(f"{finding}; reads are not realigned at those")
    # Where the FASTA has an N or another ambiguous letter, a REF may say which base is meant.
    alleles, starts, lengths = (column[agrees[present]] for column in (alleles, starts, lengths))
    places = ranges(starts, lengths)
    if (unknown := bases[places] == 4).any():
        letters = ranges(variants.allele_offsets[alleles], lengths)
        np.minimum.at(bases, places[unknown], variants.allele_bases[letters[unknown]])
    return ContigReference(bases, agrees, len(wrong), warnings)
