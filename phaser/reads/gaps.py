"""Telling two alleles apart by the gaps and clips of alignments.

Nothing here needs the reference or an inserted sequence. An aligner may put an event anywhere in
the repeat around it, or split it, so all the gaps in a wide region are added up.
"""

from dataclasses import dataclass

import numpy as np

from phaser.data.crossings import Crossings, Regions
from phaser.data.ragged import ranges
from phaser.data.variants import LARGE, SPANNING, Event, Variants
from phaser.parameters import Parameters
from phaser.reads.asked import AskedSites, Entries
from phaser.reads.gap_kernels import LEAST_CLIP, SURE_OVERHANG, GapCosts, Targets, weigh_crossings

LEAST_MARGIN = 10  # bases that a read must have beyond a variant
LONGEST_GAP = 100_000  # of a longer event, only the two ends are looked at
MOST_NEIGHBOURS = 3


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

    def tolerances(self, most_shift: int) -> np.ndarray:
        """How far from a breakpoint a read may be clipped for it."""
        sizes = np.maximum(self.ends - self.starts, self.differences)
        sizes = np.where(self.has(Event.BREAKEND), SURE_OVERHANG, sizes)
        return np.where(self.has(Event.REPEAT), self.margins, (sizes // 2).clip(20, most_shift))

    def reaches(self, most_shift: int) -> np.ndarray:
        """How far beyond the event its gaps and clips may lie."""
        shifts = (10 * self.differences).clip(self.tolerances(most_shift), most_shift) + self.slides
        return np.select([self.has(Event.PLAIN), self.has(Event.REPEAT)], [0, self.margins], shifts)


def neighbours_of(
    variants: Variants,
    calls: np.ndarray,
    questions: Questions,
    regions: Regions,
    params: Parameters,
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
        is_homozygous[others] | (misfits > params.length_errors[0] * np.abs(sizes))
    )
    kept = is_other & (ends >= regions.starts[rows]) & (np.abs(sizes) >= regions.least_gaps[rows])
    apart = np.minimum(np.abs(starts - questions.starts[rows]), np.abs(ends - questions.ends[rows]))
    rivals = (
        kept & (np.abs(sizes) >= LARGE) & (apart <= questions.tolerances(params.most_shift)[rows])
    )
    order = np.flatnonzero(kept)[np.lexsort((-np.abs(sizes[kept]), rows[kept]))]
    ranks = np.arange(len(order)) - np.searchsorted(rows[order], rows[order])
    order, ranks = order[ranks < MOST_NEIGHBOURS], ranks[ranks < MOST_NEIGHBOURS]
    changes[rows[order], ranks] = sizes[order]
    chances[rows[order], ranks] = np.where(
        is_homozygous[others[order]], params.homozygous_shown, 0.5
    )
    return changes, chances, np.bincount(rows[rivals], minlength=count) > 0


@dataclass(frozen=True)
class GapReader:
    sites: np.ndarray  # [region]
    regions: Regions
    targets: Targets
    costs: GapCosts

    @classmethod
    def plan(
        cls, variants: Variants, calls: np.ndarray, questions: Questions, params: Parameters
    ) -> "GapReader":
        is_long = questions.ends - questions.starts > LONGEST_GAP
        lefts = np.append(questions.starts, questions.ends[is_long])
        rights = np.append(
            np.where(is_long, questions.starts, questions.ends), lefts[len(is_long) :]
        )
        rows = np.append(np.arange(len(is_long)), np.flatnonzero(is_long))
        reaches = questions.reaches(params.most_shift)[rows]
        order = np.argsort(lefts - reaches, kind="stable")
        questions = questions.take(rows[order])
        regions = Regions(
            (lefts - reaches)[order],
            (rights + reaches)[order],
            lefts[order] - (lefts == rights)[order],
            rights[order],
            (questions.differences // 5).clip(1, LARGE // 2),
        )
        own = [getattr(questions, name) for name in Targets._fields[:8]]
        own += [questions.tolerances(params.most_shift), reaches[order]]
        targets = Targets._make([*own, *neighbours_of(variants, calls, questions, regions, params)])
        costs = GapCosts._make(np.float64(getattr(params, name)) for name in GapCosts._fields)
        return cls(questions.sites, regions, targets, costs)

    @property
    def positions(self) -> np.ndarray:
        """A read that shows anything covers one of these."""
        regions = self.regions
        return np.concatenate(
            [regions.starts.clip(0), regions.event_starts, regions.event_ends, regions.ends]
        )

    def entries(self, crossings: Crossings) -> Entries:
        weights = np.empty(len(crossings.reads), np.float32)
        weigh_crossings(crossings, self.regions, self.targets, self.costs, weights)
        return Entries(crossings.reads, self.sites[crossings.regions], weights)
