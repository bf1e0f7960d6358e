"""One run of the phaser, from files to files."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import compress
from typing import TYPE_CHECKING, Any

from phaser.data.contig_group import members_of
from phaser.data.contigs import match_contig
from phaser.errors import InputError, some_of
from phaser.formats.streams.atomic import outputs_together
from phaser.formats.streams.indexes import index_vcf
from phaser.formats.streams.output import json_output
from phaser.formats.text.tables import RowWriter, tsv_output
from phaser.formats.vcf.joint import JointContig, JointWriter
from phaser.formats.vcf.stream import VcfSource, vcf_output
from phaser.formats.vcf.write_phase import header_with
from phaser.phasing.closing import Closing
from phaser.phasing.contig import ContigPhaser
from phaser.phasing.grouping import Grouper
from phaser.phasing.inputs import Inputs
from phaser.phasing.options import Options
from phaser.phasing.results import ContigResult
from phaser.progress import Progress
from phaser.reports.lists import TABLES
from phaser.reports.tally import Tally
from phaser.workers import Workers

if TYPE_CHECKING:
    from phaser.tagging.folder import TaggedFolder

logger = logging.getLogger(__name__)

# With reads one contig keeps the threads busy, and a few more only fill its pauses.
CONTIGS_AT_ONCE_WITH_READS = 3
FilePath = str | os.PathLike[str]


def phase(
    vcf: FilePath, alignments: FilePath | Sequence[FilePath] = (), **options: Any
) -> dict[str, Any]:
    """Do what `phaser phase` does, and return what `--summary` holds.

    Each flag is a keyword: `--min-pq 30` is `min_pq=30`, and a flag that may be repeated takes a
    list. Bad input raises PhaserError.
    """
    settings, tally = Options.checked(vcf=vcf, alignments=alignments, **options), Tally()
    with outputs_together(), json_output(settings.summary) as write_summary:
        with ExitStack() as outputs, tally.timing("total"):
            phase_contigs(settings, tally, outputs)
        for _, output in settings.vcf_pairs if settings.write_index else ():
            index_vcf(output)
        summary = tally.as_summary()
        write_summary(summary)
    for warning in tally.warnings:
        logger.warning("%s", warning)
    for line in tally.closing_lines():
        logger.info("%s", line)
    return summary


def open_tables(options: Options, outputs: ExitStack) -> dict[str, RowWriter]:
    writers = {}
    for option, table in TABLES.items():
        columns = table.names(options.is_paper)
        output = tsv_output(getattr(options, option), columns, table.separator)
        writers[option] = outputs.enter_context(output)
    return writers


def header_of(vcf: VcfSource, options: Options, inputs: Inputs) -> bytes:
    tags = ["PS"] if options.is_paper else ["PS", "PQ"]
    if not options.is_paper and any(len(family) > 1 for family in inputs.families):
        tags += ["PO", "DNV", *(["IMP"] if options.impute else []), "POQ"]
    tags += [] if options.is_paper else ["PAP", "PAQ"]
    written = {name for one in inputs.families for name in compress(one.names, one.written)}
    skips_contigs = bool(options.chromosome or options.exclude_chromosome)
    copies_contigs = skips_contigs and not options.drop_other_chromosomes
    return header_with(vcf, tags, copies_contigs or not written.issuperset(vcf.samples))


def open_vcfs(options: Options, inputs: Inputs, outputs: ExitStack) -> JointWriter:
    writers = [outputs.enter_context(vcf_output(output)) for _, output in options.vcf_pairs[::-1]]
    for vcf, writer in zip(inputs.vcfs.files, writers[::-1], strict=True):
        writer.write(header_of(vcf, options, inputs))
    return JointWriter(inputs.vcfs, writers[::-1])


def open_tagged(options: Options, inputs: Inputs, cleanup: ExitStack) -> "TaggedFolder | None":
    if options.tagged_dir is None:
        return None
    from phaser.tagging.folder import TaggedFolder

    tagged = TaggedFolder(
        options.tagged_dir,
        inputs.reference,
        options.command_line(for_header=True),
        options.tag_supplementary,
        options.only_known_origin,
        options.compression_level,
        options.threads,
    )
    tagged.prepare(inputs.sources, cleanup)
    return tagged


def chosen_contigs(options: Options, inputs: Inputs) -> Iterator[tuple[JointContig, bool]]:
    """Each contig, and whether it is to be phased."""
    names = []
    for contig in inputs.vcfs.contigs():
        names.append(contig.name)
        wanted = not options.chromosome or match_contig(contig.name, options.chromosome) is not None
        wanted &= match_contig(contig.name, options.exclude_chromosome) is None
        if wanted and (options.panel or any(len(family) > 1 for family in inputs.families)):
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


def phase_contigs(options: Options, tally: Tally, outputs: ExitStack) -> None:
    with ExitStack() as cleanup:
        with tally.timing("read_variants"):
            inputs = Inputs.open(options, cleanup)
        tagged = open_tagged(options, inputs, cleanup)
        tables, closing = open_tables(options, outputs), Closing(options, outputs)
        writer = open_vcfs(options, inputs, outputs)

        at_once = min(options.threads, CONTIGS_AT_ONCE_WITH_READS if inputs.sources else 16)
        at_once = 1 if options.panel else at_once  # a contig's haplotypes take much memory
        contig_workers = cleanup.enter_context(Workers(at_once))
        workers = cleanup.enter_context(Workers(options.threads))
        phaser = ContigPhaser(options, inputs, workers, cleanup.enter_context(Progress()), tagged)

        def attend(item: tuple[JointContig, bool]) -> tuple[JointContig, ContigResult | None]:
            return item[0], phaser.phase(item[0].text) if item[1] else None

        contigs = Grouper(options, inputs).grouped(chosen_contigs(options, inputs))
        for contig, result in contig_workers.map(attend, contigs, at_once):
            with tally.timing("write"):
                if result or not options.drop_other_chromosomes:
                    writer.write(contig, result.edits if result else {})
                contig.close()
            phased = len(members_of(contig.name)[0]) if result else 0
            tally.count(contigs_phased=phased, contigs_skipped=not result)
            if options.also_vcf:
                tally.count(records_also_in_another_vcf=contig.repeated_records)
            if result:
                tally.add(result.tally)
                closing.evidence.add(result.evidence)
                closing.overview.add(result.overview)
                for option, rows in result.rows.items():
                    for row in rows:
                        tables[option](row)
        writer.finish()
        closing.finish(inputs, tally)
        if inputs.panel:
            inputs.panel.check_used(tally.counts)
        if tally.counts["contigs_unknown_to_alignments"] and "alignments_used" not in tally.counts:
            file = inputs.sources[0].file
            if not file.contig_lengths:
                raise InputError(f"{file.path}: its reads are not aligned; align them first")
            raise InputError(
                f"{file.path}: it has {some_of(list(file.contig_lengths))}, and none of the contigs"
                f" to phase in {options.vcf}; give files that refer to the same reference"
            )
        if tagged:
            with tally.timing("write"):
                tally.count(alignments_tagged=tagged.write(workers)["tagged"])
