"""Telling two alleles apart by the gaps and clips of alignments.

Nothing here needs the reference or an inserted sequence. An aligner may put an event anywhere in
the repeat around it, or split it, so all the gaps in a wide region are added up.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from phaser.data.crossings import Crossings, Regions
from phaser.data.ragged import ranges
from phaser.data.variants import LARGE, SPANNING, Event, Variants
from phaser.model.constants import (
    CLIP_WEIGHTS,
    LENGTH_ERRORS,
    LENGTH_SHARES,
    MOST_SHIFT,
    ODD_LENGTH,
    SUREST_LARGE_ENTRY,
    UNBROKEN_WEIGHTS,
)
from phaser.reads.asked import AskedSites, Entries

LEAST_MARGIN = 10  # bases that a read must have beyond a variant
SURE_OVERHANG = 200  # bases: an aligner clips so many, or keeps them, only for good reason
LEAST_CLIP = 20
LONGEST_GAP = 100_000  # of a longer event, only the two ends are looked at
MOST_NEIGHBOURS = 3
SUBSETS = np.array(list(itertools.product((0, 1), repeat=MOST_NEIGHBOURS)))
HOMOZYGOUS_SHOWN = 0.9  # a read may have such a neighbour's gap outside the region


@dataclass(frozen=True)
class Questions:
    """Calls as events on the reference, one a row."""

    sites: np.ndarray
    records: np.ndarray
    events: np.ndarray  # an Event; PLAIN stands for a `*`
    starts: np.ndarray  # from 0: the bases that are affected
    ends: np.ndarray
    changes: np.ndarray  # [row, allele]: in length
    breaking: np.ndarray  # +1 or -1 if only allele 1, or only allele 0, makes an aligner clip
    open_ended: np.ndarray  # bool: the event may be any longer than `changes` says

    @classmethod
    def of(cls, variants: Variants, asked: AskedSites) -> "Questions":
        alleles, changes = asked.numbers(variants), asked.changes(variants)
        stated, sizes = variants.allele_events[alleles], variants.allele_sizes[alleles]
        is_star = variants.allele_kinds[alleles] == SPANNING
        unsized = (stated == Event.INSERTION) & (sizes == 0)
        changes = np.where(is_star, -1, np.where(unsized, LARGE, changes))
        starred = is_star.any(axis=1)
        changes[starred] *= is_star[starred]

        by_length = np.where(changes.sum(axis=1) < 0, Event.DELETION, Event.INSERTION)
        events = np.where(stated.any(axis=1), stated.max(axis=1), by_length)
        lengths = variants.allele_lengths[variants.first_alleles[asked.records]]
        spans = np.maximum(lengths - 1, (sizes * (stated != Event.INSERTION)).max(axis=1))
        starts = variants.positions[asked.records]
        breaks = (np.abs(changes) >= LEAST_CLIP) | (stated >= Event.INVERSION)
        breaks &= (np.abs(changes) < LEAST_MARGIN)[:, ::-1] & (stated < Event.INVERSION)[:, ::-1]
        return cls(
            asked.sites,
            asked.records,
            np.where(starred, Event.PLAIN, events),
            starts - starred,
            starts + spans * ~starred,
            changes,
            breaks[:, 1].astype(np.int64) - breaks[:, 0],
            unsized.any(axis=1) | starred,
        )

    def take(self, kept: np.ndarray) -> "Questions":
        return Questions(*(column[kept] for column in vars(self).values()))

    def has(self, *events: Event) -> np.ndarray:
        return np.isin(self.events, events)

    @property
    def differences(self) -> np.ndarray:
        return np.abs(self.changes[:, 1] - self.changes[:, 0])

    @property
    def slides(self) -> np.ndarray:
        """An insertion may repeat the bases beside it, and then shows anywhere along them."""
        return self.changes.max(axis=1).clip(0, LONGEST_GAP // 2) * self.has(Event.INSERTION)

    @property
    def margins(self) -> np.ndarray:
        """With less beyond the event, an aligner may hide it among mismatches."""
        return LEAST_MARGIN + np.abs(self.changes).max(axis=1).clip(0, SURE_OVERHANG) // 4

    @property
    def tolerances(self) -> np.ndarray:
        """How far from a breakpoint a read may be clipped for it."""
        sizes = np.maximum(self.ends - self.starts, self.differences)
        sizes = np.where(self.has(Event.BREAKEND), SURE_OVERHANG, sizes)
        return np.where(self.has(Event.REPEAT), self.margins, (sizes // 2).clip(20, MOST_SHIFT))

    @property
    def reaches(self) -> np.ndarray:
        """How far beyond the event its gaps and clips may lie."""
        shifts = (10 * self.differences).clip(self.tolerances, MOST_SHIFT) + self.slides
        return np.select([self.has(Event.PLAIN), self.has(Event.REPEAT)], [0, self.margins], shifts)


def neighbours_of(
    variants: Variants, calls: np.ndarray, questions: Questions, regions: Regions
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The person's longest other indels in each region, which add to what a read shows there.

    Returns [region, neighbour] their changes and the chance that a read has them, and [region]
    whether one would make reads break off at the same place.
    """
    count = len(regions.starts)
    changes, chances = np.zeros((2, count, MOST_NEIGHBOURS))
    # A repeat's alleles spell all that lies in it, and so repeat what other records say.
    rows = np.flatnonzero(~questions.has(Event.REPEAT, Event.PLAIN))
    records = np.flatnonzero((calls.min(axis=1) >= 0) & (calls.max(axis=1) > 0) & ~variants.is_snv)
    records = records[variants.allele_events[variants.first_alleles[records]] != Event.REPEAT]
    pairs = AskedSites(records, records, calls[records]).changes(variants)
    is_homozygous = calls[records, 0] == calls[records, 1]
    pairs[is_homozygous, 1] = 0
    others, columns = np.nonzero(pairs)
    sizes, starts = pairs[others, columns], variants.positions[records[others]]
    ends = starts - sizes.clip(-LONGEST_GAP, 0)

    firsts = np.searchsorted(np.maximum.accumulate(ends), regions.starts[rows])
    counts = (np.searchsorted(starts, regions.ends[rows]) - firsts).clip(0)
    rows, near = np.repeat(rows, counts), ranges(firsts, counts)
    sizes, starts, ends, others = sizes[near], starts[near], ends[near], others[near]
    misfits = np.abs(sizes[:, None] - questions.changes[rows]).min(axis=1)
    # One of the same length is the same event, from another caller.
    is_other = (records[others] != questions.records[rows]) & (
        is_homozygous[others] | (misfits > LENGTH_ERRORS[0] * np.abs(sizes))
    )
    kept = is_other & (ends >= regions.starts[rows]) & (np.abs(sizes) >= regions.least_gaps[rows])
    apart = np.minimum(np.abs(starts - questions.starts[rows]), np.abs(ends - questions.ends[rows]))
    rivals = kept & (np.abs(sizes) >= LARGE) & (apart <= questions.tolerances[rows])
    order = np.flatnonzero(kept)[np.lexsort((-np.abs(sizes[kept]), rows[kept]))]
    ranks = np.arange(len(order)) - np.searchsorted(rows[order], rows[order])
    order, ranks = order[ranks < MOST_NEIGHBOURS], ranks[ranks < MOST_NEIGHBOURS]
    changes[rows[order], ranks] = sizes[order]
    chances[rows[order], ranks] = np.where(is_homozygous[others[order]], HOMOZYGOUS_SHOWN, 0.5)
    return changes, chances, np.bincount(rows[rivals], minlength=count) > 0


