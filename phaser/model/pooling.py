"""Letting the reads that do not fit into the solver's table count all the same.

One person's surplus reads become a consensus: a single long read that spells their best phasing.
Its weights are what it would cost all of them to flip a site, and it may change to the other side
between two sites for what a switch there would cost them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from phaser.data.phred import NATS
from phaser.data.ragged import offsets_of
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET
from phaser.family.lineage import Lineage
from phaser.model.pooling_kernels import sum_moves, sum_signs
from phaser.parameters import Parameters
from phaser.solver.pedmec import solve_pedmec, trusted_costs
from phaser.solver.selection import select_reads

NEIGHBOURHOOD = 4  # sites; moves closer than this are made in different rounds


@dataclass(frozen=True)
class Consensus:
    reads: ReadMatrix  # one for each stretch that the pooled reads connect
    side_change_costs: np.ndarray  # [entry]
    het_costs: np.ndarray  # [site]: what the pooled reads cost a heterozygote who agrees with it


def move_costs(
    reads: ReadMatrix, signs: np.ndarray, params: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """[site]: what it would cost the reads to flip the site, and to switch just before it."""
    flips, steps = np.zeros(len(signs)), np.zeros(len(signs) + 1)
    sum_moves(reads.rows, signs, float(params.chimera_cost), flips, steps)
    return flips, steps.cumsum()[:-1]


def refined(
    reads: ReadMatrix, signs: np.ndarray, params: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """The signs that suit the reads best, and the switch costs that are left."""
    signs, _, switches = improved(
        signs, lambda tried: move_costs(reads, tried, params), params.draft_rounds
    )
    return signs, switches


def improved(
    signs: np.ndarray, costs_of: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]], rounds: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Flip and switch while that helps; return the signs, and the flip and switch costs left."""
    for rounds_left in range(rounds, -1, -1):
        flips, switches = costs_of(signs)
        cheapest = np.minimum(flips, switches)
        moves = cheapest < -0.5
        if not (rounds_left and moves.any()):
            break
        for distance in range(1, NEIGHBOURHOOD + 1):
            moves[distance:] &= cheapest[distance:] < cheapest[:-distance]
            moves[:-distance] &= cheapest[:-distance] <= cheapest[distance:]
        flipped = moves & (flips <= switches)
        signs = np.where(flipped ^ (np.cumsum(moves & ~flipped) % 2 == 1), -signs, signs)
    return signs, np.maximum(flips, 0), np.maximum(switches, 0)


def draft_phasing(reads: ReadMatrix, is_het: np.ndarray, params: Parameters) -> np.ndarray:
    """[site]: +1 where side 0 has allele 1, -1 where side 1 has, and 0 at other calls."""
    reads, hets = reads.among(is_het).linking(), int(is_het.sum())
    draft = reads.take(select_reads(reads, params.draft_coverage))
    solution = solve_pedmec(
        Lineage.single(),
        trusted_costs(np.full((hets, 1), HET)),
        replace(draft, weights=np.rint(draft.weights)).owned_by(0),
        np.zeros((hets, 2)),
        ties=False,
    )
    signs = np.zeros(len(is_het), np.float32)
    signs[is_het] = refined(reads, 2 * solution.haplotypes[0, 0].astype(np.float32) - 1, params)[0]
    return signs


def consensus_of(reads: ReadMatrix, draft: np.ndarray, params: Parameters) -> Consensus:
    """Of one person's reads, starting from the signs of a draft."""
    sites, hets = len(draft), np.flatnonzero(draft)
    signs, side_changes = np.zeros(sites, np.float32), np.full(sites, np.inf)
    signs[hets], side_changes[hets] = refined(
        reads.among(draft != 0).linking(), draft[hets], params
    )

    plus, minus = np.zeros((2, sites))
    sum_signs(reads.rows, signs, plus, minus)
    weights = minus - plus
    # Two changes of side flip a site too, so its weight need only make up the rest of that chance.
    by_changes = np.zeros(sites)
    by_changes[hets] = np.exp(-NATS * (side_changes[hets] + np.append(side_changes[hets][1:], 0)))
    chance = np.maximum(
        np.exp(-NATS * np.abs(weights)) - by_changes, np.exp(-NATS * params.heaviest_entry)
    )
    kept = np.flatnonzero(np.abs(weights) >= 0.5)
    weights = np.rint(-np.sign(weights) * np.log(chance) / NATS)[kept]

    # Between two entries that are kept, the cheapest place to change sides counts.
    side_changes = (
        np.minimum.reduceat(side_changes[: kept[-1] + 1], np.append(0, kept[:-1] + 1))
        if len(kept)
        else kept
    )
    side_changes = np.rint(
        np.where(np.isinf(side_changes), np.inf, np.minimum(side_changes, params.dearest_switch))
    )
    lengths = np.diff(
        np.flatnonzero(np.append(np.append(True, side_changes[1:] == 0)[: len(kept)], True))
    )
    owners = np.full(len(lengths), reads.owners[0], np.int32)
    matrix = ReadMatrix(
        offsets_of(lengths), kept.astype(np.int32), weights.astype(np.float32), owners
    )
    return Consensus(matrix, side_changes.astype(np.float32), np.minimum(plus, minus))
