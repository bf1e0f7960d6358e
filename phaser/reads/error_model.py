"""A read set's error rates, learned from its own segments by expectation maximisation."""

import threading
from dataclasses import dataclass

import numpy as np

from phaser.data.segments import LONGEST_SEGMENT, NO_QUALITY, Segments
from phaser.data.sums import add_to
from phaser.jit.vectors import LANES
from phaser.parameters import Parameters
from phaser.reads import realign_kernels as kernels
from phaser.reads.haplotype_kernels import LONGEST_HAPLOTYPE, Haplotypes
from phaser.reads.realign_kernels import (
    BATCHES,
    DELETED,
    INSERTED,
    SCALE,
    WRONG,
    ErrorCounts,
    ErrorModel,
)
from phaser.solver.layout import aligned_floats

KEPT_BASES = 3  # that are aligned on either side of a difference, though they match
BIN_FLOORS = np.array([0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 17, 20, 25, 30, 40, NO_QUALITY])
BIN_OF_QUALITY = np.searchsorted(BIN_FLOORS, np.arange(256), side="right") - 1
STATED_ERRORS = np.where(BIN_FLOORS == NO_QUALITY, 0.1, np.minimum(10 ** (-BIN_FLOORS / 10), 0.6))
RANDOM_BY_LENGTH = (SCALE / 4) ** np.arange(LONGEST_SEGMENT + 1)
buffers = threading.local()


@dataclass(frozen=True)
class ErrorRates:
    by_quality: np.ndarray  # [bin, WRONG / INSERTED / DELETED]
    likeness_factors: np.ndarray  # on inserting a base like no neighbour, the last, the next, both
    run_factors: np.ndarray
    longer: np.ndarray  # the chance that an insertion, or a deletion, goes on

    @classmethod
    def as_stated(cls) -> "ErrorRates":
        """What the base qualities claim."""
        rates = np.repeat(STATED_ERRORS[:, None] / 3, 3, axis=1)
        return cls(rates, np.ones(4), np.ones(2), np.array([0.05, 0.1]))

    @classmethod
    def fitting(cls, counts: ErrorCounts, params: Parameters) -> "ErrorRates":
        """The M step. A bin with few bases leans on its quality, scaled to fit all the bins."""

        def shrunk(seen: np.ndarray, expected: np.ndarray) -> np.ndarray:
            return (seen + params.prior_events) / (expected + params.prior_events)

        def relative_rates(events: np.ndarray, chances: np.ndarray) -> np.ndarray:
            return shrunk(events, chances * events.sum() / max(chances.sum(), 1))

        stated = cls.as_stated()
        overall = shrunk(counts.events.sum(0), (counts.chances * stated.by_quality).sum(0))
        guess = np.minimum(stated.by_quality * overall, 0.3)
        rates = guess * shrunk(counts.events, counts.chances * guess)
        longer = stated.longer * shrunk(counts.longer[:, 0], counts.longer[:, 1] * stated.longer)
        return cls(
            np.clip(rates, 1e-5, 0.7),
            relative_rates(*counts.likeness.T),
            relative_rates(*counts.runs.T),
            np.clip(longer, 0.02, 0.7),
        )

    def model(self) -> ErrorModel:
        wrong, inserted, deleted = (
            self.by_quality[:, [kind]] for kind in (WRONG, INSERTED, DELETED)
        )
        terms = np.zeros((len(BIN_FLOORS), 4, kernels.ROW_TERMS), np.float32)
        terms[:, :, kernels.MATCH] = SCALE * (1 - inserted) * (1 - wrong)
        terms[:, :, kernels.MISMATCH] = SCALE * (1 - inserted) * wrong / 3
        terms[:, :, kernels.OPEN] = SCALE * inserted * self.likeness_factors / 4
        terms[:, :, kernels.EXTEND] = SCALE * self.longer[0] * self.likeness_factors / 4
        terms[:, :, kernels.DELETE] = deleted / (1 - deleted) * (1 - self.longer[1])
        runs = self.run_factors.astype(np.float32)
        return ErrorModel(BIN_OF_QUALITY, terms, runs, float(self.longer[1]))


def likelihoods(
    segments: Segments, haplotypes: Haplotypes, model: ErrorModel, kept: int = KEPT_BASES
) -> np.ndarray:
    """[segment, allele], times SCALE for each base."""
    if not hasattr(buffers, "lanes"):
        buffers.lanes = kernels.Lanes(
            aligned_zeros(BATCHES, LONGEST_SEGMENT + 1, kernels.ROW_TERMS, LANES),
            aligned_zeros(BATCHES, LONGEST_HAPLOTYPE + 2, 2, 2, LANES),
            aligned_zeros(LONGEST_HAPLOTYPE + 2, 2, 2, LANES),
            np.zeros((BATCHES, LANES, 4), np.int64),
            np.zeros((BATCHES, LANES)),
            np.zeros(BATCHES, np.int64),
        )
    result = np.zeros((len(segments.reads), 2))
    kernels.realign(segments, haplotypes, model, kept, buffers.lanes, result)
    return result


def aligned_zeros(*shape: int) -> np.ndarray:
    array = aligned_floats(*shape)
    array.fill(0)
    return array


def stray_likelihoods(segments: Segments, params: Parameters) -> np.ndarray:
    return params.stray * RANDOM_BY_LENGTH[segments.offsets[1:] - segments.offsets[:-1]]


def allele_weights(
    segments: Segments, haplotypes: Haplotypes, model: ErrorModel, params: Parameters
) -> np.ndarray:
    """The phred likelihood ratio of allele 1 to allele 0."""
    both = likelihoods(segments, haplotypes, model) + stray_likelihoods(segments, params)[:, None]
    return (10 * np.log10(both[:, 1] / both[:, 0])).astype(np.float32)


def no_errors() -> ErrorCounts:
    shapes = (len(BIN_FLOORS), 3), (len(BIN_FLOORS), 3), (4, 2), (2, 2), (2, 2)
    return ErrorCounts(*map(np.zeros, shapes))


def learn_rates(
    segments: Segments, haplotypes: Haplotypes, prior: ErrorCounts, params: Parameters
) -> tuple[ErrorRates, ErrorCounts]:
    """The rates by these segments and the prior together, and the counts in these alone."""
    pairs = haplotypes.first_pairs[segments.windows]
    alone = haplotypes.first_pairs[segments.windows + 1] == pairs + 1
    forward = np.empty((LONGEST_SEGMENT + 1, LONGEST_HAPLOTYPE + 1, 3))
    backward = np.empty((LONGEST_HAPLOTYPE + 1, 2))
    rates = ErrorRates.fitting(prior, params)
    for round_number in range(params.training_rounds):
        model = rates.model()
        both = likelihoods(segments, haplotypes, model)
        # Qualities may claim far too much, so at first nothing is written off as stray.
        fits = both.max(axis=1) > (stray_likelihoods(segments, params) if round_number else 0)
        chosen = np.where(alone & fits, 2 * pairs + both.argmax(axis=1), -1)
        counts = no_errors()
        kernels.tally_errors(segments, haplotypes, chosen, model, forward, backward, counts)
        rates = ErrorRates.fitting(add_to(counts, prior), params)
    return rates, counts
