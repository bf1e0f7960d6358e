"""The vectorised pair HMM against its recursion, and the rates that are learned with it."""

import functools

import numpy as np
import pytest

from phaser.data.ragged import offsets_of
from phaser.data.segments import LONGEST_SEGMENT, Segments
from phaser.parameters import DEFAULTS
from phaser.reads import realign_kernels as kernels
from phaser.reads.error_model import BIN_OF_QUALITY, ErrorRates, learn_rates, likelihoods, no_errors
from phaser.reads.haplotype_kernels import Haplotypes


def packed(sequences):
    return offsets_of(np.array([len(one) for one in sequences])), np.concatenate(sequences).astype(
        np.uint8
    )


def segments_of(reads, qualities, windows, uncovered):
    offsets, bases = packed(reads)
    numbers = np.arange(len(reads), dtype=np.int32)
    windows, uncovered = np.array(windows, np.int32), np.array(uncovered, np.int32)
    return Segments(numbers, windows, uncovered, offsets, bases, packed(qualities)[1])


def plain_likelihood(read, qualities, haplotype, model):
    bins = model.bin_of_quality[qualities]

    @functools.cache
    def ending(state, row, column):
        """All the ways to spell read[:row] from haplotype[:column] that end in the state."""
        if state == "deleted":
            if not column:
                return 0.0
            in_run = column > 1 and haplotype[column - 1] == haplotype[column - 2]
            opening = model.terms[min(bins[max(row - 1, 0) : row + 1]), 0, kernels.DELETE]
            before = ending("copied", row, column - 1) + ending("inserted", row, column - 1)
            longer = ending("deleted", row, column - 1) * model.longer_deletion
            return before * opening * model.run_factors[int(in_run)] + longer
        if not row:
            return float(state == "copied" and not column)
        base = read[row - 1]
        likeness = int(row > 1 and read[row - 2] == base) + 2 * (
            row < len(read) and read[row] == base
        )
        terms = model.terms[bins[row - 1], likeness].astype(float)
        if state == "inserted":
            longer = ending("inserted", row - 1, column) * terms[kernels.EXTEND]
            return anyhow(row - 1, column) * terms[kernels.OPEN] + longer
        if not column:
            return 0.0
        term = kernels.MATCH if haplotype[column - 1] == base else kernels.MISMATCH
        return anyhow(row - 1, column - 1) * terms[term]

    def anyhow(row, column):
        return sum(ending(state, row, column) for state in ("copied", "inserted", "deleted"))

    return anyhow(len(read), len(haplotype))


@pytest.mark.parametrize("seed", range(4))
def test_likelihoods_equal_the_recursion(seed):
    rng = np.random.default_rng(seed)
    shape = ErrorRates.as_stated().by_quality.shape
    factors = rng.uniform(0.5, 2, 4), rng.uniform(0.5, 2, 2), rng.uniform(0.1, 0.4, 2)
    model = ErrorRates(rng.uniform(0.02, 0.2, shape), *factors).model()
    first_pairs = offsets_of(rng.integers(1, 4, size=5))
    spelled = [rng.integers(3, size=rng.integers(4, 14)) for _ in range(2 * first_pairs[-1])]
    reads = [rng.integers(3, size=rng.integers(1, 14)) for _ in range(21)]
    qualities = [rng.integers(45, size=len(read)) for read in reads]
    windows, uncovered = rng.integers(5, size=21), rng.integers(3, size=(21, 2))
    found = likelihoods(
        segments_of(reads, qualities, windows, uncovered),
        Haplotypes(first_pairs, *packed(spelled)),
        model,
        kept=LONGEST_SEGMENT,
    )
    for (index, allele), value in np.ndenumerate(found):
        window, (before, after) = windows[index], uncovered[index]
        candidates = spelled[2 * first_pairs[window] + allele : 2 * first_pairs[window + 1] : 2]
        expected = sum(
            plain_likelihood(reads[index], qualities[index], one[before : len(one) - after], model)
            for one in candidates
        )
        assert value == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("quality", [15, 30])
def test_leaving_out_the_ends_that_match_hardly_changes_a_weight(quality):
    rng, spelled, reads = np.random.default_rng(7), [], []
    for _ in range(600):
        left, right = rng.integers(4, size=(2, 12))
        unit, copies = rng.integers(4, size=rng.integers(1, 4)), rng.integers(6)
        middles = [np.tile(unit, copies), np.tile(unit, copies + 1)] if copies else [[0], [1]]
        spelled += [np.concatenate([left, middle, right]) for middle in middles]
        read = spelled[-rng.integers(1, 3)]
        reads.append(read[rng.random(len(read)) > 10 ** (-quality / 10)])
    qualities = [np.full(len(read), quality) for read in reads]
    segments = segments_of(reads, qualities, np.arange(600), np.zeros((600, 2)))
    given = segments, Haplotypes(np.arange(601), *packed(spelled)), ErrorRates.as_stated().model()
    trimmed, whole = (10 * np.log10(likelihoods(*given, *kept)) for kept in ([], [LONGEST_SEGMENT]))
    weights = [np.clip(both[:, 1] - both[:, 0], -35, 35) for both in (trimmed, whole)]
    assert 0 < np.abs(np.subtract(*weights)).mean() < 0.05
    assert np.abs(np.subtract(*weights)).max() < 3
    assert np.median(np.abs(trimmed - whole)) < 0.3


@pytest.mark.parametrize("rates", [(0.01, 0.1, 0.04), (0.05, 0.01, 0.02), (0.004, 0.004, 0.004)])
def test_the_rates_are_learned_whatever_the_qualities_claim(rates):
    rng, count, quality = np.random.default_rng(5), 2000, 20
    wrong, inserted, deleted = rates
    spelled, reads = rng.integers(4, size=(count, 25)).repeat(2, axis=0), []
    spelled[1::2, 12] ^= 1
    for haplotype in spelled[2 * np.arange(count) + rng.integers(2, size=count)]:
        bases = haplotype[rng.random(25) > deleted]
        bases = (bases + (rng.random(len(bases)) < wrong) * rng.integers(1, 4, len(bases))) % 4
        places = np.flatnonzero(rng.random(len(bases)) < inserted)
        reads.append(np.insert(bases, places, rng.integers(4, size=len(places))))
    qualities = [np.full(len(read), quality) for read in reads]
    segments = segments_of(reads, qualities, np.arange(count), np.zeros((count, 2)))
    learned, _ = learn_rates(
        segments, Haplotypes(np.arange(count + 1), *packed(spelled)), no_errors(), DEFAULTS
    )
    assert learned.by_quality[BIN_OF_QUALITY[quality]] == pytest.approx(rates, rel=0.35)
