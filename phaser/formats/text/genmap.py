"""Reads genetic maps in the layouts of IMPUTE, SHAPEIT4, PLINK, HapMap and Eagle."""

import io
import itertools
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import bare_name, match_contig
from phaser.errors import InputError
from phaser.family.genetic_map import GeneticMap
from phaser.formats.text.lines import (
    column_key,
    find_columns,
    numbered_lines,
    read_text,
    split_cells,
    to_number,
)
from phaser.formats.text.positions import THOUSANDS, may_be_rounded

logger = logging.getLogger(__name__)

# In cM/Mb. Pines have 0.1, people 1.2 and yeast 350; Morgans or kb put people outside these.
_LEAST_RATE, _MOST_RATE = 0.05, 500
_SAMPLE_ROWS = 200
_MAX_POSITION = 2**53
_CONTIG_TITLE = re.compile(r"chr|chrom|chromosome|contig")
_POSITION_TITLE = re.compile(r"(p|phys|physical)?(pos|position)(bp)?|bp")
_CENTIMORGAN_TITLE = re.compile(r"(genetic)?(map|pos|position)?cm|(genetic)?map|gpos(ition)?")
_TITLES = _CONTIG_TITLE, _POSITION_TITLE, _CENTIMORGAN_TITLE
_LAYOUTS = (
    "the layouts are: position, rate, cM (IMPUTE); position, chromosome, cM (SHAPEIT4); "
    "chromosome, position, rate, cM (HapMap, Eagle); chromosome, name, cM, position (PLINK)"
)


@dataclass(frozen=True)
class GeneticMaps:
    """A file's maps. Without a chromosome column its one map is stored under the empty name."""

    by_contig: dict[str, GeneticMap]
    names_contigs: bool

    def for_contig(self, name: str) -> GeneticMap | None:
        match = match_contig(name, self.by_contig) if self.names_contigs else ""
        return None if match is None else self.by_contig[match]


class _Layout(NamedTuple):
    width: int
    contig: int | None
    position: int
    centimorgans: int


class _Row(NamedTuple):
    line: int
    cells: list[str]


_IMPUTE = _Layout(3, None, 0, 2)
_SHAPEIT4 = _Layout(3, 1, 0, 2)
_CONTIG_FIRST = _Layout(3, 0, 1, 2)
_HAPMAP = _Layout(4, 0, 1, 3)
_PLINK = _Layout(4, 0, 3, 2)


