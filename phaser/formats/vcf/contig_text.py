"""A VCF taken one contig at a time."""

import functools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from phaser.data.contigs import Contig
from phaser.data.ragged import offsets_of
from phaser.data.variants import BASE_CODES, MISSING, Variants
from phaser.errors import InputError
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf import vcf_kernels
from phaser.formats.vcf.events import events_of
from phaser.formats.vcf.stream import VcfSource

IN_MEMORY_BYTES = 16 << 20
SORT_ADVICE = "sort the file with `bcftools sort`"
LINES_OF_ONE_CONTIG = re.compile(rb"([^\t\n]*)\t.*\n(?:\1\t.*\n|\n)*+")
FAULTS = {
    vcf_kernels.BAD_COLUMNS: "the record does not have the columns of the #CHROM line;"
    " the file is truncated, or the record lacks tabs",
    vcf_kernels.BAD_POSITION: "POS is not a whole number, or is far too large; correct it",
    vcf_kernels.BAD_GENOTYPE: "the GT of {sample} is not a genotype; write it like 0/1 or ./.",
    vcf_kernels.BAD_ALLELE: "the GT of {sample} names an allele that ALT lacks; correct either",
    vcf_kernels.BAD_FIELDS: "{sample} has more fields than FORMAT names; correct either",
    vcf_kernels.BAD_FORMAT: f"FORMAT names over {vcf_kernels.MAX_FIELDS} fields; remove some",
}


def lines_of(chunk: bytes) -> tuple[np.ndarray, np.ndarray]:
    """The text as an array, and the places of its line ends."""
    text = np.frombuffer(chunk, np.uint8)
    return text, np.flatnonzero(text == vcf_kernels.NEWLINE)


def key_buffer() -> np.ndarray:
    return np.empty(2 * vcf_kernels.MAX_FIELDS, np.int64)


class ContigText:
    """A contig's lines, to be gone through more than once. Long ones wait in a temporary file."""

    def __init__(
        self, source: VcfSource, name: str, first_line: int, shelf: Shelf | None = None
    ) -> None:
        self.source, self.first_line = source, first_line
        self.name: str = Contig.among(name, functools.partial(source.contigs_beside, name))
        self.shelf = shelf or Shelf(IN_MEMORY_BYTES)  # for the lines, and what waits with them
        self._shelved: list[int] = []
        self.chunk_edges = [0]  # the number of each chunk's first record, and the count of all

    def append(self, chunk: bytes, lines: int) -> None:
        self._shelved.append(self.shelf.put(chunk))
        self.chunk_edges.append(self.chunk_edges[-1] + lines)

    def chunks(self) -> Iterator[bytes]:
        return map(self.shelf.get, self._shelved)

    def lines_at(self, groups: Iterable[np.ndarray]) -> Iterator[bytes]:
        """The lines of each group of records. All should rise, so that a chunk is got once."""

        @functools.lru_cache(1)
        def chunk_of(number: int) -> tuple[bytes, np.ndarray]:
            chunk = self.shelf.get(self._shelved[number])
            return chunk, np.append(0, lines_of(chunk)[1] + 1)

        for records in groups:
            numbers, lines = np.searchsorted(self.chunk_edges, records, "right") - 1, list[bytes]()
            for number in np.unique(numbers).tolist():
                chunk, edges = chunk_of(number)
                own = records[numbers == number] - self.chunk_edges[number]
                spans = map(slice, edges[own].tolist(), edges[own + 1].tolist())
                lines += map(chunk.__getitem__, spans)
            yield b"".join(lines)

    def close(self) -> None:
        self.shelf.close()

    def variants(self, samples: list[str]) -> Variants:
        """One record a line; a blank line is a record without alleles."""
        index_of = {name: index for index, name in enumerate(self.source.samples)}
        wanted = np.array([index_of[name] for name in samples], np.int64)
        columns, order = np.unique(wanted, return_inverse=True)
        parts, line = [], self.first_line
        for chunk in self.chunks():
            parts.append(self._parse(chunk, line, columns))
            line += len(parts[-1][0])
        positions, passed, counts, lengths, bases, calls, qualities, depths, events, sizes = (
            np.concatenate(arrays) for arrays in zip(*parts, strict=True)
        )
        highest = np.maximum.accumulate(positions)
        for record in np.flatnonzero((positions < highest) & (counts > 0))[:1]:
            raise InputError(
                f"{self.source.path}, line {self.first_line + record}: not sorted:"
                f" {self.name}:{positions[record]} comes after {highest[record]}; {SORT_ADVICE}"
            )
        return Variants(
            self.name,
            highest,
            passed,
            offsets_of(counts),
            offsets_of(lengths),
            bases,
            calls.take(order, axis=1),
            qualities.take(order, axis=1),
            depths.take(order, axis=1),
            events,
            sizes,
        )

    def _parse(self, chunk: bytes, first_line: int, columns: np.ndarray) -> tuple[np.ndarray, ...]:
        text, line_ends = lines_of(chunk)
        lines = len(line_ends)
        out = vcf_kernels.Parsed(
            np.zeros(lines, np.int64),
            np.zeros(lines, bool),
            np.zeros(lines, np.int32),
            np.empty(len(text), np.int32),
            np.empty(len(text), np.uint8),
            np.full((lines, len(columns), 2), MISSING, np.int16),
            np.full((lines, len(columns), 4), np.nan, np.float32),
            np.tile(np.array([0, 0, -1], np.int16), (lines, len(columns), 1)),
            np.zeros(2, np.int64),
        )
        tabs = self.source.column_line.count(b"\t")
        fault, line, sample = vcf_kernels.parse_records(
            text, line_ends, tabs, columns, key_buffer(), out
        )
        if fault:
            name = self.source.samples[columns[sample]] if len(columns) else ""
            message = FAULTS[fault].format(sample=name)
            raise InputError(f"{self.source.path}, line {first_line + line}: {message}")
        alleles, letters = out.totals
        lengths, bases = out.allele_lengths[:alleles].copy(), BASE_CODES[out.allele_text[:letters]]
        return (
            out.positions,
            out.passed,
            out.allele_counts,
            lengths,
            bases,
            out.calls,
            out.qualities,
            out.depths,
            *events_of(chunk, line_ends, out.positions, out.allele_counts),
        )


def contig_texts(source: VcfSource, shelf: Shelf | None = None) -> Iterator[ContigText]:
    """Each has a shelf of its own, unless one is given for all."""
    current: ContigText | None = None
    seen: set[bytes] = set()
    name, line = b"", source.first_record_line
    for chunk in source.chunks():
        start = 0
        while start < len(chunk):
            if chunk[start] == vcf_kernels.NEWLINE:
                if current:
                    current.append(b"\n", 1)
                start, line = start + 1, line + 1
                continue
            if current is None or not chunk.startswith(name + b"\t", start):
                name, tab, _ = chunk[start : chunk.index(b"\n", start)].partition(b"\t")
                place, shown = f"{source.path}, line {line}", name.decode(errors="replace")
                if not tab:
                    raise InputError(f"{place}: {FAULTS[vcf_kernels.BAD_COLUMNS]}")
                if name in seen:
                    raise InputError(f"{place}: not sorted: {shown} comes again; {SORT_ADVICE}")
                if current:
                    yield current
                seen.add(name)
                current = ContigText(source, shown, line, shelf)
            last = LINES_OF_ONE_CONTIG.match(chunk, start)
            assert last is not None  # a chunk ends in a line end
            lines = chunk.count(b"\n", start, last.end())
            current.append(last[0], lines)
            start, line = last.end(), line + lines
    if current:
        yield current
