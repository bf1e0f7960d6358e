"""The probabilities of a phasing problem, with its costs read as phred-scaled likelihoods."""

from dataclasses import dataclass

import numpy as np

from phaser.solver.column_kernels import MEMO_SIZE, Scratch
from phaser.solver.layout import BLOCK_ENTRIES, Layout, aligned_floats, checkpoint_blocks
from phaser.solver.posterior_kernels import (
    ANCHORS,
    TABLES_A_PERSON,
    Anchors,
    Groups,
    Posterior,
    sum_backward,
    sum_forward,
)
from phaser.workers import SERIAL, Workers

NEVER = 2.0  # a heterozygosity that no call reaches
STRETCH_ENTRIES = BLOCK_ENTRIES // 4  # so that most are one block, and are gone through once


def workspace(layout: Layout) -> tuple[Scratch, Groups]:
    scratch = layout.scratch(0, len(layout.slots.widths))
    room, people = len(scratch.assignments), len(layout.family.order)
    groups = Groups(
        np.empty(room, np.int64),
        np.empty(room),
        np.empty((room, people, 4)),
        np.empty(room, np.float32),
        np.empty((MEMO_SIZE, people, 4)),
    )
    return scratch, groups


@dataclass(frozen=True)
class Backward:
    """The backward pass, kept as the table that follows each block of sites."""

    layout: Layout
    blocks: list[tuple[int, int]]
    checkpoints: list[np.ndarray]

    @classmethod
    def over(cls, layout: Layout) -> "Backward":
        blocks = []
        for origin, end in layout.independent_stretches(STRETCH_ENTRIES):
            mirrored = checkpoint_blocks(layout.table_sizes[origin:end][::-1])
            blocks += [(end - last, end - first) for first, last in reversed(mirrored)]
        backward = cls(layout, blocks, [np.empty((0, 0), np.float32)] * len(blocks))
        for index in range(len(blocks) - 1, 0, -1):
            first = blocks[index][0]
            rows, size = layout.table_shape(first, first + 1)
            if layout.is_gap[first]:  # what follows says nothing of what came before
                table = np.full((rows, size), 1 / size, np.float32)
            else:
                table = backward.go_through(index, aligned_floats(0))
            backward.checkpoints[index - 1] = table[:rows, :size].copy()
        return backward

    def go_through(self, block: int, saved: np.ndarray) -> np.ndarray:
        layout, (first, last), checkpoint = self.layout, self.blocks[block], self.checkpoints[block]
        tables = aligned_floats(1, *layout.table_shape(first, last + 1))
        tables[0, : checkpoint.shape[0], : checkpoint.shape[1]] = checkpoint
        model = layout.family, layout.columns, layout.slots
        sum_backward(*model, *workspace(layout), first, last, tables, np.ones(1, np.int64), saved)
        return tables[0]

    def tables_of(self, block: int) -> np.ndarray:
        saved = aligned_floats(int(self.layout.table_sizes[slice(*self.blocks[block])].sum()))
        self.go_through(block, saved)
        return saved


def find_posterior(
    backward: Backward,
    least_heterozygosity: np.ndarray,
    weakest_link: float,
    with_crossovers: bool = False,
    workers: Workers = SERIAL,
    trust: np.ndarray | None = None,
) -> Posterior:
    """Calls at least as likely heterozygous as `least_heterozygosity[site, person]` get links.

    Links are to a few of the person's earlier calls: the last, and any that might give a better
    one, unless it could only be weaker than `weakest_link`. `trust[site, person]` is the chance
    that a call has a phase at all.
    """
    layout = backward.layout
    sites, people = least_heterozygosity.shape
    out = Posterior(
        np.zeros((sites, people, 4), np.float32),
        np.full((sites, people, ANCHORS), -1, np.int32),
        np.zeros((sites, people, ANCHORS), np.float32),
        np.zeros((sites * with_crossovers, len(layout.family.state_changes)), np.float32),
    )
    if not sites:
        return out
    count = 1 + people * TABLES_A_PERSON
    kinds, anchor_sites = np.zeros((2, count), np.int64)
    kinds[0] = 1
    heterozygosities, products, reaches = np.zeros((3, count))
    anchors = Anchors(
        kinds, anchor_sites, heterozygosities, products, reaches, np.zeros(people, np.int64)
    )
    tables = aligned_floats(count, *layout.table_shape(0, sites))
    model = layout.family, layout.columns, layout.slots, *workspace(layout)
    wanted = (
        np.ascontiguousarray(least_heterozygosity, np.float32),
        np.ascontiguousarray(np.ones((sites, people)) if trust is None else trust, np.float32),
        float(weakest_link),
    )
    later_tables = workers.map(backward.tables_of, range(len(backward.blocks)), ahead=2)
    for block, saved in zip(backward.blocks, later_tables, strict=True):
        sum_forward(*model, *block, tables, anchors, saved, *wanted, np.empty((people, 4)), out)
    return out
