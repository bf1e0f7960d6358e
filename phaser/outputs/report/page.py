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
from phaser.outputs.findings.finding import Finding, Kind, length_text
from phaser.outputs.report.balance import balance_drawing
from phaser.outputs.report.checks import Checker
from phaser.outputs.report.chromosomes import chromosome_drawing, drawn_contigs, legend
from phaser.outputs.report.markup import Markup, joined, long_table, table, tag
from phaser.outputs.report.overview import Overview
from phaser.outputs.report.pedigree import pedigree_drawing
from phaser.outputs.tally import Tally
from phaser.version import __version__

MOST_UNFOLDED, MOST_DRAWN, MOST_ALERTS = 3, 40, 8
HEAD = (
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none';"""
    """ style-src 'unsafe-inline'">"""
)
RESULTS = "failed", "passed", "partly checked", "not checked"
CAUTION = "These are leads for review, not diagnoses. Confirm each by another method."


def place_of(finding: Finding) -> str:
    if finding.start is None or finding.end is None:
        return finding.contig or ""
    if finding.kind == Kind.DE_NOVO:
        return f"{finding.contig}:{finding.start:,}"
    return f"{finding.contig}:{finding.start:,}-{finding.end:,}"


def headline(finding: Finding) -> Markup:
    whole = "reads" if finding.kind == Kind.CONTAMINATION else "cells"
    share = f"about {finding.fraction:.0%} of the {whole}" if finding.fraction else ""
    details = "".join(f", {text}" for text in (place_of(finding), share) if text)
    return joined([tag("strong", f"{finding.sample}: {finding.label}"), details])


def family_stretches(findings: list[Finding], families: list[Family]) -> list[tuple[str, ...]]:
    """One row for the unreliable stretches that overlap in a family."""
    numbers = {name: number for number, family in enumerate(families) for name in family.names}
    by_contig: dict[tuple[int, str | None], list[Finding]] = {}
    for one in findings:
        if one.kind == Kind.UNRELIABLE:
            by_contig.setdefault((numbers[one.sample], one.contig), []).append(one)
    groups: list[tuple[Finding, dict[str, None]]] = []
    for own in by_contig.values():
        end = -1
        for one in sorted(own, key=lambda one: one.start or 0):
            first, names = groups.pop() if (one.start or 0) <= end else (one, {})
            end = max(end, one.end or 0)
            groups.append((first._replace(end=end), names | {one.sample: None}))
    return [(some_of(list(names)), place_of(one), one.label, one.evidence) for one, names in groups]


def n50(lengths: np.ndarray) -> int:
    lengths = np.sort(lengths)[::-1]
    return int(lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)])


