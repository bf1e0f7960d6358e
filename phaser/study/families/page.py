"""index.html: a row for each family."""

import csv
import json
import os
from collections import Counter
from importlib import resources
from pathlib import Path
from urllib.parse import quote

from phaser.formats.streams.output import byte_output
from phaser.formats.text.tables import name_in_cell, percent
from phaser.outputs.findings.finding import Kind
from phaser.outputs.report.markup import Markup, joined, table, tag
from phaser.outputs.report.page import CAUTION, HEAD, RESULTS
from phaser.study.families.jobs import FILES, Batch
from phaser.study.families.sheet import INDEX, Family

HEADER = "Family", "Checks", "Findings", "Heterozygous calls phased", "Messages"


def write_index(batch: Batch, logs: Path) -> str:
    """Returns a line on how the run went. Families that need a look come first."""
    rows = [
        _row(family, batch.results / folder, logs / f"{folder}.log")
        for folder, family in batch.families.items()
    ]
    rows.sort(key=lambda row: row[0])
    ranks = Counter(rank for rank, _ in rows)
    verdict = f"{len(rows) - ranks[0]:,} of {len(rows):,} families phased"
    verdict += f", {ranks[1]:,} with a failed check" * bool(ranks[1])
    verdict += f"; {ranks[0]:,} failed" * bool(ranks[0])
    style = resources.files("phaser.outputs.report").joinpath("style.css").read_text()
    head = tag("head", Markup(HEAD), tag("title", "Families"), tag("style", Markup(style)))
    body = tag(
        "body",
        tag("h1", "Families"),
        tag("p", CAUTION, class_="note"),
        tag("p", f"{verdict}.", class_="verdict" + " alert" * bool(ranks[0])),
        table(HEADER, (cells for _, cells in rows)),
    )
    batch.results.mkdir(parents=True, exist_ok=True)
    with byte_output(batch.results / INDEX) as page:
        page.write(f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode())
    return f"{verdict}: see {batch.results / INDEX}"


def _row(family: Family, folder: Path, log: Path) -> tuple[int, list[object]]:
    def link(text: str, path: Path) -> Markup:
        return tag("a", text, href=quote(os.path.relpath(path, folder.parent)))

    said = log.read_text("utf-8", "replace").splitlines() if log.exists() else []
    if not all((folder / name).exists() for name in FILES.values()):
        errors = [line[7:] for line in said if line.lower().startswith("error: ")]
        unsaid = "It did not run, or was stopped, perhaps for want of memory or time."
        message = [errors[-1] if errors else unsaid, " ", link("log", log) if said else ""]
        return 0, [family.name, _result("failed", "not phased"), "", "", joined(message)]
    summary = json.loads((folder / FILES["summary"]).read_bytes())
    results = Counter(check["result"] for check in summary["checks"])
    failed = [check["check"] for check in summary["checks"] if check["result"] == "failed"]
    checks = [_result("failed", f"failed: {title}") for title in failed]
    checks += [_result(one, f"{results[one]} {one}") for one in RESULTS[1:] if results[one]]
    shares = dict.fromkeys((row.sample for row in family.rows), "not phased") | {
        name: percent(own["phased"], own["heterozygous"])
        for name, own in summary["samples"].items()
    }
    warnings = [tag("p", line[9:]) for line in said if line.startswith("warning: ")]
    return 1 if failed else 2, [
        link(family.name, folder / FILES["report"]),
        joined(checks),
        joined(tag("div", text) for text in _findings(folder / FILES["findings"])),
        joined(tag("div", f"{name}: {share}") for name, share in shares.items()),
        tag("details", tag("summary", f"Warnings: {len(warnings)}"), *warnings) if warnings else "",
    ]


def _result(result: str, text: str) -> Markup:
    return tag("div", text, class_=f"result {result.split()[0]}")


def _findings(path: Path) -> list[str]:
    """Without unreliable stretches and unlikely de novo variants, which every genome has."""
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        counts = Counter(
            f"{name_in_cell(row['sample'])}: {name_in_cell(row['label'])}"
            for row in csv.DictReader(file, delimiter="\t")
            if row["kind"] != Kind.UNRELIABLE
            and (row["kind"] != Kind.DE_NOVO or float(row["probability"].rstrip(".") or 0) >= 0.5)
        )
    return [text + f" ({count:,})" * (count > 1) for text, count in counts.items()] or ["none"]
