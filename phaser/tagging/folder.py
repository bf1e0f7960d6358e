"""`phase --tagged-dir`: tags from the alleles that phasing has read."""

import logging
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from phaser.data.read_tags import ReadTags
from phaser.formats.streams.atomic import make_output_folder
from phaser.progress import Progress
from phaser.tagging.output import TaggedCopy, report
from phaser.workers import Workers

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class TaggedFolder:
    folder: Path
    copies: dict[Path, TaggedCopy]  # by input

    def add(self, tags: Iterable[tuple[Path, str, ReadTags]]) -> None:
        for path, contig, own in tags:
            self.copies[path].store.add(contig, own)

    def write(self, workers: Workers, progress: Progress) -> Counter[str]:
        make_output_folder(self.folder)  # Another run may have made it, failed, and removed it.
        total = Counter[str]()
        for copy in self.copies.values():
            counts = copy.write(workers, progress)
            report(counts, f"{copy.destination.path}: ")
            total.update(counts)
        if not total["tagged"]:
            kind = " with a known parent of origin" * copy.only_known_origin
            logger.warning("%s: no read covers a call that is phased%s", self.folder, kind)
        return total
