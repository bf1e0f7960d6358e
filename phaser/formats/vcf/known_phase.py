"""The phase that a VCF states for one sample's calls, record by record."""

import re
from typing import NamedTuple

import numpy as np

from phaser.data.fields import LARGEST_NAME
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.read_phase import stated_phase


def set_numbers(first_positions: dict[bytes, int]) -> np.ndarray:
    """PS where it is a number that BAM can hold; else the first free one from the set's start."""
    numbers = {
        name: int(name)
        for name in first_positions
        if re.fullmatch(rb"0|[1-9][0-9]{0,9}", name) and int(name) <= LARGEST_NAME
    }
    taken = set(numbers.values())
    for name, number in first_positions.items():
        if name not in numbers:
            while number % LARGEST_NAME in taken:
                number += 1
            numbers[name] = number % LARGEST_NAME
            taken.add(numbers[name])
    return np.array([numbers[name] for name in first_positions], np.int64)


class KnownPhase(NamedTuple):
    """One sample's phased calls on one contig."""

    records: np.ndarray
    alleles: np.ndarray  # [call, 2], the first haplotype's first
    sets: np.ndarray  # [call]: PS, or the position of the set's first call if PS is no number
    origin_known: np.ndarray

    @classmethod
    def read(cls, text: ContigText, sample: str, calls: np.ndarray) -> "KnownPhase":
        """`calls[record]` are the sample's alleles."""
        column = 9 + text.source.samples.index(sample)
        is_het = ((calls >= 0).all(axis=1) & (calls[:, 0] != calls[:, 1])).tolist()
        rows, indices, first_positions = [], dict[bytes, int](), dict[bytes, int]()
        lines = (line for chunk in text.chunks() for line in chunk.split(b"\n")[:-1])
        for record, line in enumerate(lines):
            if not is_het[record]:
                continue
            fields = line.split(b"\t", column + 1)
            tags = dict(zip(fields[8].split(b":"), fields[column].split(b":"), strict=False))
            name, backwards = stated_phase(tags)
            if name is not None:
                first_positions.setdefault(name, int(fields[1]))
                index = indices.setdefault(name, len(indices))
                rows.append((record, backwards, index, tags.get(b"PO") == b"1"))
        records, turned, sets, origin_known = np.array(rows, np.int64).reshape(-1, 4).T
        sets = set_numbers(first_positions)[sets]
        alleles = np.where(turned[:, None], calls[records, ::-1], calls[records])
        has_origin = np.isin(sets, sets[origin_known > 0])  # a doubtful call of such a set lacks PO
        return cls(records, alleles, sets, has_origin)
