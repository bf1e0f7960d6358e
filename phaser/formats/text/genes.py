"""Gene intervals, from BED."""

import re
from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.formats.text.lines import (
    column_key,
    find_columns,
    numbered_lines,
    read_text,
    split_cells,
)

_SKIPPED = re.compile(r"\s*\"?(#|(track|browser)(\s|$))")
# In the order of BED's columns.
_TITLES = (
    re.compile(r"chr(om(osome)?)?(name|scaffoldname)?|contig|seqnames?"),
    re.compile(r"(chrom|tx|gene)?start(bp)?|begin"),
    re.compile(r"(chrom|tx|gene)?end(bp)?|stop"),
    re.compile(r"name|gene(name|symbol|id)?|(hgnc)?symbol"),
)
_WHOLE_NUMBER = re.compile(r"[0-9]{1,15}(\.0)?|[0-9]{1,3}([,. '][0-9]{3})+")
# R writes 3e+06 only where that is exact. A spreadsheet writes 3.1E+06 for what it has rounded.
_SCIENTIFIC = re.compile(r"[0-9](?:[.,]([0-9]+))?([eE])\+?([01]?[0-9])")
MEND = "write one interval a line: chromosome, start (from 0), end and gene, with tabs between them"


class Gene(NamedTuple):
    contig: str
    name: str
    intervals: list[tuple[int, int]]  # from 0, and without the end


def read_genes(path: Path) -> list[Gene]:
    """Rows of one name on one contig are one gene. One without a name is named by its place."""
    genes: dict[tuple[str, str], Gene] = {}
    columns: list[int | None] = [0, 1, 2, 3]
    for number, line in numbered_lines(read_text(path)):
        ways = [split_cells(line.strip(), one) for one in ("\t", ";", None, ",")]
        if titled := next(filter(None, map(_columns_by_title, ways)), None):
            columns = titled
        elif not _SKIPPED.match(line):
            cells = _row(ways)
            contig, start, end, name = (
                cells[one] if one is not None and one < len(cells) else "" for one in columns
            )
            first, last = _interval(start, end, f"{path}, line {number}")
            name = f"{contig}:{first + 1}-{last}" if name in ("", ".") else name
            gene = genes.setdefault((contig, name), Gene(contig, name, []))
            gene.intervals.append((first, last))
    if not genes:
        raise InputError(f"{path}: it has no intervals; {MEND}")
    return list(genes.values())


def _row(ways: list[list[str]]) -> list[str]:
    """By the first delimiter that gives a row. A name may hold any of the others."""
    rows = (cells for cells in ways if len(cells) >= 3 and _WHOLE_NUMBER.fullmatch(cells[2]))
    return ways[0] if len(ways[0]) >= 3 else next(rows, max(ways, key=len))


def _columns_by_title(cells: list[str]) -> list[int | None] | None:
    columns = find_columns([column_key(cell) for cell in cells], _TITLES)
    if None in columns[:3]:
        return None
    if columns == [0, 1, 2, None]:  # the name is the fourth, whatever it is called
        columns[3] = 3
    return columns


def _position(cell: str, place: str) -> int:
    if number := _SCIENTIFIC.fullmatch(cell):
        if number[2] == "E" and len(number[1] or "") < int(number[3]):
            raise InputError(f"{place}: {cell} may have been rounded; write every digit")
        return round(float(cell.replace(",", ".")))
    if not _WHOLE_NUMBER.fullmatch(cell):
        cause = f"{cell!r} is not a position" if cell else "this is not a row of BED"
        raise InputError(f"{place}: {cause}; {MEND}")
    return int(re.sub(r"\.0$|\D", "", cell))


def _interval(start: str, end: str, place: str) -> tuple[int, int]:
    first, last = _position(start, place), _position(end, place)
    if first >= last:
        raise InputError(f"{place}: the end {last} is not beyond the start {first}; {MEND}")
    return first, last
