"""Going through the alignment files once, for what each sample's reads show on one contig."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.segments import Segments
from phaser.formats.alignments.bam_kernels import NOT_WANTED, OUTCOMES, UNASSIGNED
from phaser.formats.alignments.crossings import crossings_of
from phaser.formats.alignments.files import OUTCOME_NAMES, Batch, Piece, ReadFilter, segments_of
from phaser.parameters import Parameters
from phaser.progress import Progress
from phaser.reads.alleles import AlleleReader, Weigher
from phaser.reads.asked import Entries
from phaser.reads.assembly import Observations
from phaser.reads.error_model import no_errors
from phaser.reads.realign_kernels import ErrorCounts
from phaser.scanning.sources import ReadSource
from phaser.workers import Workers

MOST_TRAINING_PIECES = 30

ReadSet = tuple[Path, str]  # one sample's reads in one file


class Scanned(NamedTuple):
    """What one file or one piece of it showed, by the sample's number."""

    shown: list[list[Observations]]
    named: list[list[Observations]]  # the same for tagging, if the filter asks for that too
    errors: list[ErrorCounts]
    counts: Counter[str]


@dataclass(frozen=True)
class FileScan:
    """One file's part in it. Samples go by their number in `names`."""

    source: ReadSource
    contig: str
    names: list[str]
    readers: list[AlleleReader]
    wanted: ReadFilter
    pieces: list[Piece]
    reference: Callable[[], np.ndarray]  # called only if a read has `=` for a base

    @classmethod
    def plan(
        cls,
        source: ReadSource,
        contig: str,
        readers: dict[str, AlleleReader],
        wanted: ReadFilter,
        reference: Callable[[], np.ndarray],
    ) -> "FileScan":
        """The filter's samples and spans are filled in here."""
        names = sorted(source.samples & readers.keys())
        own = [readers[name] for name in names]
        positions = np.sort(np.concatenate([reader.positions for reader in own]))
        numbers = {name: number for number, name in enumerate(names)}
        starts, ends = np.concatenate([reader.spans for reader in own], axis=1)
        order = starts.argsort(kind="stable")
        wanted = replace(
            wanted,
            samples_of_groups={
                group: numbers.get(name, NOT_WANTED)
                for group, name in source.samples_of_groups.items()
            },
            default_sample=numbers[source.default_sample] if source.default_sample else UNASSIGNED,
            spans=(starts[order], np.maximum.accumulate(ends[order])),
        )
        pieces = source.file.pieces(contig, positions, any(one.learns for one in own))
        return cls(source, contig, names, own, wanted, pieces, reference)

    def batches(self, piece: Piece, outcomes: np.ndarray) -> Iterator[Batch]:
        windows = {number: reader.windows for number, reader in enumerate(self.readers)}
        return self.source.file.batches(
            piece, self.contig, self.wanted, windows, outcomes, self.reference
        )

    def learn(
        self, priors: Mapping[ReadSet, ErrorCounts], params: Parameters
    ) -> list[tuple[Weigher, ErrorCounts]]:
        """Each sample's reads in each file have error rates of their own."""
        training = [Segments.empty(0, 0) for _ in self.readers]
        needed = [params.training_segments * reader.learns for reader in self.readers]
        unused = np.zeros(OUTCOMES, np.int64)
        pieces = self.pieces[: MOST_TRAINING_PIECES if any(needed) else 0]
        for batch in itertools.chain.from_iterable(self.batches(piece, unused) for piece in pieces):
            if batch.is_duplicates:
                continue
            more = batch.segments.head(needed[batch.sample])
            training[batch.sample] = training[batch.sample].followed_by(more)
            needed[batch.sample] -= len(more.reads)
            if not any(needed):
                break
        return [
            reader.weigher(own, priors.get((self.source.file.path, name), no_errors()), params)
            for name, reader, own in zip(self.names, self.readers, training, strict=True)
        ]

    def entries(self, batch: Batch, weigher: Weigher) -> list[Entries]:
        """What the batch shows, in each of the ways in which its sample's alleles are read."""
        reader, segments = self.readers[batch.sample], batch.segments
        records = batch.data, batch.table
        parts = [Entries(segments.reads, reader.sites[segments.windows], weigher(segments))]
        if gaps := reader.gaps:
            parts.append(gaps.entries(crossings_of(*records, gaps.regions)))
        if long := reader.spelling:
            segments = segments_of(*records, long.windows, self.reference, long.longest_segment)
            parts.append(long.entries(segments))
        return parts + [reader.echoes.of(part) for part in parts if reader.echoes]

    def nothing_shown(self, errors: list[ErrorCounts]) -> Scanned:
        return Scanned([[] for _ in self.names], [[] for _ in self.names], errors, Counter())

    def observe(self, piece: Piece, learned: list[tuple[Weigher, ErrorCounts]]) -> Scanned:
        found, outcomes = self.nothing_shown([]), np.zeros(OUTCOMES, np.int64)
        for batch in self.batches(piece, outcomes):
            sample, entries = batch.sample, self.entries(batch, learned[batch.sample][0])
            if not batch.is_duplicates:
                found.shown[sample].append(Observations.of(batch.fragments, batch.places, entries))
            if batch.names is not None:
                found.named[sample].append(Observations.of(batch.names, batch.places, entries))
        found.counts.update(dict(zip(OUTCOME_NAMES, outcomes.tolist(), strict=False)))
        return found


def run_scans(
    scans: list[FileScan],
    priors: Mapping[ReadSet, ErrorCounts],
    params: Parameters,
    workers: Workers,
    progress: Progress,
) -> Iterator[Scanned]:
    # Learning is queued first, so a piece that waits for it never keeps it from a thread.
    learned = [
        functools.cache(workers.start(functools.partial(scan.learn, priors, params)))
        for scan in scans
    ]
    pairs = list(zip(scans, learned, strict=True))
    tasks = [(scan, piece, own) for scan, own in pairs for piece in scan.pieces]
    progress.expect(len(tasks))
    results = workers.map(lambda task: task[0].observe(task[1], task[2]()), tasks)
    for scan, own in pairs:
        found = scan.nothing_shown([counts for _, counts in own()])
        for more in itertools.islice(results, len(scan.pieces)):
            for sample in range(len(scan.names)):
                found.shown[sample] += more.shown[sample]
                found.named[sample] += more.named[sample]
            found.counts.update(more.counts)
            progress.advance()
        yield found
