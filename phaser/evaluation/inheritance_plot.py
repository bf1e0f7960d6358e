"""Each child's chromosomes, coloured by the parental haplotype (Roach et al. 2011, Figure 5)."""

import itertools
from collections import defaultdict
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from phaser.formats.streams.atomic import atomic_path
from phaser.formats.streams.scratch import writing
from phaser.formats.text.inheritance_bed import SIDES, Tract

COLOURS = {"paternal": ("#0b5394", "#9ecbf0"), "maternal": ("#b3400a", "#f7c28b")}
UNDECIDED = "#cccccc"
WELL_SUPPORTED = 10
BAR = 0.3
NO_DATES = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}
STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "phaser",
}


def marker(side: str, is_sure: bool) -> dict:
    shape, face = "v" if side == "paternal" else "^", "black" if is_sure else "white"
    return {"marker": shape, "ms": 4.5, "mfc": face, "mec": "black", "mew": 0.7, "ls": "none"}


def draw_contig(axes: Axes, tracts: list[Tract], children: list[str]) -> None:
    bars = defaultdict(list)
    for tract in sorted(tracts):
        bars[tract.child, tract.side].append(tract)
    for (child, side), own in bars.items():
        middle, outward = children.index(child), -1 if side == "paternal" else 1
        band = middle + outward * 0.01, outward * BAR
        spans = [(tract.start / 1e6, (tract.end - tract.start) / 1e6) for tract in own]
        axes.broken_barh([(spans[0][0], own[-1].end / 1e6 - spans[0][0])], band, fc=UNDECIDED)
        axes.broken_barh(spans, band, fc=[COLOURS[side][tract.haplotype] for tract in own])
        for before, after in itertools.pairwise(own):
            style = marker(side, (after.support or 0) >= WELL_SUPPORTED)
            place = (before.end + after.start) / 2e6, middle + outward * (BAR + 0.09)
            axes.plot(*place, clip_on=False, **style)
    axes.set_yticks(range(len(children)), children)
    axes.set_ylim(len(children) - 0.45, -0.55)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "left", "right"]].set_visible(False)


def legend() -> list:
    return [
        *(
            Patch(fc=COLOURS[side][haplotype], label=f"{parent}'s {order} haplotype")
            for side, parent in zip(SIDES, ("father", "mother"), strict=True)
            for haplotype, order in enumerate(("first", "second"))
        ),
        Line2D([], [], **marker("paternal", True), label="crossover"),
        Line2D(
            [], [], **marker("paternal", False), label=f"crossover, support under {WELL_SUPPORTED}"
        ),
        Patch(fc=UNDECIDED, label="where it may lie"),
    ]


def plot_inheritance(tracts: list[Tract], output: Path) -> None:
    contigs = list(dict.fromkeys(tract.contig for tract in tracts))
    children = list(dict.fromkeys(tract.child for tract in tracts))
    height = 0.9 + len(contigs) * (0.45 + 0.5 * len(children))
    with matplotlib.rc_context(STYLE), atomic_path(output) as target, writing(output):
        figure = Figure(figsize=(9, height), layout="constrained")
        panels = figure.subplots(len(contigs), sharex=True, squeeze=False)[:, 0]
        for axes, contig in zip(panels, contigs, strict=True):
            draw_contig(axes, [tract for tract in tracts if tract.contig == contig], children)
            axes.set_title(contig, loc="left", fontweight="bold", fontsize=10)
        panels[-1].set_xlim(left=0)
        panels[-1].set_xlabel("Position (Mb)")
        figure.legend(handles=legend(), loc="outside upper center", ncols=4, frameon=False)
        figure.savefig(
            target, dpi=min(200, 30_000 / height), metadata=NO_DATES[output.suffix.lower()]
        )
