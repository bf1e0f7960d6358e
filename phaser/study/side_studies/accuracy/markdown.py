"""Named tables, between the marker comments by which `benchmarks.publish` finds their place."""

from collections.abc import Iterable, Sequence


def table(name: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["--:"] * (len(header) - 1)]
    lines = (f"| {' | '.join(map(str, row))} |\n" for row in [header, rule, *rows])
    return f"<!-- table {name} -->\n\n{''.join(lines)}\n<!-- end -->\n"


def share(part: float, whole: float, digits: int = 1) -> str:
    return f"{part / whole:.{digits}%}" if whole else "none"
