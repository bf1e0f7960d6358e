"""The study's tables: tab-separated with a plain header, as R and pandas read them."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from phaser.formats.streams.atomic import atomic_path

Row = dict[str, Any]
MISSING = "NA"
_NAME_COLUMNS = ("method", "sample")


def write_tsv(path: Path, rows: Sequence[Mapping[str, Any]], columns: Sequence[str] = ()) -> None:
    columns = columns or list(dict.fromkeys(column for row in rows for column in row))
    with atomic_path(path) as target, target.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def read_tsv(path: Path) -> list[Row]:
    """Numbers come back as numbers, and NA as nan."""
    with path.open(encoding="utf-8", newline="") as stream:
        return [
            {key: cell if key in _NAME_COLUMNS else _value(cell) for key, cell in row.items()}
            for row in csv.DictReader(stream, delimiter="\t")
        ]


def select(rows: Iterable[Row], **wanted: object) -> list[Row]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def grouped(rows: Iterable[Row], *keys: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows by their values of `keys`, in order of first appearance."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def total(rows: Iterable[Row], *columns: str) -> Any:
    return sum(row[column] for row in rows for column in columns)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return MISSING
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _value(cell: str) -> int | float | str:
    if cell == MISSING:
        return math.nan
    try:
        return int(cell) if cell.isdecimal() else float(cell)
    except ValueError:
        return cell
