"""The default method: PedMEC with fallible genotypes, and probabilities beside the optimum."""

from collections.abc import Callable

import numpy as np

from phaser.data.outcome import Outcome
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, sites_of
from phaser.data.variants import MISSING, NO_ALLELE, Variants
from phaser.family.families import Family
from phaser.family.mendel import conflicts, without_new_conflicts
from phaser.model import genotype_model
from phaser.model.constants import (
    ARTEFACT_COST,
    COUNTING,
    DEAREST_CROSSOVER,
    DOUBTFUL_CALL,
    LEAST_BELIEF_IN_MUTATION,
    SLACK,
    SURE_ENOUGH_TO_IMPUTE,
)
from phaser.model.crossovers import crossovers_of
from phaser.model.phase_sets import phase_sets_of, weakest_link
from phaser.model.read_model import ReadModel, default_cap, model_of_family, model_of_person
from phaser.model.states import plausible_states
from phaser.phasing.options import Options
from phaser.reports.pedigree_check import count_conflicts
from phaser.reports.tally import Tally
from phaser.solver.layout import Layout
from phaser.solver.optimum import find_optimum
from phaser.solver.posterior import NEVER, Backward, find_posterior
from phaser.solver.posterior_kernels import Posterior
from phaser.solver.problem import Exceptions, Problem, Solution
from phaser.solver.selection import components
from phaser.workers import SERIAL, Workers


