"""Writing one alignment file again, with the tags that have been found for its reads."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from phaser.data.read_tags import ORIGIN_KNOWN, ReadTags
from phaser.errors import InputError, flag
from phaser.formats.alignments.copying import Records, Regions, records_of
from phaser.formats.alignments.files import AlignmentFile
from phaser.formats.alignments.record_kernels import END, FLAG, MATE_CONTIG, NAME
from phaser.formats.alignments.tagged_bam import LIST_HEADER, list_rows, tagged, with_program
from phaser.formats.alignments.writers import Destination, Packed, alignment_writer
from phaser.formats.reference import Reference
from phaser.formats.streams.output import byte_output
from phaser.progress import Progress, shares_before
from phaser.tagging.store import TagStore
from phaser.workers import Workers

logger = logging.getLogger(__name__)

PAIRED, UNMAPPED, SECONDARY, SUPPLEMENTARY = 0x1, 0x4, 0x100, 0x800


@dataclass(frozen=True)
class SplitReads:
    """The tags of the reads that have a supplementary alignment, from all contigs."""

    tags: ReadTags  # A pair that lies on two contigs is there twice.
    contigs: ReadTags  # the same reads, with their contig's number for a tag

    @classmethod
    def find(
        cls, file: AlignmentFile, regions: Regions, store: TagStore, workers: Workers
    ) -> "SplitReads":
        """Takes a pass of its own, for a supplementary alignment may come before its primary."""

        def names_in(records: Records) -> np.ndarray:
            return records.table[records.table[:, FLAG] & SUPPLEMENTARY > 0, NAME]

        batches = records_of(file, regions, workers, without_tags=True)
        found = workers.map(names_in, batches, 2 * workers.threads)
        names = np.unique(np.concatenate([np.zeros(0, np.int64), *found]))
        wanted, tags, contigs = ReadTags(names, np.ones_like(names)), [], []
        for number in sorted(file.contig_numbers[contig] for contig in store.contigs):
            own = store.on(file.contig_names[number])
            tags.append(own := own.take(wanted.tags_of(own.names) > 0))
            contigs.append(ReadTags(own.names, np.full(len(own.names), number)))
        return cls(ReadTags.merged(tags), ReadTags.merged(contigs))

    def tags_of(self, table: np.ndarray) -> np.ndarray:
        names, is_paired = table[:, NAME], table[:, FLAG] & PAIRED > 0
        is_mates = is_paired & (self.contigs.tags_of(names) == table[:, MATE_CONTIG])
        return np.where(is_mates, self.tags.tags_of(names, last=True), self.tags.tags_of(names))


@dataclass(frozen=True)
class TaggedCopy:
    file: AlignmentFile
    store: TagStore
    destination: Destination
    reference: Reference | None
    command: Sequence[str]  # for @PG
    tag_supplementary: bool
    only_known_origin: bool
    regions: Regions = field(default_factory=dict)
    listing: Path | None = None

    def write(self, workers: Workers, progress: Progress) -> Counter[str]:
        """Returns the counts of `all` alignments, of the `tagged`, and of those with `origin`."""
        counts = Counter[str]()
        with ExitStack() as outputs:
            listing = outputs.enter_context(byte_output(self.listing)) if self.listing else None
            if listing:
                listing.write(LIST_HEADER)
            header = with_program(self.file.header_bytes, self.command)
            write = outputs.enter_context(alignment_writer(self.destination, self.file, header))
            split = None
            if self.tag_supplementary:
                split = SplitReads.find(self.file, self.regions, self.store, workers)
            for records, rows, tags in workers.map(
                lambda batch: self._tagged(*batch, split),
                self._batches(workers, progress),
                2 * workers.threads,
            ):
                write(records)
                if listing:
                    listing.write(rows)
                tagged, origin = np.count_nonzero(tags), np.count_nonzero(tags & ORIGIN_KNOWN)
                counts.update(all=len(tags), tagged=int(tagged), origin=int(origin))
        return counts

    def _batches(self, workers: Workers, progress: Progress) -> Iterator[tuple[Records, ReadTags]]:
        lengths, batches = self.file.contig_lengths, records_of(self.file, self.regions, workers)
        shares = shares_before(lengths)
        for contig, own in groupby(batches, lambda records: records.contig):
            progress.describe(f"tagging {self.file.path.name}: {contig}{shares.get(contig, '')}")
            tags, reached, length = self.store.on(contig), 0, lengths.get(contig, 0)
            progress.expect(length)
            for records in own:
                place = min(int(records.table[:, END].max(initial=reached)), length)
                progress.advance(place - reached)
                reached = place
                yield records, tags
            progress.advance(length - reached)

    def _tagged(
        self, records: Records, known: ReadTags, split: SplitReads | None
    ) -> tuple[Packed, bytes, np.ndarray]:
        self._check_reference(records)
        kinds = records.table[:, FLAG] & (UNMAPPED | SECONDARY | SUPPLEMENTARY)
        tags = known.tags_of(records.table[:, NAME]) * (kinds == 0)
        if split:
            tags[kinds == SUPPLEMENTARY] = split.tags_of(records.table[kinds == SUPPLEMENTARY])
        if self.only_known_origin:
            tags *= tags & ORIGIN_KNOWN > 0
        rows = list_rows(records, tags, kinds == 0) if self.listing else b""
        return tagged(records, tags, self.destination), rows, tags

    def _check_reference(self, records: Records) -> None:
        """htslib takes what lies past the end of a cut reference for N, and says nothing."""
        if not self.reference or not (self.destination.is_cram or self.file.reference):
            return
        length = self.reference.contig_lengths.get(records.contig)
        if length and length < self.file.contig_lengths[records.contig]:
            for record in np.flatnonzero(records.table[:, END] > length)[:1]:
                raise InputError(
                    f"{self.file.path}: {records.name_of(record)} reaches past the end of"
                    f" {records.contig} in the reference, which is cut short; CRAM needs the whole"
                    " contig"
                )


def command_line(name: str, inputs: Sequence[Path], **options: Any) -> list[str]:
    """For @PG. Callers leave out the threads and the outputs, which do not decide the tags."""
    words = ["phaser", name]
    for option, value in options.items():
        for one in value if isinstance(value, list | tuple) else [value]:
            if one is True:
                words.append(flag(option))
            elif one is not None and one is not False:
                words += [flag(option), str(one)]
    return [*words, *map(str, inputs)]


def report(counts: Counter[str], prefix: str = "") -> None:
    tagged, everything, origin = (f"{counts[name]:,}" for name in ("tagged", "all", "origin"))
    logger.info("%s%s of %s alignments tagged.", prefix, tagged, everything)
    if counts["origin"]:
        logger.info("HP 1 is paternal in the %s that also have po:i:1.", origin)
