"""The sections of the page."""

import platform
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata, resources
from itertools import compress

import numpy as np

from phaser.data.contigs import match_contig
from phaser.errors import some_of
from phaser.family.families import Family
from phaser.formats.text.tables import percent
from phaser.outputs.findings.clues import Clues
from phaser.outputs.findings.finding import Finding, Kind, length_text
from phaser.outputs.report.checks import checks_of
from phaser.outputs.report.chromosomes import chromosome_drawing, drawn_contigs, legend
from phaser.outputs.report.markup import Markup, long_table, table, tag
from phaser.outputs.report.overview import Overview
from phaser.outputs.report.pedigree import pedigree_drawing
from phaser.outputs.tally import Tally
from phaser.parameters import Parameters
from phaser.version import __version__

MOST_UNFOLDED, MOST_DRAWN, MOST_ALERTS = 3, 40, 8
HEAD = (
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none';"""
    """ style-src 'unsafe-inline'">"""
)
CAUTION = "These are leads for review, not diagnoses. Confirm each by another method."


def place_of(finding: Finding) -> str:
    if finding.start is None or finding.end is None:
        return finding.contig or ""
    if finding.kind == Kind.DE_NOVO:
        return f"{finding.contig}:{finding.start:,}"
    return f"{finding.contig}:{finding.start:,}-{finding.end:,}"


def n50(lengths: np.ndarray) -> int:
    lengths = np.sort(lengths)[::-1]
    return int(lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)])


