"""Reads the sample sheet. A fault in a row fails that family alone."""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.formats.text.lines import column_key, read_text

INDEX = "index.html"
FOLDER_NAME = r"\w[\w.+-]*"


class Row(NamedTuple):
    line: int
    family: str
    sample: str
    father: str
    mother: str
    sex: str
    calls: str
    reads: str


COLUMNS = Row._fields[1:]


@dataclass(frozen=True)
class Family:
    name: str
    rows: list[Row]
    fault: str

    def files(self, column: str) -> list[str]:
        return sorted({getattr(row, column) for row in self.rows} - {"", "0", ".", "-", "NA"})


def read_sheet(path: Path) -> dict[str, Family]:
    """The families by their folders' names, in the sheet's order."""
    groups: dict[str, list[Row]] = {}
    for row in _rows(path):
        groups.setdefault(row.family or f"(line {row.line})", []).append(row)
    if not groups:
        raise InputError(f"{path}: it has no row under its header; write one for each sample")
    spellings = Counter(name.casefold() for name in groups)
    return {
        folder_of(name): Family(name, rows, _fault(path, rows, spellings[name.casefold()]))
        for name, rows in groups.items()
    }


def folder_of(name: str) -> str:
    """The name itself if it is a plain one. It depends on no other family's."""
    if re.fullmatch(FOLDER_NAME, name) and len(name) <= 50 and name.lower() != INDEX:
        return name
    return re.sub(r"\W+", "_", name)[:40] + "-" + hashlib.sha256(name.encode()).hexdigest()[:8]


def _fault(path: Path, rows: list[Row], spellings: int) -> str:
    place = f"{path}, line {rows[0].line}"
    if spellings > 1:
        return f"{place}: another family's name differs only in case; spell them alike, or apart"
    for row in rows:
        if not (row.family and row.sample):
            return f"{path}, line {row.line}: every row needs a family and a sample; fill them in"
        if any("\n" in cell for cell in row[1:] if isinstance(cell, str)):
            return f"{path}, line {row.line}: a cell holds a line break; give each file a row"
    return ""


def _rows(path: Path) -> Iterator[Row]:
    text, nearest = read_text(path), list(COLUMNS)
    for delimiter in "\t,;":
        records = _records(path, text, delimiter)
        for line, cells in records:  # A title may stand above the header.
            keys = _keys(cells)
            nearest = min(nearest, [key for key in COLUMNS if key not in keys], key=len)
            if nearest:
                continue
            if twice := [key for key in COLUMNS if keys.count(key) > 1]:
                raise InputError(f"{path}, line {line}: two columns are {twice[0]}; rename one")
            for line, cells in records:
                if any("\n" in cell and cell.count(delimiter) >= len(keys) - 1 for cell in cells):
                    raise InputError(f"{path}, line {line}: a quote is not closed; remove it")
                named = dict(zip(keys, cells, strict=False))
                own = [named.get(key, "") for key in COLUMNS]
                is_remark = cells[0].startswith("#") and (keys[0] != "family" or not any(own[5:]))
                if any(own) and not is_remark and _keys(own) != list(COLUMNS):
                    yield Row(line, *own)
            return
    raise InputError(
        f"{path}: the header lacks {', '.join(nearest)}; it must name {', '.join(COLUMNS)}, "
        "with tabs, commas or semicolons between them"
    )


def _keys(cells: list[str]) -> list[str]:
    return [column_key(cell).removesuffix("id") for cell in cells]


def _records(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with its first line, for a quoted cell may have several."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if cells:
                yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}; is a quote not closed?") from error
