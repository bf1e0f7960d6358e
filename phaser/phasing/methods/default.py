"""The default method: PedMEC with fallible genotypes, and probabilities beside the optimum."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from phaser.data.contig_group import members_at
from phaser.data.outcome import Outcome
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, Sites, sites_of
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.mendel import conflicts
from phaser.findings.examination import Examination
from phaser.model import genotype_model
from phaser.model.constants import ARTEFACT_COST, DEAREST_CROSSOVER, DOUBTFUL_CALL, SLACK
from phaser.model.phase_sets import weakest_link
from phaser.model.read_model import (
    Draft,
    PseudoReads,
    ReadModel,
    default_cap,
    draft_of,
    model_of_family,
    model_of_person,
)
from phaser.model.reliability.stretches import unreliable_by_conflicts
from phaser.model.reliability.trust import Trust, trust_of
from phaser.model.states import plausible_states, unexplained_sites
from phaser.phasing.methods.verdicts import Verdicts
from phaser.phasing.options import Options
from phaser.reads.alleles import AlleleReader
from phaser.reports.pedigree_check import is_stranger
from phaser.reports.tally import Tally
from phaser.solver.layout import Layout
from phaser.solver.optimum import find_optimum
from phaser.solver.posterior import Backward, find_posterior
from phaser.solver.problem import Exceptions, Problem
from phaser.solver.selection import components
from phaser.workers import SERIAL, Workers

if TYPE_CHECKING:
    from phaser.phasing.methods.panel_pass import PanelPass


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
        self.options, self.tally = options, tally
        to_impute = variants.is_blank & family.written & options.impute
        sites = sites_of(
            variants, haploid, allowed, to_impute.any(axis=1) | options.include_homozygous
        )
        self.qualities = variants.qualities.take(sites.records, axis=0)
        self.members = members_at(variants.contig, sites.positions)  # [site]: of a group of contigs
        found = self.examination = self.examined(family, sites)
        self.family, self.sites = family, sites = found.family, found.sites
        self.to_impute = to_impute.take(sites.records, axis=0) & sites.has_call & ~found.aside
        self.apart = found.records_apart(len(allowed))

        compared = found.conflicts
        tally.conflicts.update(compared)
        # A child of other parents conflicts everywhere, which says nothing of any one stretch.
        strangers = np.array([is_stranger(compared.get(name)) for name in family.names])
        in_conflict = conflicts(family.lineage, sites.genotypes, sites.haploid)
        self.conflicting = (in_conflict & ~strangers).any(axis=1)
        in_runs = unreliable_by_conflicts(self.conflicting, sites.positions)
        self.doubts = genotype_model.call_doubts(
            family.lineage, sites, self.qualities[:, :, 0], ~in_runs[:, None] | strangers
        )
        self.mutants = genotype_model.mutants(family.lineage, sites)

        self.asked = (
            (sites.genotypes == HET) | (sites.genotypes == UNKNOWN) | options.distrust_genotypes
        )
        self.asked |= self.doubts > DOUBTFUL_CALL
        self.asked |= (in_conflict.any(axis=1) | (self.mutants >= 0))[:, None]
        self.reads: list[ReadMatrix] = []
        self.given: list[PseudoReads] = []
        self.panel: PanelPass | None = None
        self.drafts: dict[int, Callable[[], Draft]] = {}

    def examined(self, family: Family, sites: Sites) -> Examination:
        return Examination(family, sites, self.qualities[:, :, 0])

    def add_reads(
        self, person: int, reads: ReadMatrix, reader: AlleleReader, workers: Workers
    ) -> None:
        """One member's. They are drafted while the others are still read."""
        reads = self.examination.believed(person, reads, reader)
        is_het, positions = self.sites.genotypes[:, person] == HET, self.sites.positions
        repeats = reader.repeats_by_site(len(is_het))
        self.drafts[person] = workers.start(lambda: draft_of(reads, is_het, repeats, positions))
        if self.options.no_genetic_haplotyping:
            self.reads.append(reads)

    def phase(self, crossover_costs: np.ndarray, workers: Workers) -> Outcome:
        sites, options, tally = self.sites, self.options, self.tally
        crossover_costs = np.minimum(crossover_costs, DEAREST_CROSSOVER)
        with tally.timing("select"):
            drafts = {person: self.drafts.pop(person)() for person in sorted(self.drafts)}
            trust = self.trust_by(drafts, crossover_costs)
            model = self.read_model(drafts, trust, workers)
            self.drafted, self.trust = drafts, trust  # for placing large variants
        tally.count(reads_selected=model.selected, reads_pooled=model.pooled)
        with tally.timing("solve"):
            model = model.with_added(self.given)
            problem = self.problem_of(model, trust, crossover_costs)
            if self.panel:
                model = model.with_added(self.panel.reads(problem, trust.chances, workers))
                problem = replace(
                    problem, reads=model.reads, side_change_costs=model.side_change_costs
                )
            layout = Layout.of(problem)
            backward = workers.start(lambda: Backward.over(layout))
            solution = find_optimum(problem, SERIAL, sites.genotypes, False, layout)
        tally.cost += solution.cost
        with tally.timing("confidence"):
            verdicts = Verdicts(self.family, sites, options, self.to_impute, self.mutants, trust)
            posterior = find_posterior(
                backward(),
                verdicts.least_heterozygosity,
                weakest_link(options.least_pq),
                options.needs_crossovers,
                workers,
                self.panel.trust(trust.chances) if self.panel else trust.chances,
            )
            # The parent of origin links all of a child's calls, but a set keeps to one contig.
            if self.members.any():
                is_foreign = self.members[posterior.anchors] != self.members[:, None, None]
                posterior.anchors[is_foreign] = -1
            blocks = None
            if options.no_genetic_haplotyping:
                blocks = components(ReadMatrix.stack(self.reads), len(sites))
            return verdicts.outcome(solution, posterior, crossover_costs, blocks)

    def trust_by(self, drafts: dict[int, Draft], crossover_costs: np.ndarray) -> Trust:
        sites = self.sites
        unexplained = unexplained_sites(
            self.family.lineage, sites.genotypes, sites.haploid, crossover_costs
        )
        return trust_of(
            sites,
            {person: draft.noise for person, draft in drafts.items()},
            unreliable_by_conflicts(self.conflicting | unexplained, sites.positions),
            with_stretches=not self.options.phase_unreliable,
        )

    def read_model(self, drafts: dict[int, Draft], trust: Trust, workers: Workers) -> ReadModel:
        cap = self.options.coverage_cap(int(self.family.observed.sum()))
        cap = cap or default_cap(len(drafts), self.family.lineage.state_bits)
        models = workers.map(
            lambda person: model_of_person(drafts[person], trust.misread[:, person], cap), drafts
        )
        return model_of_family(dict(zip(drafts, models, strict=True)), self.sites.genotypes)

    def problem_of(self, model: ReadModel, trust: Trust, crossover_costs: np.ndarray) -> Problem:
        lineage, sites = self.family.lineage, self.sites
        called, unreliable = sites.genotypes != UNKNOWN, trust.unreliable.any(axis=1, keepdims=True)
        # A collapsed duplication makes everyone look heterozygous, whatever they inherited.
        is_het = sites.genotypes == HET
        all_het = (is_het == called).all(axis=1) & (is_het.sum(axis=1) > 2)
        suspect = unreliable.ravel() | (all_het & (lineage.state_bits > 0))
        exceptions = Exceptions(
            sites.haploid,
            self.mutants,
            genotype_model.mutation_cost(self.doubts),
            np.where(suspect, 0, ARTEFACT_COST).astype(np.float32),
        )
        telling = np.where(suspect[:, None], UNKNOWN, sites.genotypes)
        states = plausible_states(lineage, telling, sites.haploid, crossover_costs)
        self.tally.count(sites_with_pruned_states=(states.counts < 1 << lineage.state_bits).sum())
        costs = genotype_model.called_costs(sites.genotypes, genotype_model.error_cost(self.doubts))
        if self.options.distrust_genotypes:
            costs = genotype_model.stated_costs(sites, self.qualities, self.options.default_gq)
            costs[self.examination.aside] = 0
        return Problem(
            lineage,
            costs + model.genotype_costs,
            model.reads,
            crossover_costs,
            exceptions,
            model.side_change_costs,
            SLACK,
            states,
            genotype_model.unobserved(called & ~unreliable, sites.positions),
        )
