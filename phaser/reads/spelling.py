"""Telling long alleles of about one length apart, by their edit distances from a read."""

from dataclasses import dataclass

import numpy as np

from phaser.data.ragged import offsets_of, ranges
from phaser.data.segments import Segments, Windows
from phaser.data.variants import SYMBOLIC, Event, Variants
from phaser.parameters import Parameters
from phaser.reads.asked import AskedSites, Entries
from phaser.reads.distance_kernels import edit_distances
from phaser.reads.haplotype_kernels import FLANK, Haplotypes, Replacements, trim_edits

TELLING_DIFFERENCE = 10  # bases: from here on, length alone tells two alleles apart
LONGEST_INVERSION = 900  # aligners split a read at longer ones
MOST_EDITS = 1000  # and a third of the bases; a read that far from an allele is unlike it


def differ_in_spelling(variants: Variants, asked: AskedSites) -> np.ndarray:
    """[site]: the alleles are about as long, and one is not just the other less a piece."""
    alleles = asked.numbers(variants)
    lengths, offsets = variants.allele_lengths[alleles], variants.allele_offsets
    others = alleles[:, [1, 1]]
    edits = Replacements(
        np.zeros(len(alleles), np.int64),
        np.zeros(alleles.shape, np.int64),
        np.repeat(lengths[:, :1], 2, axis=1),
        np.ascontiguousarray(offsets[others]),
        np.ascontiguousarray(offsets[others + 1]),
        variants.allele_bases,
    )
    trim_edits(offsets[alleles[:, 0]], edits)
    rests = np.minimum(edits.ends - edits.starts, edits.text_ends - edits.text_starts)[:, 0]
    is_spelled = (variants.allele_kinds[alleles] < SYMBOLIC).all(axis=1)
    return is_spelled & (rests > 0) & (np.abs(lengths[:, 0] - lengths[:, 1]) < TELLING_DIFFERENCE)


def short_inversions(variants: Variants, asked: AskedSites) -> np.ndarray:
    """[site]: a symbolic one against REF, which only the reference can spell."""
    alleles = asked.numbers(variants)
    sizes = variants.allele_sizes[alleles]
    is_short = (variants.allele_events[alleles] == Event.INVERSION) & (sizes <= LONGEST_INVERSION)
    is_short &= (variants.allele_kinds[alleles] == SYMBOLIC) & (sizes > 0)
    return (is_short & (asked.alleles[:, ::-1] == 0)).any(axis=1)


@dataclass(frozen=True)
class SpellingReader:
    sites: np.ndarray  # [window]
    windows: Windows
    haplotypes: Haplotypes
    params: Parameters

    @classmethod
    def plan(
        cls, variants: Variants, asked: AskedSites, reference: np.ndarray, params: Parameters
    ) -> "SpellingReader":
        """An empty `reference` leaves the alleles without flanks."""
        alleles, inverted = asked.numbers(variants), short_inversions(variants, asked)
        sizes = variants.allele_sizes[alleles].max(axis=1)
        starts = variants.positions[asked.records] - 1 + inverted
        lengths = variants.allele_lengths[variants.first_alleles[asked.records]]
        ends = starts + np.where(inverted, np.minimum(sizes, len(reference) - starts), lengths)
        # An inversion's ends are only roughly known.
        flanks = FLANK * (1 + 2 * inverted) * (len(reference) > 0)
        lefts = starts - flanks.clip(0, starts)
        rights = ends + np.minimum(flanks, len(reference) - ends).clip(0)

        # Each haplotype is three pieces of one text: a flank, the allele and a flank.
        around = reference[ranges(lefts, (rights - lefts) * (flanks > 0))]
        opposite = np.where(around < 4, 3 - around, around)[::-1]
        text = np.concatenate([around, opposite, variants.allele_bases])
        origins = offsets_of((rights - lefts) * (flanks > 0))[:-1] - lefts
        firsts, counts = np.zeros((2, len(alleles), 2, 3), np.int64)
        firsts[:, :, 0], counts[:, :, 0] = (origins + lefts)[:, None], (starts - lefts)[:, None]
        firsts[:, :, 2], counts[:, :, 2] = (origins + ends)[:, None], (rights - ends)[:, None]
        turned = np.where(asked.alleles.T == 0, origins + starts, 2 * len(around) - origins - ends)
        spelled = 2 * len(around) + variants.allele_offsets[alleles.T]
        firsts[:, :, 1] = np.where(inverted, turned, spelled).T
        counts[:, :, 1] = np.where(inverted, ends - starts, variants.allele_lengths[alleles.T]).T

        order = np.argsort(lefts, kind="stable")
        firsts, counts, lefts, rights = firsts[order], counts[order], lefts[order], rights[order]
        haplotypes = Haplotypes(
            np.arange(len(order) + 1),
            offsets_of(counts.sum(axis=2).ravel()),
            text[ranges(firsts.ravel(), counts.ravel())],
        )
        return cls(asked.sites[order], Windows(lefts, rights, lefts, rights), haplotypes, params)

    @property
    def longest_segment(self) -> int:
        return int(np.diff(self.haplotypes.offsets).max()) + MOST_EDITS

    def entries(self, segments: Segments) -> Entries:
        limits = np.minimum(np.diff(segments.offsets) // 3 + 2, MOST_EDITS)
        distances, front = np.empty((len(limits), 2), np.int64), np.empty(2 * MOST_EDITS + 1, int)
        edit_distances(segments, self.haplotypes, limits, front, distances)
        surest = self.params.surest_large_entry
        weights = self.params.edit_weight * (distances[:, 0] - distances[:, 1])
        return Entries(segments.reads, self.sites[segments.windows], weights.clip(-surest, surest))
