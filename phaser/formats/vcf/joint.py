"""Several VCFs of the same people, read as if they were one, and written apart again."""

import copy
import heapq
import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import cached_property
from operator import itemgetter
from pathlib import Path

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.edits import CallEdits
from phaser.errors import InputError, some_of
from phaser.formats.streams.output import Writer
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf.contig_text import IN_MEMORY_BYTES, ContigText, contig_texts
from phaser.formats.vcf.repeated import ABSENT, Record, without_repeats
from phaser.formats.vcf.stream import CHUNK_BYTES, VcfSource
from phaser.formats.vcf.write_phase import HeldEdits, ShelvedEdits, edited_chunks, shelved


class JointVcf:
    """The first file is read as it comes. The others wait on a shelf, so their order is free."""

    def __init__(
        self, paths: Sequence[Path], cleanup: ExitStack, only_passed: bool = False
    ) -> None:
        self.files = [cleanup.enter_context(VcfSource(path)) for path in paths]
        self.only_passed = only_passed
        self.shelf = cleanup.enter_context(closing(Shelf(IN_MEMORY_BYTES)))
        self.source = _joint_source(self.files)
        self.waiting = {
            number: {str(text.name): text for text in contig_texts(file, self.shelf)}
            for number, file in list(enumerate(self.files))[1:]
        }

    def contigs(self) -> Iterator["JointContig"]:
        left = {number: dict(texts) for number, texts in self.waiting.items()}
        names = {number: {text.name for text in texts.values()} for number, texts in left.items()}

        def with_others(number: int, text: ContigText) -> JointContig:
            parts = {number: text}
            for other, texts in left.items():
                if (
                    other > number
                    and (name := match_contig(text.name, names[other]) or "") in texts
                ):
                    parts[other] = texts.pop(name)
            return JointContig(self, parts)

        for text in contig_texts(self.files[0]):
            yield with_others(0, text)
        for number, texts in left.items():
            for text in texts.values():
                yield with_others(number, text)


def _joint_source(files: list[VcfSource]) -> VcfSource:
    """The first file's header, with everyone's samples."""
    first, *others = files
    if not others:
        return first
    for file in others:
        if not set(file.samples) & set(first.samples):
            raise InputError(
                f"{file.path}: it has {some_of(file.samples) or 'no samples'}, and {first.path} has"
                f" {some_of(first.samples) or 'none'}; --also-vcf takes calls of the same people,"
                " so make the names agree (bcftools reheader -s)"
            )
    joint = copy.copy(first)
    joint.path = Path(" + ".join(str(file.path) for file in files))
    joint.samples = list(dict.fromkeys(name for file in files for name in file.samples))
    added = (name.encode(errors="surrogateescape") for name in joint.samples[len(first.samples) :])
    joint.column_line = b"\t".join([first.column_line, *added])
    return joint


