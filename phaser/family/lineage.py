"""A family as the solver sees it: numbered people, and the meioses between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

PATERNAL, MATERNAL = 0, 1


@dataclass(frozen=True)
class Lineage:
    """`parents[person]` is (father, mother), -1 where there is none in the family.

    A person's haplotype 0 comes from the father. A founder's two haplotypes have no natural
    order, so the solver names them afresh at each site: 0 is the one that the first child got.
    That meiosis needs no bit in the *inheritance state*; each of the others has one.
    """

    parents: np.ndarray  # int32 [person, side]
    twins: np.ndarray | None = None  # as `originals`, if anyone has an identical twin
    lone_side: int = MATERNAL  # where a single copy comes from: a son's X, or a hen's Z

    @classmethod
    def single(cls) -> "Lineage":
        return cls(np.full((1, 2), -1, np.int32))

    def __len__(self) -> int:
        return len(self.parents)

    @cached_property
    def order(self) -> np.ndarray:
        """Everyone, parents first, and founders as late as can be, so that searches prune early."""
        placed: dict[int, None] = {}

        def place(person: int, descendants: tuple[int, ...]) -> None:
            if person in descendants:
                raise ValueError(f"person {person} is their own ancestor")
            if person >= 0 and person not in placed:
                for parent in self.parents[person].tolist():
                    place(parent, (*descendants, person))
                placed[person] = None

        for person in np.argsort(self.is_founder, kind="stable").tolist():
            place(person, ())
        return np.array(list(placed), np.int32)

    @cached_property
    def is_founder(self) -> np.ndarray:
        return self.parents.max(axis=1) < 0

    @cached_property
    def founder_haplotypes(self) -> int:
        return int((self.parents < 0).sum())

    @cached_property
    def originals(self) -> np.ndarray:
        """[person] -> oneself, or the identical twin whose meioses stand for one's own."""
        return np.arange(len(self)) if self.twins is None else self.twins

    @cached_property
    def has_meiosis(self) -> np.ndarray:
        """bool [person, side]."""
        return (self.parents >= 0) & (self.originals == np.arange(len(self)))[:, None]

    @cached_property
    def meioses(self) -> np.ndarray:
        """[meiosis] -> (child, side)."""
        return np.argwhere(self.has_meiosis)

    @cached_property
    def meiosis_parents(self) -> np.ndarray:
        return self.parents[self.has_meiosis]

    @cached_property
    def swapped_founders(self) -> np.ndarray:
        """[meiosis] -> the founder whose haplotypes it names, or -1."""
        swapped = np.full(len(self.meioses), -1, np.int32)
        parents, first = np.unique(self.meiosis_parents, return_index=True)
        swapped[first] = np.where(self.is_founder[parents], parents, -1)
        return swapped

    @cached_property
    def bits(self) -> np.ndarray:
        """[person, side] -> the mask of the state's bit for that meiosis, or 0."""
        bits = np.zeros(self.parents.shape, np.int64)
        children, sides = self.meioses[self.swapped_founders < 0].T
        bits[children, sides] = 1 << np.arange(len(children))
        return bits[self.originals]

    @cached_property
    def state_bits(self) -> int:
        return int((self.swapped_founders < 0).sum())

    @cached_property
    def state_changes(self) -> np.ndarray:
        """[meiosis] -> the bits of the state that a crossover in it flips."""
        bits = self.bits[self.has_meiosis]
        changes = bits.copy()
        for meiosis in np.flatnonzero(self.swapped_founders >= 0):
            changes[meiosis] = bits[self.meiosis_parents == self.swapped_founders[meiosis]].sum()
        return changes
