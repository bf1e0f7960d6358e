"""One row of `--findings`."""

from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """In the order in which they are listed."""

    NOT_PARENT = "not_parent"
    IDENTICAL = "identical"
    SEX = "sex"
    READS_MISMATCH = "reads_mismatch"
    HETERODISOMY = "heterodisomy"
    ISODISOMY = "isodisomy"
    ISODISOMY_OR_DELETION = "isodisomy_or_deletion"
    DELETION = "deletion"
    DE_NOVO = "de_novo"
    UNRELIABLE = "unreliable"


COLUMNS = ("kind", "sample", "chromosome", "start", "end", "parent", "p_parent", "evidence")


class Finding(NamedTuple):
    kind: Kind
    sample: str
    evidence: str
    contig: str | None = None
    start: int | None = None  # from 1, and both ends belong to it
    end: int | None = None
    parent: str | None = None
    p_parent: float | None = None  # that a de novo variant lies on that parent's haplotype
    warning: str | None = None

    @property
    def row(self) -> tuple[object, ...]:
        chance = None if self.p_parent is None else f"{self.p_parent:.4f}"
        cells = self.contig, self.start, self.end, self.parent, chance
        return (
            self.kind.value,
            self.sample,
            *("." if cell is None else cell for cell in cells),
            self.evidence,
        )


def length_text(bases: float) -> str:
    if bases >= 1e6:
        return f"{bases / 1e6:.1f} Mb"
    return f"{bases / 1e3:.0f} kb" if bases >= 1e3 else f"{bases:.0f} bp"
