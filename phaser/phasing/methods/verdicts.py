"""From the default method's optimum and probabilities to what is said of each call."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.outcome import PhaseSets, Reason, Verdicts
from phaser.data.sites import HET, UNKNOWN
from phaser.family.mendel import new_alleles, parent_genotypes, without_new_conflicts
from phaser.model.de_novo import de_novo_chances
from phaser.model.phase_sets import phase_sets_of, tendencies_of
from phaser.model.reliability.trust import Trust
from phaser.parameters import Parameters
from phaser.phasing.part import Part
from phaser.solver.posterior import NEVER
from phaser.solver.posterior_kernels import Posterior
from phaser.solver.problem import Solution


@dataclass(frozen=True)
class Reasoning:
    part: Part
    trust: Trust
    sequenced: Collection[int]
    novelty: np.ndarray  # as in `Answer`
    params: Parameters

    @cached_property
    def is_mutant(self) -> np.ndarray:
        originals = self.part.family.lineage.originals
        return (
            np.where(self.part.mutants < 0, -1, originals[self.part.mutants])[:, None] == originals
        )

    @cached_property
    def is_new(self) -> np.ndarray:
        """bool [site, person]: a mutant both of whose parents have a call."""
        sites = self.part.sites
        return self.is_mutant & new_alleles(
            self.part.family.lineage, sites.genotypes, sites.haploid
        )

    @cached_property
    def least_heterozygosity(self) -> np.ndarray:
        """[site, person]: how likely heterozygous a call must be to be written as phased."""
        called = self.part.called
        may_change = self.part.to_impute | ((called != UNKNOWN) & self.part.is_distrusted)
        wanted = (
            ((called == HET) | may_change) & self.part.sites.has_call & self.part.family.written
        )
        wanted &= self.trust.chances >= 0.5
        return np.where(
            wanted, np.where(self.is_new, self.params.least_belief_in_mutation, 0.5), NEVER
        )

    def genotypes(
        self, chances: np.ndarray, belief: np.ndarray, expected: np.ndarray
    ) -> np.ndarray:
        """Those to write."""
        sites, proposed = self.part.sites, self.part.called
        if self.part.is_distrusted:
            overruled = (proposed != UNKNOWN) & (expected != UNKNOWN) & (belief < 0.5)
            proposed = np.where(
                overruled & self.part.family.written & sites.has_call, expected, proposed
            )
        if self.part.to_impute.any():
            imputed = self.part.to_impute & (
                chances.max(axis=2) >= self.params.sure_enough_to_impute
            )
            proposed = np.where(imputed & ~self.trust.unreliable, chances.argmax(axis=2), proposed)
        return without_new_conflicts(
            self.part.family.lineage, self.part.called, proposed.astype(np.int8), sites.haploid
        )

    def de_novo(self, posterior: Posterior, chances: np.ndarray) -> np.ndarray:
        """bool [site, person]. With one parent's call, the allele must lie on that one's side."""
        believed, rows = (
            np.zeros(self.is_mutant.shape, bool),
            np.flatnonzero(self.part.mutants >= 0),
        )
        believed[rows] = chances[rows].argmax(axis=2) == self.part.sites.genotypes[rows]
        believed &= ~self.trust.unreliable
        found = self.is_mutant & believed & (self.trust.chances >= 0.5)
        placed = np.zeros(found.shape, bool)
        for side, parents in enumerate(self.part.family.lineage.parents.T):
            has_call = (parents >= 0) & (self.part.sites.genotypes[:, parents] != UNKNOWN)
            found &= believed[:, parents] | ~has_call
            on_this_side = posterior.alleles[:, :, 1 + side] * self.trust.chances
            placed |= has_call & (on_this_side >= 1 - self.params.origin_doubt)
        return found & (self.is_new | placed)

    def mutations(self, de_novo: np.ndarray) -> np.ndarray:
        """[site, person]: the chance that a candidate is one."""
        part, params, chances = self.part, self.params, np.full(de_novo.shape, np.nan, np.float32)
        (sites, children), lineage = np.nonzero(de_novo), part.family.lineage
        if part.depths is None or not len(sites):
            return chances
        trios, rows = np.column_stack([children, lineage.parents[children]]), np.arange(len(sites))
        own = part.sites.take(sites)
        tables = own.genotypes, *parent_genotypes(lineage, own.genotypes, own.haploid)
        genotypes = np.column_stack([table[rows, children] for table in tables])
        depths, doubts = (table[sites[:, None], trios] for table in (part.depths, part.doubts))
        # The parent who gave a single copy stands for both.
        single, side = own.haploid[rows, children], lineage.lone_side
        for table in (genotypes, depths, doubts):
            table[single, 2 - side] = table[single, 1 + side]
        usually_false = params.noise_by_context[0] * params.noise_tail**2
        misfits = np.maximum((1 - self.trust.chances[de_novo]) / usually_false, 0.01)
        misfits[single | ~np.isin(children, list(self.sequenced))] = 1
        strays = np.full(len(sites), np.nan)
        for child, costs in part.mixed.items():
            odds = 10 ** (
                (costs[sites, HET] - costs[sites, genotypes[:, 1:].max(axis=1).clip(0)]) / 10
            )
            strays = np.where(children == child, odds, strays)
        chances[de_novo] = de_novo_chances(
            genotypes, depths, doubts, misfits, strays, self.novelty[sites], params
        )
        return chances

    def conclude(
        self,
        solution: Solution,
        posterior: Posterior,
        least_pq: float,
        blocks: np.ndarray | None,
    ) -> tuple[Verdicts, dict[int, PhaseSets]]:
        lineage, sites, alleles = self.part.family.lineage, self.part.sites, posterior.alleles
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
                least_pq,
                solution.haplotypes[person, 0].clip(0) if lineage.is_founder[person] else None,
                self.params,
                blocks,
            )
            for person in np.flatnonzero(self.part.family.written).tolist()
        }
        reasons = np.where(is_call, Reason.NO_LINK, Reason.DOUBTFUL_CALL)
        de_novo = self.de_novo(posterior, chances)
        verdicts = Verdicts(
            genotypes,
            expected,
            1 - belief,
            de_novo,
            np.where(self.trust.unreliable, Reason.UNRELIABLE_STRETCH, reasons),
            (1 + tendencies_of(alleles) * self.trust.chances) / 2,
            self.trust.misread,
            self.mutations(de_novo),
        )
        return verdicts, phase_sets
