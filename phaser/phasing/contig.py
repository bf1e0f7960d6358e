"""Phasing every family on one contig."""

import functools
import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from phaser.data.contigs import is_x, match_contig
from phaser.data.edits import NONE, CallEdits, call_edits
from phaser.data.outcome import Reason
from phaser.data.sites import HET, UNKNOWN
from phaser.data.variants import Variants
from phaser.errors import TooLargeError, some_of
from phaser.family.families import Family
from phaser.family.sex_linkage import XCalls, only_side, single_copies, with_shown_sexes, x_calls_of
from phaser.findings.calls import de_novo_findings, unreliable_findings
from phaser.findings.evidence import Evidence
from phaser.findings.gathering import Gatherer, gather_sexes
from phaser.findings.overview import Overview
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.write_phase import Edits, shelved
from phaser.phasing.default_method import DefaultMethod
from phaser.phasing.inputs import Inputs
from phaser.phasing.options import Options
from phaser.phasing.paper_method import PaperMethod
from phaser.phasing.placing_method import PlacingMethod
from phaser.phasing.uniparental_method import UniparentalMethod
from phaser.progress import Progress
from phaser.reads.alleles import (
    WEIGHT_WITHOUT_QUALITY,
    AlleleReader,
    Realigner,
    cigar_reader,
    plain_reader,
    realigner,
)
from phaser.reads.asked import AskedSites
from phaser.reports.lists import TABLES, Report, Row
from phaser.reports.quality_check import lacks_qualities, mixed_quality_warnings
from phaser.reports.tally import Tally
from phaser.scanning.reference_check import checked_reference, known_bases
from phaser.scanning.scan import FileScan, gather_reads
from phaser.scanning.sources import sources_on
from phaser.tagging.folder import TaggedFolder
from phaser.workers import SERIAL, Workers

logger = logging.getLogger(__name__)

SAMPLES_AT_ONCE = 12


@dataclass
class ContigResult:
    edits: dict[str, Edits] = field(default_factory=dict)
    rows: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    tally: Tally = field(default_factory=Tally)
    evidence: Evidence = field(default_factory=Evidence)
    overview: Overview = field(default_factory=Overview)

    def add(self, other: "ContigResult") -> None:
        self.edits |= other.edits
        for table, rows in other.rows.items():
            self.rows[table] += rows
        self.tally.add(other.tally)
        self.evidence.add(other.evidence)
        self.overview.add(other.overview)


@dataclass(frozen=True)
class Job:
    family: Family
    variants: Variants  # with the family's calls, by person
    method: "DefaultMethod | PaperMethod | UniparentalMethod"
    x_calls: list[XCalls] = field(default_factory=list)
    apart: dict[str, CallEdits] = field(default_factory=dict)  # by sample: phased on their own
    scans: list[FileScan] = field(default_factory=list)  # if reads are to be tagged

    def has_foreign_reads(self, person: int) -> bool:
        method = self.method.small if isinstance(self.method, PlacingMethod) else self.method
        fits = method.examination.read_fits if isinstance(method, DefaultMethod) else {}
        return person in fits and fits[person].is_another

    def asked_sites(self, person: int) -> AskedSites:
        sites = self.method.sites
        asked = np.flatnonzero(self.method.asked[:, person] & sites.has_call[:, person])
        return AskedSites(asked, sites.records[asked], sites.alleles[asked, person])


def in_batches(families: list[Family]) -> Iterator[list[Family]]:
    batch: list[Family] = []
    for family in families:
        if batch and sum(map(len, batch)) + len(family) > SAMPLES_AT_ONCE:
            yield batch
            batch = []
        batch.append(family)
    if batch:
        yield batch


