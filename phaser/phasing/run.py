"""One run of the phaser, from files to files."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from phaser.data.contigs import match_contig
from phaser.data.sums import add_to
from phaser.errors import InputError, some_of
from phaser.formats.streams.atomic import outputs_together
from phaser.formats.streams.indexes import index_vcf
from phaser.formats.streams.output import json_output
from phaser.formats.vcf.joint import JointContig
from phaser.outputs.tally import Stopwatch, Tally, closing_lines
from phaser.parameters import DEFAULTS, Parameters
from phaser.phasing.contig import ContigResult, phase_contig
from phaser.phasing.inputs import Inputs
from phaser.phasing.judge import Account
from phaser.phasing.options import Options
from phaser.phasing.setting import Setting
from phaser.phasing.survey import survey
from phaser.phasing.writers import Writers
from phaser.progress import Progress, shares_before
from phaser.workers import Workers

logger = logging.getLogger(__name__)

# With reads one contig keeps the threads busy, and a few more only fill its pauses.
CONTIGS_AT_ONCE, CONTIGS_AT_ONCE_WITH_READS = 16, 3
FilePath = str | os.PathLike[str]


def phase(
    vcf: FilePath, alignments: FilePath | Sequence[FilePath] = (), **options: Any
) -> dict[str, Any]:
    """Do what `phaser phase` does, and return what `--summary` holds.

    Each flag is a keyword: `--min-pq 30` is `min_pq=30`, and a flag that may be repeated takes a
    list. Bad input raises PhaserError.
    """
    return phase_with(Options.checked(vcf=vcf, alignments=alignments, **options), DEFAULTS)


def phase_with(options: Options, params: Parameters) -> dict[str, Any]:
    stopwatch = Stopwatch()
    if options.phase_unreliable:
        params = replace(params, unreliable_share=0)
    with outputs_together(), json_output(options.summary) as write_summary:
        with stopwatch.timing("total"), ExitStack() as cleanup:
            with stopwatch.timing("read_variants"):
                inputs = Inputs.open(options, cleanup)
            workers = cleanup.enter_context(Workers(options.threads))
            progress = cleanup.enter_context(Progress())
            setting = Setting(options, params, inputs, workers, progress, stopwatch)
            tally = phase_contigs(setting, Writers.open(setting, cleanup))
        for _, output in options.vcf_pairs if options.write_index else ():
            index_vcf(output)
        summary = tally.as_summary(stopwatch)
        write_summary(summary)
    for warning in dict.fromkeys(tally.warnings):
        logger.warning("%s", warning)
    for line in closing_lines(summary):
        logger.info("%s", line)
    return summary


def chosen_contigs(options: Options, inputs: Inputs) -> Iterator[tuple[JointContig, bool]]:
    """Each contig, and whether it is to be phased."""
    names = []
    for contig in inputs.vcfs.contigs():
        names.append(contig.name)
        wanted = not options.chromosome or match_contig(contig.name, options.chromosome) is not None
        wanted &= match_contig(contig.name, options.exclude_chromosome) is None
        if wanted and (options.panel or inputs.has_family):
            inputs.crossover_costs.admit(contig.name)
        yield contig, wanted
    if absent := [name for name in options.chromosome if match_contig(name, names) is None]:
        finding = f"{inputs.vcf.path}: it has no record on {some_of(absent)}"
        declared = any(match_contig(name, inputs.contig_lengths) for name in absent)
        if len(absent) == len(options.chromosome) and not declared:
            raise InputError(f"{finding}; --chromosome takes {some_of(names)}")
        logger.warning("%s", finding)
    elif not names:
        logger.warning("%s: it has no records", options.vcf)
    inputs.crossover_costs.check_used()


def phase_contigs(setting: Setting, writers: Writers) -> Tally:
    options, inputs, account = setting.options, setting.inputs, Account()
    shares = shares_before(inputs.vcf.contig_lengths or inputs.contig_lengths)
    setting.progress.describe("surveying the input")
    with setting.stopwatch.timing("survey"):
        surveyed = survey(setting)
    setting = replace(setting, surveyed=surveyed.total, traits=surveyed.traits)

    def attend(item: tuple[JointContig, bool]) -> tuple[JointContig, ContigResult | None]:
        contig, is_wanted = item
        if not is_wanted:
            return contig, None
        setting.progress.describe(f"phasing {contig.name}{shares.get(contig.name, '')}")
        own = replace(setting, prior=surveyed.prior_for(contig.name))
        return contig, phase_contig(contig.text, own, writers.tagged)

    most = CONTIGS_AT_ONCE_WITH_READS if inputs.sources else CONTIGS_AT_ONCE
    at_once = 1 if options.panel else min(options.threads, most)  # a panel takes much memory
    with Workers(at_once) as workers:
        for contig, result in workers.map(attend, chosen_contigs(options, inputs), at_once):
            with setting.stopwatch.timing("write"):
                writers.write(contig, result)
                contig.close()
            account = add_to(account, result.account) if result else account
            counts = account.tally.counts
            counts.update(contigs_phased=int(bool(result)), contigs_skipped=int(not result))
            if options.also_vcf:
                counts.update(records_also_in_another_vcf=contig.repeated_records)
    for evidence in inputs.evidence:
        account.tally.counts.update(evidence.finish())
    account.tally.warnings.extend(account.disagreement.check(inputs.reference, inputs.vcf))
    check_reads_used(account, setting)
    return writers.finish(account, surveyed.traits)


def check_reads_used(account: Account, setting: Setting) -> None:
    if unknown := list(dict.fromkeys(account.without_alignments)):
        account.tally.warnings.append(f"the alignments have no contig {some_of(unknown)}")
    if unknown and "alignments_used" not in account.tally.counts:
        file = setting.inputs.sources[0].file
        if not file.contig_lengths:
            raise InputError(f"{file.path}: its reads are not aligned; align them first")
        raise InputError(
            f"{file.path}: it has {some_of(list(file.contig_lengths))}, and none of the contigs"
            f" to phase in {setting.options.vcf}; give files that refer to the same reference"
        )
