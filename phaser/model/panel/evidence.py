"""The panel's evidence for one person, as one long read for the solver."""

import numpy as np

from phaser.data.outcome import NONE, PhaseSets
from phaser.data.panel import Panel
from phaser.family.families import Family
from phaser.model.panel.steps import NO_SITE, Steps
from phaser.model.panel.window import Guess, Window
from phaser.model.read_model import PseudoReads
from phaser.parameters import Parameters
from phaser.workers import Workers

OVERLAP = 6  # calls by which a window is turned to agree with the one before


def new_shares(family: Family) -> np.ndarray:
    """[person]: the expected share of their haplotypes that no earlier person with calls has."""
    lineage = family.lineage
    unseen = np.zeros(len(family))  # of a person's haplotypes, what their next child could add
    shares = np.zeros(len(family))
    for person in lineage.order:
        parents = lineage.parents[person]
        new = np.where(parents >= 0, unseen[parents], 1).mean()
        unseen[parents[parents >= 0]] /= 2
        (shares if family.observed[person] else unseen)[person] = new
    return shares


def guess_of(sets: PhaseSets, steps: Steps, params: Parameters) -> Guess:
    """Where sets interleave, the one that began first is followed."""
    calls = np.flatnonzero(sets.starts != NONE)
    ends = np.full(len(sets.starts) + 1, -1)
    ends[sets.starts[calls] + 1] = calls
    calls = calls[calls > np.maximum.accumulate(ends)[sets.starts[calls]]]
    is_first = np.diff(sets.starts[calls], prepend=NONE) != 0
    doubts = np.where(is_first, 0.5, 10 ** (sets.qualities[calls] / -10))
    # Two weak links in a row are as likely one wrong call as two switches.
    flips = np.minimum(np.minimum(doubts, np.append(doubts[1:], 0.5)) / 2, 0.1)
    chances, swaps = np.full(len(sets.starts), 0.5), np.zeros(len(sets.starts))
    chances[calls] = np.abs(sets.left_alleles[calls] - np.maximum(flips, params.surest_guess))
    swaps[calls] = np.where(is_first, 0.5, doubts - flips)
    has_call = steps.sites != NO_SITE
    by_step = np.zeros(len(has_call))
    by_step[has_call] = np.diff(np.cumsum(swaps)[steps.sites[has_call]], prepend=0).clip(
        params.surest_guess, 0.5
    )
    return Guess(np.where(has_call, chances[steps.sites], 0.5), by_step)


def phase_steps(
    panel: Panel,
    steps: Steps,
    guess: Guess,
    wanted: np.ndarray,
    params: Parameters,
    workers: Workers,
) -> np.ndarray:
    """As `Window.phase`, in all windows with a call in `wanted[site]`; elsewhere zeros."""
    calls, core, margin = (
        np.flatnonzero(steps.sites != NO_SITE),
        params.window_steps,
        params.window_margin,
    )
    jumps = -np.expm1(-np.maximum(steps.centimorgans, params.least_distance) * params.jumps_per_cm)
    starts = (np.unique(calls[wanted[steps.sites[calls]]] // core) * core).tolist()

    def phase(start: int) -> np.ndarray:
        span = slice(max(start - margin, 0), min(start + core + margin, len(jumps)))
        own = Guess(guess.chances[span], guess.swaps[span])
        return Window.of(panel, steps, span, jumps, params).phase(own)

    out = np.zeros((3, len(calls)))
    for start, found in zip(starts, workers.map(phase, starts), strict=True):
        seen, first, last = np.searchsorted(calls, [start - margin, start, start + core])
        shared = np.arange(max(seen, first - OVERLAP), first)
        signs, flips, _ = found[:, shared - seen]
        votes = (
            out[0, shared]
            * signs
            * flips.clip(1, params.panel_surest_call)
            / 2.0 ** (first - shared)
        )
        found[0] *= -1 if votes.sum() < 0 else 1
        out[:, first:last] = found[:, first - seen : last - seen]
        out[2, first] *= out[0, first - 1] != 0  # nothing links it across a window left out
    return out


def panel_read(
    steps: Steps, phased: np.ndarray, person: int, share: float, params: Parameters
) -> PseudoReads:
    """From what `phase_steps` gave. `share` is how much of the evidence counts."""
    signs, *costs = phased[:, phased[0] != 0]
    exact, surest = params.panel_exact_cost, (params.panel_surest_call, params.panel_surest_link)
    flips, switches = (
        share * np.minimum(cost - (1 - params.panel_discount) * (cost - exact).clip(0), most)
        for cost, most in zip(costs, surest, strict=True)
    )
    sites = steps.sites[steps.sites != NO_SITE][phased[0] != 0]
    return PseudoReads.of(person, sites, signs * flips, switches)
