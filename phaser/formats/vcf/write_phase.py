"""Writing the input VCF again, with phase."""

import functools
import itertools
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from phaser.data.edits import CallEdits
from phaser.data.fields import FIELDS, TAGS, Field
from phaser.data.outcome import NONE
from phaser.data.variants import AS_CALLED
from phaser.formats.vcf.contig_text import ContigText, key_buffer, lines_of
from phaser.formats.vcf.other_fields import (
    OTHER_PHASE_FIELDS,
    paired_fields,
    warn_of_namesakes,
)
from phaser.formats.vcf.stream import VcfSource, defined_field
from phaser.formats.vcf.vcf_kernels import Tags, packed, rewrite_records

_SHELVED = np.dtype([("record", np.int64), ("alleles", np.int16, 2), ("tags", np.int32, len(TAGS))])


class ShelvedEdits:
    """A sample's edits, waiting with the contig's lines so that many samples need no memory."""

    def __init__(self, contig: ContigText, edits: CallEdits) -> None:
        rows = np.empty(len(edits.records), _SHELVED)
        rows["record"], rows["alleles"], rows["tags"] = edits.records, edits.alleles, edits.tags
        self._contig, self._number = contig, contig.shelf.put(rows.tobytes())
        self._offsets = np.searchsorted(edits.records, contig.chunk_edges) * _SHELVED.itemsize

    def of_chunk(self, chunk: int) -> CallEdits:
        return self._part(slice(*self._offsets[chunk : chunk + 2].tolist()))

    def whole(self) -> CallEdits:
        return self._part(slice(None))

    def _part(self, part: slice) -> CallEdits:
        rows = np.frombuffer(self._contig.shelf.get(self._number, part), _SHELVED)
        return CallEdits(rows["record"], rows["alleles"], rows["tags"])


HeldEdits = CallEdits | ShelvedEdits


def shelved(contig: ContigText, edits: Mapping[str, HeldEdits]) -> dict[str, HeldEdits]:
    return {
        name: ShelvedEdits(contig, own) if isinstance(own, CallEdits) else own
        for name, own in edits.items()
    }


def header_with(source: VcfSource, fields: Collection[Field], keeps_old_values: bool) -> bytes:
    """The header, defining the tags. An old definition stands if calls still depend on it."""
    warn_of_namesakes(source, [*map(str.encode, TAGS), *OTHER_PHASE_FIELDS])
    lines, defined, tags = [], set(), [field.name for field in fields]
    for line in source.meta:
        tag = (defined_field(line) or b"").decode()
        if tag in tags and keeps_old_values:
            defined.add(tag)
        if tag not in tags or keeps_old_values:
            lines.append(line)
    lines += [
        f"##FORMAT=<ID={field.name},Number=1,Type={'String' if field.words else 'Integer'},"
        f'Description="{field.description}">'.encode()
        for field in fields
        if field.name not in defined
    ]
    return b"\n".join([*lines, source.column_line, b""])


def edited_chunks(contig: ContigText, edits: Mapping[str, HeldEdits]) -> Iterator[bytes]:
    """The contig's records; the samples in `edits` lose their old phase and get the new."""
    if not edits:
        yield from contig.chunks()
        return
    columns = [index for index, name in enumerate(contig.source.samples) if name in edits]
    spans = itertools.pairwise(contig.chunk_edges)
    for number, (chunk, (first, end)) in enumerate(zip(contig.chunks(), spans, strict=True)):
        table = np.full((end - first, len(columns), 2 + len(TAGS)), NONE, np.int32)
        table[:, :, :2] = AS_CALLED
        for place, column in enumerate(columns):
            own = edits[contig.source.samples[column]]
            calls = own.between(first, end) if isinstance(own, CallEdits) else own.of_chunk(number)
            table[calls.records - first, place] = np.hstack([calls.alleles, calls.tags])
        yield from _rewritten(chunk, np.array(columns), table, _tags(contig.source))


@functools.lru_cache(16)
def _tags(source: VcfSource) -> Tags:
    names = [*TAGS, *(name.decode() for name in OTHER_PHASE_FIELDS)]
    most = max(len(field.words) for field in FIELDS)
    words = np.array([[*one.words, *[""] * (most - len(one.words))] for one in FIELDS], "S")
    return Tags(
        np.array([packed(name) for name in names]),
        np.isin(names, [field.name for field in FIELDS if field.lasts]),
        words.view(np.uint8).reshape(len(FIELDS), most, -1),
        np.array([packed(one.decode()) for one in paired_fields(source) if len(one) < 8], np.int64),
    )


def _rewritten(chunk: bytes, columns: np.ndarray, table: np.ndarray, tags: Tags) -> Iterator[bytes]:
    text, line_ends = lines_of(chunk)
    line, out = 0, np.empty(2 * len(text) + 4096, np.uint8)
    while line < len(line_ends):
        size, line = rewrite_records(text, line_ends, columns, table, tags, key_buffer(), line, out)
        if size:
            yield out[:size].tobytes()
        else:
            out = np.empty(2 * len(out), np.uint8)
