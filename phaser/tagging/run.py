"""One run of `phaser haplotag`."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np

from phaser.data.read_tags import ReadTags
from phaser.data.sums import add_to
from phaser.errors import InputError, check_samples, some_of
from phaser.formats.alignments.copying import parse_regions
from phaser.formats.alignments.files import ReadFilter
from phaser.formats.alignments.writers import Destination
from phaser.formats.reference import Reference
from phaser.formats.streams.atomic import DASH
from phaser.formats.streams.indexes import index_outputs
from phaser.formats.streams.overwrites import check_outputs
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.joint import JointVcf
from phaser.formats.vcf.known_phase import KnownPhase
from phaser.parameters import DEFAULTS
from phaser.progress import Progress
from phaser.reads.alleles import cigar_reader, realigner
from phaser.reads.asked import AskedSites
from phaser.scanning.reference_check import Disagreement, checked_reference, known_bases
from phaser.scanning.scan import FileScan, run_scans
from phaser.scanning.sources import ReadSource, open_sources, sources_on
from phaser.tagging.assignment import best_fits
from phaser.tagging.output import TaggedCopy, command_line, report
from phaser.tagging.store import TAG_BYTES_IN_MEMORY, TagStore
from phaser.workers import Workers

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tagger:
    source: ReadSource
    samples: list[str]
    reference: Reference | None
    mapq: int
    workers: Workers
    progress: Progress
    disagreements: list[Disagreement]  # gets one for each contig

    def tags_on(self, text: ContigText, contig: str) -> Iterator[tuple[str, ReadTags]]:
        """For each sample. `contig` is the alignments' name for it."""
        self.progress.describe(f"reading {contig}")
        variants, readers, phases = text.variants(self.samples), {}, {}
        local = None
        if self.reference:
            local = checked_reference(
                self.reference, text.source, variants, [(self.source, contig)]
            )
            self.disagreements.append(local.disagreement)
            for warning in local.warnings:
                logger.warning("%s", warning)
        for column, name in enumerate(self.samples):
            calls = variants.calls[:, column]
            known = phases[name] = KnownPhase.read(text, name, calls)
            asked = AskedSites(np.arange(len(known.records)), known.records, known.alleles)
            readers[name] = (
                realigner(variants, calls, asked, local.bases, local.agrees, DEFAULTS)
                if local
                else cigar_reader(variants, asked, calls, DEFAULTS)
            )
        wanted = ReadFilter(self.mapq, for_tagging=True)
        scan = FileScan.plan(self.source, contig, readers, wanted, known_bases(variants, local))
        [found] = run_scans([scan], {}, DEFAULTS, self.workers, self.progress)
        for name, parts in zip(scan.names, found.shown, strict=True):
            sets, origin_known = phases[name].sets, phases[name].origin_known
            yield name, best_fits(parts, np.ones(len(sets), np.int8), sets, origin_known)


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
    also_vcf: Sequence[Path] = (),
    only_known_origin: bool = False,
    write_index: bool = False,
    compression_level: int | None = None,
) -> None:
    output = output or DASH
    indexes = index_outputs("--output", output, is_vcf=False) if write_index else []
    check_outputs(
        [("--output", output), *indexes, ("--output-haplotag-list", output_haplotag_list)],
        [vcf, *also_vcf, alignments, reference],
    )
    destination = Destination(output, reference, compression_level, write_index, threads)
    command = command_line(
        "haplotag",
        [vcf, alignments],
        also_vcf=also_vcf,
        reference=reference,
        sample=sample,
        regions=regions,
        ignore_read_groups=ignore_read_groups,
        tag_supplementary=tag_supplementary,
        only_known_origin=only_known_origin,
        mapq=mapq,
    )
    with ExitStack() as cleanup:
        vcfs = JointVcf([vcf, *also_vcf], cleanup)
        calls, vcf = vcfs.source, vcfs.source.path
        check_samples(vcf, sample, calls.samples)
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
        store = TagStore(cleanup.enter_context(closing(Shelf(TAG_BYTES_IN_MEMORY))))
        workers = cleanup.enter_context(Workers(threads))
        progress = cleanup.enter_context(Progress())
        tagger = Tagger(source, samples, fasta, mapq, workers, progress, [])
        for joint in vcfs.contigs():
            for _, contig in sources_on([source], joint.name, set(samples)):
                # A supplementary alignment's primary may lie outside the regions.
                if not places or contig in places or tag_supplementary:
                    for _, tags in tagger.tags_on(joint.text, contig):
                        store.add(contig, tags)
            joint.close()
        for warning in reduce(add_to, tagger.disagreements, Disagreement()).check(fasta, calls):
            logger.warning("%s", warning)
        counts = TaggedCopy(
            source.file,
            store,
            destination,
            fasta,
            command,
            tag_supplementary,
            only_known_origin,
            places,
            output_haplotag_list,
        ).write(workers, progress)
    report(counts)
    if not counts["tagged"]:
        kind = "with a known parent of origin (PO=1)" if only_known_origin else "there"
        logger.warning("%s: no read covers a call that is phased %s", vcf, kind)