class JointContig:
    """One contig's records in each file that has any, by the file's number."""

    def __init__(self, vcf: JointVcf, parts: dict[int, ContigText]) -> None:
        self.vcf, self.parts = vcf, parts
        self.name = parts[min(parts)].name
        # For each file: [record] -> its number in `text`; and the records of repeated variants.
        self._places: dict[int, np.ndarray] = {}
        self._repeats: dict[int, list[Record]] = defaultdict(list)

    @cached_property
    def text(self) -> ContigText:
        """All records by position, with all samples, and each variant once."""
        if len(self.vcf.files) == 1:
            return self.parts[0]
        text = ContigText(self.vcf.source, self.name, 1)
        text.name = self.name
        lines, size = [], 0
        for line in self._merged_lines():
            lines.append(line)
            size += len(line)
            if size >= CHUNK_BYTES:
                text.append(b"\n".join([*lines, b""]), len(lines))
                lines, size = [], 0
        if lines:
            text.append(b"\n".join([*lines, b""]), len(lines))
        return text

    @property
    def repeated_records(self) -> int:
        return sum(one.stand_in is not one for own in self._repeats.values() for one in own)

    def close(self) -> None:
        for text in (self.parts.get(0), self.__dict__.get("text")):
            if text:
                text.close()

    def _lines_of(self, file: int) -> Iterator[tuple[int, int, int, bytes]]:
        """Each with its position, file and number."""
        part = self.parts[file]
        own, everyone = part.source.samples, self.vcf.source.samples
        # Checked here, a fault is reported with its own file and line.
        for start in range(0, len(own), 64):
            positions = part.variants(own[start : start + 64]).positions
        column_of = {name: column for column, name in enumerate(own, start=9)}
        pick = itemgetter(*range(9), *(column_of.get(name, -1) for name in everyone))
        lines = (line for chunk in part.chunks() for line in chunk[:-1].split(b"\n"))
        for number, (position, line) in enumerate(zip(positions.tolist(), lines, strict=True)):
            if line and (own != everyone or line.endswith(b"\t")):
                fields = line.split(b"\t")
                line = b"\t".join(pick([*fields, ABSENT if fields[8][:2] == b"GT" else b"."]))
            if line:
                yield position, file, number, line

    def _merged_lines(self) -> Iterator[bytes]:
        places = {file: [-1] * part.chunk_edges[-1] for file, part in self.parts.items()}
        count = itertools.count()
        merged = heapq.merge(*map(self._lines_of, self.parts))
        for _, group in itertools.groupby(merged, itemgetter(0)):
            rows = list(group)
            if rows[0][1] == rows[-1][1]:
                for _, file, number, line in rows:
                    places[file][number] = next(count)
                    yield line
                continue
            records = [Record(*row[1:]) for row in rows]
            for record in without_repeats(records, self.vcf.only_passed):
                places[record.file][record.number] = next(count)
                yield record.line
            for record in records:
                if other := record.stand_in:
                    places[record.file][record.number] = places[other.file][other.number]
                    self._repeats[record.file].append(record)
        self._places = {file: np.array(own, np.int64) for file, own in places.items()}

    def edits_in(self, file: int, edits: Mapping[str, HeldEdits]) -> Mapping[str, HeldEdits]:
        """The part of the edits of `text` that falls to one file."""
        if len(self.vcf.files) == 1:
            return edits
        part, own = self.parts[file], dict[str, HeldEdits]()
        for sample, name in enumerate(self.vcf.source.samples):
            if name in edits and name in part.source.samples:
                joint = edits[name]
                if isinstance(joint, ShelvedEdits):
                    own |= shelved(part, {name: self._own_edits(file, sample, joint.whole())})
                else:
                    own[name] = self._own_edits(file, sample, joint)
        return own

    def _own_edits(self, file: int, sample: int, edits: CallEdits) -> CallEdits:
        rows = np.full(self.text.chunk_edges[-1] + 1, -1)  # The last is for blank lines.
        rows[edits.records] = np.arange(len(edits.records))
        rows, alleles = rows[self._places[file]], edits.alleles.copy()
        for record in self._repeats[file]:
            if (row := rows[record.number]) < 0:
                continue
            joint = edits.alleles[row].tolist()
            alleles[row] = [record.own_alleles[one] if one >= 0 else one for one in joint]
            if sample in record.overruled or -1 in alleles[row]:
                rows[record.number] = -1
        records = np.flatnonzero(rows >= 0)
        return CallEdits(records, alleles[rows[records]], edits.tags[rows[records]])


class JointWriter:
    """Writes each file's records to its own output, in its own order."""

    def __init__(self, vcf: JointVcf, writers: Sequence[Writer]) -> None:
        self._vcf, self._writers = vcf, writers
        self._shelved: dict[ContigText, Collection[int]] = {}

    def write(self, contig: JointContig, edits: Mapping[str, HeldEdits]) -> None:
        for file, part in contig.parts.items():
            chunks = edited_chunks(part, contig.edits_in(file, edits))
            if file:
                self._shelved[part] = [self._vcf.shelf.put(chunk) for chunk in chunks]
            else:
                for chunk in chunks:
                    self._writers[0].write(chunk)

    def finish(self) -> None:
        for file, texts in self._vcf.waiting.items():
            for part in texts.values():
                for number in self._shelved.get(part, ()):
                    self._writers[file].write(self._vcf.shelf.get(number))
