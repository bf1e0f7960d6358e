"""Reads PED files."""

import logging
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.family.pedigree import Pedigree, Person, Sex
from phaser.formats.text.lines import (
    column_key,
    find_columns,
    numbered_lines,
    read_text,
    split_cells,
    to_number,
)

logger = logging.getLogger(__name__)

_MISSING = {"", "0", "0.0", ".", "-", "-9", "?", "na", "n/a", "#n/a", "nan", "none", "null"}
_SEXES = (
    dict.fromkeys(("1", "m", "male"), Sex.MALE)
    | dict.fromkeys(("2", "f", "female"), Sex.FEMALE)
    | dict.fromkeys((*_MISSING, "u", "unknown", "other"), Sex.UNKNOWN)
)
_NAME_TITLE = re.compile(r"(ind|indiv|individual|sample|person|child|subject)(id|name)?|i?id|name")
_FATHER_TITLE = re.compile(r"(father|paternal|pat|dad|sire|fa)(id)?|pid")
_MOTHER_TITLE = re.compile(r"(mother|maternal|mat|mom|mum|dam|mo)(id)?|mid")
_SEX_TITLE = re.compile(r"sex|gender")
_TITLES = _NAME_TITLE, _FATHER_TITLE, _MOTHER_TITLE, _SEX_TITLE
_DELIMITERS = ("\t", ";", ",", None)


class _Columns(NamedTuple):
    name: int = 1
    father: int = 2
    mother: int = 3
    sex: int | None = 4
    required: int = 6


class _Row(NamedTuple):
    line: int
    person: Person


def read_ped(path: Path) -> Pedigree:
    """Everyone whom the file names, parents first. Family and phenotype columns are not used."""
    rows: dict[str, _Row] = {}
    for row in _read_rows(path):
        _check_parents(path, row)
        earlier = rows.get(row.person.name)
        rows[row.person.name] = _merge_repeat(path, earlier, row) if earlier else row
    if not rows:
        raise InputError(
            f"{path}: no individuals; write one a line: family, individual, father, mother, sex, "
            "phenotype"
        )
    _add_parents(path, rows)
    _warn_of_lookalikes(path, rows)
    return {name: rows[name].person for name in _parents_first(path, rows)}


def _read_rows(path: Path) -> Iterator[_Row]:
    columns = _Columns()
    lines = list(numbered_lines(read_text(path)))
    is_sheet = _is_sheet([line for _, line in lines if not _is_comment(line)])
    for number, line in lines:
        header = _header_columns(line)
        # Under a header, "child father mother" is a row of people with those names.
        if header and (header.sex is not None or columns == _Columns()):
            columns = header
        elif not _is_comment(line):
            cells = _row_cells(line, columns, is_sheet)
            yield _Row(number, _person(f"{path}, line {number}", cells, columns))


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith("#")


def _is_sheet(lines: list[str]) -> bool:
    """Whether repeated tabs surely enclose empty cells; people also use them to line columns up."""
    rows = [split_cells(line, "\t") for line in lines]
    return len(set(map(len, rows))) == 1 and len({sum(map(bool, row)) for row in rows}) > 1


def _header_columns(line: str) -> _Columns | None:
    """The columns that this line names, if it is a header."""
    for delimiter in _DELIMITERS:
        keys = [column_key(cell) for cell in split_cells(line.lstrip("# "), delimiter)]
        if delimiter is None and keys.count("id") > 1:  # "Family ID Individual ID ..."
            keys = [key for key in keys if key != "id"]
        name, father, mother, sex = find_columns(keys, _TITLES)
        if not father or not mother:
            continue
        # "family child father mother 1 0" is a row, and a remark may speak of parents too.
        if sex is None and (len(keys) > 4 or name is None):
            continue
        if _is_comment(line) and (sex is None or name not in (0, 1) or father > 3):
            continue
        name = min(father, mother) - 1 if name is None else name
        return _Columns(name, father, mother, sex, max(name, father, mother, sex or 0) + 1)
    return None


