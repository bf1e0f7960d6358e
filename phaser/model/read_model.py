"""Turning all of a family's reads into what the default model's solver takes."""

from dataclasses import dataclass, replace

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET
from phaser.model.pooling import consensus_of
from phaser.model.reliability.trust import Believed
from phaser.parameters import Parameters
from phaser.solver.layout import site_sums, unphased_cost
from phaser.solver.problem import Problem
from phaser.solver.selection import select_reads


@dataclass(frozen=True)
class PseudoReads:
    """Evidence of phase that is no read, in the shape of reads."""

    reads: ReadMatrix
    side_change_costs: np.ndarray  # [entry]

    @classmethod
    def of(
        cls, person: int, sites: np.ndarray, weights: np.ndarray, side_change_costs: np.ndarray
    ) -> "PseudoReads":
        """One read, or none if it would link nothing.

        Weights are signed as a read's. `side_change_costs[entry]` is for changing haplotypes just
        before that entry.
        """
        count = len(sites) * (len(sites) > 1)
        reads = ReadMatrix(
            np.unique([0, count]),
            sites[:count].astype(np.int32),
            np.rint(weights[:count]).astype(np.float32),
            np.full(min(count, 1), person, np.int32),
        )
        return cls(reads, np.rint(side_change_costs[:count]).astype(np.float32))


def with_added(problem: Problem, more: list[PseudoReads]) -> Problem:
    reads = ReadMatrix.stack([problem.reads, *(one.reads for one in more)])
    costs = np.concatenate([problem.side_change_costs, *(one.side_change_costs for one in more)])
    return replace(problem, reads=reads, side_change_costs=costs)


@dataclass(frozen=True)
class ReadModel:
    reads: ReadMatrix  # the selected ones, and each person's consensus of the others
    side_change_costs: np.ndarray  # [entry]
    genotype_costs: np.ndarray  # [site, person, genotype]: all that the solver does not charge
    selected: int
    pooled: int


def default_cap(sequenced: int, state_bits: int, params: Parameters) -> int:
    """Reads a person that fit beside the consensus."""
    return max(0, (params.table_bits - min(state_bits, 2)) // max(sequenced, 1) - 1)


def chimera_costs(reads: ReadMatrix, params: Parameters) -> np.ndarray:
    before = np.append(0, np.cumsum(np.abs(reads.weights), dtype=np.float64))
    stretches = (
        before[:-1] - reads.per_entry(before[reads.offsets[:-1]])
    ) // params.chimera_spacing
    return np.where(np.diff(stretches, prepend=0) > 0, params.chimera_cost, np.inf).astype(
        np.float32
    )


def model_of_person(own: Believed, cap: int, params: Parameters) -> ReadModel:
    sites, is_het, reads, costs = (
        len(own.signs),
        own.signs != 0,
        own.reads,
        own.genotype_costs.copy(),
    )
    selected = select_reads(reads, cap, is_het[reads.sites])
    matrix, rest = reads.take(selected), reads.take(~selected & (reads.lengths > 1))
    side_changes, lone = chimera_costs(matrix, params), reads.take(reads.lengths == 1)
    if len(rest):
        consensus = consensus_of(rest, own.signs, params)
        pieces = consensus.reads
        costs[:, 0, HET] += consensus.het_costs
        side_changes = np.append(
            side_changes, consensus.side_change_costs[pieces.per_entry(pieces.lengths > 1)]
        )
        matrix = ReadMatrix.stack([matrix, pieces.linking()])
        lone = ReadMatrix.stack([lone, pieces.take(pieces.lengths == 1)])
    costs[:, :, HET] += site_sums(lone, unphased_cost(lone.weights), sites, 1)
    return ReadModel(matrix, side_changes, costs, int(selected.sum()), len(rest))


def model_of_family(by_person: dict[int, ReadModel], genotypes: np.ndarray) -> ReadModel:
    costs = np.zeros((*genotypes.shape, 3), np.float32)
    for person, model in by_person.items():
        costs[:, person] = model.genotype_costs[:, 0]
    return ReadModel(
        ReadMatrix.stack([model.reads.owned_by(person) for person, model in by_person.items()]),
        np.concatenate(
            [np.zeros(0, np.float32), *(model.side_change_costs for model in by_person.values())]
        ),
        costs,
        sum(model.selected for model in by_person.values()),
        sum(model.pooled for model in by_person.values()),
    )
