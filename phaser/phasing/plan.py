"""The second stage: from a family's calls on one contig to the parts that are to be phased."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.checks.examination import Examination, covered, examine, without_calls
from phaser.checks.merged import with_blanks_as_reference
from phaser.checks.parents import count_conflicts
from phaser.checks.sexes import XCalls, with_shown_sexes, x_calls_of
from phaser.checks.twins import with_twins
from phaser.data.contigs import match_contig
from phaser.data.outcome import spread
from phaser.data.sites import HET, UNKNOWN, Sites, sites_of
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.lineage import MATERNAL
from phaser.family.mendel import conflicts, is_possible
from phaser.family.sex_linkage import as_on_x, lone_side, only_side, single_copies
from phaser.formats.vcf.contig_text import ContigText
from phaser.model.genotype_model import CallErrors, call_doubts, stated_doubts
from phaser.model.reliability.signs import ConflictRate, conflict_evidence, run_chances
from phaser.model.states import unexplained_sites
from phaser.phasing.norms import Norms
from phaser.phasing.part import LonePart, Method, Part, Plan
from phaser.phasing.setting import Setting


class FamilyCalls(NamedTuple):
    family: Family
    variants: Variants  # by person
    allowed: np.ndarray  # bool [record]: by the options
    skipped: Counter[str]  # the others, by reason
    haploid: np.ndarray  # bool [record, person]
    x_calls: list[XCalls]


def plans_of(
    families: list[Family], text: ContigText, setting: Setting
) -> tuple[Variants, list[Plan]]:
    """With the records and all these families' calls."""
    samples = [name for family in families for name in family.samples]
    variants = text.variants(samples)
    planner = usual_plan if only_side(text.name) is None else one_parent_plan
    planner = paper_plan if setting.options.is_paper else planner
    return variants, [
        planner(calls_of(one, variants, samples, setting), setting) for one in families
    ]


def calls_of(
    family: Family, variants: Variants, samples: list[str], setting: Setting
) -> FamilyCalls:
    variants, options = variants.of_people(family.columns_among(samples)), setting.options
    positions, calls = variants.positions, variants.calls
    allowed, skipped = np.ones(len(calls), bool), Counter[str]()
    for reason, is_on, kept in (
        ("filtered", options.only_pass, lambda: variants.passed),
        ("not_snv", options.only_snvs, lambda: variants.is_snv),
    ):
        if is_on:
            skipped[f"sites_skipped_{reason}"] = int(
                variants.is_het[allowed & ~kept()].any(1).sum()
            )
            allowed &= kept()
    haploid, x_calls = np.zeros(calls.shape[:2], bool), []
    side = lone_side(variants.contig)
    # The paper's method knows X alone, and only as inheritance goes.
    if side is not None and (not options.is_paper or (len(family) > 1 and side == MATERNAL)):
        family = replace(family, lineage=replace(family.lineage, lone_side=side))
        lengths, sexes = setting.inputs.contig_lengths, as_on_x(family.sexes, side)
        length = lengths.get(match_contig(variants.contig, lengths) or "")
        x_calls = x_calls_of(positions, calls, sexes, length, setting.params)
        sexes = sexes if options.is_paper else with_shown_sexes(sexes, x_calls)
        haploid = single_copies(positions, calls, sexes, length)
    return FamilyCalls(family, variants, allowed, skipped, haploid, x_calls)


def part_of(
    method: Method, family: Family, variants: Variants, sites: Sites, setting: Setting
) -> Part:
    """With every call believed as its GQ states."""
    options, qualities = setting.options, variants.qualities.take(sites.records, axis=0)
    to_impute = variants.is_blank[sites.records] & sites.has_call & family.written & options.impute
    presumed = variants.is_blank[sites.records] & (sites.genotypes != UNKNOWN)
    doubts = stated_doubts(qualities[:, :, 0], setting.params)
    doubts[presumed] = setting.params.blank_error_rate
    return Part(
        method,
        family,
        variants,
        sites,
        qualities,
        doubts,
        np.zeros(len(sites)),
        to_impute,
        options.distrust_genotypes,
        presumed,
    )


def lone_parts(joint: Part, sites: Sites, apart: np.ndarray, setting: Setting) -> list[LonePart]:
    """For the heterozygous calls in `apart[site, person]`. Their genotypes stay as called."""
    apart, parts = apart & (sites.genotypes == HET) & sites.has_call & joint.family.written, []
    for person in np.flatnonzero(apart.any(axis=0)).tolist():
        own = joint.variants.of_people([person]), sites.take(apart[:, person]).of_person(person)
        part = part_of(Method.DEFAULT, joint.family.only(person), *own, setting)
        parts.append(LonePart(person, apart[:, person], replace(part, is_distrusted=False)))
    return parts


