"""A pair hidden Markov model: how likely a read segment is, given a haplotype.

Before each base of the read, haplotype bases may be deleted; the base is then inserted, or copied
from the haplotype, rightly or wrongly. Each rate depends on the base's quality. Insertions also
depend on whether they repeat a neighbouring base, and deletions on whether they shorten a run.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.segments import Segments
from phaser.jit import helper, inlined, kernel
from phaser.jit.vectors import FLUSH_TO_ZERO, LANES, if_equal, load, set_float_mode, splat, store
from phaser.reads.haplotype_kernels import Haplotypes
from phaser.reads.trimming_kernels import plain_ends, shared_start

SCALE = 2.0  # each read base is multiplied by this, which keeps products within float32
WRONG, INSERTED, DELETED = range(3)
BASE, MATCH, MISMATCH, OPEN, EXTEND, DELETE = range(6)  # the terms of a row
ROW_TERMS = 6
# Eight lanes take as long as the longest, so each batch collects the lengths of one step.
BATCHES, BATCH_STEP = 8, 4


class ErrorModel(NamedTuple):
    bin_of_quality: np.ndarray  # [quality]
    terms: np.ndarray  # float32 [bin, likeness, term]
    run_factors: np.ndarray  # float32: on a deletion, of a base unlike and like the one before
    longer_deletion: float


class Lanes(NamedTuple):
    """Batches of eight segments, each with a pair of haplotypes."""

    rows: np.ndarray  # float32 [batch, read base + 1, term, lane]
    columns: np.ndarray  # float32 [batch, haplotype base + 1, allele, (base, run factor), lane]
    cells: np.ndarray  # float32 [haplotype base + 1, allele, (any state, inserted), lane]
    jobs: np.ndarray  # int64 [batch, lane, (segment, its length, the two haplotypes' lengths)]
    ends: np.ndarray  # [batch, lane]: the chance of the bases that were trimmed off
    used: np.ndarray  # int64 [batch]: lanes


class ErrorCounts(NamedTuple):
    """Expected counts, for learning the rates."""

    events: np.ndarray  # [bin, WRONG / INSERTED / DELETED]
    chances: np.ndarray  # [bin, the same]
    likeness: np.ndarray  # [likeness, (inserted, bases)]
    runs: np.ndarray  # [in a run, (deleted, bases)]
    longer: np.ndarray  # [(insertion, deletion), (made longer, bases in them)]


@inlined
def context_of(
    segments: Segments, bins: np.ndarray, base: int, start: int, end: int
) -> tuple[int, int, int]:
    """A base's quality bin; its likeness to its neighbours; and the bin of the gap after it."""
    own, letter = bins[segments.qualities[base]], segments.bases[base]
    likeness, gap = 0, own
    if base > start:
        likeness += segments.bases[base - 1] == letter
    if base + 1 < end:
        likeness += 2 * (segments.bases[base + 1] == letter)
        gap = min(own, bins[segments.qualities[base + 1]])
    return own, likeness, gap


@inlined
def covered_part(haplotypes: Haplotypes, segments: Segments, segment: int, haplotype: int) -> slice:
    start = haplotypes.offsets[haplotype] + segments.uncovered[segment, 0]
    end = haplotypes.offsets[haplotype + 1] - segments.uncovered[segment, 1]
    return slice(start, max(start, end))


@inlined
def copying_chance(qualities: np.ndarray, model: ErrorModel) -> float:
    chance = 1.0
    for quality in qualities:
        chance *= model.terms[np.uint64(model.bin_of_quality[quality]), 0, MATCH]
    return chance


@inlined
def load_read(
    segments: Segments, model: ErrorModel, start: int, end: int, lane: int, rows: np.ndarray
) -> None:
    rows[0, DELETE, lane] = model.terms[model.bin_of_quality[segments.qualities[start]], 0, DELETE]
    for base in range(start, end):
        own, likeness, gap = context_of(segments, model.bin_of_quality, base, start, end)
        row, terms = rows[base - start + 1], model.terms[own, likeness]
        row[BASE, lane] = segments.bases[base]
        for term in range(MATCH, DELETE):
            row[term, lane] = terms[term]
        row[DELETE, lane] = model.terms[gap, 0, DELETE]


@inlined
def load_haplotype(
    letters: np.ndarray, model: ErrorModel, allele: int, lane: int, columns: np.ndarray
) -> None:
    before = -1
    for base in range(len(letters)):
        letter = int(letters[base])
        columns[base + 1, allele, 0, lane] = letter
        columns[base + 1, allele, 1, lane] = model.run_factors[int(letter == before)]
        before = letter


