"""Copying alignments, with haplotype tags."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pysam

from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError
from phaser.formats.alignments.files import AlignmentFile
from phaser.formats.reference import Reference
from phaser.formats.streams.atomic import DASH, atomic_path
from phaser.formats.streams.htslib import alignment_writer

Region = tuple[str, int, int]
TAGS = ("HP", "PS", "PC", "po")


class Haplotag(NamedTuple):
    haplotype: int
    phase_set: int
    confidence: int  # the phred likelihood ratio to the other haplotype
    origin_known: bool


def parse_regions(texts: Sequence[str], file: AlignmentFile) -> list[Region]:
    """In the file's order, half-open, from 0."""
    lengths, regions = file.contig_lengths, []
    for text in texts:
        parts = None if text in lengths else re.fullmatch(r"(.+):(\d[\d,]*)(?:-(\d[\d,]*)?)?", text)
        name, *edges = parts.groups() if parts else (text, None, None)
        contig = match_contig(name or "", lengths)
        if contig is None:
            raise UsageError(f"--regions {text}: {file.path} has no contig {name}")
        start, end = (int(edge.replace(",", "")) if edge else None for edge in edges)
        if start and end is not None and end < start:
            raise UsageError(f"--regions {text}: it ends before it starts")
        regions.append((contig, max((start or 1) - 1, 0), end or lengths[contig]))
    return sorted(regions, key=lambda region: (list(lengths).index(region[0]), region[1:]))


def alignments_in(
    file: pysam.AlignmentFile, regions: list[Region]
) -> Iterator[pysam.AlignedSegment]:
    """Each once, in order; without regions all, the unmapped too."""
    if not regions:
        yield from file.fetch(until_eof=True)
    for contig, own in itertools.groupby(regions, key=lambda region: region[0]):
        done = 0
        for _, start, end in own:
            yield from (
                one for one in file.fetch(contig, start, end) if one.reference_start >= done
            )
            done = max(done, end)


@contextmanager
def copier(
    source: AlignmentFile,
    output: Path | None,
    reference: Reference | None,
    regions: list[Region],
    threads: int,
) -> Iterator[tuple[Iterator[pysam.AlignedSegment], Callable[..., None]]]:
    """The alignments to go through, and a function that writes one with its Haplotag or None."""
    output = output or DASH
    mode = {".cram": "wc", ".sam": "w"}.get(output.suffix.lower(), "wb")
    if mode == "wc" and reference is None:
        raise UsageError(f"-o {output}: CRAM is written against a reference; give it with -r")
    settings: dict[str, Any] = {"threads": threads}
    if mode == "wc" and reference:
        settings["reference_filename"] = str(reference.path.absolute())

    # htslib would decode or store what lies past the end of a cut reference as N, and say nothing.
    cut_lengths = {}
    if reference and (mode == "wc" or source.reference):
        cut_lengths = {
            name: length
            for name, length in reference.contig_lengths.items()
            if length < source.contig_lengths.get(name, 0)
        }

    def checked(file: pysam.AlignmentFile) -> Iterator[pysam.AlignedSegment]:
        with source.reading():
            for alignment in alignments_in(file, regions):
                length = cut_lengths.get(alignment.reference_name or "") if cut_lengths else None
                if length and (alignment.reference_end or 0) > length:
                    raise InputError(
                        f"{source.path}: {alignment.query_name} reaches past the end of"
                        f" {alignment.reference_name} in the reference, which is cut short; CRAM"
                        " needs the whole contig"
                    )
                yield alignment

    def write(alignment: pysam.AlignedSegment, tag: Haplotag | None) -> None:
        for name, value in zip(
            TAGS, [*tag[:3], tag.origin_known or None] if tag else [None] * 4, strict=True
        ):
            alignment.set_tag(name, None if value is None else int(value))
        out.write(alignment)

    shown_as = "stdout" if output == DASH else output
    with (
        atomic_path(output) as target,
        source.opened(threads) as file,
        alignment_writer(target, shown_as, mode, file, **settings) as out,
    ):
        yield checked(file), write
