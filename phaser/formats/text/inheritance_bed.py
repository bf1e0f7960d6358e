"""Reading what `phaser phase --inheritance-bed` writes."""

from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.formats.text.lines import numbered_lines, read_text, split_cells
from phaser.formats.text.tables import name_in_cell

SIDES = ("paternal", "maternal")


class Tract(NamedTuple):
    """A stretch over which a child has one haplotype of one parent."""

    contig: str
    start: int
    end: int
    child: str
    side: str
    parent: str
    haplotype: int
    support: int | None  # of the crossover before it


def read_tracts(path: Path) -> list[Tract]:
    tracts = []
    for number, line in numbered_lines(read_text(path)):
        if line.startswith("#"):
            continue
        try:
            cells = map(name_in_cell, split_cells(line.rstrip(), "\t"))
            contig, start, end, child, side, parent, haplotype, support = cells
            if side not in SIDES or haplotype not in ("0", "1") or not 0 <= int(start) <= int(end):
                raise ValueError
            quality = None if support == "." else int(support)
        except ValueError:
            raise InputError(
                f"{path}, line {number}: not a row of inheritance states; give the file that"
                " `phaser phase --inheritance-bed` wrote"
            ) from None
        tracts.append(
            Tract(contig, int(start), int(end), child, side, parent, int(haplotype), quality)
        )
    return tracts
