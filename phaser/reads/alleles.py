"""Telling from a read segment which of two alleles it carries."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from phaser.data.ragged import offsets_of, ranges
from phaser.data.segments import LONGEST_SEGMENT, NO_QUALITY, Segments, Windows
from phaser.data.variants import SPANNING, Variants
from phaser.reads import haplotype_kernels as kernels
from phaser.reads.error_model import TRAINING_SEGMENTS, allele_weights, learn_rates
from phaser.reads.haplotype_kernels import Edits, Haplotypes

WEIGHT_WITHOUT_QUALITY = 30
MOST_NEIGHBOURS = 32

Weigher = Callable[[Segments], np.ndarray]


@dataclass(frozen=True)
class AskedSites:
    """The sites at which a person's reads are asked to choose, by rising record."""

    sites: np.ndarray
    records: np.ndarray
    alleles: np.ndarray  # [site, 2]: numbers within the record


@dataclass(frozen=True)
class AlleleReader:
    """Alleles straight off the CIGAR: the segment must spell one, and weighs its base quality."""

    sites: np.ndarray  # [window]; a site that reads cannot settle has none
    windows: Windows
    haplotypes: Haplotypes
    training_segments = 0

    @property
    def repeats(self) -> np.ndarray:
        """[window]: the bases that an indel and its repeat span, or 0 for a substitution."""
        lengths, firsts = np.diff(self.haplotypes.offsets), 2 * self.haplotypes.first_pairs[:-1]
        spans = self.windows.core_ends - self.windows.core_starts - 2 * kernels.INDEL_MARGIN
        return np.where(lengths[firsts] != lengths[firsts + 1], np.maximum(spans, 1), 0)

    def weigher(self, training: Segments) -> Weigher:
        return self.compare

    def compare(self, segments: Segments) -> np.ndarray:
        if not len(segments.reads):
            return np.zeros(0, np.float32)
        lengths, starts = np.diff(segments.offsets), segments.offsets[:-1]
        signs = np.zeros(len(lengths), np.float32)
        for allele, sign in enumerate((-1, 1)):
            spelled = 2 * self.haplotypes.first_pairs[segments.windows] + allele
            first, last = self.haplotypes.offsets[spelled], self.haplotypes.offsets[spelled + 1]
            letters = self.haplotypes.bases.take(ranges(first, lengths), mode="clip")
            same = np.logical_and.reduceat(letters == segments.bases, starts)
            signs += sign * (same & (last - first == lengths))
        qualities = np.minimum.reduceat(segments.qualities, starts)
        return signs * np.where(qualities == NO_QUALITY, WEIGHT_WITHOUT_QUALITY, qualities)


@dataclass(frozen=True)
class Realigner(AlleleReader):
    """Alleles by the likelihood of the segment under each, with the neighbours in the flanks."""

    training_segments = TRAINING_SEGMENTS

    def weigher(self, training: Segments) -> Weigher:
        model = learn_rates(training, self.haplotypes).model()
        return lambda segments: allele_weights(segments, self.haplotypes, model)


def cigar_reader(variants: Variants, asked: AskedSites) -> AlleleReader:
    references = variants.first_alleles[asked.records]
    alleles = references[:, None] + asked.alleles
    lengths = variants.allele_lengths[alleles]
    readable = ((variants.allele_kinds[alleles] < 4) & (lengths <= LONGEST_SEGMENT)).all(axis=1)
    alleles, lengths = alleles[readable].ravel(), lengths[readable]
    starts = variants.positions[asked.records[readable]] - 1
    ends = starts + variants.allele_lengths[references[readable]]
    is_snv = (lengths == 1).all(axis=1) & (ends == starts + 1)
    haplotypes = Haplotypes(
        np.arange(len(starts) + 1),
        offsets_of(lengths.ravel()),
        variants.allele_bases[ranges(variants.allele_offsets[alleles], lengths.ravel())],
    )
    # A read that ends on an indel's last base might have gone on with either allele.
    windows = Windows(starts, np.where(is_snv, starts, ends), starts, ends)
    return AlleleReader(asked.sites[readable], windows, haplotypes)


