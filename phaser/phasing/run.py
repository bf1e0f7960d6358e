"""One run of the phaser, from files to files."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from phaser.data.contigs import match_contig
from phaser.errors import InputError, some_of
from phaser.formats.streams.output import json_output
from phaser.formats.text.tables import RowWriter, tsv_output
from phaser.formats.vcf.contig_text import ContigText, contig_texts
from phaser.formats.vcf.stream import vcf_output
from phaser.formats.vcf.write_phase import edited_chunks, header_with
from phaser.phasing.contig import ContigPhaser, ContigResult
from phaser.phasing.inputs import Inputs
from phaser.phasing.options import Options
from phaser.progress import Progress
from phaser.reports.lists import TABLES
from phaser.reports.pedigree_check import warn_of_conflicts
from phaser.reports.tally import Tally
from phaser.workers import Workers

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
    with ExitStack() as outputs:
        write_summary = outputs.enter_context(json_output(settings.summary))
        with tally.timing("total"):
            phase_contigs(settings, tally, outputs)
        summary = tally.as_summary()
        write_summary(summary)
    warn_of_conflicts(tally.conflicts)
    for warning in tally.warnings:
        logger.warning("%s", warning)
    for line in tally.closing_lines():
        logger.info("%s", line)
    return summary


def open_tables(options: Options, outputs: ExitStack) -> dict[str, RowWriter]:
    writers = {}
    for option, table in TABLES.items():
        columns = [
            name for name in table.columns.split() if name != "support" or not options.is_paper
        ]
        output = tsv_output(getattr(options, option), columns, table.separator)
        writers[option] = outputs.enter_context(output)
    return writers


def header_of(options: Options, inputs: Inputs) -> bytes:
    tags = ["PS"] if options.is_paper else ["PS", "PQ"]
    if not options.is_paper and any(len(family) > 1 for family in inputs.families):
        tags += ["PO", "DNV", *(["IMP"] if options.impute else [])]
    written = sum(int(family.written.sum()) for family in inputs.families)
    skips_contigs = bool(options.chromosome or options.exclude_chromosome)
    copies_contigs = skips_contigs and not options.drop_other_chromosomes
    return header_with(inputs.vcf, tags, copies_contigs or written < len(inputs.vcf.samples))


def chosen_contigs(options: Options, inputs: Inputs) -> Iterator[tuple[ContigText, bool]]:
    """Each contig, and whether it is to be phased."""
    names = []
    for text in contig_texts(inputs.vcf):
        names.append(text.name)
        wanted = not options.chromosome or match_contig(text.name, options.chromosome) is not None
        wanted &= match_contig(text.name, options.exclude_chromosome) is None
        if wanted and any(len(family) > 1 for family in inputs.families):
            inputs.crossover_costs.admit(text.name)
        yield text, wanted
    if absent := [name for name in options.chromosome if match_contig(name, names) is None]:
        finding = f"{options.vcf}: it has no record on {some_of(absent)}"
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
        tables = open_tables(options, outputs)
        # Opened last and so closed first: it is the one that can still fail then.
        writer = outputs.enter_context(vcf_output(options.output))
        writer.write(header_of(options, inputs))

        at_once = min(options.threads, CONTIGS_AT_ONCE_WITH_READS if inputs.sources else 16)
        contig_workers = cleanup.enter_context(Workers(at_once))
        workers = cleanup.enter_context(Workers(options.threads))
        phaser = ContigPhaser(options, inputs, workers, cleanup.enter_context(Progress()))

        def attend(item: tuple[ContigText, bool]) -> tuple[ContigText, ContigResult | None]:
            return item[0], phaser.phase(item[0]) if item[1] else None

        for text, result in contig_workers.map(attend, chosen_contigs(options, inputs), at_once):
            with tally.timing("write"):
                if result or not options.drop_other_chromosomes:
                    for chunk in edited_chunks(text, result.edits if result else {}):
                        writer.write(chunk)
                text.close()
            tally.count(contigs_phased=bool(result), contigs_skipped=not result)
            if result:
                tally.add(result.tally)
                for option, rows in result.rows.items():
                    for row in rows:
                        tables[option](row)
        if tally.counts["contigs_unknown_to_alignments"] and "alignments_used" not in tally.counts:
            file = inputs.sources[0].file
            if not file.contig_lengths:
                raise InputError(f"{file.path}: its reads are not aligned; align them first")
            raise InputError(
                f"{file.path}: it has {some_of(list(file.contig_lengths))}, and none of the contigs"
                f" to phase in {options.vcf}; give files that refer to the same reference"
            )
