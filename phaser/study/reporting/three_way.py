"""Figure 3: which of three phasings stands alone."""

from pathlib import Path

import numpy as np

from phaser.evaluation.metrics import ratio
from phaser.study.files.tsv import read_tsv, select, total
from phaser.study.planning.config import MEMBERS
from phaser.study.reporting.style import BLUE, DATASET_TITLES, GREEN, RED, figure_files

PANELS = {"unrelated": "SHAPEIT4, as unrelated", "trio": "SHAPEIT4, with the pedigree"}


def draw_figure3(table: Path, png: Path, pdf: Path) -> None:
    rows = read_tsv(table)
    run = rows[0]
    outliers = {
        "method_differs": (f"{run['method']} disagrees", BLUE),
        "shapeit_differs": ("SHAPEIT4 disagrees", RED),
        "independent_differs": (f"{run['independent']} disagrees", GREEN),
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
                labels = ["" if np.isnan(share) else f"{share:.2f}" for share in shares]
                axes.bar_label(bars, labels, fontsize=7, padding=1)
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
            "\N{MULTIPLICATION SIGN}: pairs on which one phasing disagrees with the other two",
        )
