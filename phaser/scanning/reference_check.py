"""Whether reference, variants and reads are of one build."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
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
ENOUGH_TO_STOP = 1000  # such records on one contig; fewer are judged with the rest of the run
ADVICE = "it is another build; give the reference that reads and variants refer to"


@dataclass(frozen=True)
class Disagreement:
    """Of the records' REF with the reference, on one contig or summed over several."""

    records: int = 0
    wrong: int = 0
    firsts: list[str] = field(default_factory=list)  # the place of each contig's first

    def text(self, reference: Reference, vcf: VcfSource) -> str:
        return (
            f"{reference.path}: {self.wrong:,} of {self.records:,} records have another REF in"
            f" {vcf.path}, first {self.firsts[0]}"
        )

    def check(self, reference: Reference | None, vcf: VcfSource) -> list[str]:
        """Raises if it is another build, and else returns a warning or none."""
        if not (reference and self.wrong):
            return []
        if self.wrong > max(1, MOST_DISAGREEING * self.records):
            raise InputError(f"{self.text(reference, vcf)}: {ADVICE}")
        others = f" and on {len(self.firsts) - 1:,} more contigs" * (len(self.firsts) > 1)
        return [f"{self.text(reference, vcf)}{others}; reads are not realigned at those"]


class ContigReference(NamedTuple):
    bases: np.ndarray
    agrees: np.ndarray  # [record]: with its REF
    disagreement: Disagreement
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
    firsts = [f"{variants.contig}:{position}" for position in variants.positions[wrong[:1]]]
    found = Disagreement(int(present.sum()), len(wrong), firsts)
    if len(wrong) >= ENOUGH_TO_STOP:
        found.check(reference, vcf)
    # Where the FASTA has an N or another ambiguous letter, a REF may say which base is meant.
    alleles, starts, lengths = (column[agrees[present]] for column in (alleles, starts, lengths))
    places = ranges(starts, lengths)
    if (unknown := bases[places] == 4).any():
        letters = ranges(variants.allele_offsets[alleles], lengths)
        np.minimum.at(bases, places[unknown], variants.allele_bases[letters[unknown]])
    return ContigReference(bases, agrees, found, warnings)
