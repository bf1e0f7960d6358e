"""The signs of a stretch that is not two well-aligned copies, such as a collapsed duplication.

Each gives every site some phred evidence, for or against, by what is usual in the sample.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.phred import cost_of
from phaser.model.reliability.stretch_kernels import sweep_stretches
from phaser.parameters import Parameters

ROUNDS = 3
STEPS_A_DOUBLING, STEPS = 8, 160  # in which depths and densities are counted


def run_chances(evidence: np.ndarray, positions: np.ndarray, params: Parameters) -> np.ndarray:
    """[site]: the chance that it lies in such a stretch, by the evidence there and around."""
    stays = np.exp(-np.diff(positions, prepend=0).clip(1) / params.unreliable_length)
    ratios, chances = 10 ** (evidence.clip(-100, 100) / 10), np.empty(len(positions))
    sweep_stretches(ratios, stays, params.unreliable_share, chances)
    return chances


def bounded(evidence: np.ndarray, positions: np.ndarray, params: Parameters) -> np.ndarray:
    """It takes a run to make a stretch: no site does alone, nor do those of one tandem repeat."""
    firsts = np.flatnonzero(np.diff(positions // params.shared_noise, prepend=-1))
    worst = np.minimum(np.maximum.reduceat(evidence, firsts), params.most_evidence_of_site)
    sizes = np.diff(firsts, append=len(positions))
    return np.repeat(worst / sizes, sizes)


class Load(NamedTuple):
    """How deep and how crowded one person's heterozygous calls are."""

    calls: np.ndarray  # the sites of those with reads
    steps: np.ndarray  # [(depth, density), call], on a logarithmic scale
    bases: np.ndarray  # [call]: those that it stands for

    @classmethod
    def of(cls, depths: np.ndarray, positions: np.ndarray, params: Parameters) -> "Load":
        """`depths[site]` are 0 at other calls."""
        calls, reach = np.flatnonzero(depths), params.crowd_calls
        places, ranks = positions[calls], np.arange(len(calls))
        firsts, lasts = (ranks - reach).clip(0), (ranks + reach).clip(max=len(calls) - 1)
        gaps = (places[lasts] - places[firsts] + 1) / np.maximum(lasts - firsts, 1)
        steps = STEPS_A_DOUBLING * np.log2([depths[calls], 1e6 / gaps])
        return cls(
            calls, steps.clip(0, STEPS - 1).astype(np.intp), gaps.clip(max=params.pile_length)
        )

    @property
    def counts(self) -> np.ndarray:
        """[(depth, density), step]: bases."""
        return np.array([np.bincount(own, self.bases, STEPS) for own in self.steps])

    def evidence(self, others: np.ndarray | float, params: Parameters) -> np.ndarray:
        """[call]. Targets are deep and some genes are crowded, but only piled copies are both."""
        at_least = (self.counts + others)[:, ::-1].cumsum(axis=1)[:, ::-1]
        rarity = cost_of(np.take_along_axis(at_least, self.steps, axis=1) / at_least[:, :1])
        usual = (at_least[0] > at_least[0, 0] / 2).sum()
        rarity[0] *= self.steps[0] < usual + STEPS_A_DOUBLING * np.log2(params.most_copies)
        return (rarity.min(axis=0) - params.usual_rarity) * self.bases / params.pile_length


class ConflictRate(NamedTuple):
    """Of a family's sites outside unreliable stretches."""

    conflicting: int = 0
    sites: int = 0


def conflict_evidence(
    conflicting: np.ndarray,
    could_conflict: np.ndarray,
    positions: np.ndarray,
    prior: ConflictRate,
    params: Parameters,
) -> tuple[np.ndarray, ConflictRate]:
    """From the sites that fit no inheritance. How many a sound stretch has is learned."""
    sound, rate = could_conflict, params.conflicts_if_unreliable
    for _ in range(ROUNDS):
        own = ConflictRate(int(conflicting[sound].sum()), int(sound.sum()))
        usual = (own.conflicting + prior.conflicting + 1) / (own.sites + prior.sites + 2)
        usual = min(usual, rate / 4)
        ratios = np.where(conflicting, -cost_of(rate / usual), -cost_of((1 - rate) / (1 - usual)))
        evidence = np.minimum(ratios, params.most_evidence_of_site) * could_conflict
        before, sound = sound, could_conflict & (run_chances(evidence, positions, params) < 0.5)
        if np.array_equal(before, sound):
            break
    return evidence, own
