"""HTML in which every plain string is text, whatever it holds."""

import html
from collections.abc import Iterable, Sequence

MOST_ROWS = 1000


class Markup(str):
    """Made by `tag`, and so not to be escaped again."""


def joined(parts: Iterable[object]) -> Markup:
    return Markup(
        "".join(one if isinstance(one, Markup) else html.escape(str(one)) for one in parts)
    )


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """`class_="a"` gives class="a", and `text_anchor` text-anchor."""
    texts = {
        key.rstrip("_").replace("_", "-"): round(value, 1) if isinstance(value, float) else value
        for key, value in attributes.items()
    }
    listed = "".join(f' {key}="{html.escape(str(value))}"' for key, value in texts.items())
    return Markup(f"<{name}{listed}>{joined(children)}</{name}>")


def table(header: Sequence[str], rows: Iterable[Sequence[object]], kind: str = "") -> Markup:
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    head = tag("thead", tag("tr", *(tag("th", title) for title in header)))
    return tag("table", head, tag("tbody", *body), class_=kind)


def long_table(
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    title: str,
    source: str,
    in_sight: int = 25,
) -> Markup:
    """Folded if it is long, and cut if it is very long; `source` is the flag that lists it all."""
    whole = table(header, rows[:MOST_ROWS], "list")
    if len(rows) <= in_sight:
        return whole
    cut = f", of which the first {MOST_ROWS:,} are here; {source} lists all" * (
        len(rows) > MOST_ROWS
    )
    return tag("details", tag("summary", f"{title.capitalize()}: {len(rows):,}{cut}"), whole)


def shortened(name: str, most: int) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"
