"""The study's answer in a sentence: over Figure 2 for the report, and over a Markdown table."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path

import numpy as np

from phaser.study.files.tsv import Row, grouped, read_tsv, select
from phaser.study.planning.paper import ERROR_PERCENT, UNPHASED_PERCENT


def write_headline(
    curves: Path, png: Path, opening: Path, markdown: Path, is_joint: Mapping[str, bool]
) -> None:
    """Of the real data, if there are any. `is_joint` has the methods of Figure 2."""
    points = read_tsv(curves)
    points = select(points, dataset="real") or points
    sentence, picture = answer(points, is_joint), b64encode(png.read_bytes()).decode()
    image = f'<img alt="Figure 2" src="data:image/png;base64,{picture}">'
    opening.write_text(f"<p><strong>{escape(sentence)}</strong></p>\n{image}\n")
    markdown.write_text(f"{sentence}\n\n{_table(points)}")


def answer(points: Sequence[Row], is_joint: Mapping[str, bool]) -> str:
    """At the lowest coverage, the joint method with the fewest errors against the best other."""
    lowest = min(point["coverage"] for point in points)
    # The best come last, and so stay. A method that phased nothing has no error rate.
    own = [point for point in select(points, coverage=lowest) if point["phased"]]
    ranked = sorted(own, key=_rates, reverse=True)
    best = {is_joint.get(point["method"]): point for point in ranked}
    if True not in best or False not in best:
        return (
            f"This run cannot say: it needs SNPs phased at {lowest:g}x with and without pedigree."
        )
    gains = np.subtract(_rates(best[False]), _rates(best[True]))
    verdict = "No" if gains.max() <= 0 else "Yes" if gains.min() >= 0 else "In part"
    joint, alone = (
        "{} errors and {} of SNPs unphased ({})".format(*_texts(point, "%"), point["method"])
        for point in (best[True], best[False])
    )
    return f"{verdict}: at {lowest:g}x, the trio has {joint}, and each person alone {alone}."


def _rates(point: Row) -> tuple[float, float]:
    return 100 * point["error_rate"], 100 * point["unphased_fraction"]


def _texts(point: Row, unit: str = "") -> list[str]:
    return [f"{rate:.1f}{unit}" if rate >= 1 else f"{rate:.2g}{unit}" for rate in _rates(point)]


def _table(points: Sequence[Row]) -> str:
    coverages = sorted({point["coverage"] for point in points})
    rows = [["errors / unphased SNPs, %", *(f"{coverage:g}x" for coverage in coverages)]]
    rows.append(["---"] * len(rows[0]))
    for (method,), own in grouped(points, "method").items():
        rows.append([f"`{method}`", *(" / ".join(_texts(point)) for point in own)])
        stated = [
            f"*{ERROR_PERCENT[key]} / {UNPHASED_PERCENT.get(key, '?')}*"
            if key in ERROR_PERCENT
            else ""
            for key in ((method, coverage) for coverage in coverages)
        ]
        if any(stated):
            rows.append(["*the same in the paper, on real reads*", *stated])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
