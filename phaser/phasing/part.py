"""What one stage hands to the next: a family's plan, its parts, and each person's reads."""

from collections import Counter
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phaser.checks.examination import Examination
from phaser.checks.sexes import XCalls
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import UNKNOWN, Sites
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.model import genotype_model
from phaser.phasing.norms import Norms
from phaser.reads.asked import AskedSites


class Method(Enum):
    DEFAULT = auto()
    PAPER = auto()
    ONE_PARENT = auto()


@dataclass(frozen=True)
class Part:
    """People and sites that are phased together."""

    method: Method
    family: Family
    variants: Variants  # with these people's calls
    sites: Sites  # with only the genotypes that the method may use
    qualities: np.ndarray  # [site, person, 4], as in `Variants`
    doubts: np.ndarray  # [site, person]: the chance that the genotype is wrong
    conflicts: np.ndarray  # [site]: their phred evidence that it lies in an unreliable stretch
    to_impute: np.ndarray  # bool [site, person]
    is_distrusted: bool  # its genotypes may be changed
    presumed: np.ndarray  # bool [site, person]: has no call, but is taken for 0/0 in `sites`
    depths: np.ndarray | None = None  # [site, person, (0, 1)]: reads, in a family
    # Of people whose reads are not of two haplotypes alone. [site, genotype]: their cost, or NaN.
    mixed: dict[int, np.ndarray] = field(default_factory=dict)

    @cached_property
    def called(self) -> np.ndarray:
        """The genotypes without those that are presumed."""
        return np.where(self.presumed, UNKNOWN, self.sites.genotypes)

    @cached_property
    def is_large(self) -> np.ndarray:
        return self.variants.is_large[self.sites.records]

    @cached_property
    def mutants(self) -> np.ndarray:
        return genotype_model.mutants(self.family.lineage, self.sites)

    def take(self, kept: np.ndarray) -> "Part":
        if kept.all():
            return self
        return replace(
            self,
            sites=self.sites.take(kept),
            qualities=self.qualities[kept],
            doubts=self.doubts[kept],
            conflicts=self.conflicts[kept],
            to_impute=self.to_impute[kept],
            presumed=self.presumed[kept],
            depths=None if self.depths is None else self.depths[kept],
            mixed={person: costs[kept] for person, costs in self.mixed.items()},
        )


class LonePart(NamedTuple):
    """Heterozygous calls that did not come one from each parent: in a disomy, or on Y."""

    person: int
    kept: np.ndarray  # bool: which of the plan's sites the part has
    part: Part


@dataclass(frozen=True)
class Plan:
    """For one family on one contig. Reads, outcome and findings all go by its sites."""

    sites: Sites  # as called
    joint: Part  # the whole family, at all of them
    alone: list[LonePart]
    aside: np.ndarray  # bool [site, person]: kept from the joint part
    asked: np.ndarray  # bool [site, person]: the reads are looked at
    examination: Examination
    x_calls: list[XCalls]
    counts: Counter[str]  # for the summary
    norms: Norms  # what this contig adds to them

    @property
    def family(self) -> Family:
        return self.joint.family

    @property
    def variants(self) -> Variants:
        return self.joint.variants

    def asked_sites(self, person: int) -> AskedSites:
        asked = np.flatnonzero(self.asked[:, person] & self.sites.has_call[:, person])
        return AskedSites(asked, self.sites.records[asked], self.sites.alleles[asked, person])


class Reads(NamedTuple):
    """One person's, over a part's sites."""

    matrix: ReadMatrix  # with 0 for their owner
    repeats: np.ndarray  # [site]: the bases that an indel and its repeat span

    def among(self, kept: np.ndarray) -> "Reads":
        return Reads(self.matrix.among(kept), self.repeats[kept])
