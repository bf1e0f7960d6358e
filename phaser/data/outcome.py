"""What a method makes of one family on one contig."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from phaser.data.edits import PhaseSets


class Reason(IntEnum):
    """Why a heterozygous call is not phased."""

    NO_LINK = 0  # none as good as --min-pq asks
    DOUBTFUL_CALL = 1  # more likely false than true
    UNRELIABLE_STRETCH = 2


class Crossover(NamedTuple):
    child: int
    side: int
    site: int  # the first at which the optimum has the new haplotype
    left: int  # the sites between which it may lie
    right: int
    cost: int
    support: int | None


@dataclass(frozen=True)
class Outcome:
    genotypes: np.ndarray  # int8 [site, person]: to be written
    phase_sets: dict[int, PhaseSets]  # of the people who are written
    transmissions: np.ndarray  # int8 [person, side, site]: the parent's haplotype, or -1
    crossovers: list[Crossover]
    de_novo: np.ndarray  # bool [site, person]
    expected: np.ndarray  # int8 [site, person]: the optimum's genotypes; UNKNOWN at an artefact
    doubts: np.ndarray  # [site, person]: the chance that the called genotype is wrong
    reasons: np.ndarray  # Reason [site, person], for the calls that are in no set
    paternal: np.ndarray | None = None  # [site, person]: the chance that allele 1 is on side 0
    misread: np.ndarray | None = None  # bool [site, person]: unreliable by the person's reads

    def within(self, sites: slice) -> "Outcome":
        """Without the phase sets, and with the sites numbered from the first of these."""
        first, by_site = sites.start, dict[str, Any]()
        for name, values in vars(self).items():
            if isinstance(values, np.ndarray):
                by_site[name] = values[:, :, sites] if name == "transmissions" else values[sites]
        crossovers = [
            one._replace(site=one.site - first, left=one.left - first, right=one.right - first)
            for one in self.crossovers
            if first <= one.site < sites.stop
        ]
        return replace(self, phase_sets={}, crossovers=crossovers, **by_site)