@dataclass(frozen=True)
class Page:
    checker: Checker
    cautions: list[str]  # warnings that are no findings
    overview: Overview
    tally: Tally
    contig_lengths: dict[str, int]
    command: str

    @property
    def families(self) -> list[Family]:
        return self.checker.families

    @property
    def findings(self) -> list[Finding]:
        return self.checker.findings

    @property
    def samples(self) -> list[str]:
        return [name for one in self.families for name in compress(one.names, one.written)]

    def html(self) -> str:
        title = f"Phasing report: {some_of(self.samples, 4)}"
        style = resources.files(__package__).joinpath("style.css").read_text()
        head = tag("head", Markup(HEAD), tag("title", title), tag("style", Markup(style)))
        sections = {
            "Checks": self.checks(),
            "Findings": self.listed_findings(),
            "Family": self.people(),
            "De novo variants": self.de_novo(),
            "Chromosomes": self.chromosomes(),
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
        """What a reader must not miss."""
        headlines = list(dict.fromkeys(headline(one) for one in self.findings if one.warning))
        if len(headlines) > MOST_ALERTS:
            more = f"{len(headlines) - MOST_ALERTS:,} more are under Findings"
            headlines[MOST_ALERTS:] = [joined([more])]
        results = Counter(one.result for one in self.checker.checks())
        counts = ", ".join(f"{results[one]} {one}" for one in RESULTS if results[one])
        likely = sum(one.is_likely_de_novo for one in self.findings)
        de_novo = f" Likely de novo variants: {likely:,}." * bool(self.checker.children)
        yield tag("p", f"Checks: {counts}.{de_novo}", class_="verdict")
        yield from (tag("p", text, class_="alert") for text in headlines)
        for text in self.cautions[:MOST_ALERTS]:
            yield tag("p", f"{text[0].upper()}{text[1:].rstrip('.')}.", class_="alert caution")

    def people(self) -> Iterator[Markup]:
        flagged = {one.sample for one in self.findings if one.warning}
        related = [family for family in self.families if len(family) > 1]
        trees = [pedigree_drawing(family, flagged) for family in related]
        if len(trees) > MOST_UNFOLDED:
            trees = [tag("details", tag("summary", f"{len(trees):,} pedigrees"), *trees)]
        header = "Sample", "Heterozygous", "Phased", "Blocks", "Block N50", "Longest", "Crossovers"
        crossovers = Counter((one.child, one.is_shared) for one in self.overview.crossovers)
        children = {one.child for one in self.overview.tracts}
        rows = []
        for name in self.samples:
            counts = self.tally.samples.get(name, Counter())
            lengths = np.concatenate([np.zeros(0, int), *self.overview.set_lengths.get(name, [])])
            own, shared = crossovers[name, False], crossovers[name, True]
            crossed = f"{own:,}" + f", and {shared:,} that could be the sibling's" * bool(shared)
            sizes = (n50(lengths), lengths.max()) if len(lengths) else ()
            rows.append(
                (
                    name,
                    f"{counts['heterozygous']:,}",
                    percent(counts["phased"], counts["heterozygous"]),
                    f"{counts['phase_sets']:,}",
                    *(list(map(length_text, sizes)) or "--"),
                    crossed if name in children else "-",
                )
            )
        yield tag("div", *trees, table(header, rows, "numbers"), class_="people")
        if related:
            key = "Square: male. Circle: female. Dashed: not in the VCF. Red: has a finding."
            yield tag("p", key, class_="note")

    def checks(self) -> Iterator[Markup]:
        rows = [
            (
                one.title,
                tag("span", one.result, class_=f"result {one.result.split()[0]}"),
                one.detail,
            )
            for one in self.checker.checks()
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
            "The two shades of a parent are named anew in each of that parent's phase blocks. With"
            " one child, only the parent's reads can reveal a crossover."
        )
        for count, what in (
            (len(lengths) - len(drawn), "short contigs"),
            (len(names) - MOST_DRAWN, "people"),
        ):
            note += f" Not drawn: {count:,} {what}." * (count > 0)
        yield tag("p", note, class_="note")

    def listed_findings(self) -> Iterator[Markup]:
        header = "Sample", "Place", "Finding", "Evidence"
        notable = [one for one in self.findings if one.warning]
        short = [one for one in self.findings if one.kind == Kind.DELETION and not one.warning]
        rows, deletions = (
            [(one.sample, place_of(one), one.label, one.evidence) for one in own]
            for own in (notable, short)
        )
        yield long_table(header, rows, "findings", "--findings") if rows else tag("p", "None.")
        drawn = [one for one in notable if one.profile is not None]
        yield from map(balance_drawing, drawn[:MOST_DRAWN])
        stretches = family_stretches(self.findings, self.families)
        for title, minor in (("short deletions", deletions), ("unreliable stretches", stretches)):
            if minor:
                yield long_table(header, minor, title, "--findings", in_sight=0)

    def de_novo(self) -> Iterator[Markup]:
        found = [one for one in self.findings if one.kind == Kind.DE_NOVO]
        found.sort(key=lambda one: -(one.probability or 0))
        if strangers := {one.sample: None for one in self.findings if one.kind == Kind.NOT_PARENT}:
            yield tag("p", f"Left out, since the parents do not fit: {some_of(list(strangers))}.")
        if not found:
            yield tag("p", "There is no candidate.")
            return
        likely = sum(one.is_likely_de_novo for one in found)
        yield tag(
            "p",
            f"{likely:,} of {len(found):,} candidates are more likely real than not. It needs AD or"
            " reads of the child and both parents to tell them from wrong calls.",
        )
        rows = [
            (
                one.sample,
                place_of(one),
                "" if one.probability is None else f"{min(one.probability, 0.99):.0%}",
                f"{one.parent} ({min(one.p_parent, 0.999):.1%})" if one.p_parent else "unknown",
                one.evidence,
            )
            for one in found
        ]
        header = "Sample", "Place", "Real", "On the haplotype of", "Alleles and calls"
        if likely:
            yield long_table(header, rows[:likely], "likely ones", "--findings")
        if rows[likely:]:
            yield long_table(header, rows[likely:], "other candidates", "--findings", in_sight=0)

    def run(self) -> Iterator[Markup]:
        versions = [f"phaser {__version__}", f"Python {platform.python_version()}"]
        versions += [f"{name} {metadata.version(name)}" for name in ("numpy", "numba", "pysam")]
        yield tag("p", tag("code", self.command))
        yield tag("p", ", ".join(versions), class_="note")
