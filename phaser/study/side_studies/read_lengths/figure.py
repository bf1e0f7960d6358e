"""Figure 2 of Patterson et al. (2015), and the tables of docs/read-lengths.md."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from phaser.study.files.tsv import Row, grouped, read_tsv, select, total
from phaser.study.reporting.style import GREY, figure_files, use_root_scale
from phaser.study.side_studies.read_lengths.simulation import Library

PAPER = {"pruning": "random", "weights": "phred", "genotypes": "all-het"}
# Each departs from the paper's set-up in one way.
SET_UPS = {
    "As in the paper": PAPER,
    "Read selection": PAPER | {"pruning": "selection"},
    "Unit weights": PAPER | {"weights": "unit"},
    "Free genotypes": PAPER | {"genotypes": "free"},
}
MARKERS = "os^Dv<>ph*"


def draw(table: Path, times: Path, png: Path, pdf: Path, markdown: Path) -> None:
    rows = read_tsv(table)
    papers = select(rows, **PAPER)
    panels = grouped(papers, "read_error")
    with figure_files([png, pdf], 1.2 + 3.8 * len(panels), 3.8) as figure:
        grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, ((read_error,), own) in zip(grid, panels.items(), strict=True):
            axes.set_title(f"{100 * read_error:g}% read error")
            _draw_libraries(axes, own, max(_errors([row]) for row in papers))
        figure.legend(*grid[0].get_legend_handles_labels(), loc="outside right center")
    tables = [_by_library(papers), _by_set_up(rows), _by_cap(read_tsv(times))]
    markdown.write_text("\n".join(map(_markdown, tables)), encoding="utf-8")


def _errors(rows: Sequence[Row]) -> float:
    errors = total(rows, "switches", "flips", "ambiguous", "homozygous")
    return 100 * errors / max(total(rows, "snps") - total(rows, "unphasable"), 1)


def _unphasable(rows: Sequence[Row]) -> float:
    return 100 * total(rows, "unphasable") / total(rows, "snps")


def _draw_libraries(axes: Axes, rows: list[Row], largest: float) -> None:
    libraries = grouped(rows, "library")
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(libraries)))
    for colour, ((library,), own) in zip(colours, libraries.items(), strict=True):
        x, y = ([measure([row]) for row in own] for measure in (_errors, _unphasable))
        axes.plot(x, y, color=colour, lw=1.2, label=Library.named(library).label)
        for place, point in enumerate(zip(x, y, strict=True)):
            axes.plot(*point, MARKERS[place % len(MARKERS)], color=colour, ms=4.5)
    for place, (cap,) in enumerate(grouped(rows, "cap")):
        axes.plot([], [], MARKERS[place % len(MARKERS)], color=GREY, ms=4.5, label=f"cap {cap}")
    use_root_scale(axes, "x", largest)
    use_root_scale(axes, "y", 90)
    axes.set_xlabel("Errors (% of phasable SNPs), square-root scale")
    axes.set_ylabel("Unphasable SNPs (%), square-root scale")
    axes.label_outer()
    axes.grid()


def _by_library(rows: list[Row]) -> list[Row]:
    cap, counts = max(row["cap"] for row in rows), "{switches} / {flips} / {ambiguous}"
    return [
        {f"library, cap {cap}": Library.named(name).label, "unphasable": f"{_unphasable(own):.1f}%"}
        | {f"errors at {100 * row['read_error']:g}%": counts.format(**row) for row in own}
        for (name,), own in grouped(select(rows, cap=cap), "library").items()
    ]


def _by_set_up(rows: list[Row]) -> list[Row]:
    return [
        {"set-up": name, "read error": f"{100 * read_error:g}%"}
        | {
            f"cap {cap}": f"{_unphasable(pooled):.1f}%, {_errors(pooled):.3f}%"
            for (cap,), pooled in grouped(own, "cap").items()
        }
        for name, set_up in SET_UPS.items()
        for (read_error,), own in grouped(select(rows, **set_up), "read_error").items()
    ]


def _by_cap(times: list[Row]) -> list[Row]:
    cells = {row["cap"]: f"{1e6 * row['solver_seconds'] / row['snps']:.1f}" for row in times[::5]}
    return [{"cap": "CPU \N{MICRO SIGN}s per SNP"} | cells]


def _markdown(rows: Sequence[Row]) -> str:
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
