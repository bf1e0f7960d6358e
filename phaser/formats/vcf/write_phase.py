"""Writing the input VCF again, with phase."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from phaser.data.edits import NONE, TAGS, CallEdits
from phaser.data.variants import AS_CALLED
from phaser.formats.vcf.contig_text import ContigText, key_buffer, lines_of
from phaser.formats.vcf.stream import VcfSource
from phaser.formats.vcf.vcf_kernels import packed, rewrite_records

DESCRIPTIONS = {
    "PS": "Phase set: the position of its first call",
    "PQ": "Phred probability that the phase relative to the previous call of the set is wrong",
    "PO": "1 if the parent of origin is known in this phase set: GT is paternal|maternal",
    "DNV": "1 if the sample has an allele that neither parent has: a candidate de novo variant",
    "IMP": "1 if the genotype was missing and is imputed from the family",
}
# Old values of all but the last would describe a phasing that is gone. IMP stays true.
WRITTEN_TAGS = (*TAGS[:-1], "HP", TAGS[-1])
TAG_COLUMNS = [2 + WRITTEN_TAGS.index(tag) for tag in TAGS]
MOST_BYTES_A_CALL = 64


def header_with(source: VcfSource, tags: Collection[str], keeps_old_values: bool) -> bytes:
    """The header, defining the tags. An old definition stands if calls still depend on it."""
    lines, defined = [], set()
    for line in source.meta:
        match = re.match(rb"##FORMAT=<(?:.*?,)??ID=(\w+)[,>]", line)
        tag = match[1].decode() if match else ""
        if tag in tags and keeps_old_values:
            defined.add(tag)
        if tag not in tags or keeps_old_values:
            lines.append(line)
    lines += [
        f'##FORMAT=<ID={tag},Number=1,Type=Integer,Description="{DESCRIPTIONS[tag]}">'.encode()
        for tag in tags
        if tag not in defined
    ]
    return b"\n".join([*lines, source.column_line, b""])


def edited_chunks(contig: ContigText, edits: dict[str, CallEdits]) -> Iterator[bytes]:
    """The contig's records; the samples in `edits` lose their old phase and get the new."""
    if not edits:
        yield from contig.chunks()
        return
    columns = [index for index, name in enumerate(contig.source.samples) if name in edits]
    tags = np.array([packed(tag) for tag in WRITTEN_TAGS])
    first = 0
    for chunk in contig.chunks():
        text, line_ends = lines_of(chunk)
        table = np.full((len(line_ends), len(columns), 2 + len(tags)), NONE, np.int32)
        table[:, :, :2] = AS_CALLED
        for place, column in enumerate(columns):
            calls = edits[contig.source.samples[column]]
            inside = slice(*np.searchsorted(calls.records, [first, first + len(line_ends)]))
            lines = calls.records[inside] - first
            table[lines, place, :2] = calls.alleles[inside]
            table[lines[:, None], place, TAG_COLUMNS] = calls.tags[inside]
        # Each field that a call leaves out at its end may have to be written as a dot.
        padding = 2 * chunk.count(b":") * len(columns)
        room = len(text) + padding + MOST_BYTES_A_CALL * len(line_ends) * (len(columns) + 1)
        out = np.empty(room, np.uint8)
        size = rewrite_records(
            text, line_ends, np.array(columns), table, tags, len(tags) - 1, key_buffer(), out
        )
        yield out[:size].tobytes()
        first += len(line_ends)
