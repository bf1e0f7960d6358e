"""Asking a reference panel about a family, once reads and inheritance have had their say."""

from dataclasses import dataclass

import numpy as np

from phaser.data.panel import Panel
from phaser.data.sites import HET, Sites
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.model.constants import DOUBT_IF_KNOWN
from phaser.model.panel.evidence import new_shares, panel_read
from phaser.model.panel.steps import genotypes_on, steps_of
from phaser.model.phase_sets import phase_sets_of, weakest_link
from phaser.model.read_model import PseudoReads
from phaser.solver.layout import Layout
from phaser.solver.posterior import NEVER, Backward, find_posterior
from phaser.solver.problem import Problem
from phaser.workers import Workers

LEAST_SHARE = 0.2  # of new haplotypes: someone with less is not worth a bit of the solver's table
GUESS_PQ = 6


@dataclass(frozen=True)
class PanelPass:
    panel: Panel
    centimorgans: np.ndarray  # [row]
    family: Family
    variants: Variants
    sites: Sites

    def trust(self, chances: np.ndarray) -> np.ndarray:
        """[site, person]: a call is likelier to be real if other people have the variant."""
        known = np.isin(self.sites.records, self.panel.records)[:, None]
        return np.where(known, 1 - (1 - chances) * DOUBT_IF_KNOWN, chances)

    def reads(self, problem: Problem, trust: np.ndarray, workers: Workers) -> list[PseudoReads]:
        """One for each person who brings new haplotypes into the family."""
        sites, variants, shares = self.sites, self.variants, new_shares(self.family)
        wanted = (
            (sites.genotypes == HET) & sites.has_call & (trust >= 0.5) & (shares >= LEAST_SHARE)
        )
        posterior = find_posterior(
            Backward.over(Layout.of(problem)),
            np.where(wanted, 0.5, NEVER),
            weakest_link(GUESS_PQ),
            workers=workers,
        )
        wanted &= posterior.alleles[:, :, 1:3].sum(axis=2) >= 0.5
        found, anywhere = [], np.zeros(len(sites), np.int8)
        for person in np.flatnonzero(wanted.any(axis=0)).tolist():
            usable = wanted[:, person]
            genotypes = genotypes_on(self.panel, variants.calls[:, person], variants.positions)
            steps = steps_of(self.panel, self.centimorgans, genotypes, sites, person, usable)
            sets = phase_sets_of(posterior, person, usable, trust[:, person], GUESS_PQ, anywhere)
            found.append(panel_read(self.panel, steps, sets, person, shares[person], workers))
        return found
