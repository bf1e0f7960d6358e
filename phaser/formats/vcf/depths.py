"""The depths that a VCF states, at a few of a contig's records."""

from collections.abc import Sequence

import numpy as np

from phaser.formats.vcf.contig_text import ContigText, lines_of

GLANCE = 1 << 16  # bytes of a chunk, which tell whether its records have depths


def stated_depths(contig: ContigText, records: np.ndarray, samples: Sequence[str]) -> np.ndarray:
    """[record, sample]: DP, or else the sum of AD, or else NaN."""
    columns = [9 + contig.source.samples.index(name) for name in samples]
    depths = np.full((len(records), len(columns)), np.nan)
    chunks = np.searchsorted(contig.chunk_edges, records, "right") - 1
    for number in np.unique(chunks).tolist():
        chunk = contig.shelf.get(number)
        if b":DP" not in chunk[:GLANCE] and b":AD" not in chunk[:GLANCE]:
            continue
        edges = np.append(-1, lines_of(chunk)[1])
        for row in np.flatnonzero(chunks == number).tolist():
            line = records[row] - contig.chunk_edges[number]
            fields = chunk[edges[line] + 1 : edges[line + 1]].split(b"\t")
            keys = fields[8].split(b":")
            depths[row] = [_depth(keys, fields[column]) for column in columns]
    return depths


def _depth(keys: list[bytes], call: bytes) -> float:
    tags = dict(zip(keys, call.split(b":"), strict=False))
    for key in (b"DP", b"AD"):
        counts = tags.get(key, b"").split(b",")
        if all(count.isdigit() and len(count) < 10 for count in counts):
            return sum(map(int, counts))
    return np.nan