@dataclass(frozen=True)
class ContigPhaser:
    options: Options
    inputs: Inputs
    workers: Workers
    progress: Progress
    tagged: TaggedFolder | None = None

    def phase(self, text: ContigText) -> ContigResult:
        result = ContigResult()
        self.progress.expect(len(self.inputs.families))
        self.progress.describe(text.name)
        for families in in_batches(self.inputs.families):
            samples = [name for family in families for name in family.samples]
            with result.tally.timing("read_variants"):
                variants = text.variants(samples)
                jobs = [self.prepare(family, variants, samples) for family in families]
                self.add_other_evidence(jobs, variants, result.tally)
            with result.tally.timing("read_alignments"):
                self.read_alignments(jobs, result.tally)
            for job in jobs:
                self.phase_apart(job, result.tally if only_side(text.name) is not None else Tally())
            for job, part in zip(jobs, self.solve_all(jobs), strict=True):
                gather_sexes(part.evidence, job.family.names, text.name, job.x_calls)
                if isinstance(job.method, DefaultMethod):
                    method = (
                        job.method.small if isinstance(job.method, PlacingMethod) else job.method
                    )
                    Gatherer(method.examination, text).gather(part.evidence, job.x_calls)
                if len(text.source.samples) > SAMPLES_AT_ONCE:
                    part.edits = shelved(text, part.edits)
                result.add(part)
                self.progress.advance()
        return result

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

    def phase_apart(self, job: Job, tally: Tally) -> None:
        """Calls that did not come one from each parent are phased as a person's alone would be."""
        if isinstance(job.method, PaperMethod):
            return
        as_called = replace(
            self.options, distrust_genotypes=False, include_homozygous=False, impute=False
        )
        for person in np.flatnonzero(job.method.apart.any(axis=0) & job.family.written).tolist():
            alone, variants = job.family.only(person), job.variants.of_people([person])
            allowed = job.method.apart[:, person]
            diploid = np.zeros((len(allowed), 1), bool)
            method = self.default_method(alone, variants, diploid, allowed, as_called, Tally())
            own, name = Job(alone, variants, method), alone.names[0]
            if isinstance(job.method, DefaultMethod):
                self.add_other_evidence([own], variants, tally)
            self.read_alignments([own], tally)
            edits = self.solve(own, self.workers).edits[name]
            assert isinstance(edits, CallEdits)
            job.apart[name], counts = edits, method.tally.samples[name]
            job.method.tally.samples[name].update(
                phased=counts["phased"], phase_sets=counts["phase_sets"]
            )

    def add_other_evidence(self, jobs: list[Job], variants: Variants, tally: Tally) -> None:
        inputs = self.inputs
        panel = inputs.panel.on(variants, tally.counts) if inputs.panel else None
        for job in jobs:
            if not isinstance(job.method, DefaultMethod):
                continue
            method = job.method
            if isinstance(method, PlacingMethod):
                method.given = list(
                    inputs.given_phase.reads(job.family, job.variants, method.sites)
                )
                method = method.small
            own = job.family, job.variants, method.sites
            method.given = list(inputs.given_phase.reads(*own))
            if panel:
                from phaser.phasing.panel_pass import PanelPass

                centimorgans = inputs.crossover_costs.centimorgans(variants.contig, panel.positions)
                method.panel = PanelPass(panel, centimorgans, *own)

    def read_alignments(self, jobs: list[Job], tally: Tally) -> None:
        variants = jobs[0].variants
        people = {
            name: (job, person)
            for job in jobs
            for person, name in enumerate(job.family.names)
            if job.family.observed[person] and job.method.asked[:, person].any()
        }
        sources = sources_on(self.inputs.sources, variants.contig, set(people))
        if not sources:
            if any(source.samples & people.keys() for source in self.inputs.sources):
                logger.warning("the alignments have no contig %s", variants.contig)
                tally.count(contigs_unknown_to_alignments=1)
            return
        local = None
        if self.inputs.reference:
            local = checked_reference(self.inputs.reference, self.inputs.vcf, variants, sources)
            tally.count(records_with_another_ref=local.disagreeing)

        def reader_of(name: str) -> AlleleReader:
            job, person = people[name]
            calls, asked = job.variants.calls[:, person], job.asked_sites(person)
            if self.options.is_paper:
                return plain_reader(variants, asked)
            if local is None:
                return cigar_reader(variants, asked, calls)
            return realigner(variants, calls, asked, local.bases, local.agrees)

        names = [name for name in people if any(name in source.samples for source, _ in sources)]
        readers = dict(zip(names, self.workers.map(reader_of, names), strict=True))
        bases = known_bases(variants, local)
        mapq, reach = self.options.mapq, self.options.supplementary_reach
        scans = [
            FileScan.plan(
                *one, readers, mapq, bases, reach=reach, also_for_tagging=bool(self.tagged)
            )
            for one in sources
        ]
        for job in jobs if self.tagged else ():
            job.scans.extend(scans)
        lacking = {}
        for name, reads in gather_reads(scans, self.workers, tally.counts, self.progress):
            job, person = people[name]
            job.method.add_reads(person, reads, readers[name], self.workers)
            tally.count(reads_with_alleles=len(reads))
            if not isinstance(readers[name], Realigner):
                lacking[name] = lacks_qualities(reads.weights, WEIGHT_WITHOUT_QUALITY)
        for job in jobs:
            own = {name: lacking.get(name) for name in job.family.samples}
            tally.warnings |= dict.fromkeys(mixed_quality_warnings(own, WEIGHT_WITHOUT_QUALITY))

    def solve_all(self, jobs: list[Job]) -> Iterator[ContigResult]:
        if len(jobs) == 1:
            return iter([self.solve(jobs[0], self.workers)])
        return self.workers.map(lambda job: self.solve(job, SERIAL), jobs)

    def solve(self, job: Job, workers: Workers) -> ContigResult:
        family, sites, tally = job.family, job.method.sites, job.method.tally
        tally.count(sites_used=len(sites), reads_with_alleles=0)
        costs = self.inputs.crossover_costs.between(job.variants.contig, sites.positions)
        try:
            outcome = job.method.phase(costs, workers)
        except TooLargeError as error:
            raise TooLargeError(
                f"{some_of(family.samples, 3)} on {job.variants.contig}: {error}"
            ) from None

        stretches = (
            job.method.examination.stretches if isinstance(job.method, DefaultMethod) else []
        )
        result, edits = ContigResult(tally=tally), {}
        report = Report(job.method.family, job.variants, sites, outcome, stretches)
        for person, sets in outcome.phase_sets.items():
            name, genotypes = family.names[person], outcome.genotypes[:, person]
            edits[name] = call_edits(sites, person, genotypes, sets, outcome.de_novo[:, person])
            for scan in job.scans:
                if self.tagged and name in scan.named and not job.has_foreign_reads(person):
                    self.tagged.add(scan, name, job.asked_sites(person), edits[name])
            if name in job.apart:
                edits[name] = edits[name].joined(job.apart[name])
            gained = int((genotypes == HET).sum() - (sites.genotypes[:, person] == HET).sum())
            tally.samples[name].update(
                heterozygous=gained,
                phased=int((sets.starts != NONE).sum()),
                phase_sets=int((sets.starts == np.arange(len(sites))).sum()),
            )
            left = (genotypes == HET) & sites.has_call[:, person] & (sets.starts == NONE)
            if name in job.apart:
                left &= ~np.isin(sites.records, job.apart[name].records)
            counts = np.bincount(outcome.reasons[left, person], minlength=len(Reason))
            own = tally.samples[name]
            own["unphased_skipped"] = own["heterozygous"] - own["phased"] - int(counts.sum())
            own.update({f"unphased_{one.name.lower()}": int(counts[one]) for one in Reason})
        changed, missing = outcome.genotypes != sites.genotypes, sites.genotypes == UNKNOWN
        tally.count(
            calls_changed=(changed & ~missing).sum(),
            calls_imputed=(changed & missing).sum(),
            calls_de_novo=(outcome.de_novo & family.written).sum(),
            crossovers=sum(family.written[one.child] for one in outcome.crossovers),
        )
        for option, table in TABLES.items():
            if getattr(self.options, option):
                width = len(table.names(self.options.is_paper))
                result.rows[option] = [row[:width] for row in table.rows(report)]
        if self.options.findings or self.options.report:
            result.evidence.findings += [*de_novo_findings(report), *unreliable_findings(report)]
        if self.options.report:
            result.overview.add_family(report, edits)
        result.edits |= edits
        return result