@helper
def align_lanes(lanes: Lanes, batch: int, longer_deletion: float, likelihoods: np.ndarray) -> None:
    """Align the batch, and empty it."""
    rows, columns, jobs = lanes.rows[batch], lanes.columns[batch], lanes.jobs[batch]
    cells, used = lanes.cells, lanes.used[batch]
    lanes.used[batch] = 0
    height = width = 0
    for lane in range(used):
        height, width = max(height, jobs[lane, 1]), max(width, jobs[lane, 2], jobs[lane, 3])
    zero, longer, step = splat(0), splat(longer_deletion), 4 * LANES
    for allele in range(2):
        deleted, place = load(rows, DELETE * LANES), 2 * LANES * allele
        store(cells, place, splat(1))
        store(cells, place + LANES, zero)
        deleted = deleted * load(columns, step + place + LANES)
        for column in range(1, width + 1):
            store(cells, column * step + place, deleted)
            store(cells, column * step + place + LANES, zero)
            deleted = deleted * longer

    for row in range(1, height + 1):
        at = row * ROW_TERMS * LANES
        base, match = load(rows, at + BASE * LANES), load(rows, at + MATCH * LANES)
        mismatch, opening = load(rows, at + MISMATCH * LANES), load(rows, at + OPEN * LANES)
        extend, delete = load(rows, at + EXTEND * LANES), load(rows, at + DELETE * LANES)
        # Both alleles go through one loop, so that one's additions hide the other's latency.
        diagonal_a = diagonal_b = load(cells, 0)
        emitted_a = emitted_b = diagonal_a * opening + load(cells, LANES) * extend
        for place in range(0, step, LANES):
            store(cells, place, emitted_a)
        deleted_a = deleted_b = zero
        for place in range(step, (width + 1) * step, step):
            above = load(cells, place)
            inserted = above * opening + load(cells, place + LANES) * extend
            deleted_a = deleted_a * longer + emitted_a * (delete * load(columns, place + LANES))
            emitted_a = (
                diagonal_a * if_equal(load(columns, place), base, match, mismatch) + inserted
            )
            store(cells, place, emitted_a + deleted_a)
            store(cells, place + LANES, inserted)
            diagonal_a = above

            other = place + 2 * LANES
            above = load(cells, other)
            inserted = above * opening + load(cells, other + LANES) * extend
            deleted_b = deleted_b * longer + emitted_b * (delete * load(columns, other + LANES))
            emitted_b = (
                diagonal_b * if_equal(load(columns, other), base, match, mismatch) + inserted
            )
            store(cells, other, emitted_b + deleted_b)
            store(cells, other + LANES, inserted)
            diagonal_b = above
        for lane in range(used):
            if jobs[lane, 1] == row:
                for allele in range(2):
                    middle = cells[jobs[lane, 2 + allele], allele, 0, lane]
                    likelihoods[jobs[lane, 0], allele] += lanes.ends[batch, lane] * middle


