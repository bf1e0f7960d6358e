"""Error rate and unphased fraction by method and coverage."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from phaser.study.files.tsv import Row, grouped, read_tsv, select, total
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.paper import POINTS
from phaser.study.reporting.style import (
    DATASET_TITLES,
    GREY,
    figure_files,
    method_colour,
    use_root_scale,
)

LABELS = {"error_rate": "Phasing error rate (%)", "unphased_fraction": "Unphased SNPs (%)"}
_PAPER_MARK: dict[str, Any] = {"ls": "", "marker": "D", "mfc": "white", "mew": 1.3, "zorder": 4}


def draw_figure2(
    curves: Path,
    png: Path,
    pdf: Path,
    lines: Mapping[str, str],
    scored: Sequence[str] = MEMBERS,
    labels: Mapping[str, str] = {},
) -> None:
    """A panel for each dataset. `lines` gives the line style of each method to draw.

    `scored` are the members of the real trio who have a truth. `labels` explain the methods.
    """
    points = [point for point in read_tsv(curves) if point["method"] in lines]
    panels = grouped(points, "dataset")
    styles = _styles(lines)
    stated = [point for point in POINTS if point["method"] in lines]
    with figure_files([png, pdf], 6.6, 1.3 + 3.7 * len(panels)) as figure:
        grid = figure.subplots(len(panels), squeeze=False)[:, 0]
        for axes, own in zip(grid, panels.values(), strict=True):
            draw_panel(axes, own, styles, [*points, *stated])
            for point in stated:
                x, y = (100 * point[measure] for measure in LABELS)
                axes.plot(x, y, color=method_colour(point["method"]), **_PAPER_MARK)
                (text,) = coverage_labels([point["coverage"]])
                axes.annotate(text, (x, y), (-6, -3), textcoords="offset points", ha="right")
            axes.set_title(_title(own, scored))
            axes.text(0.98, 0.03, "\n".join(remarks(own)), ha="right", transform=axes.transAxes)
        grid[0].legend(handles=coverage_circles(points), title="Coverage", loc=(1.01, 0.4))
        paper = Line2D([], [], c=GREY, label="The paper's own result, on real data", **_PAPER_MARK)
        handles = line_handles(styles, labels) + [paper] * bool(stated)
        figure.legend(handles=handles, loc="outside lower center", handlelength=2.6)


def draw_panel(
    axes: Axes, own: Sequence[Row], styles: Mapping[str, Mapping[str, Any]], points: Sequence[Row]
) -> None:
    """One panel of Figure 2. `points` are those of all panels, which share their scales."""
    for method, style in styles.items():
        curve = select(own, method=method)[::-1]  # Small circles lie on large ones.
        x, y = (percent(curve, measure) for measure in LABELS)
        sizes = [_diameter(point["coverage"], points) ** 2 for point in curve]
        axes.plot(x, y, **style)
        axes.scatter(x, y, sizes, style["color"], edgecolors="white", lw=0.6, zorder=3)
        bars = {"color": style["color"], "linewidth": 0.7, "alpha": 0.55}
        axes.hlines(y, *interval(curve, "error_rate"), **bars)
        axes.vlines(x, *interval(curve, "unphased_fraction"), **bars)
    for which, measure in zip("xy", LABELS, strict=True):
        measure_axis(axes, which, measure, points)


def coverage_circles(points: Sequence[Row]) -> list[Line2D]:
    coverages = sorted({point["coverage"] for point in points})
    return [
        Line2D(
            [], [], ls="", marker="o", ms=_diameter(value, points), mew=0, color=GREY, label=text
        )
        for value, text in zip(coverages, coverage_labels(coverages), strict=True)
    ]


def _diameter(coverage: float, points: Sequence[Row]) -> float:
    return 13 * float(np.sqrt(coverage / max(15, *(point["coverage"] for point in points))))


def remarks(points: Sequence[Row]) -> Iterator[str]:
    """What a panel cannot show: that one curve covers another, and how little zero may rest on."""
    curves: dict[bytes, list[str]] = {}
    for (method,), own in grouped(points, "method").items():
        places = np.array([percent(own, measure) for measure in LABELS])
        curves.setdefault(places.tobytes(), []).append(method)
    for methods in curves.values():
        if len(methods) > 1:
            yield f"{' and '.join(methods)} lie on top of each other."
    if not total(points, "errors"):
        yield f"No errors, in at most {max(point['phased'] for point in points):,} phased SNPs."


def draw_methods(
    curves: Path,
    png: Path,
    pdf: Path,
    lines: Mapping[str, str],
    scored: Sequence[str] = MEMBERS,
    labels: Mapping[str, str] = {},
) -> None:
    """Each measure against coverage, which keeps many methods apart."""
    points = read_tsv(curves)
    panels = grouped(points, "dataset")
    styles = _styles(lines)
    coverages = sorted({point["coverage"] for point in points})
    with figure_files([png, pdf], 9, 1.1 + 3.7 * len(panels)) as figure:
        grid = figure.subplots(len(panels), 2, squeeze=False)
        for pair, own in zip(grid, panels.values(), strict=True):
            for axes, measure in zip(pair, LABELS, strict=True):
                for index, (method, style) in enumerate(styles.items()):
                    curve = select(own, method=method)
                    # Side by side, so that equal values and their bars stay visible.
                    shift = 1.012 ** (index - (len(styles) - 1) / 2)
                    x = [point["coverage"] * shift for point in curve]
                    axes.plot(x, percent(curve, measure), marker="o", markersize=4, **style)
                    axes.vlines(x, *interval(curve, measure), color=style["color"], lw=0.7)
                axes.set_xscale("log")
                axes.set_xticks(coverages, coverage_labels(coverages))
                axes.minorticks_off()
                axes.set_xlabel("Coverage of each person")
                _use_log_scale(axes, percent(points, measure))
                axes.set_ylabel(f"{LABELS[measure]}, log scale")
        titles = [_title(own, scored) for own in panels.values()]
        figure.suptitle(". Below: ".join(titles), weight="bold")
        handles = line_handles(styles, labels)
        figure.legend(handles=handles, loc="outside lower center", ncols=2, handlelength=2.6)


def _use_log_scale(axes: Axes, values: np.ndarray) -> None:
    """Linear below the smallest value's power of ten, so that zero has a place."""
    positive = values[values > 0]
    least = 10 ** np.floor(np.log10(positive.min(initial=1)))
    axes.set_yscale("symlog", linthresh=least, linscale=0.4)
    axes.set_ylim(-least / 5 if 0 in values else least, 2 * positive.max(initial=least))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(True)


