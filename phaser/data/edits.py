"""What phasing changes in a sample's calls."""

from dataclasses import dataclass

import numpy as np

from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.data.variants import AS_CALLED

NONE = -1
TAGS = ("PS", "PQ", "PO", "DNV", "IMP", "POQ", "PAP", "PAQ")
LARGEST_NAME = 2**31 - 1  # of a phase set: PS has 32 bits, in VCF and in BAM


@dataclass(frozen=True)
class PhaseSets:
    """One person's phase, for each site."""

    starts: np.ndarray  # the first site of its set, or NONE
    left_alleles: np.ndarray  # 0 or 1: the one to write first
    qualities: np.ndarray  # PQ, or NONE
    origin_known: np.ndarray  # bool
    origin_qualities: np.ndarray  # POQ, or NONE
    anchors: np.ndarray  # the site that PAP names, or NONE
    anchor_qualities: np.ndarray  # PAQ, or NONE

    @classmethod
    def plain(cls, starts: np.ndarray, left_alleles: np.ndarray) -> "PhaseSets":
        """With nothing said of how sure they are."""
        nothing = np.full(len(starts), NONE)
        return cls(starts, left_alleles, nothing, nothing != NONE, nothing, nothing, nothing)


@dataclass(frozen=True)
class CallEdits:
    """A call with a PS is phased."""

    records: np.ndarray  # rising
    alleles: np.ndarray  # int16 [call, 2]
    tags: np.ndarray  # int32 [call, tag]: the values of TAGS, or NONE

    def between(self, first: int, end: int) -> "CallEdits":
        """Those of the records from `first` to before `end`."""
        inside = slice(*np.searchsorted(self.records, [first, end]))
        return CallEdits(self.records[inside], self.alleles[inside], self.tags[inside])

    def moved_back(self, shifts: np.ndarray) -> "CallEdits":
        """With the positions that PS and PAP name lowered by `shifts[call]`."""
        tags = self.tags.copy()
        for column in (TAGS.index("PS"), TAGS.index("PAP")):
            tags[:, column] -= shifts * (tags[:, column] != NONE)
        return CallEdits(self.records, self.alleles, tags)

    def joined(self, other: "CallEdits") -> "CallEdits":
        """Where both have a record, the other's edit lies over this one's."""
        records = np.union1d(self.records, other.records)
        alleles = np.full((len(records), 2), AS_CALLED, np.int16)
        tags = np.full((len(records), len(TAGS)), NONE, np.int32)
        for part in (self, other):
            rows = np.searchsorted(records, part.records)
            alleles[rows], tags[rows] = part.alleles, np.maximum(tags[rows], part.tags)
        return CallEdits(records, alleles, tags)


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


def pair_tags(positions: np.ndarray, sets: PhaseSets) -> list[np.ndarray]:
    """POQ, PAP and PAQ for each site. A position names an anchor only if no other call has it."""
    taken, places = positions[sets.starts != NONE], positions[sets.anchors]
    named = (sets.anchors != NONE) & (places <= LARGEST_NAME)
    named[named] = ~np.isin(places[named], taken[1:][np.diff(taken) == 0])
    return [
        sets.origin_qualities,
        *(np.where(named, one, NONE) for one in (places, sets.anchor_qualities)),
    ]


def call_edits(
    sites: Sites, person: int, genotypes: np.ndarray, sets: PhaseSets, is_new: np.ndarray
) -> CallEdits:
    """`genotypes[site]` are the ones to write; `is_new[site]` marks de novo variants."""
    called = sites.genotypes[:, person]
    phased, changed = sets.starts != NONE, genotypes != called
    left = np.where(genotypes == HET, phased * sets.left_alleles, genotypes // 2)
    binary = np.stack([left, genotypes - left], axis=1).clip(0, 1)
    alleles = np.take_along_axis(sites.alleles[:, person], binary, axis=1)
    alleles[sites.haploid[:, person], 1] = AS_CALLED  # as many alleles as the call had
    alleles[~(phased | changed)] = AS_CALLED
    marks = sets.origin_known & phased, is_new, changed & (called == UNKNOWN)
    tags = [
        set_names(sites.positions, sets.starts),
        sets.qualities,
        *(np.where(mark, 1, NONE) for mark in marks),
        *pair_tags(sites.positions, sets),
    ]
    kept = np.flatnonzero((phased | changed | is_new) & sites.has_call[:, person])
    table = np.empty((len(kept), len(TAGS)), np.int32)
    for column, values in enumerate(tags):
        table[:, column] = values[kept]
    return CallEdits(sites.records[kept], alleles.take(kept, axis=0), table)
