"""The tables as a web page, for Snakemake's report offers a TSV file only as a download."""

import csv
from collections.abc import Sequence
from html import escape
from pathlib import Path

_HEAD = """<!DOCTYPE html>
<meta charset="utf-8">
<title>Tables</title>
<style>
body { font: 13px sans-serif; margin: 1em 2em }
table { border-collapse: collapse; white-space: nowrap }
th, td { border-bottom: 1px solid #ddd; padding: 0.25em 0.7em; text-align: left }
th { background: #eee; position: sticky; top: 0 }
</style>
"""


def write_page(tables: Sequence[Path], page: Path) -> None:
    page.write_text(_HEAD + "".join(map(_section, tables)), encoding="utf-8")


def _section(table: Path) -> str:
    with table.open(encoding="utf-8", newline="") as stream:
        header, *rows = csv.reader(stream, delimiter="\t")
    body = "".join([_row("th", header), *(_row("td", row) for row in rows)])
    return f"<h2>{escape(table.name)}</h2>\n<table>\n{body}</table>\n"


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"
