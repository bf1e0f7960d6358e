"""Completeness and error rate by the number of children."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from phaser.study.files.tsv import Row, grouped, read_tsv
from phaser.study.reporting.curves import coverage_labels, interval, measure_axis, percent
from phaser.study.reporting.style import COLOURS, figure_files


def draw(table: Path, png: Path, pdf: Path) -> None:
    points = [{**point, **_unphased(point)} for point in read_tsv(table)]
    with figure_files([png, pdf], 7.6, 6.2) as figure:
        grid = figure.subplots(2, 2, sharex=True)
        for pair, measure in zip(grid, ("unphased_fraction", "error_rate"), strict=True):
            for axes, own in zip(pair, grouped(points, "people").values(), strict=True):
                _draw_curves(axes, own, measure)
                measure_axis(axes, "y", measure, points)
            pair[1].set_ylabel("")
        for top, bottom, (people,) in zip(*grid, grouped(points, "people"), strict=True):
            # The scale spreads what is missing from 100%.
            top.invert_yaxis()
            top.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 - value:g}"))
            top.set_title(people.capitalize())
            bottom.set_xticks(sorted({point["children"] for point in points}))
            bottom.set_xlabel("Children in the family")
        grid[0, 0].set_ylabel("Completeness (%), square-root scale")
        count = points[0]["replicates"]
        note = f" (mean of {count} families, 95% intervals)" if count > 1 else ""
        figure.legend(
            *grid[0, 0].get_legend_handles_labels(),
            loc="outside lower center",
            ncols=6,
            title=f"Coverage of each person{note}",
        )


def _unphased(point: Row) -> Row:
    ends = {"": "", "_low": "_high", "_high": "_low"}
    return {f"unphased_fraction{end}": 1 - point[f"completeness{ends[end]}"] for end in ends}


def _draw_curves(axes: Axes, points: list[Row], measure: str) -> None:
    curves = grouped(points, "coverage")
    for index, (coverage, curve) in enumerate(curves.items()):
        colour = COLOURS[index % len(COLOURS)]
        # Side by side, so that equal values and their bars stay visible.
        x = np.array([point["children"] for point in curve]) + 0.05 * (
            index - len(curves) / 2 + 0.5
        )
        (label,) = coverage_labels(coverage)
        axes.plot(x, percent(curve, measure), marker="o", markersize=4, color=colour, label=label)
        axes.vlines(x, *interval(curve, measure), color=colour, lw=0.7)
