"""What a phased family leaves to be written: edits, rows, counts, findings and tags."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from phaser.data.contig_group import ContigGroup, members_at
from phaser.data.edits import NONE, CallEdits, call_edits
from phaser.data.outcome import Outcome, Reason
from phaser.data.sites import HET, UNKNOWN
from phaser.findings.calls import de_novo_findings, unreliable_findings
from phaser.findings.evidence import Evidence
from phaser.findings.overview import Overview
from phaser.formats.vcf.write_phase import Edits
from phaser.phasing.jobs import Job
from phaser.phasing.methods.default import DefaultMethod
from phaser.phasing.options import Options
from phaser.reports.lists import TABLES, Report, Row
from phaser.reports.tally import Tally

if TYPE_CHECKING:
    from phaser.tagging.folder import TaggedFolder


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

    def sort_by_member(self, group: ContigGroup) -> None:
        """Rows come family by family, and each contig's must stand together."""
        ranks: dict[object, int] = {name: rank for rank, name in enumerate(group.names)}
        for option, rows in self.rows.items():
            column = TABLES[option].columns.split().index("chromosome")
            order = np.argsort([ranks[row[column]] for row in rows], kind="stable")
            self.rows[option] = [rows[index] for index in order]
        self.evidence.findings.sort(key=lambda finding: ranks[finding.contig])


def count_calls(job: Job, outcome: Outcome, person: int) -> None:
    """For the summary: those phased, and the others by reason."""
    name, sites, tally = job.family.names[person], job.method.sites, job.method.tally
    genotypes, sets = outcome.genotypes[:, person], outcome.phase_sets[person]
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


def result_of(
    job: Job, outcome: Outcome, options: Options, tagged: "TaggedFolder | None"
) -> ContigResult:
    family, sites, tally = job.family, job.method.sites, job.method.tally
    stretches = job.method.examination.stretches if isinstance(job.method, DefaultMethod) else []
    result, edits = ContigResult(tally=tally), {}
    report = Report(job.method.family, job.variants, sites, outcome, stretches)
    for person, sets in outcome.phase_sets.items():
        name, genotypes = family.names[person], outcome.genotypes[:, person]
        edits[name] = call_edits(sites, person, genotypes, sets, outcome.de_novo[:, person])
        for scan in job.scans:
            if tagged and name in scan.named and not job.has_foreign_reads(person):
                tagged.add(scan, name, job.asked_sites(person), edits[name])
        if name in job.apart:
            edits[name] = edits[name].joined(job.apart[name])
        count_calls(job, outcome, person)
    changed, missing = outcome.genotypes != sites.genotypes, sites.genotypes == UNKNOWN
    tally.count(
        calls_changed=(changed & ~missing).sum(),
        calls_imputed=(changed & missing).sum(),
        calls_de_novo=(outcome.de_novo & family.written).sum(),
        crossovers=sum(family.written[one.child] for one in outcome.crossovers),
    )
    if isinstance(group := job.variants.contig, ContigGroup):
        shifts = group.shifts[members_at(group, job.variants.positions)]
        edits = {name: own.moved_back(shifts[own.records]) for name, own in edits.items()}
    result.edits |= edits
    if options.findings or options.report or any(getattr(options, one) for one in TABLES):
        for own_report in report.by_contig():
            add_side_outputs(result, own_report, edits, options)
    return result


def add_side_outputs(
    result: ContigResult, report: Report, edits: dict[str, CallEdits], options: Options
) -> None:
    for option, table in TABLES.items():
        if getattr(options, option):
            width = len(table.names(options.is_paper))
            result.rows[option] += [row[:width] for row in table.rows(report)]
    if options.findings or options.report:
        result.evidence.findings += [*de_novo_findings(report), *unreliable_findings(report)]
    if options.report:
        result.overview.add_family(report, edits)
