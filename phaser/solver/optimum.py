"""The exact optimum of a phasing problem."""

import numpy as np

from phaser.data.sites import UNKNOWN
from phaser.errors import InputError
from phaser.family.lineage import Lineage
from phaser.solver.column_kernels import ARTEFACT
from phaser.solver.layout import (
    BLOCK_ENTRIES,
    Layout,
    aligned_floats,
    checkpoint_blocks,
    site_sums,
)
from phaser.solver.optimum_kernels import (
    Path,
    choose_assignments,
    fill_table,
    find_ties,
    trace_back,
)
from phaser.solver.problem import Problem, Solution
from phaser.workers import SERIAL, Workers

# Entries more than 2**24 above a column's minimum would be rounded; this keeps far below that.
MAX_SPREAD = 1 << 23


def solve_stretch(layout: Layout, path: Path, origin: int, end: int) -> None:
    model = layout.family, layout.columns, layout.slots
    sizes = layout.table_sizes[origin:end]
    blocks = checkpoint_blocks(sizes)
    saved = aligned_floats(max(int(sizes[first:last].sum()) for first, last in blocks))
    blocks = [(origin + first, origin + last) for first, last in blocks]
    scratch, kinds = layout.scratch(origin, end), np.ones(1, np.int64)
    tables = aligned_floats(1, *layout.table_shape(origin, end))

    def fill(first: int, last: int, into: np.ndarray) -> None:
        fill_table(*model, scratch, path, origin, first, last, tables, kinds, into)
        if np.isinf(path.minima[first:last]).any():
            site = first + int(np.isinf(path.minima[first:last]).argmax())
            raise InputError(f"the genotypes of site {site} break Mendel's laws; leave it out")

    checkpoints = []
    for first, last in blocks[:-1]:
        fill(first, last, saved[:0])
        rows, size = layout.table_shape(last - 1, last)
        checkpoints.append(tables[0, :rows, :size].copy())
    most_events = len(layout.family.state_changes) + layout.slots.weights.shape[1] + 1
    events, prices = np.empty((most_events, 7), np.int64), np.empty((most_events, 2))
    for first, last in reversed(blocks):
        if checkpoints:
            checkpoint = checkpoints.pop()
            tables[0, : checkpoint.shape[0], : checkpoint.shape[1]] = checkpoint
        fill(first, last, saved)
        trace_back(*model, path, first, last, end, saved, events, prices)


def unpack(assignments: np.ndarray, people: int) -> np.ndarray:
    """[site] of packed bits -> int8 [person, side, site]."""
    bits = np.empty((2 * people, len(assignments)), np.int8)
    for index in range(2 * people):
        bits[index] = (assignments >> index) & 1
    return bits.reshape(people, 2, -1)


def renamings(lineage: Lineage, path: Path) -> np.ndarray:
    """[person, site]: 1 where the solver's names for a founder's haplotypes are the other way."""
    renamed = np.zeros((len(lineage), len(path.states)), np.int8)
    for meiosis in np.flatnonzero(lineage.swapped_founders >= 0):
        renamed[lineage.swapped_founders[meiosis]] = ((path.crossovers >> meiosis) & 1).cumsum() & 1
    return renamed


def phase_costs(problem: Problem, haplotypes: np.ndarray) -> np.ndarray:
    """[site, person, alleles]: what a person's reads cost if only that site's alleles change."""
    reads, owners = problem.reads, problem.reads.per_entry(problem.reads.owners)
    agreement = (haplotypes[:, 0] - haplotypes[:, 1])[owners, reads.sites] * reads.weights
    rest = [
        reads.per_entry(reads.per_read(part)) - part
        for part in np.maximum([-agreement, agreement], 0)
    ]
    for_one, for_zero = np.maximum(-reads.weights, 0), np.maximum(reads.weights, 0)
    options = [
        np.minimum(*rest),
        np.minimum(rest[0] + for_one, rest[1] + for_zero),
        np.minimum(rest[0] + for_zero, rest[1] + for_one),
    ]
    sums = [site_sums(reads, cost, problem.site_count, len(haplotypes)) for cost in options]
    return np.stack([*sums, sums[0]], axis=-1)


def heaviest_read(problem: Problem) -> float:
    """The most by which a read's two sides can differ. Changing sides caps that, however long."""
    reads, changes = problem.reads, problem.side_change_costs
    if changes is None:
        return float(reads.per_read(np.abs(reads.weights)).max(initial=0))
    starts = np.isfinite(changes)
    dearest = changes[starts].max(initial=0)
    starts[reads.offsets[:-1]] = True
    return float(np.bincount(starts.cumsum(), np.abs(reads.weights)).max(initial=0) + dearest)


def find_optimum(
    problem: Problem,
    workers: Workers = SERIAL,
    preferred: np.ndarray | None = None,
    ties: bool = True,
    layout: Layout | None = None,
) -> Solution:
    """Solve a problem whose weights and crossover costs are whole numbers.

    Of equally cheap genotypes, those in `preferred[site, person]` are taken.
    """
    lineage, reads, sites = problem.lineage, problem.reads, problem.site_count
    people = len(lineage)
    layout = layout or Layout.of(problem)
    if heaviest_read(problem) * layout.slots.weights.shape[1] > MAX_SPREAD:
        raise InputError("the weights are too large to be added up exactly; scale them down")
    path = Path(*np.zeros((3, sites), np.int64), np.zeros(sites))  # type: ignore[call-arg]
    chosen, differing = np.zeros((2, sites), np.int64)
    if sites:
        stretches = layout.independent_stretches(BLOCK_ENTRIES)
        for first, last in stretches:  # refuse before any work is done
            checkpoint_blocks(layout.table_sizes[first:last])
        list(workers.map(lambda stretch: solve_stretch(layout, path, *stretch), stretches))
        scratch = layout.scratch(0, sites)
        if preferred is None:
            preferred = np.full((sites, people), UNKNOWN)
        preferred = np.ascontiguousarray(preferred, np.int8)
        model = layout.family, layout.columns
        memo_sites = np.empty(len(scratch.memo_keys), np.int64)
        choose_assignments(*model, layout.slots, scratch, path, preferred, memo_sites, chosen)
    haplotypes = unpack(chosen, people)
    haplotypes[:, :, chosen == ARTEFACT] = UNKNOWN
    if sites and ties:
        find_ties(*model, scratch, path, chosen, phase_costs(problem, haplotypes), differing)

    renamed = renamings(lineage, path)
    haplotypes = np.where(renamed[:, None], haplotypes[:, ::-1], haplotypes)
    transmissions = np.full(haplotypes.shape, -1, np.int8)
    for (child, side), parent in zip(lineage.meioses, lineage.meiosis_parents, strict=True):
        passed = (path.states & lineage.bits[child, side]) > 0
        transmissions[child, side] = passed ^ renamed[parent]
    firsts = reads.sites[reads.offsets[:-1]]
    sides = ((path.bipartitions[firsts] >> layout.read_slots) & 1) ^ renamed[reads.owners, firsts]
    return Solution(
        float(path.minima.sum()),
        haplotypes,
        sides.astype(np.int8),
        transmissions[lineage.originals],
        unpack(differing, people).max(axis=1) > 0,
    )
