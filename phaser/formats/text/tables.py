"""Tables, as tab-separated files and for the terminal."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from phaser.formats.streams.output import byte_output

RowWriter = Callable[[Sequence[object]], object]

# A sign alone, or a plain number, is no formula. Apostrophes count, so that ours can be undone.
_FORMULA = re.compile(r"(?![+-]([0-9]+\.?[0-9]*)?\Z)['\s]*[=+@-]")
_NEEDS_QUOTES = {"\t": re.compile(r'\A#|["\t\r\n]'), " ": re.compile(r'\A(#|\Z)|["\s]')}


def cell_text(value: object, separator: str = "\t") -> str:
    """A name stays one cell, and stays text in a spreadsheet. Ordinary ones are not changed."""
    text = str(value)
    if not isinstance(value, str | Path):
        return text
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES[separator].search(text) else text


def name_in_cell(cell: str) -> str:
    """The name that `cell_text` was given, from a cell whose quotes are already gone."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell


@contextmanager
def tsv_output(
    path: Path | None,
    columns: Sequence[str] = (),
    separator: str = "\t",
    text_of: Callable[[object, str], str] = cell_text,
) -> Iterator[RowWriter]:
    """Gives a function that writes one row. Without a path, rows go nowhere."""
    if path is None:
        yield lambda row: None
        return
    with byte_output(path) as writer:

        def write_line(line: str) -> None:
            writer.write(line.encode(errors="surrogateescape") + b"\n")

        if columns:
            write_line("#" + separator.join(columns))
        yield lambda row: write_line(separator.join([text_of(cell, separator) for cell in row]))


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """Rows as text, with the first column flush left and the others flush right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells
    )


def percent(part: int, whole: int) -> str:
    return f"{part / whole:.2%}" if whole else "-"