def _row_cells(line: str, columns: _Columns, is_sheet: bool) -> list[str]:
    """The first way to split the line that gives enough cells, and a sex where one belongs."""
    readings = [split_cells(line, delimiter) for delimiter in _DELIMITERS]
    filled = [cell for cell in readings[0] if cell]
    if not is_sheet and len(filled) >= max(columns.required, _Columns().required):
        # A sex in a parent's place shows that an empty cell belonged there.
        shifted = any(_sex(filled[column]) for column in (columns.father, columns.mother))
        readings.insert(1 if shifted else 0, filled)
    complete = [cells for cells in readings if len(cells) >= columns.required]
    for cells in complete:
        if columns.sex is None or _sex(cells[columns.sex]) is not None:
            return cells
    return complete[0] if complete else max(readings, key=len)


def _sex(cell: str) -> Sex | None:
    number = to_number(cell)
    return _SEXES.get(cell.lower() if number is None else f"{number:g}")


def _person(place: str, cells: list[str], columns: _Columns) -> Person:
    if len(cells) < columns.required:
        raise InputError(
            f"{place}: {len(cells)} columns where {columns.required} are needed; a row is family, "
            "individual, father, mother, sex, phenotype, with 0 for what is unknown"
        )
    name = cells[columns.name]
    if name in ("", "0"):
        raise InputError(f"{place}: column {columns.name + 1} must name the individual")
    father, mother = (
        None if cells[column].lower() in _MISSING else cells[column]
        for column in (columns.father, columns.mother)
    )
    sex = "0" if columns.sex is None else cells[columns.sex]
    if _sex(sex) is None:
        logger.warning("%s: sex %r is not 1 (male) or 2 (female); taken as unknown", place, sex)
    return Person(name, father, mother, _sex(sex) or Sex.UNKNOWN)


def _check_parents(path: Path, row: _Row) -> None:
    person, place = row.person, f"{path}, line {row.line}"
    if person.name in (person.father, person.mother):
        raise InputError(f"{place}: {person.name} is their own parent; write 0 for an unknown one")
    if person.father is not None and person.father == person.mother:
        raise InputError(
            f"{place}: {person.father} is both father and mother of {person.name}; "
            "write 0 for an unknown parent"
        )


def _merge_repeat(path: Path, earlier: _Row, later: _Row) -> _Row:
    first, second = earlier.person, later.person
    same_parents = (first.father, first.mother) == (second.father, second.mother)
    if not same_parents or {first.sex, second.sex} == {Sex.MALE, Sex.FEMALE}:
        raise InputError(
            f"{path}, line {later.line}: {first.name} has other parents or another sex on line "
            f"{earlier.line}; keep one row, and use each name once across all families"
        )
    return earlier if first.sex else later


def _add_parents(path: Path, rows: dict[str, _Row]) -> None:
    """Give every parent a row, and the sex of their role."""
    sex_line = {name: row.line for name, row in rows.items() if row.person.sex}
    for line, child in list(rows.values()):
        roles = ((child.father, "father", Sex.MALE), (child.mother, "mother", Sex.FEMALE))
        for name, role, sex in roles:
            if name is None:
                continue
            own_line, parent = rows.get(name, _Row(line, Person(name)))
            if parent.sex not in (Sex.UNKNOWN, sex):
                raise InputError(
                    f"{path}, line {line}: {name} is the {role} of {child.name}, but "
                    f"{parent.sex.name.lower()} by line {sex_line[name]}; the father comes before "
                    "the mother, and sex is 1 for male, 2 for female"
                )
            sex_line.setdefault(name, line)
            rows[name] = _Row(own_line, replace(parent, sex=sex))


def _warn_of_lookalikes(path: Path, rows: dict[str, _Row]) -> None:
    """A mistyped parent would silently become a further founder."""
    seen: dict[str, str] = {}
    for name, row in rows.items():
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            logger.warning(
                "%s, line %d: %r and %r (line %d) are taken for two individuals; spell them alike "
                "if they are one",
                *(path, row.line, name, other, rows[other].line),
            )


def _parents_first(path: Path, rows: dict[str, _Row]) -> list[str]:
    """Names by generation, and by name within one."""
    sorter = TopologicalSorter(
        {name: filter(None, (row.person.father, row.person.mother)) for name, row in rows.items()}
    )
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1]
        raise InputError(
            f"{path}, line {rows[cycle[0]].line}: {cycle[0]} is their own ancestor (the cycle is "
            f"{' -> '.join(cycle)}); correct the parents of one of them"
        ) from error
    order: list[str] = []
    while generation := sorted(sorter.get_ready()):
        order += generation
        sorter.done(*generation)
    return order
