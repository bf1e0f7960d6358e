"""The last stage: from a family's outcome to its edits, tags, rows, counts and clues."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.edits import CallEdits, call_edits
from phaser.data.fields import FIELDS, Field, Needs
from phaser.data.outcome import NONE, Outcome, Reason
from phaser.data.read_tags import ReadTags
from phaser.data.sites import UNKNOWN
from phaser.data.sums import add_to
from phaser.outputs.family_result import FamilyResult
from phaser.outputs.findings.calls import de_novo_findings, unreliable_findings
from phaser.outputs.findings.clues import Clues
from phaser.outputs.findings.gathering import Gatherer, sex_clues, unseen_crossovers
from phaser.outputs.lists import TABLES, Row
from phaser.outputs.report.overview import Overview, overview_of
from phaser.outputs.tally import Tally
from phaser.phasing.part import Method, Plan
from phaser.phasing.read import Reading
from phaser.phasing.setting import Setting
from phaser.phasing.weigh import Weighing
from phaser.scanning.reference_check import Disagreement
from phaser.tagging.assignment import tags_by_edits


@dataclass(frozen=True)
class Account:
    """What adds up over families and contigs, until the run ends."""

    tally: Tally = field(default_factory=Tally)
    clues: Clues = field(default_factory=Clues)
    overview: Overview = field(default_factory=Overview)
    disagreement: Disagreement = field(default_factory=Disagreement)
    without_alignments: list[str] = field(default_factory=list)  # contigs


class Judgement(NamedTuple):
    edits: dict[str, CallEdits]
    tags: list[tuple[Path, str, ReadTags]]  # with their file, and its name for the contig
    rows: dict[str, list[Row]]  # by the option that asks for them
    account: Account


def fields_of(setting: Setting) -> list[Field]:
    """Those that the run writes."""
    options, has_family = setting.options, setting.inputs.has_family
    has = {
        Needs.MODEL: True,
        Needs.FAMILY: has_family,
        Needs.IMPUTING: has_family and options.impute,
    }
    return [
        one
        for one in FIELDS
        if one.needs is Needs.NOTHING or (has[one.needs] and not options.is_paper)
    ]


def judge(weighing: Weighing, reading: Reading, outcome: Outcome, setting: Setting) -> Judgement:
    plan, family, options = weighing.plan, weighing.plan.family, setting.options
    result = FamilyResult(family, plan.variants, plan.sites, outcome, plan.examination.absences)
    edits = {
        family.names[person]: call_edits(
            plan.sites, outcome, person, plan.variants.is_het[:, person]
        )
        for person in outcome.phase_sets
    }
    rows = {
        option: [row[: len(table.names(options.is_paper))] for row in table.rows(result)]
        for option, table in TABLES.items()
        if getattr(options, option)
    }
    account = Account(
        tally_of(plan, outcome, edits),
        clues_of(weighing, reading, result, setting),
        overview_of(result, edits) if options.report else Overview(),
    )
    tags = list(tags_of(plan, reading, edits)) if options.tagged_dir else []
    fields = fields_of(setting)
    return Judgement({name: own.only(fields) for name, own in edits.items()}, tags, rows, account)


def tags_of(
    plan: Plan, reading: Reading, edits: dict[str, CallEdits]
) -> Iterator[tuple[Path, str, ReadTags]]:
    for name in filter(reading.samples.__contains__, edits):
        asked = plan.asked_sites(plan.family.names.index(name))
        for file in reading.samples[name].files:
            if not file.is_foreign:
                yield file.path, file.contig, tags_by_edits(edits[name], asked, file.named)


def tally_of(plan: Plan, outcome: Outcome, edits: dict[str, CallEdits]) -> Tally:
    written, called, verdicts = plan.family.written, plan.sites.genotypes, outcome.verdicts
    changed, counts = verdicts.genotypes != called, Counter(plan.counts)
    counts.update(
        outcome.counts,
        sites_used=len(plan.sites),
        calls_changed=int((changed & (called != UNKNOWN)).sum()),
        calls_imputed=int((changed & (called == UNKNOWN)).sum()),
        calls_de_novo=int((verdicts.de_novo & written).sum()),
        crossovers=sum(int(written[one.child]) for one in outcome.crossovers),
    )
    samples = {}
    for (name, own), sets in zip(edits.items(), outcome.phase_sets.values(), strict=True):
        phased, reasons = int((sets.starts != NONE).sum()), own.tag("PF")
        left = np.bincount(reasons[reasons != NONE], minlength=len(Reason)).tolist()
        samples[name] = Counter(
            heterozygous=phased + sum(left),
            phased=phased,
            phase_sets=int((sets.starts == np.arange(len(called))).sum()),
            unphased_skipped=left[Reason.SKIPPED],
        )
        samples[name].update(
            {
                f"unphased_{one.name.lower()}": left[one]
                for one in Reason
                if one is not Reason.SKIPPED
            }
        )
    return Tally(outcome.cost, counts, samples)


def clues_of(weighing: Weighing, reading: Reading, result: FamilyResult, setting: Setting) -> Clues:
    plan, options, params = weighing.plan, setting.options, setting.params
    names, contig = plan.family.names, plan.variants.contig
    clues = sex_clues(result, plan.x_calls, params)
    clues.conflicts.update(plan.examination.conflicts)
    if options.findings or options.report:
        clues.findings.extend(
            [*de_novo_findings(result, params), *unreliable_findings(result, params)]
        )
    if plan.joint.method is not Method.DEFAULT:
        return clues
    depths = {}
    for name in filter(reading.samples.__contains__, names):
        files, reader = reading.samples[name]
        counts = sum(np.bincount(file.matrix.sites, minlength=len(plan.sites)) for file in files)
        depths[name] = np.full(len(plan.sites), np.nan, np.float32)
        depths[name][reader.sites] = np.take(counts, reader.sites)
        for file in files:
            clues.read_fits[file.path, name] = file.fit
            if file.is_foreign:
                clues.ignored_reads[file.path, name] = [contig]
    for one in weighing.excesses:
        clues.excesses.setdefault(names[one.child], []).append((contig, one))
    clues.weighed_contigs.update({names[child]: 1 for child in weighing.searched})
    if len(plan.sites) and not plan.family.observed.all():
        ends = setting.inputs.crossover_costs.centimorgans(contig, plan.sites.positions[[0, -1]])
        clues.unseen_crossovers.update(unseen_crossovers(result, float(np.ptp(ends)) / 100))
    return add_to(clues, Gatherer(result, depths).clues(plan.examination, weighing.imbalances))
