"""From the default method's optimum and probabilities to what is said of each call."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.outcome import Outcome, Reason
from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.mendel import new_alleles, without_new_conflicts
from phaser.model.constants import LEAST_BELIEF_IN_MUTATION, ORIGIN_DOUBT, SURE_ENOUGH_TO_IMPUTE
from phaser.model.crossovers import crossovers_of
from phaser.model.phase_sets import phase_sets_of, tendencies_of
from phaser.model.reliability.trust import Trust
from phaser.phasing.options import Options
from phaser.solver.posterior import NEVER
from phaser.solver.posterior_kernels import Posterior
from phaser.solver.problem import Solution


@dataclass(frozen=True)
class Verdicts:
    family: Family
    sites: Sites
    options: Options
    to_impute: np.ndarray  # bool [site, person]
    mutants: np.ndarray  # [site]: who may have a new allele, or -1
    trust: Trust

    @cached_property
    def is_mutant(self) -> np.ndarray:
        originals = self.family.lineage.originals
        return np.where(self.mutants < 0, -1, originals[self.mutants])[:, None] == originals

    @cached_property
    def is_new(self) -> np.ndarray:
        """bool [site, person]: a mutant both of whose parents have a call."""
        sites = self.sites
        return self.is_mutant & new_alleles(self.family.lineage, sites.genotypes, sites.haploid)

    @cached_property
    def least_heterozygosity(self) -> np.ndarray:
        """[site, person]: how likely heterozygous a call must be to be written as phased."""
        called = self.sites.genotypes
        may_change = self.to_impute | ((called != UNKNOWN) & self.options.distrust_genotypes)
        wanted = ((called == HET) | may_change) & self.sites.has_call & self.family.written
        wanted &= self.trust.chances >= 0.5
        return np.where(wanted, np.where(self.is_new, LEAST_BELIEF_IN_MUTATION, 0.5), NEVER)

    def genotypes(
        self, chances: np.ndarray, belief: np.ndarray, expected: np.ndarray
    ) -> np.ndarray:
        """Those to write."""
        sites, proposed = self.sites, self.sites.genotypes
        if self.options.distrust_genotypes:
            overruled = (proposed != UNKNOWN) & (expected != UNKNOWN) & (belief < 0.5)
            proposed = np.where(
                overruled & self.family.written & sites.has_call, expected, proposed
            )
        if self.to_impute.any():
            imputed = self.to_impute & (chances.max(axis=2) >= SURE_ENOUGH_TO_IMPUTE)
            proposed = np.where(imputed & ~self.trust.unreliable, chances.argmax(axis=2), proposed)
        return without_new_conflicts(
            self.family.lineage, sites.genotypes, proposed.astype(np.int8), sites.haploid
        )

    def de_novo(self, posterior: Posterior, chances: np.ndarray) -> np.ndarray:
        """bool [site, person]. With one parent's call, the allele must lie on that one's side."""
        believed, rows = np.zeros(self.is_mutant.shape, bool), np.flatnonzero(self.mutants >= 0)
        believed[rows] = chances[rows].argmax(axis=2) == self.sites.genotypes[rows]
        believed &= ~self.trust.unreliable
        found = self.is_mutant & believed & (self.trust.chances >= 0.5)
        placed = np.zeros(found.shape, bool)
        for side, parents in enumerate(self.family.lineage.parents.T):
            has_call = (parents >= 0) & (self.sites.genotypes[:, parents] != UNKNOWN)
            found &= believed[:, parents] | ~has_call
            on_this_side = posterior.alleles[:, :, 1 + side] * self.trust.chances
            placed |= has_call & (on_this_side >= 1 - ORIGIN_DOUBT)
        return found & (self.is_new | placed)

    def outcome(
        self,
        solution: Solution,
        posterior: Posterior,
        crossover_costs: np.ndarray,
        blocks: np.ndarray | None,
    ) -> Outcome:
        lineage, sites, alleles = self.family.lineage, self.sites, posterior.alleles
        chances = np.stack(
            [alleles[..., 0], alleles[..., 1] + alleles[..., 2], alleles[..., 3]], axis=2
        )
        belief = np.take_along_axis(chances, sites.genotypes[:, :, None].clip(0), axis=2)[:, :, 0]
        expected = np.maximum(solution.haplotypes.sum(axis=1, dtype=np.int8).T, UNKNOWN)
        genotypes = self.genotypes(chances, belief, expected)
        is_call = (genotypes == HET) & (chances[:, :, HET] >= self.least_heterozygosity)
        phase_sets = {
            person: phase_sets_of(
                posterior,
                person,
                is_call[:, person],
                self.trust.chances[:, person],
                self.options.least_pq,
                solution.haplotypes[person, 0].clip(0) if lineage.is_founder[person] else None,
                blocks,
            )
            for person in np.flatnonzero(self.family.written).tolist()
        }
        transmissions = solution.transmissions
        return Outcome(
            genotypes,
            phase_sets,
            transmissions,
            crossovers_of(lineage, sites, transmissions, posterior.crossovers, crossover_costs),
            self.de_novo(posterior, chances),
            expected,
            1 - belief,
            np.where(
                self.trust.unreliable,
                Reason.UNRELIABLE_STRETCH,
                np.where(is_call, Reason.NO_LINK, Reason.DOUBTFUL_CALL),
            ),
            (1 + tendencies_of(alleles) * self.trust.chances) / 2,
            self.trust.misread,
        )
