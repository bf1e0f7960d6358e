"""Every record of a file, or of some regions, in order and in batches that threads can share."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError
from phaser.formats.alignments import record_kernels as kernels
from phaser.formats.alignments.files import AlignmentFile, CramFile, Spans, number_of
from phaser.workers import Workers

Regions = dict[str, Spans]  # by contig, in the file's order
FARTHEST = 1 << 31


def parse_regions(texts: Sequence[str], file: AlignmentFile) -> Regions:
    lengths, spans = file.contig_lengths, []
    for text in itertools.chain(*([one] if one in lengths else one.split() for one in texts)):
        parts = None if text in lengths else re.fullmatch(r"(.+):(\d[\d,]*)(?:-(\d[\d,]*)?)?", text)
        name, *edges = parts.groups() if parts else (text, None, None)
        contig = match_contig(name or "", lengths)
        if contig is None:
            raise UsageError(f"--regions {text}: {file.path} has no contig {name}")
        start, end = (int(edge.replace(",", "")[:18]) if edge else None for edge in edges)
        if end is not None and end < (start or 1):
            raise UsageError(f"--regions {text}: it ends before it starts")
        spans.append(
            (file.contig_numbers[contig], max((start or 1) - 1, 0), end or FARTHEST, contig)
        )
    if texts and not spans:
        raise UsageError("--regions: it is empty; name a region, or leave it out")
    regions = {}
    for contig, own in itertools.groupby(sorted(spans), key=lambda span: span[3]):
        starts, ends = np.array([span[1:3] for span in own]).T
        ends = np.maximum.accumulate(ends)
        apart = starts[1:] > ends[:-1]
        regions[contig] = starts[np.append(True, apart)], ends[np.append(apart, True)]
    return regions


@dataclass(frozen=True)
class Records:
    """Some of one contig; or of none, which has the number -1 and the name `*`."""

    file: AlignmentFile
    number: int
    data: np.ndarray
    count: int
    spans: Spans | None  # only records over these are wanted

    @property
    def contig(self) -> str:
        return self.file.contig_names[self.number] if self.number >= 0 else "*"

    @cached_property
    def table(self) -> np.ndarray:
        table = np.empty((self.count, kernels.COLUMNS), np.int64)
        kernels.list_records(self.data, self.file.has_many_groups, self._groups, table)
        if self.spans is None:
            return table
        (starts, ends), begins = self.spans, table[:, kernels.BEGIN]
        reached = np.searchsorted(starts, table[:, kernels.END])
        return table[reached > np.searchsorted(ends, begins, side="right")]

    @property
    def _groups(self) -> np.ndarray:
        """Decoded without tags, CRAM tells only of the read groups that its header has."""
        known = self.file.samples_of_groups if isinstance(self.file, CramFile) else ()
        return np.array([number_of(name) for name in known], np.int64)

    def name_of(self, record: int) -> str:
        start = self.table[record, kernels.START]
        return self.data[start + 36 :][:255].tobytes().split(b"\0")[0].decode(errors="replace")


def corrupt(file: AlignmentFile) -> InputError:
    return InputError(f"{file.path}: a record is corrupt or cut short; copy the file again")


def records_of(
    file: AlignmentFile, regions: Regions, workers: Workers, without_tags: bool = False
) -> Iterator[Records]:
    """The batches are the same for any number of threads. CRAM may leave out tags but RG."""
    for place in regions.items() if regions else [None]:
        parts = workers.map(
            lambda part: list(part()), file.parts(place, without_tags), 2 * workers.threads
        )
        waiting = np.zeros(0, np.uint8)
        for run in itertools.chain.from_iterable(parts):
            waiting = np.concatenate([waiting, run]) if len(waiting) else run
            while True:
                count, size, number = kernels.count_records(waiting)
                if count == 0:
                    break
                if count == kernels.CORRUPT or not -1 <= number < len(file.contig_names):
                    raise corrupt(file)
                if place and number != file.contig_numbers[place[0]]:
                    raise file.corrupt_on(place[0])
                yield Records(file, number, waiting[:size], count, place[1] if place else None)
                waiting = waiting[size:]
        if len(waiting):
            raise file.corrupt_on(place[0]) if place else corrupt(file)
