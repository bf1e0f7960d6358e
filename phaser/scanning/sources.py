"""Which reads belong to which sample."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError, some_of
from phaser.formats.alignments.files import AlignmentFile, open_alignments

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class ReadSource:
    file: AlignmentFile
    samples_of_groups: dict[str, str]  # empty if all reads are the default sample's
    default_sample: str | None

    @property
    def samples(self) -> set[str]:
        return {*self.samples_of_groups.values(), *filter(None, [self.default_sample])}


def sources_on(
    sources: Sequence[ReadSource], contig: str, samples: set[str]
) -> list[tuple[ReadSource, str]]:
    """The files that may have the samples' reads there, with their own name for the contig."""
    named = ((source, match_contig(contig, source.file.contig_lengths)) for source in sources)
    return [(source, name) for source, name in named if name and source.samples & samples]


def sample_by_file_name(path: Path, samples: Sequence[str]) -> str | None:
    pattern = "(?<![A-Za-z0-9]){}(?![A-Za-z0-9])"
    found = [name for name in samples if re.search(pattern.format(re.escape(name)), path.stem)]
    return found[0] if len(found) == 1 else None


def source_of(file: AlignmentFile, samples: Sequence[str], candidates: Sequence[str]) -> ReadSource:
    named = {group: name for group, name in file.samples_of_groups.items() if name}
    names = set(named.values())
    if len(names) > 1:
        return ReadSource(file, named, None)
    if names:
        return ReadSource(file, {}, names.pop())
    sample = samples[0] if len(samples) == 1 else sample_by_file_name(file.path, samples)
    if sample is None and len(candidates) == 1:
        sample = candidates[0]
    if sample is None:
        raise InputError(
            f"{file.path}: no read group names a sample; add one (`samtools addreplacerg -r ID:1"
            " -r SM:NAME`), or put the sample's name into the file's name"
        )
    if len(samples) > 1:
        logger.warning("%s: no read group names a sample; taking it for %s", file.path, sample)
    return ReadSource(file, {}, sample)


def open_sources(
    paths: Sequence[Path],
    reference: Path | None,
    samples: Sequence[str],
    candidates: Sequence[str],
    ignore_read_groups: bool,
) -> list[ReadSource]:
    """`samples` are the VCF's, and `candidates` those of them whose reads would be used."""
    if ignore_read_groups and len(candidates) != 1:
        raise UsageError(
            "--ignore-read-groups gives all reads to one sample; name it with --sample"
        )
    distinct = {path.resolve(): path for path in paths}.values()
    files = [open_alignments(path, reference) for path in distinct]
    for file in files:
        if not file.contig_lengths:
            logger.warning("%s: its reads are not aligned, so they show no alleles", file.path)
    if ignore_read_groups:
        return [ReadSource(file, {}, candidates[0]) for file in files]
    sources = [source_of(file, samples, candidates) for file in files]
    known = set(samples)
    if sources and not any(source.samples & known for source in sources):
        raise InputError(
            f"{sources[0].file.path}: its reads belong to {some_of(sorted(sources[0].samples))},"
            f" but the VCF has {some_of(samples)}; make the names agree, or use"
            " --ignore-read-groups"
        )
    for source in sources:
        if strangers := sorted(source.samples - known):
            logger.warning(
                "%s: the reads of %s are not used: the VCF has no such sample",
                source.file.path,
                some_of(strangers),
            )
    return sources
