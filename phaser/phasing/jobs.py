"""One family's share of a contig, and the choice of the method that phases it."""

import functools
from dataclasses import dataclass, field

import numpy as np

from phaser.data.contigs import is_x, match_contig
from phaser.data.edits import CallEdits
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.sex_linkage import XCalls, only_side, single_copies, with_shown_sexes, x_calls_of
from phaser.phasing.inputs import Inputs
from phaser.phasing.methods.default import DefaultMethod
from phaser.phasing.methods.paper import PaperMethod
from phaser.phasing.methods.placing import PlacingMethod
from phaser.phasing.methods.uniparental import UniparentalMethod
from phaser.phasing.options import Options
from phaser.reads.asked import AskedSites
from phaser.reports.tally import Tally
from phaser.scanning.scan import FileScan


@dataclass(frozen=True)
class Job:
    family: Family
    variants: Variants  # with the family's calls, by person
    method: "DefaultMethod | PaperMethod | UniparentalMethod"
    x_calls: list[XCalls] = field(default_factory=list)
    apart: dict[str, CallEdits] = field(default_factory=dict)  # by sample: phased on their own
    scans: list[FileScan] = field(default_factory=list)  # if reads are to be tagged

    @property
    def small_method(self) -> DefaultMethod | None:
        """The default method of the small variants, by which the family is examined."""
        if isinstance(self.method, PlacingMethod):
            return self.method.small
        return self.method if isinstance(self.method, DefaultMethod) else None

    def has_foreign_reads(self, person: int) -> bool:
        fits = self.small_method.examination.read_fits if self.small_method else {}
        return person in fits and fits[person].is_another

    def asked_sites(self, person: int) -> AskedSites:
        sites = self.method.sites
        asked = np.flatnonzero(self.method.asked[:, person] & sites.has_call[:, person])
        return AskedSites(asked, sites.records[asked], sites.alleles[asked, person])


@dataclass(frozen=True)
class Planner:
    options: Options
    inputs: Inputs

    def prepare(self, family: Family, variants: Variants, samples: list[str]) -> Job:
        columns = [samples.index(name) if name in samples else -1 for name in family.names]
        variants, options, tally = variants.of_people(columns), self.options, Tally()
        haploid, x_calls = np.zeros(variants.calls.shape[:2], bool), []
        if is_x(variants.contig) and len(family) > 1:
            lengths = self.inputs.contig_lengths
            length = lengths.get(match_contig(variants.contig, lengths) or "")
            x_calls = x_calls_of(variants.positions, variants.calls, family.sexes, length)
            sexes = family.sexes if options.is_paper else with_shown_sexes(family.sexes, x_calls)
            haploid = single_copies(variants.positions, variants.calls, sexes, length)
        calls, allowed = variants.calls, np.ones(len(haploid), bool)
        varies = (calls[:, :, 0] != calls[:, :, 1]) & (calls[:, :, 0] >= 0) & (calls[:, :, 1] >= 0)
        for person in np.flatnonzero(family.written):
            tally.samples[family.names[person]]["heterozygous"] = int(varies[:, person].sum())
        if options.only_pass:
            tally.count(sites_skipped_filtered=(~variants.passed & varies.any(axis=1)).sum())
            allowed &= variants.passed
        if options.only_snvs:
            tally.count(
                sites_skipped_not_snv=(allowed & ~variants.is_snv & varies.any(axis=1)).sum()
            )
            allowed &= variants.is_snv
        given = family, variants, haploid, allowed, options, tally
        if options.is_paper:
            return Job(family, variants, PaperMethod(*given), x_calls)
        usual = self.default_method if only_side(variants.contig) is None else UniparentalMethod
        return Job(family, variants, usual(*given), x_calls)

    def default_method(
        self,
        family: Family,
        variants: Variants,
        haploid: np.ndarray,
        allowed: np.ndarray,
        options: Options,
        tally: Tally,
    ) -> DefaultMethod:
        is_large = allowed & variants.is_large
        small = DefaultMethod(family, variants, haploid, allowed & ~is_large, options, tally)
        if not is_large.any():
            return small
        costs_between = functools.partial(self.inputs.crossover_costs.between, variants.contig)
        return PlacingMethod(small, variants, haploid, allowed, costs_between)

    def add_other_evidence(self, jobs: list[Job], variants: Variants, tally: Tally) -> None:
        inputs = self.inputs
        panel = inputs.panel.on(variants, tally.counts) if inputs.panel else None
        for job in jobs:
            if not (method := job.small_method):
                continue
            if isinstance(job.method, PlacingMethod):
                job.method.given = list(
                    inputs.given_phase.reads(job.family, job.variants, job.method.sites)
                )
            own = job.family, job.variants, method.sites
            method.given = list(inputs.given_phase.reads(*own))
            if panel:
                from phaser.phasing.methods.panel_pass import PanelPass

                centimorgans = inputs.crossover_costs.centimorgans(variants.contig, panel.positions)
                method.panel = PanelPass(panel, centimorgans, *own)
