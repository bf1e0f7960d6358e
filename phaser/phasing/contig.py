"""Phasing every family on one contig."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from phaser.data.contig_group import ContigGroup
from phaser.data.edits import CallEdits
from phaser.errors import TooLargeError, some_of
from phaser.family.families import Family
from phaser.family.sex_linkage import only_side
from phaser.findings.gathering import Gatherer, gather_sexes
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.write_phase import shelved
from phaser.phasing.inputs import Inputs
from phaser.phasing.jobs import Job, Planner
from phaser.phasing.methods.paper import PaperMethod
from phaser.phasing.options import Options
from phaser.phasing.results import ContigResult, result_of
from phaser.progress import Progress
from phaser.reads.alleles import (
    WEIGHT_WITHOUT_QUALITY,
    AlleleReader,
    Realigner,
    cigar_reader,
    plain_reader,
    realigner,
)
from phaser.reports.quality_check import lacks_qualities, mixed_quality_warnings
from phaser.reports.tally import Tally
from phaser.scanning.reference_check import checked_reference, known_bases
from phaser.scanning.scan import FileScan, gather_reads
from phaser.scanning.sources import sources_on
from phaser.workers import SERIAL, Workers

if TYPE_CHECKING:
    from phaser.tagging.folder import TaggedFolder

logger = logging.getLogger(__name__)

SAMPLES_AT_ONCE = 12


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
    tagged: "TaggedFolder | None" = None

    @property
    def planner(self) -> Planner:
        return Planner(self.options, self.inputs)

    def phase(self, text: ContigText) -> ContigResult:
        result = ContigResult()
        self.progress.expect(len(self.inputs.families))
        self.progress.describe(text.name)
        for families in in_batches(self.inputs.families):
            samples = [name for family in families for name in family.samples]
            with result.tally.timing("read_variants"):
                variants = text.variants(samples)
                jobs = [self.planner.prepare(family, variants, samples) for family in families]
                self.planner.add_other_evidence(jobs, variants, result.tally)
            with result.tally.timing("read_alignments"):
                self.read_alignments(jobs, result.tally)
            for job in jobs:
                self.phase_apart(job, result.tally if only_side(text.name) is not None else Tally())
            for job, part in zip(jobs, self.solve_all(jobs), strict=True):
                gather_sexes(part.evidence, job.family.names, text.name, job.x_calls)
                if method := job.small_method:
                    Gatherer(method.examination, text).gather(part.evidence, job.x_calls)
                if len(text.source.samples) > SAMPLES_AT_ONCE:
                    part.edits = shelved(text, part.edits)
                result.add(part)
                self.progress.advance()
        if isinstance(text.name, ContigGroup):
            result.sort_by_member(text.name)
        return result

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
            method = self.planner.default_method(
                alone, variants, diploid, allowed, as_called, Tally()
            )
            own, name = Job(alone, variants, method), alone.names[0]
            if job.small_method:
                self.planner.add_other_evidence([own], variants, tally)
            self.read_alignments([own], tally)
            edits = self.solve(own, self.workers).edits[name]
            assert isinstance(edits, CallEdits)
            job.apart[name], counts = edits, method.tally.samples[name]
            job.method.tally.samples[name].update(
                phased=counts["phased"], phase_sets=counts["phase_sets"]
            )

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

        return result_of(job, outcome, self.options, self.tagged)
