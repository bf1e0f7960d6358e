"""What phasing makes of some people on one contig."""

from collections import Counter
from enum import IntEnum
from typing import NamedTuple

import numpy as np

NONE = -1


class Reason(IntEnum):
    """Why a heterozygous call is not phased."""

    NO_LINK = 0  # none as good as --min-pq asks
    DOUBTFUL_CALL = 1  # more likely false than true
    UNRELIABLE_STRETCH = 2
    SKIPPED = 3  # it was not tried


def spread(values: np.ndarray, kept: np.ndarray, fill: object = 0) -> np.ndarray:
    """The reverse of `values[kept]`."""
    whole = np.full((len(kept), *values.shape[1:]), fill, values.dtype)
    whole[kept] = values
    return whole


class PhaseSets(NamedTuple):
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

    @classmethod
    def none(cls, sites: int) -> "PhaseSets":
        return cls.plain(np.full(sites, NONE), np.zeros(sites, np.int8))

    def with_sets(self, other: "PhaseSets", kept: np.ndarray) -> "PhaseSets":
        """The sites of a mask get those of `other`, which has only them."""
        numbers = np.append(np.flatnonzero(kept), NONE)
        other = other._replace(starts=numbers[other.starts], anchors=numbers[other.anchors])
        pairs = zip(self, other, strict=True)
        return PhaseSets(*(np.where(kept, spread(new, kept), old) for old, new in pairs))


class Crossover(NamedTuple):
    child: int
    side: int
    site: int  # the first at which the optimum has the new haplotype
    left: int  # the sites between which it may lie
    right: int
    cost: int
    support: int | None


class Verdicts(NamedTuple):
    """What is said of each call. All are [site, person]."""

    genotypes: np.ndarray  # int8: to be written
    expected: np.ndarray  # int8: the optimum's genotypes; UNKNOWN at an artefact
    doubts: np.ndarray  # the chance that the called genotype is wrong
    de_novo: np.ndarray  # bool
    reasons: np.ndarray  # a Reason, for the calls that are in no set
    paternal: np.ndarray  # the chance that allele 1 is on side 0
    misread: np.ndarray  # bool: unreliable by the person's reads
    mutations: np.ndarray  # where `de_novo`: the chance that it is one, or NaN

    @classmethod
    def plain(cls, genotypes: np.ndarray, reason: Reason) -> "Verdicts":
        """That these genotypes hold, and no more."""
        never, reasons = np.zeros(genotypes.shape, bool), np.full(genotypes.shape, reason)
        paternal, mutations = never + 0.5, never + np.float32("nan")
        return cls(genotypes, genotypes, never * 1.0, never, reasons, paternal, never, mutations)

    def where(self, kept: np.ndarray, otherwise: "Verdicts") -> "Verdicts":
        return Verdicts(*(np.where(kept, *pair) for pair in zip(self, otherwise, strict=True)))


class Outcome(NamedTuple):
    verdicts: Verdicts
    phase_sets: dict[int, PhaseSets]  # of the people who are written
    transmissions: np.ndarray  # int8 [person, side, site]: the parent's haplotype, or -1
    crossovers: list[Crossover]
    cost: float
    counts: Counter[str]  # for the summary
