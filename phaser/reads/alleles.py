"""Telling from a read segment which of two alleles it carries."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from phaser.data.ragged import gathered, offsets_of, ranges
from phaser.data.segments import INDEL_MARGIN, LONGEST_SEGMENT, NO_QUALITY, Segments, Windows
from phaser.data.variants import SPANNING, SYMBOLIC, Variants
from phaser.parameters import Parameters
from phaser.reads import haplotype_kernels as kernels
from phaser.reads.asked import AskedSites, Echoes
from phaser.reads.error_model import allele_weights, learn_rates, no_errors
from phaser.reads.gaps import GapReader
from phaser.reads.haplotype_kernels import Haplotypes, Replacements
from phaser.reads.long_alleles import long_readers
from phaser.reads.realign_kernels import ErrorCounts
from phaser.reads.spelling import SpellingReader

WEIGHT_WITHOUT_QUALITY = 30
MOST_NEIGHBOURS = 32

Weigher = Callable[[Segments], np.ndarray]


@dataclass(frozen=True)
class AlleleReader:
    """Alleles straight off the CIGAR: the segment must spell one, and weighs its base quality."""

    sites: np.ndarray  # [window]
    windows: Windows
    haplotypes: Haplotypes
    # The sites that no window holds, and the ways in which they are read.
    other_sites: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    gaps: GapReader | None = None
    spelling: SpellingReader | None = None
    echoes: Echoes | None = None
    learns = False

    @property
    def positions(self) -> np.ndarray:
        """Every read that shows anything covers one of these."""
        parts = [self.windows.core_starts]
        parts += [self.gaps.positions] if self.gaps else []
        parts += [self.spelling.windows.starts] if self.spelling else []
        return np.concatenate(parts)

    @property
    def spans(self) -> np.ndarray:
        """[(start, end), span]: every read that shows anything touches one of these."""
        parts = [(self.windows.core_starts, self.windows.core_starts + 1)]
        parts += [(self.gaps.regions.starts, self.gaps.regions.ends)] if self.gaps else []
        parts += [self.spelling.windows[:2]] if self.spelling else []
        return np.concatenate(parts, axis=1)

    @property
    def repeats(self) -> np.ndarray:
        """[window]: the bases that an indel and its repeat span, or 0 for a substitution."""
        lengths, firsts = np.diff(self.haplotypes.offsets), 2 * self.haplotypes.first_pairs[:-1]
        spans = self.windows.core_ends - self.windows.core_starts - 2 * INDEL_MARGIN
        return np.where(lengths[firsts] != lengths[firsts + 1], np.maximum(spans, 1), 0)

    def repeats_by_site(self, sites: int) -> np.ndarray:
        repeats = np.zeros(sites, np.int64)
        repeats[self.sites], repeats[self.other_sites] = self.repeats, LONGEST_SEGMENT
        return repeats

    def weigher(
        self, training: Segments, prior: ErrorCounts, params: Parameters
    ) -> tuple[Weigher, ErrorCounts]:
        """And the errors that the training segments show."""
        return self.compare, no_errors()

    def compare(self, segments: Segments) -> np.ndarray:
        if not len(segments.reads):
            return np.zeros(0, np.float32)
        lengths, starts = np.diff(segments.offsets), segments.offsets[:-1]
        fits = np.zeros((2, len(lengths)), np.float32)
        for allele in range(2):
            spelled = 2 * self.haplotypes.first_pairs[segments.windows] + allele
            first, last = self.haplotypes.offsets[spelled], self.haplotypes.offsets[spelled + 1]
            letters = self.haplotypes.bases.take(ranges(first, lengths), mode="clip")
            # An N fits any base, but less well than that base does.
            by_base = np.where(letters == 4, segments.bases < 4, 2 * (letters == segments.bases))
            fits[allele] = np.minimum.reduceat(by_base, starts) * (last - first == lengths)
        signs = np.sign(fits[1] - fits[0])
        qualities = np.minimum.reduceat(segments.qualities, starts)
        return signs * np.where(qualities == NO_QUALITY, WEIGHT_WITHOUT_QUALITY, qualities)


@dataclass(frozen=True)
class Realigner(AlleleReader):
    """Alleles by the likelihood of the segment under each, with the neighbours in the flanks."""

    learns = True

    def weigher(
        self, training: Segments, prior: ErrorCounts, params: Parameters
    ) -> tuple[Weigher, ErrorCounts]:
        rates, counts = learn_rates(training, self.haplotypes, prior, params)
        model = rates.model()
        return lambda segments: allele_weights(segments, self.haplotypes, model, params), counts


def are_below(variants: Variants, asked: AskedSites, kind: int) -> np.ndarray:
    return (variants.allele_kinds[asked.numbers(variants)] < kind).all(axis=1)


def with_the_rest(
    reader: AlleleReader,
    variants: Variants,
    calls: np.ndarray,
    asked: AskedSites,
    reference: np.ndarray,
    params: Parameters,
    repeats: np.ndarray,
) -> AlleleReader:
    """Adds the ways to read the large variants, each `*`, and the small indels in `repeats`."""
    has_star = (variants.allele_kinds[asked.numbers(variants)] == SPANNING).any(axis=1)
    is_left = variants.is_large[asked.records] | has_star | (repeats[:, 1] > 0)
    if not is_left.any():
        return reader
    echoes = Echoes.among(variants, asked, calls)
    is_long = is_left & ~np.isin(asked.sites, echoes.sites)
    gaps, spelling = long_readers(
        variants, calls, asked.take(is_long), reference, params, repeats[is_long]
    )
    return replace(
        reader,
        other_sites=asked.sites[is_left],
        gaps=gaps,
        spelling=spelling,
        echoes=echoes if len(echoes.sites) else None,
    )


def plain_reader(variants: Variants, asked: AskedSites) -> AlleleReader:
    """Of the alleles that are all A, C, G and T, and nothing else."""
    return window_reader(variants, asked.take(are_below(variants, asked, 4)))


def cigar_reader(
    variants: Variants, asked: AskedSites, calls: np.ndarray, params: Parameters
) -> AlleleReader:
    """`calls[record]` are the person's."""
    is_short = are_below(variants, asked, SYMBOLIC) & ~variants.is_large[asked.records]
    reader = window_reader(variants, asked.take(is_short))
    no_reference, no_repeats = np.zeros(0, np.uint8), np.zeros((len(asked.sites), 2), np.int64)
    return with_the_rest(reader, variants, calls, asked, no_reference, params, no_repeats)


