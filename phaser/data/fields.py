"""The FORMAT fields that phasing writes. Header, records and `unphase` all go by this table."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from phaser.data.outcome import NONE, PhaseSets, Reason, Verdicts
from phaser.data.sites import HET, UNKNOWN

LARGEST_NAME = 2**31 - 1  # of a phase set: PS has 32 bits, in VCF and in BAM


def fitting_names(names: np.ndarray) -> np.ndarray:
    """Those too large for PS give way to the smallest numbers that no other set has."""
    too_large = names > LARGEST_NAME
    if too_large.any():
        names = names.copy()
        names[too_large] = np.setdiff1d(np.arange(1, len(names) + 1), names)[: too_large.sum()]
    return names


def set_names(positions: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """PS for each site. Of two sets that start at one position, the second takes the next."""
    firsts = np.flatnonzero(starts == np.arange(len(starts)))
    ranks = np.arange(len(firsts))
    names = np.full(len(starts) + 1, NONE)
    names[firsts] = fitting_names(np.maximum.accumulate(positions[firsts] - ranks) + ranks)
    return names[starts]


class Calls(NamedTuple):
    """One person's, by site."""

    positions: np.ndarray
    called: np.ndarray  # genotypes
    sets: PhaseSets
    verdicts: Verdicts

    @property
    def phased(self) -> np.ndarray:
        return self.sets.starts != NONE

    @property
    def imputed(self) -> np.ndarray:
        return (self.called == UNKNOWN) & (self.verdicts.genotypes != UNKNOWN)

    @property
    def reasons(self) -> np.ndarray:
        is_left = (self.verdicts.genotypes == HET) & ~self.phased
        return np.where(is_left, self.verdicts.reasons, NONE)

    def of_anchors(self, values: np.ndarray) -> np.ndarray:
        """A position names an anchor only if no other call has it."""
        taken, places = self.positions[self.phased], self.positions[self.sets.anchors]
        named = (self.sets.anchors != NONE) & (places <= LARGEST_NAME)
        named[named] = ~np.isin(places[named], taken[1:][np.diff(taken) == 0])
        return np.where(named, values, NONE)


class Needs(Enum):
    """What a run must have to write a field."""

    NOTHING = auto()
    MODEL = auto()  # the default method's
    FAMILY = auto()
    IMPUTING = auto()


class Field(NamedTuple):
    name: str
    description: str
    values: Callable[[Calls], np.ndarray]  # whole numbers, or NONE
    needs: Needs = Needs.MODEL
    words: tuple[str, ...] = ()  # if any, it is a String, and a value is the number of one
    is_phase: bool = True  # so `unphase` removes it
    lasts: bool = False  # an old value stays true when the call is phased again


def marks(marked: np.ndarray) -> np.ndarray:
    return np.where(marked, 1, NONE)


FIELDS = (
    Field(
        "PS",
        "Phase set: the position of its first call",
        lambda calls: set_names(calls.positions, calls.sets.starts),
        Needs.NOTHING,
    ),
    Field(
        "PQ",
        "Phred probability that the phase relative to the previous call of the set is wrong",
        lambda calls: calls.sets.qualities,
    ),
    Field(
        "PO",
        "1 if the parent of origin is known in this phase set: GT is paternal|maternal",
        lambda calls: marks(calls.sets.origin_known & calls.phased),
        Needs.FAMILY,
    ),
    Field(
        "DNV",
        "1 if the sample has an allele that neither parent has: a candidate de novo variant",
        lambda calls: marks(calls.verdicts.de_novo),
        Needs.FAMILY,
        is_phase=False,
    ),
    Field(
        "IMP",
        "1 if the genotype was missing and is imputed from the family",
        lambda calls: marks(calls.imputed),
        Needs.IMPUTING,
        is_phase=False,
        lasts=True,
    ),
    Field(
        "POQ",
        "Phred probability that the parent of origin of this call is wrong",
        lambda calls: calls.sets.origin_qualities,
        Needs.FAMILY,
    ),
    Field(
        "PAP",
        "Position of another call of the set, to which this one is firmly linked",
        lambda calls: calls.of_anchors(calls.positions[calls.sets.anchors]),
    ),
    Field(
        "PAQ",
        "Phred probability that the phase relative to the call at PAP is wrong",
        lambda calls: calls.of_anchors(calls.sets.anchor_qualities),
    ),
    Field(
        "PF",
        "Why a heterozygous call is not phased",
        lambda calls: calls.reasons,
        words=tuple(reason.name.lower() for reason in Reason),
    ),
)
TAGS = tuple(field.name for field in FIELDS)
