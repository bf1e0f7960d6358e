"""What the study's figures have in common."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import hsv_to_rgb, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#555555",
)
# Ours are blue or green, the paper's warm, WhatsHap's grey, and other programs' purple or brown.
_METHOD_COLOURS = {
    "phaser-trio": BLUE,
    "phaser-single": SKY,
    "phaser-panel": GREEN,
    "phaser-trio-panel": "#004D40",
    "phaser-cohort": "#332288",
    "phaser-cohort-no-prior": "#44AA99",
    "pedmec-g-5": RED,
    "wmec-15": ORANGE,
    "wmec-5": "#B8A97A",
    "whatshap-trio": "#333333",
    "whatshap-single": "#999999",
    "whatshap-shapeit4": PURPLE,
    "shapeit4": "#882255",
    "beagle": "#8C510A",
    "hiphase": "#AA4499",
    "longphase": "#999933",
}
DATASET_TITLES = {"simulated": "Simulated data", "real": "Real data"}

_ROOT_TICKS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 80, 100)


def method_colour(name: str) -> str:
    """The same in every figure. A method that is not listed gets a hue from its name."""
    hue = zlib.crc32(name.encode()) % 360 / 360
    return _METHOD_COLOURS.get(name.lower()) or to_hex(tuple(hsv_to_rgb((hue, 0.8, 0.7))))


@contextmanager
def figure_files(paths: Sequence[Path], width: float, height: float) -> Iterator[Figure]:
    """A figure, sized in inches, that is saved to each path. Equal figures give equal bytes."""
    with matplotlib.rc_context(
        {
            "font.size": 9,
            "text.parse_math": False,
            "axes.titlesize": 10,
            "axes.titleweight": "bold",
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "grid.color": "#e6e6e6",
            "legend.frameon": False,
            "pdf.fonttype": 42,
        }
    ):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        for path in paths:
            metadata = {"CreationDate": None} if path.suffix == ".pdf" else {}
            figure.savefig(path, dpi=200, metadata=metadata)


def use_root_scale(axes: Axes, which: str, largest: float) -> None:
    """A square-root axis of percentages: it spreads small values, yet has a place for zero."""
    top = max(largest, 0.1) * 1.12
    scale = (lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: np.sign(x) * np.square(x))
    getattr(axes, f"set_{which}scale")("function", functions=scale)
    getattr(axes, f"set_{which}lim")(-top * 0.035**2, top)
    ticks = [0.0]
    for tick in _ROOT_TICKS:
        if tick <= top and np.sqrt(tick) - np.sqrt(ticks[-1]) > 0.075 * np.sqrt(top):
            ticks.append(tick)
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
