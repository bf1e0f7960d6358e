"""The allele balance along a chromosome with a trisomy or a mosaic, as SVG."""

import numpy as np

from phaser.outputs.findings.finding import Finding, length_text
from phaser.outputs.report.markup import Markup, tag

LEFT, WIDTH, HEIGHT = 34, 400, 84
LOWEST, HIGHEST = 0.3, 0.8


def balance_drawing(finding: Finding) -> Markup:
    assert finding.profile is not None and finding.start is not None and finding.end is not None
    positions, shares = finding.profile
    length = max(positions[-1], finding.end)
    scale = WIDTH / length

    def y_of(share: float) -> float:
        return 6 + HEIGHT * float(HIGHEST - np.clip(share, LOWEST, HIGHEST)) / (HIGHEST - LOWEST)

    span = {"x": LEFT + finding.start * scale, "width": (finding.end - finding.start) * scale}
    parts = [tag("rect", y=6, height=HEIGHT, class_="shaded", **span)]
    for share in (1 / 3, 1 / 2, 2 / 3):
        y = y_of(share)
        parts.append(tag("path", d=f"M{LEFT} {y:.1f}h{WIDTH}", class_="rule"))
        parts.append(
            tag("text", f"{share:.0%}", x=LEFT - 4, y=y + 3, text_anchor="end", class_="length")
        )
    dots = (
        f"M{LEFT + at * scale:.1f} {y_of(share):.1f}h0"
        for at, share in zip(positions, shares, strict=True)
    )
    parts.append(tag("path", d="".join(dots), class_="dots"))
    end = f"{finding.contig}, {length_text(length)}"
    parts.append(
        tag("text", end, x=LEFT + WIDTH, y=HEIGHT + 18, text_anchor="end", class_="length")
    )
    size = LEFT + WIDTH + 4, HEIGHT + 22
    drawing = tag("svg", *parts, viewBox="0 0 {} {}".format(*size), width=size[0], role="img")
    whose = f"the alleles of {finding.parent or 'one parent'}"
    caption = f"{finding.sample}, {finding.label}: the share of the reads with {whose}"
    return tag("figure", drawing, tag("figcaption", caption, class_="note"))
