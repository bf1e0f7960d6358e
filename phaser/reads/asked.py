"""The questions that are put to a person's reads."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phaser.data.ragged import ranges
from phaser.data.variants import SPANNING, SYMBOLIC, Event, Variants


@dataclass(frozen=True)
class AskedSites:
    """The sites at which a person's reads are asked to choose, by rising record."""

    sites: np.ndarray
    records: np.ndarray
    alleles: np.ndarray  # [site, 2]: numbers within the record

    def take(self, kept: np.ndarray) -> "AskedSites":
        return AskedSites(self.sites[kept], self.records[kept], self.alleles[kept])

    def numbers(self, variants: Variants) -> np.ndarray:
        """[site, 2]: the alleles' numbers through the contig."""
        return variants.first_alleles[self.records, None] + self.alleles

    def changes(self, variants: Variants) -> np.ndarray:
        """[site, 2]: the bases that each allele adds to the reference; 0 if that is unknown."""
        alleles, lengths = self.numbers(variants), variants.allele_lengths
        spelled = lengths[alleles] - lengths[variants.first_alleles[self.records], None]
        events = variants.allele_events[alleles]
        signs = np.isin(events, (Event.INSERTION, Event.DUPLICATION)).astype(np.int64)
        signs -= events == Event.DELETION
        is_spelled = variants.allele_kinds[alleles] < SYMBOLIC
        return np.where(is_spelled, spelled, signs * variants.allele_sizes[alleles])


class Entries(NamedTuple):
    """What some alignments show."""

    reads: np.ndarray
    sites: np.ndarray
    weights: np.ndarray


class Echoes(NamedTuple):
    """Calls with a `*`. A read shows that allele if it shows the deletion that `*` stands for."""

    sources: np.ndarray  # the deletion's site, rising
    sites: np.ndarray
    signs: np.ndarray  # +1 if `*` and the deletion are both allele 0, or both allele 1

    @classmethod
    def among(cls, variants: Variants, asked: AskedSites, calls: np.ndarray) -> "Echoes":
        """`calls[record]` are the person's."""
        is_star = variants.allele_kinds[asked.numbers(variants)] == SPANNING
        stars = np.flatnonzero(is_star.any(axis=1))
        if not len(stars):
            return cls(stars, stars, stars)
        changes, positions = asked.changes(variants), variants.positions[asked.records]
        own = np.sort(calls[asked.records], axis=1) == np.sort(asked.alleles, axis=1)
        deletions = np.flatnonzero((changes.min(axis=1) < 0) & own.all(axis=1))
        # Each deletion, with each `*` that lies in its record.
        lengths = variants.allele_lengths[variants.first_alleles[asked.records[deletions]]]
        lasts = positions[deletions] + np.maximum(lengths - 1, -changes[deletions].min(axis=1))
        firsts = np.searchsorted(positions[stars], positions[deletions], "right")
        counts = np.searchsorted(positions[stars], lasts, "right") - firsts
        deletions, stars = np.repeat(deletions, counts), stars[ranges(firsts, counts)]
        removes = positions[deletions, None] - changes[deletions] >= positions[stars, None]
        telling = removes[:, 0] != removes[:, 1]
        # With two deletions over it, there is no saying which is meant.
        telling &= np.bincount(stars[telling], minlength=len(positions))[stars] == 1
        deletions, stars, removes = deletions[telling], stars[telling], removes[telling]
        signs = np.where(removes[:, 1] == is_star[stars, 1], 1, -1)
        return cls(asked.sites[deletions], asked.sites[stars], signs)

    def of(self, entries: Entries) -> Entries:
        firsts = np.searchsorted(self.sources, entries.sites)
        counts = np.searchsorted(self.sources, entries.sites, "right") - firsts
        echoes = ranges(firsts, counts)
        weights = np.repeat(entries.weights, counts) * self.signs[echoes]
        return Entries(np.repeat(entries.reads, counts), self.sites[echoes], weights)
