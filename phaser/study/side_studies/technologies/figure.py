"""Error rate against unphased SNPs, with a panel for each technology."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from phaser.study.files.tsv import Row, grouped, read_tsv
from phaser.study.reporting.curves import coverage_circles, draw_panel, line_handles, percent
from phaser.study.reporting.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, figure_files
from phaser.study.side_studies.technologies.simulation import TECHNOLOGIES

LINES = {
    "whatshap": ("WhatsHap", GREY, "dotted"),
    "whatshap-shapeit4": ("WhatsHap, then SHAPEIT4", PURPLE, "dotted"),
    "reads": ("phaser: reads alone", BLUE, "solid"),
    "panel": ("phaser: with the panel", RED, "solid"),
    "family": ("phaser: with the family", ORANGE, "solid"),
    "both": ("phaser: with both", GREEN, "solid"),
}


def draw(table: Path, png: Path, pdf: Path) -> None:
    points = [{**point, "method": LINES[point["method"]][0]} for point in read_tsv(table)]
    styles = {
        label: {"color": colour, "linestyle": line, "linewidth": 1.5}
        for label, colour, line in LINES.values()
        if any(point["method"] == label for point in points)
    }
    panels = grouped(points, "technology")
    with figure_files([png, pdf], 2.2 + 3.2 * len(panels), 4.6) as figure:
        grid = figure.subplots(1, len(panels), squeeze=False)[0]
        for axes, ((technology,), own) in zip(grid, panels.items(), strict=True):
            draw_panel(axes, own, styles, points)
            _adapt_scales(axes, points)
            axes.set_title(TECHNOLOGIES[technology].title)
        for axes in grid[1:]:
            axes.set_ylabel("")
        count = points[0]["replicates"]
        note = f"Mean of {count} trios, 95% intervals." if count > 1 else "One trio."
        figure.legend(
            handles=line_handles(styles),
            title=f"{note}\nLater lines cover earlier ones.",
            loc="outside right upper",
            alignment="left",
        )
        figure.legend(
            handles=coverage_circles(points),
            title="Coverage of each person",
            loc="outside right lower",
            alignment="left",
            labelspacing=0.8,
        )


def _adapt_scales(axes: Axes, points: list[Row]) -> None:
    """The unphased share spans three decades, and is never 0: a set's first SNP counts."""
    axes.set_ylim(min(10, *percent(points, "unphased_fraction")) / 1.5, 100)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylabel("Unphased SNPs (%), log scale")
    # The panels are too narrow for every label.
    axes.set_xticks(axes.get_xticks()[::2])