def edits_of(variants: Variants, records: np.ndarray, pairs: np.ndarray) -> Edits:
    references = variants.first_alleles[records]
    alleles = references[:, None] + pairs
    alleles = np.where(variants.allele_kinds[alleles] > 4, references[:, None], alleles)
    positions = variants.positions[records] - 1
    starts = np.repeat(positions[:, None], 2, axis=1)
    edits = Edits(
        positions,
        starts,
        starts + variants.allele_lengths[references, None],
        variants.allele_offsets[alleles],
        variants.allele_offsets[alleles + 1],
        variants.allele_bases,
    )
    kernels.trim_edits(variants.allele_offsets[references], edits)
    return edits


def realigner(
    variants: Variants,
    calls: np.ndarray,
    asked: AskedSites,
    reference: np.ndarray,
    agrees: np.ndarray,
) -> Realigner:
    """`calls[record]` are the person's; `agrees[record]` says if REF is the reference's."""
    kinds = variants.allele_kinds[variants.first_alleles[asked.records, None] + asked.alleles]
    readable = ((kinds < 4) | (kinds == SPANNING)).all(axis=1) & agrees[asked.records]
    records_asked, sites = asked.records[readable], asked.sites[readable]
    pairs = np.sort(np.where(calls < 0, calls[:, :1], calls), axis=1).astype(np.int64)
    pairs[records_asked] = asked.alleles[readable]
    records = np.flatnonzero(agrees & (pairs.min(axis=1) >= 0) & (pairs.max(axis=1) > 0))
    edits = edits_of(variants, records, pairs[records])

    windows = Windows(*np.zeros((4, len(sites)), np.int64))
    neighbours = np.empty(MOST_NEIGHBOURS, np.int64)
    marks = np.empty((kernels.LONGEST_HAPLOTYPE + 1, 2), np.int64)
    targets = np.searchsorted(records, records_asked)
    room = 128 * len(sites) + 2 * kernels.MOST_PAIRS * kernels.LONGEST_HAPLOTYPE
    while True:
        out = Haplotypes(
            np.zeros(len(sites) + 1, np.int64),
            np.zeros(2 * kernels.MOST_PAIRS * len(sites) + 1, np.int64),
            np.empty(room, np.uint8),
        )
        if kernels.build_haplotypes(reference, edits, targets, neighbours, marks, windows, out):
            break
        room *= 2

    # A repeat can put a window's core before that of an earlier record.
    counts = np.diff(out.first_pairs)
    order = np.flatnonzero(counts)
    order = order[np.argsort(windows.core_starts[order], kind="stable")]
    spelled = ranges(2 * out.first_pairs[order], 2 * counts[order])
    lengths = out.offsets[spelled + 1] - out.offsets[spelled]
    windows = Windows(*(edge[order] for edge in windows))
    if (np.diff(order) < 0).any():
        out = out._replace(bases=out.bases[ranges(out.offsets[spelled], lengths)])
    haplotypes = Haplotypes(offsets_of(counts[order]), offsets_of(lengths), out.bases)
    return Realigner(sites[order], windows, haplotypes)


def agreement_with(reference: np.ndarray, variants: Variants) -> np.ndarray:
    """[record]: whether REF is what the reference has there. An N agrees with anything."""
    present = np.flatnonzero(np.diff(variants.first_alleles))
    alleles, starts = variants.first_alleles[present], variants.positions[present] - 1
    lengths = variants.allele_lengths[alleles]
    agrees = np.zeros(len(variants.positions), bool)
    if len(present) and len(reference):
        stated = variants.allele_bases[ranges(variants.allele_offsets[alleles], lengths)]
        actual = reference.take(ranges(starts, lengths), mode="clip")
        same = (stated == actual) | (stated >= 4) | (actual == 4)
        inside = (starts >= 0) & (starts + lengths <= len(reference))
        agrees[present] = np.logical_and.reduceat(same, offsets_of(lengths)[:-1]) & inside
    return agrees
