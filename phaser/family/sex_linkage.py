"""Where on X a male has one copy only, and which contigs come from one parent."""

import re
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import bare_name
from phaser.data.variants import NO_ALLELE
from phaser.family.lineage import MATERNAL, PATERNAL
from phaser.family.pedigree import Sex

# The length of X names the build: the last base of PAR1, and the first of PAR2.
PSEUDOAUTOSOMAL_BORDERS = {
    155_270_560: (2_699_520, 154_931_044),  # GRCh37
    156_040_895: (2_781_479, 155_701_383),  # GRCh38
    154_259_566: (2_394_410, 153_925_835),  # T2T-CHM13 v2
}
# Over half of a woman's variants on X are heterozygous; callers give a man a few percent.
MOST_HETEROZYGOUS_IN_MALE, LEAST_HETEROZYGOUS_IN_FEMALE = 0.25, 0.1
LEAST_HETEROZYGOUS, LEAST_VARIANTS = 20, 40  # to say anything
# Also by RefSeq's and GenBank's names, and Y's unplaced pieces.
_Y = re.compile(r"Y(_.*)?|(NC_000024|NC_060948|CM000686)(\.\d+)?")
_MITOCHONDRION = re.compile(r"MT|MITO|(NC_012920|NC_001807|J01415)(\.\d+)?")


def only_side(contig: str) -> int | None:
    """The one parent whom the contig comes from, or None."""
    name = bare_name(contig)
    return PATERNAL if _Y.fullmatch(name) else MATERNAL if _MITOCHONDRION.fullmatch(name) else None


class XCalls(NamedTuple):
    """One person's variants on X, outside the pseudoautosomal regions where those are known."""

    person: int
    sex: int
    variants: int
    heterozygous: int
    start: int
    end: int
    is_build_known: bool

    @property
    def shows_one(self) -> bool:
        is_few = self.heterozygous < LEAST_HETEROZYGOUS_IN_FEMALE * self.variants
        return is_few and self.variants >= LEAST_VARIANTS

    @property
    def is_woman_with_one(self) -> bool:
        return self.sex == Sex.FEMALE and self.shows_one

    @property
    def is_man_with_two(self) -> bool:
        least = max(LEAST_HETEROZYGOUS, MOST_HETEROZYGOUS_IN_MALE * self.variants)
        # In an unknown build, a short piece of X may be pseudoautosomal.
        is_outside = self.is_build_known or self.end - self.start > 10_000_000
        return self.sex == Sex.MALE and self.heterozygous >= least and is_outside


def x_calls_of(
    positions: np.ndarray, calls: np.ndarray, sexes: np.ndarray, length: int | None
) -> list[XCalls]:
    """For each person with a variant, from the calls [record, person, 2] of a family on X."""
    first, last = PSEUDOAUTOSOMAL_BORDERS.get(length or 0, (0, np.inf))
    found = []
    for person, sex in enumerate(sexes.tolist()):
        own = calls[:, person]
        varies = (own > 0).any(axis=1) & (first < positions) & (positions < last)
        if varies.any():
            mixed = varies & (own >= 0).all(axis=1) & (own[:, 0] != own[:, 1])
            start, end = positions[varies][[0, -1]].tolist()
            counts = int(varies.sum()), int(mixed.sum())
            found.append(XCalls(person, sex, *counts, start, end, first > 0))
    return found


def with_shown_sexes(sexes: np.ndarray, x_calls: list[XCalls]) -> np.ndarray:
    """Someone of unknown sex who is hardly ever heterozygous is male, however it is written."""
    sexes = sexes.copy()
    sexes[[one.person for one in x_calls if one.sex == Sex.UNKNOWN and one.shows_one]] = Sex.MALE
    return sexes


def single_copies(
    positions: np.ndarray, calls: np.ndarray, sexes: np.ndarray, length: int | None
) -> np.ndarray:
    """bool [record, person] for the calls [record, person, 2] of a family on X."""
    haploid_calls = (calls[:, :, 0] >= 0) & (calls[:, :, 1] == NO_ALLELE)
    males = (sexes == Sex.MALE) | ((sexes == Sex.UNKNOWN) & haploid_calls.any(axis=0))
    if length in PSEUDOAUTOSOMAL_BORDERS:
        first, last = PSEUDOAUTOSOMAL_BORDERS[length]
        outside = (first < positions) & (positions < last)
    else:
        # Where no male is heterozygous, one copy explains the calls whether or not there are two.
        heterozygous = (calls >= 0).all(axis=2) & (calls[:, :, 0] != calls[:, :, 1])
        outside = ~(heterozygous & males).any(axis=1)
    return males & (haploid_calls | outside[:, None])
