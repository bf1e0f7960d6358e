"""Which haplotype of which phase set each read fits best."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phaser.data.edits import LARGEST_NAME, NONE, TAGS, CallEdits
from phaser.data.read_tags import NO_TAGS, ReadTags
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.read_phase import stated_phase
from phaser.reads.asked import AskedSites
from phaser.reads.assembly import Observations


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


@dataclass(frozen=True)
class KnownPhase:
    """One sample's phased calls on one contig."""

    asked: AskedSites  # with the first haplotype's allele first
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
        return cls(AskedSites(np.arange(len(records)), records, alleles), sets, has_origin)

    def assign(self, parts: Sequence[Observations]) -> ReadTags:
        return best_fits(parts, np.ones(len(self.sets), np.int8), self.sets, self.origin_known)


def tags_by_edits(edits: CallEdits, asked: AskedSites, parts: Sequence[Observations]) -> ReadTags:
    """From the phase that is about to be written, and what reads showed at the asked sites."""
    sets, origins = (edits.tags[:, TAGS.index(name)].astype(np.int64) for name in ("PS", "PO"))
    if not len(asked.sites) or (sets == NONE).all():
        return NO_TAGS
    rows = np.searchsorted(edits.records, asked.records).clip(max=len(sets) - 1)
    is_phased = (edits.records[rows] == asked.records) & (sets[rows] != NONE)
    straight, turned = (
        (edits.alleles[rows] == asked.alleles[:, ::step]).all(axis=1) for step in (1, -1)
    )
    signs, site_sets = np.zeros((2, asked.sites.max() + 1), np.int64)
    signs[asked.sites] = is_phased * (straight.astype(np.int64) - turned)
    site_sets[asked.sites] = sets[rows]
    return best_fits(parts, signs, site_sets, np.isin(site_sets, sets[origins == 1]))


def best_fits(
    parts: Sequence[Observations], signs: np.ndarray, sets: np.ndarray, origin_known: np.ndarray
) -> ReadTags:
    """Mates count together, and a tie gives no tag.

    All else is by site. A sign is 1 if allele 0 is on the first haplotype, and 0 without a phase.
    """
    if not sum(len(part.sites) for part in parts):
        return NO_TAGS
    names, counts, sites, weights, _ = map(np.concatenate, zip(*parts, strict=True))
    names, reads = np.unique(names, return_inverse=True)
    counted = signs[sites] != 0
    reads, sites, weights = np.repeat(reads, counts)[counted], sites[counted], weights[counted]
    keys = reads * (LARGEST_NAME + 1) + sets[sites]
    keys, firsts, pairs = np.unique(keys, return_index=True, return_inverse=True)
    agreements = np.rint(np.bincount(pairs, weights * signs[sites])).astype(np.int64)
    reads, sites = reads[firsts], sites[firsts]
    order = np.lexsort((abs(agreements), reads))
    best = order[np.diff(reads[order], append=-1) != 0]  # a read's best set comes last
    return ReadTags.of(
        names[reads[best]], agreements[best], sets[sites[best]], origin_known[sites[best]]
    )
