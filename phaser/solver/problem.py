"""What the solver is given, and what it returns."""

from dataclasses import dataclass

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.family.lineage import Lineage


@dataclass(frozen=True)
class Exceptions:
    """The sites at which plain diploid inheritance does not hold."""

    haploid: np.ndarray  # bool [site, person]: has only the allele of the lineage's `lone_side`
    mutant: np.ndarray  # int32 [site]: who may have an allele that no parent gave, or -1
    mutation_cost: float
    # float32 [site]: the cost of writing a site off as an artefact, where nothing cheaper fits.
    artefact_costs: np.ndarray

    @classmethod
    def none(cls, sites: int, people: int) -> "Exceptions":
        return cls(
            np.zeros((sites, people), bool),
            np.full(sites, -1, np.int32),
            0.0,
            np.full(sites, np.inf, np.float32),
        )


@dataclass(frozen=True)
class States:
    """The inheritance states to visit: `values[starts[site]:][:counts[site]]`, rising."""

    values: np.ndarray  # int64
    starts: np.ndarray  # int64 [site]
    counts: np.ndarray  # int64 [site]

    @classmethod
    def every(cls, sites: int, bits: int) -> "States":
        return cls(np.arange(1 << bits), np.zeros(sites, np.int64), np.full(sites, 1 << bits))


@dataclass(frozen=True)
class Unobserved:
    """In sums, how likely a state makes a site's calls, by the frequencies that alleles have."""

    called: np.ndarray  # bool [site, person]
    weights: np.ndarray  # float32 [site]: the power to which that chance is raised


@dataclass(frozen=True)
class Problem:
    """PedMEC with a cost for each genotype: 0 and infinity make it PedMEC-G. Costs are phred.

    A genotype's cost includes what overruling the reads would cost if it is homozygous; `reads`
    are charged for only where their owner is heterozygous.
    """

    lineage: Lineage
    genotype_costs: np.ndarray  # float32 [site, person, genotype]
    reads: ReadMatrix  # each with two entries or more
    crossover_costs: np.ndarray  # float32 [site, side]: between the site and the one before
    exceptions: Exceptions
    # float32 [entry]: the cost for a read to change sides since its previous entry.
    side_change_costs: np.ndarray | None = None
    # Genotype combinations this much less likely than the site's best are not part of the model.
    slack: float = np.inf
    states: States | None = None  # all of them if None
    unobserved: Unobserved | None = None  # if None, all founder alleles are as likely

    @property
    def site_count(self) -> int:
        return len(self.genotype_costs)


@dataclass(frozen=True)
class Solution:
    """One optimum of a phasing problem."""

    cost: float
    haplotypes: np.ndarray  # int8 [person, side, site]; side 0 is paternal where there is a father
    bipartition: np.ndarray  # int8 [read]: the side of its owner that the read comes from
    transmissions: np.ndarray  # int8 [person, side, site]: the parent's side passed on, or -1
    tied: np.ndarray  # bool [person, site]: other alleles here would cost the same
