"""Tables, as tab-separated files and for the terminal."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from phaser.formats.streams.atomic import atomic_path

RowWriter = Callable[[Sequence[object]], object]


@contextmanager
def tsv_output(
    path: Path | None, columns: Sequence[str] = (), separator: str = "\t"
) -> Iterator[RowWriter]:
    """Gives a function that writes one row. Without a path, rows go nowhere."""
    if path is None:
        yield lambda row: None
        return
    with (
        atomic_path(path) as target,
        target.open("w", encoding="utf-8", errors="surrogateescape") as stream,
    ):
        if columns:
            stream.write("#" + separator.join(columns) + "\n")
        yield lambda row: stream.write(separator.join(map(str, row)) + "\n")


def aligned(rows: Sequence[Sequence[object]]) -> str:
    """Rows as text, with the first column flush left and the others flush right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells
    )


def percent(part: int, whole: int) -> str:
    return f"{part / whole:.2%}" if whole else "-"