@dataclass(frozen=True)
class Page:
    families: list[Family]
    findings: list[Finding]
    clues: Clues
    overview: Overview
    tally: Tally
    contig_lengths: dict[str, int]
    command: str
    params: Parameters

    @property
    def samples(self) -> list[str]:
        return [name for one in self.families for name in compress(one.names, one.written)]

    def html(self) -> str:
        title = f"Phasing report: {some_of(self.samples, 4)}"
        style = resources.files(__package__).joinpath("style.css").read_text()
        head = tag("head", Markup(HEAD), tag("title", title), tag("style", Markup(style)))
        sections = {
            "Family": self.people(),
            "Checks": self.checks(),
            "Findings": self.listed_findings(),
            "Chromosomes": self.chromosomes(),
            "De novo variants": self.de_novo(),
            "This run": self.run(),
        }
        body = tag(
            "body",
            tag("h1", title),
            tag("p", CAUTION, class_="note"),
            *self.alerts(),
            *(tag("section", tag("h2", name), *parts) for name, parts in sections.items()),
        )
        return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"

    def alerts(self) -> Iterator[Markup]:
        warnings = list(dict.fromkeys(one.warning for one in self.findings if one.warning))
        if len(warnings) > MOST_ALERTS:
            warnings[MOST_ALERTS:] = [f"{len(warnings) - MOST_ALERTS:,} more are under Findings"]
        return (tag("p", f"{warning}.", class_="alert") for warning in warnings)

    def people(self) -> Iterator[Markup]:
        flagged = {one.sample for one in self.findings if one.warning or one.kind == Kind.IDENTICAL}
        related = [family for family in self.families if len(family) > 1]
        trees = [pedigree_drawing(family, flagged) for family in related]
        if len(trees) > MOST_UNFOLDED:
            trees = [tag("details", tag("summary", f"{len(trees):,} pedigrees"), *trees)]
        header = "Sample", "Heterozygous", "Phased", "Sets", "Set N50", "Longest", "Crossovers"
        crossovers = Counter(one.child for one in self.overview.crossovers)
        children = {one.child for one in self.overview.tracts}
        rows = []
        for name in self.samples:
            counts = self.tally.samples.get(name, Counter())
            lengths = np.concatenate([np.zeros(0, int), *self.overview.set_lengths.get(name, [])])
            sizes = (n50(lengths), lengths.max()) if len(lengths) else ()
            rows.append(
                (
                    name,
                    f"{counts['heterozygous']:,}",
                    percent(counts["phased"], counts["heterozygous"]),
                    f"{counts['phase_sets']:,}",
                    *(list(map(length_text, sizes)) or "--"),
                    f"{crossovers[name]:,}" if name in children else "-",
                )
            )
        yield tag("div", *trees, table(header, rows, "numbers"), class_="people")
        if related:
            key = "Square: male. Circle: female. Dashed: not in the VCF. Red: has a finding."
            yield tag("p", key, class_="note")

    def checks(self) -> Iterator[Markup]:
        checks = checks_of(self.families, self.findings, self.clues, self.params)
        rows = [
            (
                one.title,
                tag("span", one.result, class_=f"result {one.result.split()[0]}"),
                one.detail,
            )
            for one in checks
        ]
        yield table(("Check", "Result", "Evidence"), rows)

    def chromosomes(self) -> Iterator[Markup]:
        overview, known = self.overview, self.contig_lengths
        lengths = {
            name: max(end, known.get(match_contig(name, known) or "", 0))
            for name, end in overview.ends
        }
        drawn = drawn_contigs(lengths, {one.contig or "" for one in self.findings if one.warning})
        placed = [one for one in self.findings if one.start is not None]
        flagged = {one.sample for one in placed if one.warning}
        children = {one.child for one in overview.tracts} | flagged
        names = [name for name in self.samples if name in children or not children]
        names.sort(key=lambda name: name not in flagged)
        if not drawn:
            yield tag("p", "Nothing was phased.")
            return
        yield legend()
        for number, name in enumerate(names[:MOST_DRAWN]):
            drawing = chromosome_drawing(
                drawn,
                [one for one in overview.tracts if one.child == name],
                [one for one in overview.crossovers if one.child == name],
                [one for one in placed if one.sample == name],
            )
            is_open = {"open": ""} if number < MOST_UNFOLDED or len(drawn) <= MOST_UNFOLDED else {}
            yield tag("details", tag("summary", name), drawing, **is_open)
        note = (
            "The two shades of a parent are named anew in each of that parent's phase sets. With"
            " one child, only the parent's reads can reveal a crossover."
        )
        for count, what in (
            (len(lengths) - len(drawn), "short contigs"),
            (len(names) - MOST_DRAWN, "people"),
        ):
            note += f" Not drawn: {count:,} {what}." * (count > 0)
        yield tag("p", note, class_="note")

    def listed_findings(self) -> Iterator[Markup]:
        header = "Kind", "Sample", "Place", "Parent", "Evidence"
        groups: dict[str, list[tuple[str, ...]]] = {}
        for one in self.findings:
            if one.kind != Kind.DE_NOVO:
                minor = {Kind.UNRELIABLE: "unreliable stretches", Kind.DELETION: "short deletions"}
                title = "findings" if one.warning else minor.get(one.kind, "findings")
                kind = one.kind.value.replace("_", " ")
                row = kind, one.sample, place_of(one), one.parent or "", one.evidence
                groups.setdefault(title, []).append(row)
        if "findings" not in groups:
            yield tag("p", "No check failed.")
        for title, rows in groups.items():
            if title == "findings":
                yield long_table(header, rows, title, "--findings")
                yield tag("p", "Parent: the one who gave nothing, or does not fit.", class_="note")
            else:
                yield long_table(header, rows, title, "--findings", in_sight=0)

    def de_novo(self) -> Iterator[Markup]:
        found = [one for one in self.findings if one.kind == Kind.DE_NOVO]
        found.sort(key=lambda one: one.parent is None)
        if strangers := {one.sample: None for one in self.findings if one.kind == Kind.NOT_PARENT}:
            yield tag("p", f"Left out, since the parents do not fit: {some_of(list(strangers))}.")
        if not found:
            yield tag("p", "None to list.")
            return
        placed = sum(one.parent is not None for one in found)
        yield tag(
            "p",
            f"Candidates: {len(found):,}, of which {placed:,} with a parent. Wrong calls look the"
            " same, and in an unfiltered genome they outnumber true mutations.",
        )
        rows = [
            (
                one.sample,
                place_of(one),
                one.parent or "unknown",
                "" if one.p_parent is None else f"{min(one.p_parent, 0.999):.1%}",
                one.evidence,
            )
            for one in found
        ]
        header = "Sample", "Place", "On the haplotype of", "How sure", "Alleles and calls"
        yield long_table(header, rows, "candidates", "--findings", in_sight=200)

    def run(self) -> Iterator[Markup]:
        versions = [f"phaser {__version__}", f"Python {platform.python_version()}"]
        versions += [f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "pysam")]
        yield tag("p", tag("code", self.command))
        yield tag("p", ", ".join(versions), class_="note")
