"""Going through the alignment files once, for what each sample's reads show on one contig."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.data.segments import Segments
from phaser.formats.alignments.bam_kernels import OUTCOMES
from phaser.formats.alignments.crossings import crossings_of
from phaser.formats.alignments.files import OUTCOME_NAMES, Batch, Piece, ReadFilter, segments_of
from phaser.progress import Progress
from phaser.reads.alleles import AlleleReader, Weigher
from phaser.reads.asked import Entries
from phaser.reads.assembly import Observations, assemble
from phaser.scanning.sources import ReadSource
from phaser.workers import Workers

MOST_TRAINING_PIECES = 30


class PieceResult(NamedTuple):
    """Of one piece, by sample."""

    shown: list[tuple[int, Observations]]
    named: list[tuple[int, Observations]]
    outcomes: np.ndarray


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
    reach: int | None = None  # within which supplementary alignments count with their read
    # By sample: the same once more for tagging, by the reads' names, if the filter asks for that.
    named: dict[str, list[Observations]] = field(default_factory=dict)

    @classmethod
    def plan(
        cls,
        source: ReadSource,
        contig: str,
        readers: dict[str, AlleleReader],
        least_mapq: int,
        reference: Callable[[], np.ndarray],
        for_tagging: bool = False,
        reach: int | None = None,
        also_for_tagging: bool = False,
    ) -> "FileScan":
        names = sorted(source.samples & readers.keys())
        own = [readers[name] for name in names]
        positions = np.sort(np.concatenate([reader.positions for reader in own]))
        wanted = source.filter_for(
            {name: number for number, name in enumerate(names)}, least_mapq, for_tagging
        )
        starts, ends = np.concatenate([reader.spans for reader in own], axis=1)
        order = starts.argsort(kind="stable")
        wanted = replace(
            wanted,
            with_supplementary=reach is not None,
            also_for_tagging=also_for_tagging,
            spans=(starts[order], np.maximum.accumulate(ends[order])),
        )
        pieces = source.file.pieces(contig, positions, any(one.training_segments for one in own))
        return cls(source, contig, names, own, wanted, pieces, reference, reach)

    def batches(self, piece: Piece, outcomes: np.ndarray) -> Iterator[Batch]:
        windows = {number: reader.windows for number, reader in enumerate(self.readers)}
        return self.source.file.batches(
            piece, self.contig, self.wanted, windows, outcomes, self.reference
        )

    def learn(self) -> list[Weigher]:
        """Each sample's reads in each file have error rates of their own."""
        training = [Segments.empty(0, 0) for _ in self.readers]
        needed = [reader.training_segments for reader in self.readers]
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
        return [reader.weigher(own) for reader, own in zip(self.readers, training, strict=True)]

    def entries(self, batch: Batch, weigher: Weigher) -> list[Entries]:
        """What the batch shows, in each of the ways in which its sample's alleles are read."""
        reader, segments, records = (
            self.readers[batch.sample],
            batch.segments,
            (batch.data, batch.table),
        )
        parts = [Entries(segments.reads, reader.sites[segments.windows], weigher(segments))]
        if gaps := reader.gaps:
            parts.append(gaps.entries(crossings_of(*records, gaps.regions)))
        if long := reader.spelling:
            segments = segments_of(*records, long.windows, self.reference, long.longest_segment)
            parts.append(long.entries(segments))
        return parts + [reader.echoes.of(part) for part in parts if reader.echoes]

    def observe(self, piece: Piece, weighers: list[Weigher]) -> PieceResult:
        found = PieceResult([], [], np.zeros(OUTCOMES, np.int64))
        for batch in self.batches(piece, found.outcomes):
            sample, entries = batch.sample, self.entries(batch, weighers[batch.sample])
            if not batch.is_duplicates:
                found.shown.append(
                    (sample, Observations.of(batch.fragments, batch.places, entries))
                )
            if batch.names is not None:
                found.named.append((sample, Observations.of(batch.names, batch.places, entries)))
        return found


def gather_observations(
    scans: list[FileScan], workers: Workers, counts: Counter[str], progress: Progress
) -> Iterator[tuple[str, list[Observations]]]:
    """For each file and each sample in it."""
    # Learning is queued first, so a piece that waits for it never keeps it from a thread.
    weighers = [functools.cache(workers.start(scan.learn)) for scan in scans]
    tasks = [
        (scan, piece, own)
        for scan, own in zip(scans, weighers, strict=True)
        for piece in scan.pieces
    ]
    progress.expect(len(tasks))
    results = workers.map(lambda task: task[0].observe(task[1], task[2]()), tasks)
    for scan in scans:
        parts: list[list[Observations]] = [[] for _ in scan.names]
        for found, named, outcomes in itertools.islice(results, len(scan.pieces)):
            for sample, observations in found:
                parts[sample].append(observations)
            for sample, observations in named:
                scan.named.setdefault(scan.names[sample], []).append(observations)
            counts.update(dict(zip(OUTCOME_NAMES, outcomes.tolist(), strict=False)))
            progress.advance()
        yield from zip(scan.names, parts, strict=True)


def gather_reads(
    scans: list[FileScan], workers: Workers, counts: Counter[str], progress: Progress
) -> Iterator[tuple[str, ReadMatrix]]:
    """Each sample's, as soon as its last file has been read."""
    files = Counter(name for scan in scans for name in scan.names)
    matrices: dict[str, list[ReadMatrix]] = {}
    for name, parts in gather_observations(scans, workers, counts, progress):
        matrices.setdefault(name, []).append(assemble(parts, scans[0].reach))
        parts.clear()
        if len(matrices[name]) == files[name]:
            yield name, ReadMatrix.stack(matrices.pop(name))
