"""One row of `--findings`."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np


class Kind(StrEnum):
    """In the order in which they are listed."""

    NOT_PARENT = "not_parent"
    IDENTICAL = "identical"
    RELATIONSHIP = "relationship"
    SEX = "sex"
    READS_MISMATCH = "reads_mismatch"
    CONTAMINATION = "contamination"
    TRISOMY = "trisomy"
    MOSAIC = "mosaic"
    HETERODISOMY = "heterodisomy"
    ISODISOMY = "isodisomy"
    ISODISOMY_OR_DELETION = "isodisomy_or_deletion"
    DELETION = "deletion"
    DE_NOVO = "de_novo"
    UNRELIABLE = "unreliable"


COLUMNS: tuple[str, ...] = (
    "kind",
    "sample",
    "chromosome",
    "start",
    "end",
    "parent",
    "p_parent",
    "evidence",
)
COLUMNS += ("label", "probability", "fraction")
PARENTS = ("father", "mother")


class Finding(NamedTuple):
    kind: Kind
    sample: str
    evidence: str
    label: str  # in a geneticist's words
    contig: str | None = None
    start: int | None = None  # from 1, and both ends belong to it
    end: int | None = None
    parent: str | None = None
    p_parent: float | None = None  # that a de novo variant lies on that parent's haplotype
    warning: str | None = None
    probability: float | None = None  # that a de novo variant is one
    fraction: float | None = None  # of the reads in a contamination, and of the cells in a mosaic
    profile: np.ndarray | None = None  # as in `Imbalance`

    @property
    def is_likely_de_novo(self) -> bool:
        return (self.probability or 0) >= 0.5

    @property
    def row(self) -> tuple[object, ...]:
        def decimal(value: float | None, digits: int) -> str | None:
            return None if value is None else f"{value:.{digits}f}"

        cells = (
            *(self.kind.value, self.sample, self.contig, self.start, self.end, self.parent),
            *(decimal(self.p_parent, 4), self.evidence, self.label),
            *(decimal(self.probability, 4), decimal(self.fraction, 3)),
        )
        return tuple("." if cell is None else cell for cell in cells)


def length_text(bases: float) -> str:
    if bases >= 1e6:
        return f"{bases / 1e6:.1f} Mb"
    return f"{bases / 1e3:.0f} kb" if bases >= 1e3 else f"{bases:.0f} bp"
