"""The tables that a run can write beside the VCF."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from phaser.outputs.family_result import FamilyResult, Row


class Table(NamedTuple):
    columns: str
    separator: str
    rows: Callable[[FamilyResult], Iterator[Row]]
    preset_columns: int | None = None  # the preset's output is frozen, so it gets no later ones

    def names(self, is_paper: bool) -> list[str]:
        return self.columns.split()[: self.preset_columns if is_paper else None]


# By the option that asks for each.
TABLES = {
    "recombination_list": Table(
        "child_id chromosome position1 position2 transmitted_hap_father1 transmitted_hap_father2"
        " transmitted_hap_mother1 transmitted_hap_mother2 recombination_cost support",
        " ",
        FamilyResult.crossovers,
        preset_columns=9,
    ),
    "inheritance_bed": Table(
        "chromosome start end child side parent haplotype support", "\t", FamilyResult.inheritance
    ),
    "contradiction_list": Table(
        "sample chromosome position REF ALT called expected p_wrong cause",
        "\t",
        FamilyResult.contradictions,
    ),
    "changed_genotype_list": Table(
        "sample chromosome position REF ALT old_gt new_gt",
        "\t",
        FamilyResult.changes,
        preset_columns=7,
    ),
}
