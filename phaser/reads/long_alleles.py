"""Choosing how to read the alleles that no short window holds."""

from dataclasses import replace

import numpy as np

from phaser.data.sites import Sites
from phaser.data.variants import SPANNING, SYMBOLIC, Event, Variants
from phaser.parameters import Parameters
from phaser.reads.asked import AskedSites
from phaser.reads.gaps import GapReader, Questions
from phaser.reads.spelling import SpellingReader, differ_in_spelling, short_inversions


def long_readers(
    variants: Variants,
    calls: np.ndarray,
    asked: AskedSites,
    reference: np.ndarray,
    params: Parameters,
    repeats: np.ndarray,
) -> tuple[GapReader | None, SpellingReader | None]:
    """`reference` may be empty. `repeats[site]` are the start and end of a small indel's, or 0."""
    alleles, questions = asked.numbers(variants), Questions.of(variants, asked)
    in_repeat = repeats[:, 1] > 0
    questions = replace(
        questions,
        events=np.where(in_repeat, Event.REPEAT, questions.events),
        starts=np.where(in_repeat, repeats[:, 0], questions.starts),
        ends=np.where(in_repeat, repeats[:, 1], questions.ends),
    )
    events, kinds = variants.allele_events[alleles], variants.allele_kinds[alleles]
    is_sized = (variants.allele_sizes[alleles] > 0) & (events != Event.OTHER)
    is_sized |= np.isin(events, (Event.INSERTION, Event.BREAKEND))
    is_known = ((kinds < SYMBOLIC) | (kinds == SPANNING) | is_sized).all(axis=1)

    by_spelling = differ_in_spelling(variants, asked)
    by_gaps = is_known & ((questions.breaking != 0) | ((questions.differences > 0) & ~by_spelling))
    if len(reference):
        by_spelling |= short_inversions(variants, asked)
        by_spelling &= (questions.starts > 0) & (questions.ends <= len(reference))
    return (
        GapReader.plan(variants, calls, questions.take(by_gaps), params) if by_gaps.any() else None,
        SpellingReader.plan(variants, asked.take(by_spelling), reference, params)
        if by_spelling.any()
        else None,
    )


def noise_contexts(variants: Variants, sites: Sites, person: int, params: Parameters) -> np.ndarray:
    """[site], of large variants: which of `large_noise_by_context` holds."""
    asked = AskedSites(sites.records, sites.records, sites.alleles[:, person].clip(0))
    is_close = np.abs(np.diff(asked.changes(variants))[:, 0]) < params.close_lengths
    events = variants.allele_events[asked.numbers(variants)].max(axis=1)
    return np.where(is_close & (events <= Event.REPEAT), 2, events == Event.REPEAT)