def usual_plan(calls: FamilyCalls, setting: Setting) -> Plan:
    family, variants = calls.family, calls.variants
    options, params, merged = setting.options, setting.params, setting.traits.merged
    imputable = (variants.is_blank & family.written).any(axis=1) & options.impute
    filled = with_blanks_as_reference(variants, [name in merged for name in family.names])
    sites = sites_of(filled, calls.haploid, calls.allowed, imputable | options.include_homozygous)
    part, is_het = part_of(Method.DEFAULT, family, variants, sites, setting), sites.genotypes == HET
    is_large = part.is_large[:, None]
    found = examine(
        family, sites, part.qualities[:, :, 0], ~part.is_large, setting.prior.conflicts, params
    )

    # What a child has from one parent only is kept from the family's model. But a large variant
    # that is heterozygous there may be the deletion itself.
    apart = covered([one for one in found.absences if one.is_heterodisomy], is_het.shape)
    aside = apart | (covered(found.absences, is_het.shape) & ~(is_large & is_het))
    part = replace(
        part,
        family=with_twins(family, found.likenesses, params),
        sites=without_calls(sites, aside),
        to_impute=part.to_impute & ~aside,
    )
    part, norms = with_learned_doubts(part, found, setting)
    part = replace(part, qualities=np.where(aside[:, :, None], np.nan, part.qualities))

    is_open = (part.sites.genotypes == UNKNOWN) | (part.doubts > params.doubtful_call)
    is_odd = conflicts(family.lineage, part.sites.genotypes, sites.haploid).any(axis=1)
    is_open |= (is_odd | (part.mutants >= 0) | part.is_distrusted)[:, None]
    alone, asked = lone_parts(part, sites, apart, setting), is_het | (is_open & ~is_large)
    called = without_calls(sites, part.presumed)
    return Plan(called, part, alone, aside, asked, found, calls.x_calls, calls.skipped, norms)


def with_learned_doubts(part: Part, found: Examination, setting: Setting) -> tuple[Part, Norms]:
    """Runs of conflicts are a sign of unreliable stretches. The others show what GQ is worth."""
    lineage, names, params = part.family.lineage, part.family.names, setting.params
    if len(names) == 1:
        return part, Norms()
    small, large = part.take(~part.is_large), part.take(part.is_large)
    calls, positions = (lineage, small.sites.genotypes, small.sites.haploid), small.sites.positions
    # A child of other parents conflicts everywhere, which says nothing of any one stretch.
    strangers = np.isin(np.arange(len(names)), found.strangers)
    unfit = (conflicts(*calls) & ~strangers).any(axis=1)
    unfit |= unexplained_sites(*calls, crossover_costs_of(small, setting), params)
    could = unfit | (small.sites.genotypes % 2 == 0).any(axis=1)
    usual = setting.prior.conflict_rates.get(names, ConflictRate())
    evidence, rate = conflict_evidence(unfit, could, positions, usual, params)

    counted = (run_chances(evidence, positions, params) < 0.5)[:, None] | strangers
    prior, doubts = setting.prior.call_errors.get(names, CallErrors()), part.doubts.astype(float)
    doubts[~part.is_large], errors = call_doubts(
        lineage, small.sites, small.qualities[:, :, 0], small.presumed, counted, prior, params
    )
    if len(large.sites):  # Other callers made these, so what their GQs are worth is learned apart.
        stated = large.sites, large.qualities[:, :, 0], large.presumed
        doubts[part.is_large], _ = call_doubts(
            lineage, *stated, ~large.presumed, CallErrors(), params
        )
    part = replace(part, doubts=doubts, conflicts=spread(evidence, ~part.is_large))
    return part, Norms(found.conflicts, {names: errors}, {names: rate})


def crossover_costs_of(part: Part, setting: Setting) -> np.ndarray:
    costs = setting.inputs.crossover_costs.between(part.variants.contig, part.sites.positions)
    return np.minimum(costs, setting.params.dearest_crossover)


def one_parent_plan(calls: FamilyCalls, setting: Setting) -> Plan:
    """On Y or the mitochondrion. Only a mixture of two alleles has a phase."""
    family, variants = calls.family, calls.variants
    imputable = (variants.is_blank & family.written).any(axis=1) & setting.options.impute
    sites = sites_of(variants, ~variants.is_het, calls.allowed, imputable)
    part, is_het = (
        part_of(Method.ONE_PARENT, family, variants, sites, setting),
        sites.genotypes == HET,
    )
    alone, found = lone_parts(part, sites, is_het, setting), Examination({}, [], {}, [])
    return Plan(
        sites,
        part,
        alone,
        np.zeros_like(is_het),
        is_het & family.written,
        found,
        [],
        calls.skipped,
        Norms(),
    )


def paper_plan(calls: FamilyCalls, setting: Setting) -> Plan:
    """Bi-allelic SNPs without a Mendelian conflict."""
    family, variants, skipped = calls.family, calls.variants, calls.skipped.copy()
    sites = sites_of(variants, calls.haploid, calls.allowed, np.zeros(len(calls.allowed), bool))
    qualities = variants.qualities[sites.records, :, 0]
    found = Examination({}, [], count_conflicts(family, sites, qualities, setting.params), [])
    sites = sites.take((sites.genotypes == HET).any(axis=1))
    is_snp = variants.is_snv & (variants.count_alleles(variants.allele_kinds < 4) == 2)
    biallelic = is_snp[sites.records] & (sites.alleles == (0, 1)).all(axis=(1, 2))
    skipped["sites_skipped_not_biallelic_snp"] = len(np.unique(sites.records[~biallelic]))
    sites = sites.take(biallelic)
    possible = is_possible(family.lineage, sites.genotypes, sites.haploid)
    skipped["sites_skipped_mendelian_conflict"] = int((~possible).sum())
    sites = sites.take(possible)
    part = part_of(Method.PAPER, family, variants, sites, setting)
    asked = np.ones(sites.genotypes.shape, bool)
    return Plan(sites, part, [], ~asked, asked, found, calls.x_calls, skipped, Norms())
