"""A family tree in the usual symbols, as SVG."""

from collections.abc import Collection, Iterator

import numpy as np

from phaser.family.families import Family
from phaser.family.lineage import Lineage
from phaser.family.pedigree import Sex
from phaser.outputs.report.markup import Markup, shortened, tag

COLUMN, ROW, RADIUS = 104, 84, 13


def generations(lineage: Lineage) -> np.ndarray:
    """[person]. A founder stands just above their children, beside the other parent."""
    levels = np.zeros(len(lineage), np.int64)
    for person in lineage.order:
        parents = lineage.parents[person]
        levels[person] = levels[parents[parents >= 0]].max(initial=-1) + 1
    for founder in np.flatnonzero(lineage.is_founder):
        children = (lineage.parents == founder).any(axis=1)
        levels[founder] = levels[children].min() - 1 if children.any() else 0
    return levels


def columns_of(lineage: Lineage, levels: np.ndarray) -> np.ndarray:
    """[person]: children go under their parents, and a founder beside a partner."""
    columns, widest = np.zeros(len(lineage)), np.bincount(levels).max()
    for level in np.unique(levels):
        row = np.flatnonzero(levels == level).tolist()
        wishes = {}
        for person in row:
            parents = lineage.parents[person][lineage.parents[person] >= 0]
            if len(parents):  # those with children go to the edge, where a partner has room
                wishes[person] = columns[parents].mean() + 0.01 * (person in lineage.parents)
        for couple in lineage.parents[(lineage.parents >= 0).all(axis=1)].tolist():
            if couple[0] in row and couple[1] in row:
                if not wishes.keys() & couple:
                    wishes[couple[0]] = len(wishes) + widest * bool(level)
                for one, partner in (couple, couple[::-1]):
                    if one not in wishes and partner in wishes:
                        is_taken = wishes[partner] + 0.001 in wishes.values()
                        wishes[one] = wishes[partner] + (-0.001 if is_taken else 0.001)
        row.sort(key=lambda person: wishes.get(person, np.inf))
        columns[row] = np.arange(len(row)) + (widest - len(row)) / 2
    return columns


def symbol(sex: int, x: float, y: float, kind: str) -> Markup:
    if sex == Sex.FEMALE:
        return tag("circle", cx=x, cy=y, r=RADIUS, class_=kind)
    if sex == Sex.MALE:
        size = 2 * RADIUS
        return tag("rect", x=x - RADIUS, y=y - RADIUS, width=size, height=size, class_=kind)
    half = RADIUS + 2
    corners = f"M{x:g} {y - half:g}l{half} {half}l{-half} {half}l{-half} {-half}z"
    return tag("path", d=corners, class_=kind)


def descent_lines(lineage: Lineage, xs: np.ndarray, ys: np.ndarray) -> Iterator[Markup]:
    couples = dict.fromkeys(map(tuple, lineage.parents[~lineage.is_founder].tolist()))
    for number, couple in enumerate(couples):
        parents = [one for one in couple if one >= 0]
        x, y = xs[parents].mean(), ys[parents].mean()
        path = "M" + "L".join(f"{xs[one]:g} {ys[one]:g}" for one in parents)
        start = y if len(parents) == 2 else y + RADIUS + 19  # below a lone parent's name
        for child in np.flatnonzero((lineage.parents == couple).all(axis=1)):
            bar = ys[child] - RADIUS - 14 - 6 * (number % 3)
            path += f"M{x:g} {start:g}V{bar:g}H{xs[child]:g}V{ys[child]:g}"
        yield tag("path", d=path, class_="descent")


def pedigree_drawing(family: Family, flagged: Collection[str]) -> Markup:
    levels = generations(family.lineage)
    xs, ys = (columns_of(family.lineage, levels) + 0.5) * COLUMN, levels * ROW + RADIUS + 5.0
    parts = list(descent_lines(family.lineage, xs, ys))
    for person, name in enumerate(family.names):
        kind = "person" + " absent" * (not family.observed[person]) + " flagged" * (name in flagged)
        x, y = float(xs[person]), float(ys[person])
        label = tag("text", shortened(name, 14), x=x, y=y + RADIUS + 15, text_anchor="middle")
        parts.append(tag("g", tag("title", name), symbol(family.sexes[person], x, y, kind), label))
    width, height = float(xs.max() + COLUMN / 2), float(ys.max() + RADIUS + 22)
    return tag(
        "svg", *parts, viewBox=f"0 0 {width:g} {height:g}", width=width, role="img", class_="tree"
    )
