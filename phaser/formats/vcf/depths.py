"""The depths that a VCF states, at a few of a contig's records."""

from collections.abc import Sequence

import numpy as np

from phaser.formats.vcf.contig_text import ContigText


def stated_depths(contig: ContigText, records: np.ndarray, samples: Sequence[str]) -> np.ndarray:
    """[record, sample]: DP, or else the sum of AD, or else NaN."""
    columns = [9 + contig.source.samples.index(name) for name in samples]
    depths = np.full((len(records), len(columns)), np.nan)
    [lines] = contig.lines_at([records])
    if b":DP" in lines or b":AD" in lines:
        for row, line in enumerate(lines[:-1].split(b"\n")):
            fields = line.split(b"\t")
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
