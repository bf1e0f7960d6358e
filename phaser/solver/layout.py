"""A problem laid out for the kernels, and the memory that it needs."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.errors import TooLargeError
from phaser.family.lineage import Lineage
from phaser.family.mendel import distinct_rows
from phaser.jit.vectors import LANE_BITS
from phaser.solver.column_kernels import LOW_SIZE, MEMO_SIZE, Columns, Family, Scratch, Slots
from phaser.solver.layout_kernels import assign_slots, place_reads
from phaser.solver.problem import Problem, States, Unobserved

MAX_PEOPLE = 31  # two bits each in an assignment
MAX_FOUNDER_HAPLOTYPES = 14
MAX_TABLE_BITS = 23
MAX_BYTES = 4 << 30
FEWER_READS = "lower --max-coverage, which counts for each person, or leave it out"
FEWEST_TO_COMPARE = 8  # sites without reads; fewer would not repay it
BLOCK_ENTRIES = 2 << 20  # small enough for the processor's last cache


def check_size(lineage: Lineage, active_reads: int, state_bits: int) -> None:
    """Refuse a problem whose table would have too many entries at one site."""
    founder_haplotypes = lineage.founder_haplotypes
    if len(lineage) > MAX_PEOPLE or founder_haplotypes > MAX_FOUNDER_HAPLOTYPES:
        raise TooLargeError(
            f"{len(lineage)} people with {founder_haplotypes} founder haplotypes are too many"
            f" (at most {MAX_PEOPLE} and {MAX_FOUNDER_HAPLOTYPES}); split the family in --ped"
        )
    if state_bits + LANE_BITS > MAX_TABLE_BITS:
        raise TooLargeError(
            f"2^{state_bits} inheritance states do not fit in memory; split the family in --ped"
        )
    if active_reads + state_bits > MAX_TABLE_BITS:
        raise TooLargeError(
            f"{active_reads} reads lie over one site, and the solver has room for"
            f" {MAX_TABLE_BITS - state_bits}; {FEWER_READS}"
        )


def aligned_floats(*shape: int) -> np.ndarray:
    """Uninitialised, and starting on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    memory = np.empty(size + 16, np.float32)
    start = -memory.ctypes.data % 64 // 4
    return memory[start : start + size].reshape(shape)


def unphased_cost(weights: np.ndarray) -> np.ndarray:
    """What an entry costs a heterozygote if the read is as likely to come from either side."""
    return -10 * np.log10((1 + np.exp(np.abs(weights) * np.float32(-math.log(10) / 10))) / 2)


def site_sums(reads: ReadMatrix, values: np.ndarray, sites: int, people: int) -> np.ndarray:
    """The entries' values, summed to [site, person]."""
    cells = reads.sites.astype(np.int64) * people + reads.per_entry(reads.owners)
    return np.bincount(cells, values, sites * people).reshape(sites, people).astype(np.float32)


def family_of(lineage: Lineage) -> Family:
    return Family(
        lineage.order,
        np.array(lineage.parents, np.int32, order="C"),
        lineage.bits,
        lineage.state_changes,
        lineage.swapped_founders,
        lineage.meioses[:, 1].copy(),
        lineage.originals,
        lineage.lone_side,
    )


def number_patterns(columns: Columns, sites: np.ndarray) -> None:
    """Of the `sites`, those that agree in all that a row's cost depends on get one number."""
    if len(sites) < FEWEST_TO_COMPARE:
        return
    fields = [
        columns.genotype_costs,
        columns.haploid,
        columns.mutant,
        columns.artefact_costs,
        columns.state_counts > 1,
        *([columns.called, columns.frequency_weights] if len(columns.called) else []),
    ]
    columns.patterns[sites] = distinct_rows(*(field.take(sites, axis=0) for field in fields))[1]


