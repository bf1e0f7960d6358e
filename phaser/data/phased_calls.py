"""One sample's heterozygous calls, and how those of several files line up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from phaser.data.contigs import match_contig

UNPHASED = -1


@dataclass(frozen=True, eq=False)
class PhasedCalls:
    """The heterozygous calls of one sample on one contig, by ascending position."""

    positions: np.ndarray
    # Equal numbers mean the same REF and the same two alleles, however a file numbers them.
    genotypes: np.ndarray
    # Whether the first haplotype has the later of the two alleles, in an order all files share.
    swapped: np.ndarray
    # Indices into set_names, or UNPHASED.
    phase_sets: np.ndarray
    # Whether the file marks the call as paternal|maternal.
    origin_known: np.ndarray
    is_snv: np.ndarray
    set_names: tuple[str, ...]

    @classmethod
    def empty(cls) -> "PhasedCalls":
        numbers, flags = np.zeros(0, dtype=np.int64), np.zeros(0, dtype=bool)
        return cls(numbers, numbers, flags, numbers, flags, flags, ())

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def is_phased(self) -> np.ndarray:
        return self.phase_sets != UNPHASED

    def take(self, selection: np.ndarray) -> "PhasedCalls":
        return PhasedCalls(
            self.positions[selection],
            self.genotypes[selection],
            self.swapped[selection],
            self.phase_sets[selection],
            self.origin_known[selection],
            self.is_snv[selection],
            self.set_names,
        )


# One sample's calls by contig.
Phasing = dict[str, PhasedCalls]


def by_contig(phasings: Sequence[Phasing]) -> Iterator[tuple[str, list[PhasedCalls]]]:
    """Each contig of the first phasing, with the calls that every phasing has on it."""
    for contig in phasings[0]:
        names = [match_contig(contig, phasing) for phasing in phasings]
        yield (
            contig,
            [
                PhasedCalls.empty() if name is None else phasing[name]
                for phasing, name in zip(phasings, names, strict=True)
            ],
        )


def shared_calls(files: Sequence[PhasedCalls]) -> list[PhasedCalls]:
    """The calls that all files have with the same genotype, row for row."""
    matches = np.array([_find_calls(files[0], other) for other in files])
    in_all = (matches >= 0).all(axis=0)
    return [calls.take(rows[in_all]) for calls, rows in zip(files, matches, strict=True)]


def _find_calls(wanted: PhasedCalls, calls: PhasedCalls) -> np.ndarray:
    """The row in `calls` of each wanted call, or -1. Repeated records pair up in their order."""
    wanted_keys, keys = wanted.genotypes ^ wanted.positions, calls.genotypes ^ calls.positions
    wanted_order, order = np.argsort(wanted_keys, kind="stable"), np.argsort(keys, kind="stable")
    wanted_keys, keys = wanted_keys[wanted_order], keys[order]
    repeat = np.arange(len(wanted)) - np.searchsorted(wanted_keys, wanted_keys)
    candidate = np.searchsorted(keys, wanted_keys) + repeat
    found = candidate < np.searchsorted(keys, wanted_keys, side="right")
    rows = np.full(len(wanted), -1)
    rows[wanted_order[found]] = order[candidate[found]]
    return rows


@dataclass(frozen=True, eq=False)
class JointBlocks:
    """Calls that all files phase, ordered by block and then by position.

    A block is an intersection of phase sets, one from each file. Blocks are numbered from 0 in
    the order of their first calls.
    """

    files: list[PhasedCalls]
    blocks: np.ndarray

    @classmethod
    def of(cls, files: Sequence[PhasedCalls], deciding: int | None = None) -> "JointBlocks":
        """With `deciding`, only the phase sets of that many leading files part the blocks."""
        shared = shared_calls(files)
        rows = np.flatnonzero(np.all([calls.is_phased for calls in shared], axis=0))
        blocks = np.zeros(len(rows), dtype=np.int64)
        for calls in shared[:deciding]:
            labels = blocks * len(calls.set_names) + calls.phase_sets[rows]
            _, first_rows, label_index = np.unique(labels, return_index=True, return_inverse=True)
            blocks = np.argsort(np.argsort(first_rows))[label_index]
        order = np.argsort(blocks, kind="stable")
        return cls([calls.take(rows[order]) for calls in shared], blocks[order])

    @property
    def is_pair(self) -> np.ndarray:
        """For each call but the last, whether the next is in its block."""
        return self.blocks[1:] == self.blocks[:-1]

    def differs(self, file: int) -> np.ndarray:
        """For each call, whether `file` writes it the other way round than the first file."""
        return self.files[file].swapped != self.files[0].swapped

    def is_switch(self, file: int) -> np.ndarray:
        """For each call but the last, whether `file` and the first disagree on its pair's phase."""
        return self.is_pair & np.diff(self.differs(file))

    def only(self, block: int) -> "JointBlocks":
        rows = self.blocks == block
        return JointBlocks([calls.take(rows) for calls in self.files], self.blocks[rows] - block)