@kernel
def realign(
    segments: Segments,
    haplotypes: Haplotypes,
    model: ErrorModel,
    kept: int,
    lanes: Lanes,
    out: np.ndarray,
) -> None:
    """Add to `out[segment, allele]` the likelihood under each of the window's haplotypes.

    Ends that spell the haplotypes are taken as copied, up to `kept` bases from any difference.
    """
    mode = set_float_mode(FLUSH_TO_ZERO)
    for segment in range(len(segments.reads)):
        window = segments.windows[segment]
        start, end = segments.offsets[segment], segments.offsets[segment + 1]
        for pair in range(haplotypes.first_pairs[window], haplotypes.first_pairs[window + 1]):
            one = haplotypes.bases[covered_part(haplotypes, segments, segment, 2 * pair)]
            other = haplotypes.bases[covered_part(haplotypes, segments, segment, 2 * pair + 1)]
            left, right = plain_ends(segments.bases[start:end], one, other, kept)
            one, other = one[left : len(one) - right], other[left : len(other) - right]
            first, last = start + left, end - right
            batch = min(max(last - first, len(one), len(other)) // BATCH_STEP, BATCHES - 1)
            lane = lanes.used[batch]
            load_read(segments, model, first, last, lane, lanes.rows[batch])
            load_haplotype(one, model, 0, lane, lanes.columns[batch])
            load_haplotype(other, model, 1, lane, lanes.columns[batch])
            job = lanes.jobs[batch, lane]
            job[0], job[1], job[2], job[3] = segment, last - first, len(one), len(other)
            lanes.ends[batch, lane] = copying_chance(segments.qualities[start:first], model)
            lanes.ends[batch, lane] *= copying_chance(segments.qualities[last:end], model)
            lanes.used[batch] += 1
            if lanes.used[batch] == LANES:
                align_lanes(lanes, batch, model.longer_deletion, out)
    for batch in range(BATCHES):
        align_lanes(lanes, batch, model.longer_deletion, out)
    set_float_mode(mode)


@helper
def tally_flawless(
    segments: Segments, bins: np.ndarray, start: int, end: int, tally: ErrorCounts
) -> None:
    """A segment that spells its haplotype had every chance of an error, and took none."""
    for base in range(start + 2, end - 3):
        own, likeness, gap = context_of(segments, bins, base, start, end)
        tally.chances[own, WRONG] += 1
        tally.chances[own, INSERTED] += 1
        tally.chances[gap, DELETED] += 1
        tally.likeness[likeness, 1] += 1


@kernel
def tally_errors(
    segments: Segments,
    haplotypes: Haplotypes,
    chosen: np.ndarray,
    model: ErrorModel,
    forward: np.ndarray,
    backward: np.ndarray,
    tally: ErrorCounts,
) -> None:
    """The E step, for the segments with a haplotype in `chosen`.

    `forward[row, column]` is (copied or inserted, inserted, deleted); `backward[column]` is what
    follows any state, and what follows an insertion besides.
    """
    bins, longer = model.bin_of_quality, model.longer_deletion
    for segment in range(len(chosen)):
        if chosen[segment] < 0:
            continue
        start, end = segments.offsets[segment], segments.offsets[segment + 1]
        letters = haplotypes.bases[covered_part(haplotypes, segments, segment, chosen[segment])]
        height, width = end - start, len(letters)
        for column in range(1, width):
            tally.runs[int(letters[column] == letters[column - 1]), 1] += 1
        if height == width and shared_start(segments.bases[start:end], letters, width) == width:
            tally_flawless(segments, bins, start, end, tally)
            continue
        for row in range(height + 1):
            own, likeness, gap = context_of(segments, bins, max(start + row - 1, start), start, end)
            terms, letter = model.terms[own, likeness], segments.bases[max(start + row - 1, start)]
            delete = model.terms[gap if row else own, 0, DELETE]
            here, above = forward[row], forward[max(row - 1, 0)]
            for column in range(width + 1):
                emitted, inserted, deleted = 1.0 if row + column == 0 else 0.0, 0.0, 0.0
                if row:
                    inserted = (above[column, 0] + above[column, 2]) * terms[OPEN]
                    emitted = inserted = inserted + above[column, 1] * terms[EXTEND]
                if column:
                    in_run = int(column > 1 and letters[column - 1] == letters[column - 2])
                    deleted = here[column - 1, 0] * delete * model.run_factors[in_run]
                    deleted += here[column - 1, 2] * longer
                if row and column:
                    copy = terms[MATCH] if letters[column - 1] == letter else terms[MISMATCH]
                    emitted += (above[column - 1, 0] + above[column - 1, 2]) * copy
                here[column, 0], here[column, 1], here[column, 2] = emitted, inserted, deleted

        for column in range(width + 1):
            backward[column, 0] = backward[column, 1] = 0.0
        backward[width, 0] = 1 / (forward[height, width, 0] + forward[height, width, 2])
        for row in range(height, 0, -1):
            own, likeness, gap = context_of(segments, bins, start + row - 1, start, end)
            terms, letter = model.terms[own, likeness], segments.bases[start + row - 1]
            here, above = forward[row], forward[row - 1]
            wrong = opened = extended = deletions = longer_deletions = 0.0
            after_deleted = after_copy = 0.0
            for column in range(width, -1, -1):
                after_emitted = after_any = backward[column, 0]
                if column < width:
                    in_run = int(column > 0 and letters[column] == letters[column - 1])
                    onward = model.terms[gap, 0, DELETE] * model.run_factors[in_run] * after_deleted
                    after_emitted += onward
                    deletions += here[column, 0] * onward
                    tally.runs[in_run, 0] += here[column, 0] * onward
                    longer_deletions += here[column, 2] * longer * after_deleted
                after_deleted = after_any + longer * after_deleted
                after_inserted = after_emitted + backward[column, 1]
                ready = above[column, 0] + above[column, 2]
                opened += ready * terms[OPEN] * after_inserted
                extended += above[column, 1] * terms[EXTEND] * after_inserted
                copied = 0.0
                if column < width:
                    is_right = letters[column] == letter
                    copied = (terms[MATCH] if is_right else terms[MISMATCH]) * after_copy
                    wrong += 0.0 if is_right else ready * copied
                backward[column, 0] = terms[OPEN] * after_inserted + copied
                backward[column, 1] = terms[EXTEND] * after_inserted
                after_copy = after_emitted
            # The window's ends are where the aligner put them, and would teach its mistakes.
            if 2 < row < height - 2:
                tally.events[own, WRONG] += wrong
                tally.chances[own, WRONG] += 1 - opened - extended
                tally.events[own, INSERTED] += opened
                tally.chances[own, INSERTED] += 1
                tally.events[gap, DELETED] += deletions
                tally.chances[gap, DELETED] += 1
                tally.likeness[likeness, 0] += opened + extended
                tally.likeness[likeness, 1] += 1
                tally.longer[0, 0] += extended
                tally.longer[0, 1] += opened + extended
                tally.longer[1, 0] += longer_deletions
                tally.longer[1, 1] += deletions + longer_deletions