def _styles(lines: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    return {
        method: {"color": method_colour(method), "linestyle": line, "linewidth": 1.5}
        for method, line in lines.items()
    }


def line_handles(
    styles: Mapping[str, Mapping[str, Any]], labels: Mapping[str, str] = {}
) -> list[Line2D]:
    return [Line2D([], [], label=labels.get(name, name), **style) for name, style in styles.items()]


def coverage_labels(coverages: Sequence[float]) -> list[str]:
    return [f"{coverage:g}\N{MULTIPLICATION SIGN}" for coverage in coverages]


def percent(points: Sequence[Row], column: str) -> np.ndarray:
    return 100 * np.array([point[column] for point in points], dtype=float)


def interval(points: Sequence[Row], measure: str) -> tuple[np.ndarray, np.ndarray]:
    return percent(points, f"{measure}_low"), percent(points, f"{measure}_high")


def measure_axis(axes: Axes, which: str, measure: str, points: Sequence[Row]) -> None:
    values = [point.get(key, 0) for point in points for key in (measure, f"{measure}_high")]
    use_root_scale(axes, which, 100 * float(np.nanmax([0, *values])))
    getattr(axes, f"set_{which}label")(f"{LABELS[measure]}, square-root scale")
    axes.grid(True)


def _title(points: Sequence[Row], scored: Sequence[str]) -> str:
    title, count = DATASET_TITLES[points[0]["dataset"]], points[0]["replicates"]
    if points[0]["dataset"] == "real" and len(scored) < len(MEMBERS):
        return f"{title}: the {' and the '.join(scored)}"
    return f"{title}: mean of {count} trios, 95% intervals" if count > 1 else title
