"""Figure 2 of Patterson et al. (2015), beside what its Tables 1 and 2 compare."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from phaser.study.files.tsv import Row, grouped, read_tsv, select, total
from phaser.study.reporting.style import COLOURS, GREY, figure_files, use_root_scale
from phaser.study.side_studies.read_lengths.simulation import Library

PAPER = {"pruning": "random", "weights": "phred", "genotypes": "all-het"}
# Each departs from the paper's set-up in one way.
SET_UPS = {
    "As in the paper": (PAPER, "o-"),
    "Read selection": (PAPER | {"pruning": "selection"}, "o--"),
    "Unit weights": (PAPER | {"weights": "unit"}, "x:"),
    "Free genotypes": (PAPER | {"genotypes": "free"}, "D-."),
}
ERRORS_LABEL, UNPHASABLE_LABEL = "Errors (% of phasable SNPs)", "Unphasable (% of SNPs)"
MARKERS = "os^Dv<>ph*"


def draw(table: Path, times: Path, png: Path, pdf: Path) -> None:
    rows = read_tsv(table)
    by_error = grouped(rows, "read_error")
    with figure_files([png, pdf], 3.6 * (len(by_error) + 1), 6.2) as figure:
        grid = figure.subplots(2, len(by_error) + 1, squeeze=False)
        largest = max(_error_percent([row]) for row in select(rows, **PAPER))
        set_ups = grouped(rows, "read_error", "cap", *PAPER).values()
        largest_pooled = max(map(_error_percent, set_ups))
        for (above, below), ((read_error,), own) in zip(grid.T, by_error.items(), strict=False):
            above.set_title(f"As in the paper, {100 * read_error:g}% read error")
            _draw_libraries(above, select(own, **PAPER), largest)
            below.set_title(f"All libraries, {100 * read_error:g}% read error")
            _draw_set_ups(below, own, largest_pooled)
        _draw_pruning(grid[0, -1], next(iter(by_error.values())))
        _draw_times(grid[1, -1], read_tsv(times))
        handles, labels = grid[0, 0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside upper center", ncols=min(len(labels), 9))
        figure.legend(
            *grid[1, 0].get_legend_handles_labels(), loc="outside lower center", ncols=len(SET_UPS)
        )


def _error_percent(rows: Sequence[Row]) -> float:
    errors = total(rows, "switches", "flips", "ambiguous", "homozygous")
    return 100 * errors / max(total(rows, "snps") - total(rows, "unphasable"), 1)


def _colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]


def _draw_libraries(axes: Axes, rows: list[Row], largest: float) -> None:
    for number, ((library,), own) in enumerate(grouped(rows, "library").items()):
        x = [_error_percent([row]) for row in own]
        y = [100 * row["unphasable"] / row["snps"] for row in own]
        axes.plot(x, y, color=_colour(number), lw=1.2, label=Library.named(library).label)
        for place, point in enumerate(zip(x, y, strict=True)):
            axes.plot(*point, MARKERS[place % len(MARKERS)], color=_colour(number), ms=4.5)
    for place, (cap,) in enumerate(grouped(rows, "cap")):
        axes.plot([], [], MARKERS[place % len(MARKERS)], color=GREY, ms=4.5, label=f"cap {cap}")
    use_root_scale(axes, "x", largest)
    axes.tick_params(axis="x", labelsize=7.5)
    use_root_scale(axes, "y", 90)
    axes.set(xlabel=ERRORS_LABEL, ylabel=UNPHASABLE_LABEL)
    axes.grid()


def _draw_set_ups(axes: Axes, rows: list[Row], largest: float) -> None:
    caps = [cap for (cap,) in grouped(rows, "cap")]
    for label, (set_up, style) in SET_UPS.items():
        errors = [_error_percent(select(rows, cap=cap, **set_up)) for cap in caps]
        axes.plot(caps, errors, style, color="black", lw=1.2, ms=4.5, mfc="white", label=label)
    use_root_scale(axes, "y", largest)
    axes.set(xticks=caps, xlabel="Coverage cap", ylabel=ERRORS_LABEL)
    axes.grid()


def _draw_pruning(axes: Axes, rows: list[Row]) -> None:
    for number, own in enumerate(grouped(rows, "library").values()):
        for pruning, line in (("random", "solid"), ("selection", "dashed")):
            chosen = select(own, **PAPER | {"pruning": pruning})
            axes.plot(
                [row["cap"] for row in chosen],
                [100 * row["unphasable"] / row["snps"] for row in chosen],
                ".",
                color=_colour(number),
                ls=line,
                lw=1.2,
            )
    use_root_scale(axes, "y", 90)
    axes.set_xticks([cap for (cap,) in grouped(rows, "cap")])
    axes.set_title(f"Selection (dashed), {100 * rows[0]['read_error']:g}% read error")
    axes.set(xlabel="Coverage cap", ylabel=UNPHASABLE_LABEL)
    axes.grid()


def _draw_times(axes: Axes, rows: list[Row]) -> None:
    microseconds = [1e6 * row["solver_seconds"] / row["snps"] for row in rows]
    axes.semilogy([row["cap"] for row in rows], microseconds, ".-", color=GREY, lw=1.2)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[5], integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set(title="Solver time", xlabel="Coverage cap", ylabel="CPU microseconds per SNP")
    axes.grid()
