"""Unphased SNPs by the number of children."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from phaser.study.files.tsv import Row, grouped, read_tsv
from phaser.study.reporting.curves import coverage_labels, interval, measure_axis, percent
from phaser.study.reporting.style import figure_files

MEASURE = "unphased_fraction"


def draw(table: Path, png: Path, pdf: Path) -> None:
    points = [{**point, **_unphased(point)} for point in read_tsv(table)]
    panels = grouped(points, "people")
    with figure_files([png, pdf], 7.6, 3.8) as figure:
        grid = figure.subplots(1, len(panels), sharey=True)
        for axes, ((people,), own) in zip(grid, panels.items(), strict=True):
            _draw_curves(axes, own)
            measure_axis(axes, "y", MEASURE, points)
            axes.set_xticks(sorted({point["children"] for point in points}))
            axes.set(title=people.capitalize(), xlabel="Children in the family")
            axes.label_outer()
        count = points[0]["replicates"]
        note = f" (mean of {count} simulated families, 95% intervals)" if count > 1 else ""
        figure.legend(
            *grid[0].get_legend_handles_labels(),
            loc="outside lower center",
            ncols=6,
            title=f"Coverage of each person{note}",
        )


def _unphased(point: Row) -> Row:
    ends = {"": "", "_low": "_high", "_high": "_low"}
    return {f"{MEASURE}{end}": 1 - point[f"completeness{ends[end]}"] for end in ends}


def _draw_curves(axes: Axes, points: list[Row]) -> None:
    curves = grouped(points, "coverage")
    # Shades of one hue, for other hues stand for other methods.
    shades = colormaps["Blues"](np.linspace(0.45, 1, len(curves)))
    for index, (coverage, curve) in enumerate(curves.items()):
        # Side by side, so that equal values and their bars stay visible.
        x = [point["children"] + 0.07 * (index - (len(curves) - 1) / 2) for point in curve]
        (label,) = coverage_labels(coverage) if any(coverage) else ["No reads"]
        axes.plot(x, percent(curve, MEASURE), "o-", ms=4, color=shades[index], label=label)
        axes.vlines(x, *interval(curve, MEASURE), color=shades[index], lw=0.7)
