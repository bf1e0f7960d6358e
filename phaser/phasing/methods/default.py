"""The default method: PedMEC with fallible genotypes, and probabilities beside the optimum.

It solves the small variants. Then, if there are large ones, it solves all together, with one
consensus for each person's reads, and keeps of that only what it says of the large ones.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from phaser.data.outcome import Outcome
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN
from phaser.model import genotype_model
from phaser.model.crossovers import crossovers_of
from phaser.model.phase_sets import weakest_link
from phaser.model.placement import model_with_large, placed, trust_with_large
from phaser.model.read_model import (
    ReadModel,
    default_cap,
    model_of_family,
    model_of_person,
    with_added,
)
from phaser.model.reliability.draft import Draft, SiteCounts, draft_of
from phaser.model.reliability.trust import Trust, trust_of
from phaser.model.states import plausible_states
from phaser.phasing.evidence.kind import Question, Witness
from phaser.phasing.methods.verdicts import Reasoning
from phaser.phasing.part import Part, Reads
from phaser.phasing.plan import crossover_costs_of
from phaser.phasing.setting import Setting
from phaser.reads.long_alleles import noise_contexts
from phaser.solver.layout import Layout
from phaser.solver.optimum import find_optimum
from phaser.solver.posterior import Backward, find_posterior
from phaser.solver.problem import Exceptions, Problem
from phaser.solver.selection import components
from phaser.workers import SERIAL


def phase(
    part: Part, reads: dict[int, Reads], witnesses: Sequence[Witness], setting: Setting
) -> Outcome:
    options, params, is_large = setting.options, setting.params, part.is_large
    small = part.take(~is_large)
    small_reads = {person: own.among(~is_large) for person, own in reads.items()}
    with setting.stopwatch.timing("select"):
        drafts = drafts_of(small, small_reads, setting)
        trust, believed = trust_of(small.sites, drafts, small.conflicts, params, setting.workers)
        cap = options.coverage_cap(int(part.family.observed.sum()))
        cap = cap or default_cap(len(drafts), part.family.lineage.state_bits, params)
        models = setting.workers.map(
            lambda own: model_of_person(own, cap, params), believed.values()
        )
        model = model_of_family(dict(zip(drafts, models, strict=True)), small.sites.genotypes)
    first = solve(small, ~small.is_large, small_reads, model, trust, witnesses, setting)
    if not is_large.any():
        return first

    def with_large(person: int) -> ReadModel:
        return model_with_large(
            believed[person],
            reads[person].matrix.at(is_large),
            is_large,
            part.sites.genotypes[:, person] == HET,
            noise_contexts(part.variants, part.sites.take(is_large), person, params),
            params,
        )

    with setting.stopwatch.timing("select"):
        models = setting.workers.map(with_large, drafts)
        model = model_of_family(dict(zip(drafts, models, strict=True)), part.sites.genotypes)
    whole_trust = trust_with_large(trust, is_large, params)
    second = solve(part, is_large, reads, model, whole_trust, witnesses, setting)
    return placed(first, second, is_large, options.least_pq, params)


def drafts_of(part: Part, reads: dict[int, Reads], setting: Setting) -> dict[int, Draft]:
    def draft(person: int) -> Draft:
        is_het, (matrix, repeats) = part.sites.genotypes[:, person] == HET, reads[person]
        prior = setting.prior.sites.get(part.family.names[person], SiteCounts())
        return draft_of(matrix, is_het, repeats, part.sites.positions, prior, setting.params)

    return dict(zip(reads, setting.workers.map(draft, reads), strict=True))


def solve(
    part: Part,
    wanted: np.ndarray,
    reads: dict[int, Reads],
    model: ReadModel,
    trust: Trust,
    witnesses: Sequence[Witness],
    setting: Setting,
) -> Outcome:
    """`wanted[site]` are those of which the outcome will be used."""
    options, params, workers, chances = (
        setting.options,
        setting.params,
        setting.workers,
        trust.chances,
    )
    with setting.stopwatch.timing("solve"):
        problem, novelty = problem_of(part, model, trust, setting), np.ones(len(wanted))
        for witness in witnesses:
            answer = witness(Question(part, wanted, problem, chances, params, workers))
            problem = with_added(problem, answer.reads)
            chances = chances if answer.trust is None else answer.trust
            novelty *= answer.novelty
        layout = Layout.of(problem)
        backward = workers.start(lambda: Backward.over(layout))
        solution = find_optimum(problem, SERIAL, part.sites.genotypes, False, layout)
    with setting.stopwatch.timing("confidence"):
        reasoning = Reasoning(part, trust, reads.keys(), novelty, params)
        least = reasoning.least_heterozygosity, weakest_link(options.least_pq)
        posterior = find_posterior(backward(), *least, options.needs_crossovers, workers, chances)
        blocks = None
        if options.no_genetic_haplotyping:
            blocks = components(
                ReadMatrix.stack([own.matrix for own in reads.values()]), len(wanted)
            )
        verdicts, phase_sets = reasoning.conclude(solution, posterior, options.least_pq, blocks)
        lineage, transmissions = part.family.lineage, solution.transmissions
        crossovers = crossovers_of(
            lineage,
            part.sites,
            transmissions,
            posterior.crossovers,
            problem.crossover_costs,
            params,
        )
    assert problem.states is not None
    counts = Counter(
        reads_selected=model.selected,
        reads_pooled=model.pooled,
        sites_with_pruned_states=int((problem.states.counts < 1 << lineage.state_bits).sum()),
    )
    return Outcome(verdicts, phase_sets, transmissions, crossovers, solution.cost, counts)


def problem_of(part: Part, model: ReadModel, trust: Trust, setting: Setting) -> Problem:
    lineage, sites, params = part.family.lineage, part.sites, setting.params
    called, unreliable = sites.genotypes != UNKNOWN, trust.unreliable.any(axis=1, keepdims=True)
    # A collapsed duplication makes everyone look heterozygous, whatever they inherited.
    is_het, crossover_costs = sites.genotypes == HET, crossover_costs_of(part, setting)
    all_het = (is_het == called).all(axis=1) & (is_het.sum(axis=1) > 2)
    suspect = unreliable.ravel() | (all_het & (lineage.state_bits > 0))
    exceptions = Exceptions(
        sites.haploid,
        part.mutants,
        genotype_model.mutation_cost(part.doubts, params),
        np.where(suspect, 0, params.artefact_cost).astype(np.float32),
    )
    costs = genotype_model.called_costs(sites.genotypes, genotype_model.error_cost(part.doubts))
    if part.is_distrusted:
        costs = genotype_model.stated_costs(sites, part.qualities, setting.options.default_gq)
    genotype_model.with_mixtures(costs, sites.genotypes, part.mixed)
    telling = np.where(suspect[:, None], UNKNOWN, sites.genotypes)
    for person in part.mixed:
        telling[np.sort(costs[:, person])[:, 1] < params.pruning_error_cost / 2, person] = UNKNOWN
    return Problem(
        lineage,
        costs + model.genotype_costs,
        model.reads,
        crossover_costs,
        exceptions,
        model.side_change_costs,
        float(params.slack),
        plausible_states(lineage, telling, sites.haploid, crossover_costs, params),
        genotype_model.unobserved(called & ~unreliable, sites.positions, params),
    )
