"""Genotype and phase accuracy by setting, after Figures 5 and 6 of Zhang and Wu."""

from pathlib import Path

import numpy as np

from phaser.study.files.tsv import Row, grouped, read_tsv
from phaser.study.reporting.style import figure_files, method_colour

MEASURES = {"genotype_accuracy": "Genotype accuracy (%)", "phase_accuracy": "Phase accuracy (%)"}
# Label, name for its colour, marker and line.
METHODS = {
    "cohort": ("phaser cohort", "phaser-cohort", "o", "solid"),
    "cohort-no-prior": ("phaser cohort --no-prior", "phaser-cohort-no-prior", "s", "solid"),
    "shapeit4": ("Call, then SHAPEIT4", "shapeit4", "^", "dashed"),
    "beagle": ("Call, then Beagle", "beagle", "D", "dashed"),
}
DODGE = 0.11


def _title(row: Row) -> str:
    if row["haplotypes"] == "panel":
        return f"{row['people']} people,\nreal haplotypes"
    return f"{row['people']} people,\ncoalescent, \N{GREEK SMALL LETTER RHO} = {row['rho']:g}"


def draw(table: Path, png: Path, pdf: Path) -> None:
    rows = read_tsv(table)
    panels = grouped(({**row, "title": _title(row)} for row in rows), "title")
    error_rates = sorted({row["error_rate"] for row in rows})
    with figure_files([png, pdf], max(7.2, 1.9 * len(panels)), 5.2) as figure:
        grid = figure.subplots(2, len(panels), sharex=True, sharey="row", squeeze=False)
        for column, ((title,), panel) in zip(grid.T, panels.items(), strict=True):
            column[0].set_title(title)
            methods = grouped(sorted(panel, key=lambda row: row["error_rate"]), "method")
            for axes, measure in zip(column, MEASURES, strict=True):
                for place, ((method,), own) in enumerate(methods.items()):
                    label, name, marker, line = METHODS[method]
                    colour = method_colour(name)
                    x = np.arange(len(own)) + DODGE * (place - (len(methods) - 1) / 2)
                    mean, low, high = (
                        [100 * row[measure + end] for row in own] for end in ("", "_low", "_high")
                    )
                    axes.vlines(x, low, high, color=colour, linewidth=0.8)
                    axes.plot(
                        x, mean, color=colour, marker=marker, ms=4.5, ls=line, lw=1.2, label=label
                    )
                axes.grid(axis="y")
                axes.set_xlim(-0.45, len(error_rates) - 0.55)
            column[1].set_xticks(range(len(error_rates)), [f"{100 * e:g}" for e in error_rates])
            column[1].set_xlabel("Simulated read error (%)")
        for axes, label in zip(grid[:, 0], MEASURES.values(), strict=True):
            axes.set_ylabel(label)
        replicates = rows[0]["replicates"]
        figure.legend(
            *grid[0, 0].get_legend_handles_labels(),
            loc="outside lower center",
            ncols=len(METHODS),
            title=f"Means of {replicates} cohorts, with 95% intervals" if replicates > 1 else None,
        )
