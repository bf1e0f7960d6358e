"""Figure 3: which of three phasings stands alone."""

from pathlib import Path

import numpy as np

from phaser.evaluation.metrics import ratio
from phaser.study.files.tsv import read_tsv, select, total
from phaser.study.planning.config import MEMBERS
from phaser.study.reporting.style import DATASET_TITLES, GREY, figure_files, method_colour

PANELS = {"unrelated": "SHAPEIT4, as unrelated", "trio": "SHAPEIT4, with the pedigree"}


def draw_figure3(table: Path, png: Path, pdf: Path) -> None:
    rows = read_tsv(table)
    run = rows[0]
    # A simulation's third phasing is the truth, so there the others are not just outvoted.
    is_true = run["dataset"] == "simulated"
    verb = "alone is wrong" if is_true else "disagrees"
    outliers = {
        "method_differs": (f"{run['method']} {verb}", method_colour(run["method"])),
        "shapeit_differs": (f"SHAPEIT4 {verb}", method_colour("SHAPEIT4")),
        "independent_differs": (
            "Both are wrong" if is_true else f"{run['independent']} {verb}",
            GREY,
        ),
    }
    with figure_files([png, pdf], 7.2, 3.9) as figure:
        grid = figure.subplots(1, len(PANELS), sharey=True)
        tallest = 0.1
        for axes, (mode, title) in zip(grid, PANELS.items(), strict=True):
            members = [select(rows, shapeit=mode, sample=member) for member in MEMBERS]
            pairs = [total(own, "pairs") for own in members]
            for index, (column, (label, colour)) in enumerate(outliers.items()):
                shares = [100 * ratio(total(own, column), total(own, "pairs")) for own in members]
                places = np.arange(len(MEMBERS)) + 0.28 * (index - 1)
                bars = axes.bar(places, np.nan_to_num(shares), 0.26, color=colour, label=label)
                axes.bar_label(bars, [total(own, column) for own in members], fontsize=8, padding=1)
                tallest = np.nanmax([tallest, *shares])
            ticks = [f"{name}\n{count:,} pairs" for name, count in zip(MEMBERS, pairs, strict=True)]
            axes.set_xticks(range(len(MEMBERS)), ticks)
            axes.set_title(title)
            axes.grid(True, axis="y")
        grid[0].set_ylim(0, tallest * 1.1)
        grid[0].set_ylabel("Pairs of consecutive SNPs (%)")
        figure.legend(
            *grid[0].get_legend_handles_labels(),
            loc="outside lower center",
            ncols=len(outliers),
            title=f"{DATASET_TITLES[run['dataset']]} at {run['coverage']:g}"
            "\N{MULTIPLICATION SIGN}: three phasings compared, with each bar's count of pairs",
        )
