"""Phasing a few hundred steps against the panel, and what it would cost to phase them otherwise."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.panel import Panel
from phaser.jit.vectors import LANES
from phaser.model.panel.copying_kernels import (
    count_mismatches,
    look_up,
    meet,
    note_usage,
    sweep_copying,
)
from phaser.model.panel.pair_kernels import find_consensus, sample_pairs, sum_pairs
from phaser.model.panel.steps import NO_SITE, Steps
from phaser.model.pooling import improved
from phaser.parameters import Parameters

ROUNDS = 2  # of choosing them: first by the homozygous sites alone, then by the phase that gave
MOST_MOVES = 3


@dataclass(frozen=True)
class Guess:
    """What is known of the phase without the panel, by step."""

    chances: np.ndarray  # that the guess's first side has allele 1
    swaps: np.ndarray  # the chance that its sides swap before the step


@dataclass(frozen=True)
class Window:
    fits: np.ndarray  # float32 [step, other]
    alleles: np.ndarray  # float32 [step, other]
    has_call: np.ndarray  # bool [step]
    jumps: np.ndarray  # [step]
    params: Parameters

    @classmethod
    def of(
        cls, panel: Panel, steps: Steps, span: slice, jumps: np.ndarray, params: Parameters
    ) -> "Window":
        offsets = steps.offsets[span.start : span.stop + 1]
        own, count = slice(offsets[0], offsets[-1]), len(offsets) - 1
        mismatches = np.zeros((count, panel.haplotypes), np.uint8)
        step_of_row = np.repeat(np.arange(count), np.diff(offsets))
        carriers = panel.unpacked(steps.rows[own])
        count_mismatches(carriers, steps.alleles[own], step_of_row, mismatches)
        mismatches -= mismatches.min(axis=1, keepdims=True)
        by_count = params.copying_error ** np.minimum(np.arange(256), params.most_mismatches)
        # The kernels take whole vectors, so a few haplotypes that fit nothing are added.
        fits, alleles = np.zeros((2, count, -(-panel.haplotypes // LANES) * LANES), np.float32)
        look_up(by_count.astype(np.float32), mismatches, fits)
        alleles[:, : panel.haplotypes] = (
            panel.unpacked(steps.call_rows[span]) ^ steps.turned[span, None]
        )
        return cls(fits, alleles, steps.sites[span] != NO_SITE, jumps[span], params)

    def emissions(self, ones: np.ndarray) -> np.ndarray:
        """[step, copied allele], for a haplotype that has allele 1 with these chances."""
        error = self.params.copying_error
        ones = np.where(self.has_call, error + ones * (1 - 2 * error), 0.5)
        return np.stack([1 - ones, ones], axis=1)

    @cached_property
    def _room(self) -> np.ndarray:
        """For a sweep of each side. Fresh memory would cost as much time as the sweep."""
        return np.empty((2, 2, *self.fits.shape), np.float32)

    def sweep(self, ones: np.ndarray, side: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """Valid until that side's next."""
        before, after = self._room[side]
        sweep_copying(self.fits, self.alleles, self.emissions(ones), self.jumps, before, after)
        return before, after

    def best_haplotypes(self, chances: np.ndarray) -> np.ndarray:
        """Those most likely copied somewhere, by either side of a phasing that may be vague."""
        usage = np.zeros(self.fits.shape[1], np.float32)
        for ones in [chances] if (chances == 0.5).all() else [chances, 1 - chances]:
            note_usage(*self.sweep(ones), self.alleles, self.emissions(ones), usage)
        return np.sort(np.argsort(-usage, kind="stable")[: self.params.chosen_haplotypes])

    def sample(self, guess: Guess, chosen: np.ndarray) -> np.ndarray:
        """[step, path]: phasings by the guess and the chosen haplotypes, from -1 to 1."""
        fits, alleles = self.fits[:, chosen], self.alleles[:, chosen]
        one = np.where(self.has_call[:, None], np.abs(alleles - self.params.copying_error), 0.5)
        fits = fits / fits.max(axis=1, keepdims=True)
        ones, zeros = (np.ascontiguousarray(fits * side, np.float32) for side in (one, 1 - one))
        (steps, size), model = ones.shape, (ones, zeros, guess.chances, guess.swaps, self.jumps)
        tables, sums = (
            np.empty((steps, size, size), np.float32),
            np.zeros((steps, 2, size), np.float32),
        )
        tables[0] = 0
        sum_pairs(*model, tables, sums, np.zeros((size + 2, size), np.float32))
        paths = np.ones((self.params.drawn_paths, 3), np.int64)
        out = np.empty((steps, len(paths)), np.float32)
        sample_pairs(*model, tables, sums, np.ones(1, np.int64), paths, out)
        return out * self.has_call[:, None]

    def move_costs(self, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[call]: what it costs the whole panel to flip the call, and to switch just before it."""
        ones = np.zeros(len(self.has_call))
        ones[self.has_call] = signs > 0
        sweeps = self.sweep(ones), self.sweep(1 - ones, side=1)
        emissions = self.emissions(ones), self.emissions(1 - ones)
        copied = np.empty((2, 2, len(ones), 2))
        for before, after in np.ndindex(2, 2):
            meet(sweeps[before][0], sweeps[after][1], self.alleles, copied[before, after])

        def likelihood(before: int, call: int, after: int) -> np.ndarray:
            """Of a haplotype that is put together from these sides."""
            return 10 * np.log10(
                (copied[before, after] * emissions[call]).sum(axis=1)[self.has_call]
            )

        present = likelihood(0, 0, 0) + likelihood(1, 1, 1)
        switches = present - likelihood(0, 1, 1) - likelihood(1, 0, 0)
        switches[0] = 0  # which would only rename the sides
        return present - likelihood(0, 1, 0) - likelihood(1, 0, 1), switches

    def phase(self, guess: Guess) -> np.ndarray:
        """[(sign, flip cost, switch cost), call]: the panel's best phasing near the joint best.

        The guess only leads the search there, so the costs are the panel's evidence alone.
        """
        chances, signs = np.full(len(self.has_call), 0.5), np.empty(self.has_call.sum())
        for _ in range(ROUNDS):
            paths = self.sample(guess, self.best_haplotypes(chances))[self.has_call]
            find_consensus(paths, paths[0].copy(), signs)
            chances[self.has_call] = 0.5 + 0.49 * signs
        return np.stack(improved(signs, self.move_costs, MOST_MOVES))
