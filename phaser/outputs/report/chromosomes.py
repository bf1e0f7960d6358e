"""One person's chromosomes, with what they inherited and what was found there, as SVG."""

from collections.abc import Iterator
from dataclasses import dataclass

from phaser.formats.text.inheritance_bed import SIDES, Tract
from phaser.outputs.findings.finding import Finding, Kind, length_text
from phaser.outputs.report.markup import Markup, joined, shortened, tag
from phaser.outputs.report.overview import WELL_SUPPORTED, CrossoverMark

LEFT, WIDTH, BAR, ROW = 84, 800, 8, 31
MOST_CONTIGS = 40
STRETCHES = Kind.HETERODISOMY, Kind.ISODISOMY, Kind.ISODISOMY_OR_DELETION, Kind.DELETION


def drawn_contigs(lengths: dict[str, int], notable: set[str]) -> dict[str, int]:
    """Those long enough to see, or with a notable finding; in the file's order."""
    least = max(lengths.values(), default=0) / 100
    ranked = sorted(lengths, key=lambda name: (name not in notable, -lengths[name]))
    kept = {name for name in ranked[:MOST_CONTIGS] if lengths[name] >= least or name in notable}
    return {name: length for name, length in lengths.items() if name in kept}


@dataclass(frozen=True)
class Canvas:
    rows: dict[str, int]  # by contig: the top of its bars
    scale: float

    def x(self, position: float) -> float:
        return LEFT + position * self.scale

    def box(
        self, contig: str, start: int, end: int, top: int, height: int, kind: str, title: str = ""
    ) -> Markup:
        return tag(
            "rect",
            *([tag("title", title)] if title else []),
            x=self.x(start),
            y=self.rows[contig] + top,
            width=max((end - start) * self.scale, 1.5),
            height=height,
            class_=kind,
        )

    def crossover(self, one: CrossoverMark) -> Markup:
        middle = (one.start + one.end) // 2
        title = f"{one.side} crossover, {one.start:,}-{one.end:,}, support {one.support}"
        side = SIDES.index(one.side)
        if one.support >= WELL_SUPPORTED:
            return self.box(
                one.contig, middle, middle, side * (BAR + 3) - 2, BAR + 2, "crossover", title
            )
        title += "; it could be the sibling's" * one.is_shared
        y = self.rows[one.contig] + side * (BAR + 1) + BAR / 2
        return tag("circle", tag("title", title), cx=self.x(middle), cy=y, r=2.5, class_="weak")

    def findings(self, findings: list[Finding]) -> Iterator[Markup]:
        taken = set()
        for one in findings:
            if one.contig not in self.rows or one.start is None or one.end is None:
                continue
            title = f"{one.label}, {one.start:,}-{one.end:,}: {one.evidence}"
            if one.kind == Kind.DE_NOVO and not one.is_likely_de_novo:
                continue
            if one.warning:
                place = one.contig, one.start, one.end
                yield self.box(*place, -1, 2 * BAR + 3, "stretch", title)
                continue
            # A genome has thousands of these, and one for each point of the picture is enough.
            point = one.kind, one.contig, round(self.x(one.start)), round(self.x(one.end))
            if point in taken:
                continue
            taken.add(point)
            if one.is_likely_de_novo:
                x, y = self.x(one.start), self.rows[one.contig] - 1
                triangle = f"M{x:.1f} {y}l-3 -6h6z"
                yield tag("path", tag("title", title), d=triangle, class_="de-novo")
            elif one.kind == Kind.UNRELIABLE and (one.end - one.start) * self.scale >= 0.5:
                yield self.box(one.contig, one.start, one.end, 2 * BAR + 2, 3, "unreliable")


def chromosome_drawing(
    lengths: dict[str, int],
    tracts: list[Tract],
    crossovers: list[CrossoverMark],
    findings: list[Finding],
) -> Markup:
    rows = {name: 9 + number * ROW for number, name in enumerate(lengths)}
    canvas, parts = Canvas(rows, WIDTH / max(*lengths.values(), 1)), []
    for name, length in lengths.items():
        y = rows[name] + BAR + 4
        parts += [
            tag(
                "text", tag("title", name), shortened(name, 11), x=LEFT - 8, y=y, text_anchor="end"
            ),
            tag("text", length_text(length), x=canvas.x(length) + 8, y=y, class_="length"),
            *(canvas.box(name, 0, length, top, BAR, "blank") for top in (0, BAR + 1)),
        ]
    for one in tracts:
        if one.contig in rows:
            top, kind = SIDES.index(one.side) * (BAR + 1), f"{one.side}{one.haplotype}"
            parts.append(canvas.box(one.contig, one.start, one.end, top, BAR, kind))
    parts += [canvas.crossover(one) for one in crossovers if one.contig in rows]
    parts += canvas.findings(findings)
    return tag("svg", *parts, viewBox=f"0 0 {LEFT + WIDTH + 68} {len(rows) * ROW + 4}", role="img")


def legend() -> Markup:
    def entry(text: str, *marks: Markup) -> Markup:
        return tag("span", tag("svg", *marks, width=18, height=10), " ", text)

    def box(kind: str, x: int = 0, width: int = 18, height: int = 10) -> Markup:
        return tag("rect", x=x, y=10 - height, width=width, height=height, class_=kind)

    entries = [
        entry("the father's two haplotypes", box("paternal0"), box("paternal1", 9, 9)),
        entry("the mother's", box("maternal0"), box("maternal1", 9, 9)),
        entry("crossover", box("crossover", 14, 2)),
        entry("doubtful, or the sibling's", tag("circle", cx=14, cy=5, r=2.5, class_="weak")),
        entry("finding", box("stretch")),
        entry("likely de novo", tag("path", d="M13 9l-4 -8h8z", class_="de-novo")),
        entry("unreliable", box("unreliable", height=4)),
    ]
    return tag("p", joined(entries), class_="legend")