class DefaultMethod:
    def __init__(
        self,
        family: Family,
        variants: Variants,
        haploid: np.ndarray,
        allowed: np.ndarray,
        options: Options,
        tally: Tally,
    ) -> None:
        self.family, self.options, self.tally = family, options, tally
        first, second = variants.calls[:, :, 0], variants.calls[:, :, 1]
        blank = (first == MISSING) & ((second == MISSING) | (second == NO_ALLELE))
        to_impute = blank & family.written & options.impute
        sites = sites_of(
            variants, haploid, allowed, to_impute.any(axis=1) | options.include_homozygous
        )
        self.sites, self.to_impute = sites, to_impute[sites.records] & sites.has_call

        tally.conflicts.update(count_conflicts(family, sites))
        rate = genotype_model.error_rate(family.lineage, sites)
        qualities = variants.qualities[sites.records]
        doubts = genotype_model.call_doubts(qualities, rate)
        self.mutation_cost = genotype_model.mutation_cost(rate)
        self.mutants = genotype_model.mutants(family.lineage, sites)
        self.is_mutant = self.mutants[:, None] == np.arange(len(family))
        self.call_costs = genotype_model.called_costs(
            sites.genotypes, genotype_model.error_cost(doubts)
        )
        if options.distrust_genotypes:
            self.call_costs = genotype_model.stated_costs(sites, qualities, options.default_gq)
        conflicting = conflicts(family.lineage, sites.genotypes, sites.haploid)
        self.asked = (
            (sites.genotypes == HET) | (sites.genotypes == UNKNOWN) | options.distrust_genotypes
        )
        self.asked |= (doubts > DOUBTFUL_CALL) | conflicting.any(axis=1, keepdims=True)
        self.reads: list[ReadMatrix] = []
        self.models: dict[int, Callable[[], ReadModel]] = {}

    def add_reads(self, person: int, reads: ReadMatrix, sequenced: int, workers: Workers) -> None:
        """Of one of the `sequenced` members. They are pooled while the others are still read."""
        cap = self.options.coverage_cap(int(self.family.observed.sum()))
        cap = cap or default_cap(sequenced, self.family.lineage.state_bits)
        is_het = self.sites.genotypes[:, person] == HET
        self.models[person] = workers.start(lambda: model_of_person(reads, is_het, cap))
        if self.options.no_genetic_haplotyping:
            self.reads.append(reads)

    def phase(self, crossover_costs: np.ndarray, workers: Workers) -> Outcome:
        sites, options, tally = self.sites, self.options, self.tally
        with tally.timing("select"):
            by_person = {person: self.models.pop(person)() for person in sorted(self.models)}
            model = model_of_family(by_person, sites.genotypes)
        tally.count(reads_selected=model.selected, reads_pooled=model.pooled)
        with tally.timing("solve"):
            problem = self.problem_of(model, np.minimum(crossover_costs, DEAREST_CROSSOVER))
            layout = Layout.of(problem)
            backward = workers.start(lambda: Backward.over(layout))
            solution = find_optimum(problem, SERIAL, sites.genotypes, False, layout)
        tally.cost += solution.cost
        with tally.timing("confidence"):
            posterior = find_posterior(
                backward(),
                self.least_heterozygosity(),
                weakest_link(options.least_pq),
                bool(options.recombination_list or options.inheritance_bed),
                workers,
            )
            blocks = None
            if options.no_genetic_haplotyping:
                blocks = components(ReadMatrix.stack(self.reads), len(sites))
            return self.outcome_of(problem, solution, posterior, blocks)

    def least_heterozygosity(self) -> np.ndarray:
        """[site, person]: how likely heterozygous a call must be to be written as phased."""
        called = self.sites.genotypes
        may_change = self.to_impute | ((called != UNKNOWN) & self.options.distrust_genotypes)
        wanted = ((called == HET) | may_change) & self.sites.has_call & self.family.written
        return np.where(wanted, np.where(self.is_mutant, LEAST_BELIEF_IN_MUTATION, 0.5), NEVER)

    def problem_of(self, model: ReadModel, crossover_costs: np.ndarray) -> Problem:
        lineage, sites = self.family.lineage, self.sites
        # A collapsed duplication makes everyone look heterozygous, whatever they inherited.
        all_het = ((sites.genotypes == HET) | (sites.genotypes == UNKNOWN)).all(axis=1)
        suspect = all_het & ((sites.genotypes == HET).sum(axis=1) > 2) & (lineage.state_bits > 0)
        exceptions = Exceptions(
            sites.haploid,
            self.mutants,
            self.mutation_cost,
            np.where(suspect, 0, ARTEFACT_COST).astype(np.float32),
        )
        telling = np.where(suspect[:, None], UNKNOWN, sites.genotypes)
        states = plausible_states(lineage, telling, sites.haploid, crossover_costs)
        self.tally.count(sites_with_pruned_states=(states.counts < 1 << lineage.state_bits).sum())
        costs = self.call_costs + model.genotype_costs
        return Problem(
            lineage,
            costs,
            model.reads,
            crossover_costs,
            exceptions,
            model.side_change_costs,
            SLACK,
            states,
            COUNTING,
        )

    def outcome_of(
        self, problem: Problem, solution: Solution, posterior: Posterior, blocks: np.ndarray | None
    ) -> Outcome:
        family, lineage, sites = self.family, self.family.lineage, self.sites
        called, alleles = sites.genotypes, posterior.alleles
        chances = np.stack(
            [alleles[..., 0], alleles[..., 1] + alleles[..., 2], alleles[..., 3]], axis=2
        )
        belief = np.take_along_axis(chances, called[:, :, None].clip(0), axis=2)[:, :, 0]
        expected = np.maximum(solution.haplotypes.sum(axis=1, dtype=np.int8).T, UNKNOWN)

        proposed = called
        if self.options.distrust_genotypes:
            overruled = (called != UNKNOWN) & (expected != UNKNOWN) & (belief < 0.5)
            proposed = np.where(overruled & family.written & sites.has_call, expected, called)
        imputed = self.to_impute & (chances.max(axis=2) >= SURE_ENOUGH_TO_IMPUTE)
        proposed = np.where(imputed, chances.argmax(axis=2), proposed).astype(np.int8)
        genotypes = without_new_conflicts(lineage, called, proposed, sites.haploid)

        de_novo = self.is_mutant.copy()
        for parents in lineage.parents.T:
            de_novo &= (belief >= 0.5) & (belief[:, parents] >= 0.5)
        is_call = (genotypes == HET) & (chances[:, :, HET] >= self.least_heterozygosity())
        phase_sets = {
            person: phase_sets_of(
                posterior,
                person,
                is_call[:, person],
                self.options.least_pq,
                solution.haplotypes[person, 0].clip(0) if lineage.is_founder[person] else None,
                blocks,
            )
            for person in np.flatnonzero(family.written).tolist()
        }
        crossovers = crossovers_of(
            lineage, sites, solution.transmissions, posterior.crossovers, problem.crossover_costs
        )
        return Outcome(
            genotypes, phase_sets, solution.transmissions, crossovers, de_novo, expected, 1 - belief
        )