@dataclass(frozen=True)
class GapReader:
    """All by region."""

    regions: Regions
    questions: Questions
    neighbour_changes: np.ndarray  # [region, neighbour]
    neighbour_chances: np.ndarray
    has_rival: np.ndarray

    @classmethod
    def plan(cls, variants: Variants, calls: np.ndarray, questions: Questions) -> "GapReader":
        is_long = questions.ends - questions.starts > LONGEST_GAP
        lefts = np.append(questions.starts, questions.ends[is_long])
        rights = np.append(
            np.where(is_long, questions.starts, questions.ends), lefts[len(is_long) :]
        )
        rows = np.append(np.arange(len(is_long)), np.flatnonzero(is_long))
        reaches = questions.reaches[rows]
        order = np.argsort(lefts - reaches, kind="stable")
        questions = questions.take(rows[order])
        regions = Regions(
            (lefts - reaches)[order],
            (rights + reaches)[order],
            lefts[order] - (lefts == rights)[order],
            rights[order],
            (questions.differences // 5).clip(1, LARGE // 2),
        )
        return cls(regions, questions, *neighbours_of(variants, calls, questions, regions))

    @property
    def positions(self) -> np.ndarray:
        """A read that shows anything covers one of these."""
        regions = self.regions
        return np.concatenate(
            [regions.starts.clip(0), regions.event_starts, regions.event_ends, regions.ends]
        )

    def entries(self, crossings: Crossings) -> Entries:
        questions = self.questions.take(crossings.regions)
        weights = self.by_length(crossings, questions)
        is_junction = questions.has(Event.INVERSION, Event.BREAKEND)
        weights = np.where(is_junction, -questions.breaking * SUREST_LARGE_ENTRY, weights)
        # A gap speaks for itself. For its absence to count, the read must reach far enough.
        sizes = np.abs(questions.changes)
        chosen, other = np.where(weights > 0, sizes.T[::-1], sizes.T)
        is_plain = (other == 0) & (chosen >= LEAST_CLIP)
        limits = np.where(is_plain, SUREST_LARGE_ENTRY, self.by_extent(crossings, questions))
        weights = weights.clip(-limits, limits)
        clips = self.by_clips(crossings, questions) * ~self.has_rival[crossings.regions]
        by_clip = (clips > 0) & (weights * questions.breaking < clips)
        weights = np.where(by_clip, clips * questions.breaking, weights)
        return Entries(crossings.reads, questions.sites, weights)

    def by_length(self, crossings: Crossings, questions: Questions) -> np.ndarray:
        """The phred likelihood ratio of the change in length that the read shows."""
        regions, rows = self.regions, crossings.regions
        least = regions.least_gaps[rows]
        covered = np.minimum(regions.ends[rows], crossings.ends)
        covered -= np.maximum(regions.starts[rows], crossings.starts)
        # Only where every gap counts do the read's own errors add up.
        share = (least == 1) * covered / np.maximum(crossings.sampled, 1)
        seen = crossings.inserted - crossings.deleted - share * crossings.drifts
        seen = np.where(questions.has(Event.PLAIN), -crossings.deleted, seen)
        bounded = seen.clip(questions.changes.min(axis=1), questions.changes.max(axis=1))
        seen = np.where(questions.open_ended, bounded, seen)
        spreads = 0.25 + np.sqrt(share * crossings.squares / 2) + least / 8

        likelihoods = np.zeros((2, len(rows)))
        changes, chances = self.neighbour_changes[rows], self.neighbour_chances[rows]
        for subset in SUBSETS:
            priors = np.where(subset, chances, 1 - chances).prod(axis=1)
            some = np.flatnonzero(priors)
            own, added = questions.changes[some].T, changes[some] @ subset
            misfits, sizes = np.abs(seen[some] - own - added), np.abs(own) + np.abs(added)
            for part, error, width in zip(LENGTH_SHARES, LENGTH_ERRORS, (1, 3), strict=True):
                scales = width * spreads[some] + error * sizes
                density = np.exp(-np.minimum(misfits / scales, 50)) / (2 * scales)
                likelihoods[:, some] += priors[some] * part * density
        likelihoods += ODD_LENGTH / (questions.differences + LARGE)
        return 10 * np.log10(likelihoods[1] / likelihoods[0])

    def by_extent(self, crossings: Crossings, questions: Questions) -> np.ndarray:
        """The most that an alignment can say by not having a gap or a clip."""
        starts, ends, margins = questions.starts, questions.ends, questions.margins

        def covers(first: np.ndarray, last: np.ndarray, margin: np.ndarray) -> np.ndarray:
            return (crossings.starts <= first - margin) & (crossings.ends >= last + margin)

        def crosses(margin: np.ndarray) -> np.ndarray:
            return covers(starts, starts, margin) | covers(ends, ends, margin)

        is_junction = questions.has(Event.INVERSION, Event.BREAKEND)
        beyond = np.where(is_junction, questions.tolerances, questions.slides) + margins
        whole = covers(starts, ends, np.maximum(questions.reaches, beyond))
        most = covers(starts, ends, np.where(questions.has(Event.PLAIN), 1, beyond))
        most |= crosses(beyond + SURE_OVERHANG) & questions.has(Event.DELETION, Event.INVERSION)
        part = crosses(np.maximum(questions.slides.clip(0, SURE_OVERHANG // 2), margins))
        part &= questions.has(Event.DELETION, Event.INSERTION, Event.INVERSION, Event.BREAKEND)
        # An aligner runs through a short inversion, and a breakend's reference may be there too.
        hidden = is_junction & (ends - starts < 2 * MOST_SHIFT)
        return np.select(
            [whole & ~hidden, most & ~hidden, part], [SUREST_LARGE_ENTRY, *UNBROKEN_WEIGHTS]
        )

    def by_clips(self, crossings: Crossings, questions: Questions) -> np.ndarray:
        """How surely the read breaks off at the event: on its side of it, or at a copy's end."""
        starts, ends, tolerances = questions.starts, questions.ends, questions.tolerances
        inward = np.where(questions.has(Event.REPEAT), ends - starts, questions.slides)
        inward = np.where(questions.has(Event.DELETION), tolerances, inward)
        either_way = questions.has(Event.INVERSION, Event.BREAKEND)
        is_copy = questions.has(Event.DUPLICATION)
        # Long reads carry adapters, which are clipped as well.
        least = ((crossings.ends - crossings.starts) // 5).clip(LEAST_CLIP, SURE_OVERHANG)
        longest = np.zeros(len(starts), np.int64)
        for clips, into, past in (
            (crossings.right_clips, crossings.ends - starts, crossings.ends - ends),
            (crossings.left_clips, ends - crossings.starts, starts - crossings.starts),
        ):
            at_near_end = (into >= -tolerances) & (into <= inward + tolerances) & ~is_copy
            at_far_end = (np.abs(past) <= tolerances) & (either_way | is_copy)
            longest = np.maximum(longest, clips * (at_near_end | at_far_end))
        weights = np.select([longest >= SURE_OVERHANG, longest >= least], CLIP_WEIGHTS)
        return weights * np.abs(questions.breaking)
