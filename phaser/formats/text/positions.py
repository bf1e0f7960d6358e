"""Positions as people and spreadsheets write them, and the rows that hold them."""

import re

from phaser.errors import InputError
from phaser.formats.text.lines import split_cells

# One sign parts the thousands throughout, so that 1,234.000 is not a million.
_WHOLE = re.compile(
    r"(\d{1,15}|[1-9][0-9]{0,2}([,. '\u2019_])[0-9]{3}(?:\2[0-9]{3}){0,3})(?:(?!\2)[.,]0+)?"
)
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,]([0-9]+))?([eE])\+?([01]?[0-9])")


def may_be_rounded(cell: str) -> bool:
    """R's 3e+06 is exact. Spreadsheets round to 3.1E+06, and %g to six digits."""
    if not (number := _SCIENTIFIC.fullmatch(cell)):
        return False
    decimals = len(number[1] or "")
    return decimals < int(number[3]) and (number[2] == "E" or decimals == 5)


def to_position(cell: str, place: str) -> int:
    if may_be_rounded(cell):
        raise InputError(f"{place}: {cell} may have been rounded; write every digit")
    if _SCIENTIFIC.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return int(value)
    if not (whole := _WHOLE.fullmatch(cell)):
        raise InputError(f"{place}: {cell!r} is not a position; write a whole number of bases")
    return int(re.sub(r"\D", "", cell if THOUSANDS.fullmatch(cell) else whole[1]))


def position_row(line: str, width: int, place: str) -> list[str]:
    """By the first delimiter that gives enough cells. Names and numbers may hold the later ones."""
    for delimiter in ("\t", ";", None, ","):
        cells = [cell for cell in split_cells(line.strip(), delimiter) if cell or delimiter]
        if len(cells) < width or (delimiter is None and "," in cells[0]):
            continue
        parted = re.match(r"(\d{1,3} ){1,2}\d{3}(?= |$)", " ".join(cells[width - 1 :]))
        if parted and delimiter in (None, ","):
            raise InputError(f"{place}: {parted[0]} may be one number; put tabs between columns")
        if delimiter == "\t" or any(cell[:1].isdigit() for cell in cells[1:]):
            return cells
    return []
