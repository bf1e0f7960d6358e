"""How well phasings agree: the measures of Garg, Martin and Marschall (2016), section 4.4.

The functions take one sample's phasings, as `read_phased_vcf(path).phasings[sample]` gives them.
Their counts add up with +, over contigs and over samples.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Self

import numpy as np

from phaser.data.phased_calls import JointBlocks, PhasedCalls, Phasing, by_contig


def ratio(part: int, whole: int) -> float:
    return part / whole if whole else math.nan


@dataclass(frozen=True)
class _Counts:
    def __add__(self, other: Self) -> Self:
        return type(self)(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class Score(_Counts):
    """A phasing against the truth. Rates are fractions, and nan where nothing was counted."""

    het: int = 0  # Heterozygous calls that the truth phases.
    phased: int = 0  # Those in a block, other than its leftmost.
    blocks: int = 0  # Blocks of two calls or more.
    switches: int = 0  # Switch errors that are not part of a flip.
    flips: int = 0  # Two adjacent switch errors.
    hamming: int = 0  # Calls on the wrong haplotype, with each block turned the better way.

    @property
    def unphased(self) -> int:
        return self.het - self.phased

    @property
    def in_blocks(self) -> int:
        return self.phased + self.blocks

    @property
    def all_switches(self) -> int:
        """Switch errors, counting each flip as two."""
        return self.switches + 2 * self.flips

    @property
    def errors(self) -> int:
        return self.switches + self.flips

    @property
    def error_rate(self) -> float:
        return ratio(self.errors, self.phased)

    @property
    def unphased_fraction(self) -> float:
        return ratio(self.unphased, self.het)


@dataclass(frozen=True)
class Tally(_Counts):
    assessed: int = 0
    errors: int = 0

    @property
    def correct(self) -> int:
        return self.assessed - self.errors

    @property
    def error_rate(self) -> float:
        return ratio(self.errors, self.assessed)


def score_phasing(truth: Phasing, test: Phasing) -> Score:
    """A call that `test` lacks, or has with another genotype, counts as unphased."""
    total = Score()
    for _, files in by_contig([truth, test]):
        total += score_blocks(JointBlocks.of(files), het=int(files[0].is_phased.sum()))
    return total


def score_blocks(joint: JointBlocks, het: int = 0) -> Score:
    sizes = np.bincount(joint.blocks)
    differing = np.bincount(joint.blocks[joint.differs(1)], minlength=len(sizes))
    run_edges = np.flatnonzero(np.diff(joint.is_switch(1), prepend=False, append=False))
    runs = run_edges[1::2] - run_edges[::2]
    return Score(
        het=het,
        phased=int(joint.is_pair.sum()),
        blocks=int((sizes > 1).sum()),
        switches=int((runs % 2).sum()),
        flips=int((runs // 2).sum()),
        hamming=int(np.minimum(differing, sizes - differing).sum()),
    )


def between_blocks(truth: Phasing, test: Phasing) -> Tally:
    """The phase of consecutive phased calls that `test` has in different sets, read as written.

    Reads alone get half of these right; inheritance gets more.
    """
    total = Tally()
    for _, files in by_contig([truth, test]):
        joint = JointBlocks.of(files, deciding=1)
        across = joint.is_pair & (np.diff(joint.files[1].phase_sets) != 0)
        total += Tally(int(across.sum()), int((across & joint.is_switch(1)).sum()))
    return total


def parent_of_origin(truth: Phasing, test: Phasing, marked_only: bool = True) -> Tally:
    """Alleles given to the wrong parent, where `truth` is written paternal|maternal.

    Counts the calls whose origin `test` marks as known, or without `marked_only` all it phases.
    """
    total = Tally()
    for _, files in by_contig([truth, test]):
        total += origin_errors(JointBlocks.of(files), marked_only=[False, marked_only])
    return total


def origin_errors(joint: JointBlocks, marked_only: Sequence[bool]) -> Tally:
    assessed = np.ones(len(joint.blocks), dtype=bool)
    for calls, needs_mark in zip(joint.files, marked_only, strict=True):
        if needs_mark:
            assessed &= calls.origin_known
    return Tally(int(assessed.sum()), int((assessed & joint.differs(1)).sum()))


@dataclass(frozen=True)
class ThreeWay(_Counts):
    """Pairs of consecutive calls that three phasings all phase, by which of them stands alone."""

    all_agree: int = 0
    first_differs: int = 0
    second_differs: int = 0
    third_differs: int = 0

    @property
    def pairs(self) -> int:
        return sum(astuple(self))


def three_way(first: Phasing, second: Phasing, third: Phasing) -> ThreeWay:
    splits: Counter[tuple[bool, ...]] = Counter()
    for _, files in by_contig([first, second, third]):
        splits += multiway_splits(files)
    return ThreeWay(
        all_agree=splits[False, False, False],
        first_differs=splits[False, True, True],
        second_differs=splits[False, True, False],
        third_differs=splits[False, False, True],
    )


def multiway_splits(files: Sequence[PhasedCalls]) -> Counter[tuple[bool, ...]]:
    """Pairs of consecutive calls, counted by which files disagree with the first on their phase."""
    joint = JointBlocks.of(files)
    disagrees = np.array([joint.is_switch(file) for file in range(len(files))]).T[joint.is_pair]
    return Counter(map(tuple, disagrees.tolist()))