@dataclass(frozen=True)
class Layout:
    family: Family
    columns: Columns
    slots: Slots
    read_slots: np.ndarray

    @classmethod
    def of(cls, problem: Problem) -> "Layout":
        reads, sites, lineage = problem.reads, problem.site_count, problem.lineage
        firsts, lasts = reads.sites[reads.offsets[:-1]], reads.sites[reads.offsets[1:] - 1]
        changes = np.bincount(firsts, minlength=sites + 1)
        changes -= np.bincount(lasts + 1, minlength=sites + 1)
        active = int(changes.cumsum().max())
        if problem.states is None:
            check_size(lineage, active, lineage.state_bits)
        states = problem.states or States.every(sites, lineage.state_bits)
        check_size(lineage, active, int(states.counts.max(initial=1) - 1).bit_length())

        read_slots = np.empty(len(reads), np.int64)
        # Long reads take the low slots, so that the table narrows as soon as it can.
        order = np.lexsort((-lasts, firsts))
        assign_slots(order, firsts, lasts, np.full(active + 1, -1), read_slots)
        shape = sites, max(active, LANE_BITS)
        slots = Slots(
            np.zeros(shape, np.float32),
            np.zeros(shape, np.int8),
            np.full(shape, np.inf, np.float32),
            np.zeros(sites, np.int64),
            np.zeros(sites, np.int64),
            np.full(sites, LANE_BITS, np.int64),
        )
        side_changes = problem.side_change_costs
        if side_changes is None:
            side_changes = np.full(len(reads.sites), np.inf, np.float32)
        place_reads(
            reads.offsets, reads.sites, reads.weights, side_changes, reads.owners, read_slots, slots
        )

        exceptions = problem.exceptions
        unobserved = problem.unobserved or Unobserved(np.zeros((0, 0), bool), np.zeros(0))
        columns = Columns(
            np.ascontiguousarray(problem.genotype_costs, np.float32),
            site_sums(reads, unphased_cost(reads.weights), sites, len(lineage)),
            np.ascontiguousarray(exceptions.haploid),
            exceptions.mutant,
            exceptions.artefact_costs,
            np.ascontiguousarray(problem.crossover_costs, np.float32),
            float(exceptions.mutation_cost),
            float(problem.slack),
            np.ascontiguousarray(unobserved.called),
            np.ascontiguousarray(unobserved.weights, np.float32),
            states.values,
            states.starts,
            states.counts,
            np.full(sites, -1),
        )
        number_patterns(columns, np.flatnonzero(~slots.weights.any(axis=1)))
        return cls(family_of(lineage), columns, slots, read_slots)

    @cached_property
    def table_sizes(self) -> np.ndarray:
        return self.columns.state_counts << self.slots.widths

    @cached_property
    def is_gap(self) -> np.ndarray:
        """bool [site]: no read comes from the site before, and there is one inheritance state."""
        return (self.slots.continuing == 0) & ~self.family.bits.any()

    def independent_stretches(self, entries: int) -> list[tuple[int, int]]:
        """Cut at the first gap after every so many entries of tables."""
        sizes, gaps = self.table_sizes, np.flatnonzero(self.is_gap)
        if not len(gaps) or sizes.sum() <= entries:
            return [(0, len(sizes))] if len(sizes) else []
        _, firsts = np.unique((sizes.cumsum() - sizes)[gaps] // entries, return_index=True)
        return list(itertools.pairwise([*gaps[firsts].tolist(), len(sizes)]))

    def table_shape(self, first: int, last: int) -> tuple[int, int]:
        rows = self.columns.state_counts[first:last].max()
        return int(rows), 1 << int(self.slots.widths[first:last].max())

    def scratch(self, first: int, last: int) -> Scratch:
        people = len(self.family.order)
        assignments = 3 << int((self.family.parents < 0).sum())
        rows, size = self.table_shape(first, last)
        return Scratch(
            np.empty(assignments, np.int64),
            np.empty(assignments),
            np.empty(people),
            np.empty((people, 2), np.int64),
            np.empty((people, 2), np.int64),
            np.empty((people, 2)),
            np.empty((self.slots.weights.shape[1], 2), np.float32),
            aligned_floats(assignments, LOW_SIZE),
            aligned_floats(assignments, max(size // LOW_SIZE, 1)),
            aligned_floats(rows, size),
            np.full((MEMO_SIZE, 2), -1),
            np.empty(MEMO_SIZE, np.float32),
        )


def cut_by_size(sizes: np.ndarray, budget: float) -> list[tuple[int, int]]:
    """Consecutive ranges whose sizes add up to about the budget, but for the first."""
    cuts = np.flatnonzero(np.diff((sizes.sum() - sizes.cumsum()) // budget)) + 1
    return list(itertools.pairwise([0, *cuts.tolist(), len(sizes)]))


def checkpoint_blocks(sizes: np.ndarray) -> list[tuple[int, int]]:
    """Blocks of sites such that one block's tables, and one table for each block, are few.

    Going back over a block fills it again from its checkpoint, so memory grows with the square
    root of the number of sites.
    """
    largest, total = float(sizes.max()), float(sizes.sum())
    budget = max(BLOCK_ENTRIES, math.sqrt(total * largest))
    needed = 4 * (budget + total / budget * largest)
    if needed > MAX_BYTES:
        raise TooLargeError(
            f"the solver would need {needed / (1 << 30):.0f} GiB, and {MAX_BYTES >> 30} GiB is the"
            f" limit; {FEWER_READS}"
        )
    return cut_by_size(sizes, budget) if total > budget else [(0, len(sizes))]