def read_genetic_maps(path: Path) -> GeneticMaps:
    text = read_text(path)
    sample = list(itertools.islice(_data_rows(text), _SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{path}: no map points; {_LAYOUTS}")
    layout = _titled_layout(text, sample[0]) or _guess_layout(path, sample)
    try:
        table = _parse_clean(text, layout, header_lines=sample[0].line - 1)
    except ValueError:
        table = _parse_by_row(path, text, layout)
    positions, centimorgans = table["position"], table["centimorgans"]
    valid = (positions >= 0) & (positions < _MAX_POSITION) & (positions == np.floor(positions))
    valid &= (centimorgans >= 0) & np.isfinite(centimorgans)
    if not valid.all():
        raise InputError(
            f"{path}, line {_line_of(text, np.argmin(valid))}: the position must be a whole number "
            f"and cM a number, neither negative; {_LAYOUTS}"
        )
    if not centimorgans.any():
        raise InputError(f"{path}: every point is at 0 cM; use a map with genetic distances")
    maps = {
        contig: _checked_map(path, text, table, rows)
        for contig, rows in _rows_by_contig(table, layout).items()
    }
    _check_rate(f"{path}, from line {sample[0].line}", layout, list(maps.values()))
    return GeneticMaps(maps, names_contigs=layout.contig is not None)


def _check_rate(place: str, layout: _Layout, maps: list[GeneticMap]) -> None:
    """Other units and swapped columns show only in the length of the map."""
    bases = sum(int(np.ptp(one.positions)) for one in maps)
    rate = 1e6 * sum(np.ptp(one.centimorgans) for one in maps) / max(bases, 1)
    if (bases or rate) and not _LEAST_RATE <= rate <= _MOST_RATE:
        text = (
            f"{place}: the map averages {rate:.3g} cM/Mb, and people have 1.2; write base pairs in"
            f" column {layout.position + 1} and cM, not Morgans, in {layout.centimorgans + 1}"
        )
        if rate > 1e6:  # more cM than bases
            raise InputError(text)
        logger.warning("%s", text)


def _cells(line: str) -> list[str]:
    """Where something else parts the cells, a comma is a decimal comma."""
    if ";" in line and len(re.sub(r"\s*;\s*", ";", line).split()) < 3:
        cells = split_cells(line.replace(",", "."), ";")
    elif "," in line and "\t" not in line and len(line.replace(", ", ",").split()) < 3:
        cells = split_cells(line, ",")
    else:
        cells = split_cells(line.replace(",", "."), None)
    return [cell for cell in cells if cell]


def _data_rows(text: str) -> Iterator[_Row]:
    """Rows other than comments and headers; joined files have a header for each chromosome."""
    headers: list[list[str]] = []
    in_table = False
    for number, line in numbered_lines(text):
        if line.lstrip().startswith("#"):
            continue
        cells = _cells(line.partition(" # ")[0].partition("\t# ")[0])
        if not in_table and all(to_number(cell) is None for cell in cells):
            headers.append(cells)
        elif cells not in headers:
            in_table = True
            yield _Row(number, cells)


def _titled_layout(text: str, first: _Row) -> _Layout | None:
    """The layout that a header gives, if it has a title for each column."""
    for number, line in numbered_lines(text):
        if number >= first.line:
            break
        for delimiter in ("\t", ";", ",", None):
            keys = [key for cell in split_cells(line, delimiter) if (key := column_key(cell))]
            contig, position, centimorgans = find_columns(keys, _TITLES)
            if len(keys) == len(first.cells) and position is not None and centimorgans is not None:
                return _Layout(len(keys), contig, position, centimorgans)
    return None


def _guess_layout(path: Path, sample: list[_Row]) -> _Layout:
    width = len(sample[0].cells)
    if width not in (3, 4):
        raise InputError(f"{path}, line {sample[0].line}: {width} columns; {_LAYOUTS}")
    rows = [row.cells for row in sample if len(row.cells) == width]
    values = np.array([[to_number(cell) for cell in row] for row in rows], dtype=np.float64)
    largest = np.where(np.isfinite(values), values, -1).max(axis=0)
    # Base pairs outnumber centimorgans, rates and chromosomes by far.
    if width == 4:
        return _HAPMAP if largest[1] > largest[3] else _PLINK
    if largest[1] > largest[0] and np.isfinite(values[0, 1]):
        return _CONTIG_FIRST
    if np.isnan(values[0, 1]):
        return _SHAPEIT4
    if not all(row[1].isdigit() and int(row[1]) > 0 for row in rows):
        return _IMPUTE
    # Whole numbers in the middle are chromosomes, unless they are the slope of the map.
    steps, rates = np.diff(values, axis=0), values[:, 1]
    are_rates = any(
        np.allclose(steps[:, 2], rate * steps[:, 0] / 1e6, rtol=0.01)
        for rate in (rates[:-1], rates[1:])
    )
    return _IMPUTE if are_rates else _SHAPEIT4


def _row_type(layout: _Layout) -> np.dtype:
    fields = [(f"unused{column}", "U1") for column in range(layout.width)]
    fields[layout.position] = ("position", "f8")
    fields[layout.centimorgans] = ("centimorgans", "f8")
    if layout.contig is not None:
        fields[layout.contig] = ("contig", "O")
    return np.dtype(fields)


def _parse_clean(text: str, layout: _Layout, header_lines: int) -> np.ndarray:
    """The quick way, for cells parted by white space or commas; else raises ValueError."""
    *header, body = text.encode().split(b"\n", header_lines)
    for line in filter(None, header):
        body = body.replace(b"\n" + line + b"\n", b"\n")
    first_row = body[: body.find(b"\n")]
    return np.loadtxt(
        io.TextIOWrapper(io.BytesIO(body), encoding="utf-8"),
        dtype=_row_type(layout),
        delimiter="," if b"," in first_row else None,
        quotechar='"',
        ndmin=1,
        converters={layout.position: _plain_position},
    )


def _plain_position(cell: str) -> float:
    if not cell.isdigit() and ("e" not in cell or may_be_rounded(cell)):
        raise ValueError
    return float(cell)


def _parse_by_row(path: Path, text: str, layout: _Layout) -> np.ndarray:
    rounded: list[_Row] = []
    # Beside 1063244.000, there is no doubt about 500.000.
    has_decimals = re.search(r"(?<![\d.])\d{5,}\.000(?![\d.])", text)

    def checked(row: _Row) -> tuple[str, ...]:
        place = f"{path}, line {row.line}"
        if len(row.cells) != layout.width:
            raise InputError(
                f"{place}: {len(row.cells)} columns where the first row has {layout.width}; "
                "complete or remove the row"
            )
        for column in (layout.position, layout.centimorgans):
            if to_number(row.cells[column]) is None:
                raise InputError(
                    f"{place}: {row.cells[column]!r} in column {column + 1} is not a number; "
                    "write digits without units or thousands separators, or remove the row"
                )
        if THOUSANDS.fullmatch(row.cells[layout.position]) and not has_decimals:
            raise InputError(f"{place}: write the position in digits, with no thousands separator")
        if not rounded and may_be_rounded(row.cells[layout.position]):
            rounded.append(row)
            logger.warning("%s: the position may have been rounded; write every digit", place)
        return tuple(row.cells)

    return np.fromiter(map(checked, _data_rows(text)), dtype=_row_type(layout))


def _rows_by_contig(table: np.ndarray, layout: _Layout) -> dict[str, np.ndarray]:
    if layout.contig is None:
        return {"": np.arange(len(table))}
    contigs = table["contig"]
    edges = [0, *(np.flatnonzero(contigs[1:] != contigs[:-1]) + 1), len(table)]
    spelling: dict[str, str] = {}
    runs: dict[str, list[np.ndarray]] = {}
    for start, end in itertools.pairwise(edges):
        name = re.sub(r"^(\d+)\.0+$", r"\1", contigs[start].strip())  # Spreadsheets write 1.0.
        name = spelling.setdefault(bare_name(name), name)
        runs.setdefault(name, []).append(np.arange(start, end))
    return {name: np.concatenate(parts) for name, parts in runs.items()}


def _checked_map(path: Path, text: str, table: np.ndarray, rows: np.ndarray) -> GeneticMap:
    if (np.diff(table["position"][rows]) <= 0).any():
        rows = rows[np.lexsort((table["centimorgans"][rows], table["position"][rows]))]
    positions, centimorgans = table["position"][rows].astype(np.int64), table["centimorgans"][rows]
    falls = np.flatnonzero(np.diff(centimorgans) < 0)
    if len(falls):
        before, after = falls[0], falls[0] + 1
        raise InputError(
            f"{path}, line {_line_of(text, rows[after])}: the map falls from "
            f"{centimorgans[before]} cM at {positions[before]} to {centimorgans[after]} cM at "
            f"{positions[after]}; cM must be cumulative, and several chromosomes need a "
            "chromosome column"
        )
    if positions[-1] == 0:
        raise InputError(
            f"{path}, line {_line_of(text, rows[-1])}: the chromosome has no point beyond "
            "position 0; give positions in base pairs"
        )
    return GeneticMap(positions, centimorgans)


def _line_of(text: str, row: np.integer) -> int:
    return next(itertools.islice(_data_rows(text), int(row), None)).line
