"""`phase --tagged-dir`: tags from the alleles that phasing has read."""

import logging
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

from phaser.data.edits import CallEdits
from phaser.formats.alignments.writers import Destination
from phaser.formats.reference import Reference
from phaser.formats.streams.atomic import make_output_folder
from phaser.formats.streams.scratch import Shelf
from phaser.reads.asked import AskedSites
from phaser.scanning.scan import FileScan
from phaser.scanning.sources import ReadSource
from phaser.tagging.assignment import tags_by_edits
from phaser.tagging.output import TaggedCopy, report
from phaser.tagging.store import TAG_BYTES_IN_MEMORY, TagStore
from phaser.workers import Workers

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class TaggedFolder:
    folder: Path
    reference: Reference | None
    command: Sequence[str]  # for @PG
    tag_supplementary: bool
    only_known_origin: bool
    level: int | None
    threads: int
    copies: dict[Path, TaggedCopy] = field(default_factory=dict)  # by input

    def prepare(self, sources: Sequence[ReadSource], cleanup: ExitStack) -> None:
        """Whatever can be refused is, before phasing begins."""
        shelf = cleanup.enter_context(closing(Shelf(TAG_BYTES_IN_MEMORY)))
        for file in (source.file for source in sources):
            destination = Destination(
                self.folder / file.path.name,
                self.reference.path if self.reference else None,
                self.level,
                write_index=True,
                threads=self.threads,
            )
            self.copies[file.path] = TaggedCopy(
                file,
                TagStore(shelf),
                destination,
                self.reference,
                self.command,
                self.tag_supplementary,
                self.only_known_origin,
            )
        make_output_folder(self.folder)

    def add(self, scan: FileScan, sample: str, asked: AskedSites, edits: CallEdits) -> None:
        """Once the sample is phased on the scan's contig."""
        tags = tags_by_edits(edits, asked, scan.named.pop(sample))
        for contig, own in tags.by_member(scan.contig):
            self.copies[scan.source.file.path].store.add(contig, own)

    def write(self, workers: Workers) -> Counter[str]:
        make_output_folder(self.folder)  # Another run may have made it, failed, and removed it.
        total = Counter[str]()
        for copy in self.copies.values():
            counts = copy.write(workers)
            report(counts, f"{copy.destination.path}: ")
            total.update(counts)
        if not total["tagged"]:
            kind = " with a known parent of origin" * self.only_known_origin
            logger.warning("%s: no read covers a call that is phased%s", self.folder, kind)
        return total
