"""Where on X a male has one copy only, and which contigs come from one parent.

In birds and moths, Z and W are X and Y with the sexes exchanged.
"""

import re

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
# Also by RefSeq's and GenBank's names, and Y's unplaced pieces.
_Y = re.compile(r"Y(_.*)?|(NC_000024|NC_060948|CM000686)(\.\d+)?")
_W = re.compile(r"W(_.*)?")
_MITOCHONDRION = re.compile(r"MT|MITO|(NC_012920|NC_001807|J01415)(\.\d+)?")


def only_side(contig: str) -> int | None:
    """The one parent whom the contig comes from, or None."""
    name = bare_name(contig)
    if _MITOCHONDRION.fullmatch(name) or _W.fullmatch(name):
        return MATERNAL
    return PATERNAL if _Y.fullmatch(name) else None


def is_in_both_sexes(contig: str) -> bool:
    """Of one that comes from one parent."""
    return bool(_MITOCHONDRION.fullmatch(bare_name(contig)))


def lone_side(contig: str) -> int | None:
    """On X or Z: the parent who gives a single copy. A bare 23 is an autosome in many species."""
    return {"X": MATERNAL, "Z": PATERNAL}.get(bare_name(contig))


def as_on_x(sexes: np.ndarray, side: int) -> np.ndarray:
    """With those as male who have one copy, by its `lone_side`."""
    exchanged = np.select([sexes == Sex.MALE, sexes == Sex.FEMALE], [Sex.FEMALE, Sex.MALE], sexes)
    return sexes if side == MATERNAL else exchanged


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