def window_reader(variants: Variants, asked: AskedSites) -> AlleleReader:
    references, alleles = variants.first_alleles[asked.records], asked.numbers(variants)
    alleles, lengths = alleles.ravel(), variants.allele_lengths[alleles]
    starts = variants.positions[asked.records] - 1
    ends = starts + variants.allele_lengths[references]
    is_snv = (lengths == 1).all(axis=1) & (ends == starts + 1)
    haplotypes = Haplotypes(
        np.arange(len(starts) + 1),
        offsets_of(lengths.ravel()),
        variants.allele_bases[ranges(variants.allele_offsets[alleles], lengths.ravel())],
    )
    # A read that ends on an indel's last base might have gone on with either allele.
    windows = Windows(starts, np.where(is_snv, starts, ends), starts, ends)
    return AlleleReader(asked.sites, windows, haplotypes)


def edits_of(variants: Variants, records: np.ndarray, pairs: np.ndarray) -> Replacements:
    references = variants.first_alleles[records]
    alleles = references[:, None] + pairs
    alleles = np.where(variants.allele_kinds[alleles] > 4, references[:, None], alleles)
    positions = variants.positions[records] - 1
    starts = np.repeat(positions[:, None], 2, axis=1)
    edits = Replacements(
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
    params: Parameters,
) -> AlleleReader:
    """`calls[record]` are the person's; `agrees[record]` says if REF is the reference's."""
    # Large variants are no neighbours, so the small ones are read alike with and without them.
    usable = agrees & ~variants.is_large
    readable = are_below(variants, asked, SYMBOLIC) & usable[asked.records]
    records_asked, sites = asked.records[readable], asked.sites[readable]
    pairs = np.sort(np.where(calls < 0, calls[:, :1], calls), axis=1).astype(np.int64)
    pairs[records_asked] = asked.alleles[readable]
    records = np.flatnonzero(usable & (pairs.min(axis=1) >= 0) & (pairs.max(axis=1) > 0))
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

    counts, repeats = np.diff(out.first_pairs), np.zeros((len(asked.sites), 2), np.int64)
    repeats[np.flatnonzero(readable)[counts == 0]] = np.transpose(windows[2:])[counts == 0]

    # A repeat can put a window's core before that of an earlier record.
    order = np.flatnonzero(counts)
    order = order[np.argsort(windows.core_starts[order], kind="stable")]
    spelled = ranges(2 * out.first_pairs[order], 2 * counts[order])
    lengths = out.offsets[spelled + 1] - out.offsets[spelled]
    windows = Windows(*(edge[order] for edge in windows))
    if (np.diff(order) < 0).any():
        out = out._replace(bases=gathered(out.bases, out.offsets[spelled], lengths))
    haplotypes = Haplotypes(offsets_of(counts[order]), offsets_of(lengths), out.bases)
    reader = Realigner(sites[order], windows, haplotypes)
    return with_the_rest(reader, variants, calls, asked, reference, params, repeats)


def agreement_with(reference: np.ndarray, variants: Variants) -> np.ndarray:
    """[record]: whether REF is what the reference has there. An N agrees with anything."""
    alleles, starts, lengths = variants.reference_spans
    agrees = np.zeros(len(variants.positions), bool)
    if len(alleles) and len(reference):
        stated = variants.allele_bases[ranges(variants.allele_offsets[alleles], lengths)]
        actual = reference.take(ranges(starts, lengths), mode="clip")
        same = (stated == actual) | (stated >= 4) | (actual == 4)
        inside = (starts >= 0) & (starts + lengths <= len(reference))
        is_same = np.logical_and.reduceat(same, offsets_of(lengths)[:-1])
        agrees[variants.is_record] = is_same & inside
    return agrees
