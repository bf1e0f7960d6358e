"""Whether reference, variants and reads are of one build."""

import logging
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.variants import Variants
from phaser.errors import InputError
from phaser.formats.reference import Reference
from phaser.reads.alleles import agreement_with
from phaser.scanning.sources import ReadSource

logger = logging.getLogger(__name__)

# Another build matches a quarter of the records by chance; a lifted-over VCF nearly all.
MOST_DISAGREEING = 0.2
ADVICE = "it is another build; give the reference that reads and variants refer to"


class ContigReference(NamedTuple):
    bases: np.ndarray
    agrees: np.ndarray  # [record]: with its REF
    disagreeing: int


def checked_reference(
    reference: Reference, vcf: Path, variants: Variants, sources: list[tuple[ReadSource, str]]
) -> ContigReference:
    bases = reference.bases(variants.contig, variants.positions)
    for source, name in sources:
        if source.file.contig_lengths[name] != len(bases):
            raise InputError(
                f"{reference.path}: {variants.contig} has {len(bases):,} bases, but"
                f" {source.file.contig_lengths[name]:,} in {source.file.path}: {ADVICE}"
            )
    agrees, present = agreement_with(bases, variants), np.diff(variants.first_alleles) > 0
    wrong = np.flatnonzero(present & ~agrees)
    if len(wrong):
        finding = (
            f"{reference.path}: {len(wrong):,} of {present.sum():,} records have another REF in"
            f" {vcf}, first {variants.contig}:{variants.positions[wrong[0]]}"
        )
        if len(wrong) > 1 and len(wrong) > MOST_DISAGREEING * present.sum():
            raise InputError(f"{finding}: {ADVICE}")
        logger.warning("%s; reads are not realigned at those", finding)
    return ContigReference(bases, agrees, len(wrong))
