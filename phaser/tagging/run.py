"""One run of `phaser haplotag`."""

import functools
import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from phaser.errors import InputError, some_of
from phaser.formats.alignments.files import number_of
from phaser.formats.alignments.tagged_bam import Haplotag, copier, parse_regions
from phaser.formats.reference import Reference
from phaser.formats.streams.overwrites import check_outputs
from phaser.formats.text.tables import tsv_output
from phaser.formats.vcf.contig_text import ContigText, contig_texts
from phaser.formats.vcf.stream import VcfSource
from phaser.progress import Progress
from phaser.reads.alleles import cigar_reader, realigner
from phaser.scanning.reference_check import checked_reference, known_bases
from phaser.scanning.scan import FileScan, gather_observations
from phaser.scanning.sources import ReadSource, open_sources, sources_on
from phaser.tagging.assignment import KnownPhase
from phaser.workers import Workers

logger = logging.getLogger(__name__)
LIST_COLUMNS = ("readname", "haplotype", "phaseset", "chromosome")


@dataclass(frozen=True)
class Tagger:
    source: ReadSource
    samples: list[str]
    reference: Reference | None
    mapq: int
    workers: Workers
    progress: Progress

    def tags_on(self, text: ContigText, contig: str) -> Iterator[tuple[str, dict[int, Haplotag]]]:
        """For each sample. `contig` is the alignments' name for it."""
        variants, readers, phases = text.variants(self.samples), {}, {}
        local = None
        if self.reference:
            local = checked_reference(
                self.reference, text.source, variants, [(self.source, contig)]
            )
        for column, name in enumerate(self.samples):
            calls = variants.calls[:, column]
            phases[name] = KnownPhase.read(text, name, calls)
            asked = phases[name].asked
            readers[name] = (
                realigner(variants, calls, asked, local.bases, local.agrees)
                if local
                else cigar_reader(variants, asked)
            )
        bases = known_bases(variants, local)
        scan = FileScan.plan(self.source, contig, readers, self.mapq, bases, for_tagging=True)
        for name, parts in gather_observations([scan], self.workers, Counter(), self.progress):
            yield name, phases[name].assign(parts)


def haplotag(
    vcf: Path,
    alignments: Path,
    output: Path | None,
    reference: Path | None,
    sample: Sequence[str],
    regions: Sequence[str],
    ignore_read_groups: bool,
    tag_supplementary: bool,
    output_haplotag_list: Path | None,
    mapq: int,
    threads: int,
) -> None:
    check_outputs(
        [("--output", output or Path("-")), ("--output-haplotag-list", output_haplotag_list)],
        [vcf, alignments, reference],
    )
    with ExitStack() as cleanup:
        calls = cleanup.enter_context(VcfSource(vcf))
        if strangers := [name for name in sample if name not in calls.samples]:
            raise InputError(
                f"{vcf}: it has no sample {some_of(strangers)};"
                f" --sample takes {some_of(calls.samples)}"
            )
        if not calls.samples:
            raise InputError(f"{vcf}: it has no samples, and so no phase")
        wanted = list(dict.fromkeys(sample or calls.samples))
        [source] = open_sources([alignments], reference, calls.samples, wanted, ignore_read_groups)
        samples = [name for name in wanted if name in source.samples]
        if not samples:
            raise InputError(
                f"{alignments}: it has no reads of {some_of(wanted)}; leave out --sample"
            )
        places = parse_regions(regions, source.file)
        fasta = Reference(reference) if reference else None
        if fasta:
            cleanup.callback(fasta.close)
        helpers = cleanup.enter_context(Workers(threads)), cleanup.enter_context(Progress())
        tagger = Tagger(source, samples, fasta, mapq, *helpers)

        tags: dict[tuple[str | None, str | None], dict[int, Haplotag]] = {}
        for text in contig_texts(calls):
            for _, contig in sources_on([source], text.name, set(samples)):
                if not places or contig in {place[0] for place in places}:
                    tags |= {(contig, name): own for name, own in tagger.tags_on(text, contig)}
            text.close()

        list_row = cleanup.enter_context(tsv_output(output_haplotag_list, LIST_COLUMNS))
        records, write = cleanup.enter_context(copier(source.file, output, fasta, places, threads))
        counts, group_number = Counter[str](), functools.cache(number_of)
        for record in records:
            group = record.get_tag("RG") if record.has_tag("RG") else None
            owner = source.samples_of_groups.get(str(group), source.default_sample)
            is_primary = not (record.is_secondary or record.is_supplementary or record.is_unmapped)
            tag = None
            if is_primary or (tag_supplementary and record.is_supplementary):
                own = tags.get((record.reference_name, owner), {})
                name = record.query_name or ""
                if isinstance(group, str) and source.file.has_many_groups:
                    tag = own.get(number_of(name, group_number(group)))
                else:
                    tag = own.get(number_of(name))
            write(record, tag)
            counts.update(all=1, tagged=bool(tag), origin=bool(tag and tag.origin_known))
            if is_primary:
                verdict = (f"H{tag.haplotype}", tag.phase_set) if tag else ("none", "none")
                list_row((record.query_name, *verdict, record.reference_name))
    logger.info("%s of %s alignments tagged.", f"{counts['tagged']:,}", f"{counts['all']:,}")
    if counts["origin"]:
        logger.info("HP 1 is paternal in the %s that also have po:i:1.", f"{counts['origin']:,}")
    elif not counts["tagged"]:
        logger.warning("%s: no read covers a call that is phased there", vcf)
