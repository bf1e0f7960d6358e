"""Unphased SNPs and errors against coverage, with a column for each technology."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from phaser.study.files.tsv import Row, grouped, read_tsv
from phaser.study.reporting.style import figure_files, method_colour, use_root_scale
from phaser.study.simulating.sequencers import TECHNOLOGIES

# Each method's label, the name of its colour, and its marker. Like evidence has like markers.
LINES = {
    "whatshap": ("WhatsHap: reads alone", "whatshap-single", "o"),
    "reads": ("phaser: reads alone", "phaser-single", "o"),
    "whatshap-shapeit4": ("WhatsHap, then SHAPEIT4", "whatshap-shapeit4", "s"),
    "panel": ("phaser: with the panel", "phaser-panel", "s"),
    "whatshap-trio": ("WhatsHap: with the family", "whatshap-trio", "^"),
    "family": ("phaser: with the family", "phaser-trio", "^"),
    "both": ("phaser: with both", "phaser-trio-panel", "D"),
}
SPREAD = 0.05  # Between methods, in steps of coverage.


def draw(table: Path, png: Path, pdf: Path) -> None:
    points = read_tsv(table)
    columns = grouped(points, "technology")
    with figure_files([png, pdf], 2.4 + 3 * len(columns), 6.4) as figure:
        grid = figure.subplots(2, len(columns), sharex="col", sharey="row", squeeze=False)
        for (upper, lower), ((technology,), own) in zip(grid.T, columns.items(), strict=True):
            _draw_lines(upper, own, "unphased_fraction")
            _draw_lines(lower, own, "error_rate")
            upper.set_title(TECHNOLOGIES[technology].title)
            lower.set_xlabel("Coverage of each person")
        unphased, errors = grid[:, 0]
        # The unphased share is never 0: a set's first SNP counts.
        unphased.set(yscale="log", ylabel="Unphased SNPs (%), log scale")
        unphased.set_ylim(min(10, *(100 * one["unphased_fraction"] for one in points)) / 2, 100)
        unphased.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        unphased.yaxis.set_minor_locator(NullLocator())
        errors.set_ylabel("Switches and flips (%), root scale")
        rates = [(one["error_rate"], one["error_rate_high"]) for one in points]
        use_root_scale(errors, "y", 100 * np.nan_to_num(rates).max())
        count = points[0]["replicates"]
        note = f"Mean of {count} trios; errors\nwith 95% intervals." if count > 1 else "One trio."
        figure.legend(
            *unphased.get_legend_handles_labels(),
            title=f"{note}\nMethods are set side by side\nat each coverage.\n",
            loc="outside right center",
            alignment="left",
        )


def _draw_lines(axes: Axes, points: list[Row], column: str) -> None:
    coverages = sorted({one["coverage"] for one in points})
    lines = grouped(points, "method")
    for number, (method, (label, colour, marker)) in enumerate(LINES.items()):
        if own := lines.get((method,)):
            shift, is_peer = SPREAD * (number - (len(LINES) - 1) / 2), "whatshap" in method
            places = [coverages.index(one["coverage"]) + shift for one in own]
            mean, low, high = (
                [100 * one[column + end] for one in own] for end in ("", "_low", "_high")
            )
            style: Row = {"linestyle": ":", "markerfacecolor": "white"} if is_peer else {}
            colour = method_colour(colour)
            if column == "error_rate":  # The others' would run off the log scale.
                axes.vlines(places, low, high, colour, linewidth=0.7, alpha=0.6)
            axes.plot(places, mean, color=colour, marker=marker, markersize=4, label=label, **style)
    axes.set_xticks(range(len(coverages)), [f"{coverage:g}x" for coverage in coverages])
    axes.grid(axis="y")
