"""Every figure that the paper states in its text, beside this run's."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev

import numpy as np

from phaser.evaluation.metrics import ratio
from phaser.study.files.genetic_maps import read_map
from phaser.study.files.haplotypes import read_haplotypes
from phaser.study.files.tsv import Row, grouped, read_tsv, select, total, write_tsv
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.paper import ERROR_PERCENT, TRIO_METHOD, UNPHASED_PERCENT
from phaser.study.planning.region import Region

# Minutes in all, and seconds in the phasing routine.
RUNTIMES = {
    ("wMEC-5", 5): (31.1, 2.0),
    ("wMEC-15", 5): (31.2, 4.1),
    (TRIO_METHOD, 5): (26.2, 101.0),
    ("wMEC-5", 15): (89.3, 2.5),
    ("wMEC-15", 15): (93.9, 149.9),
    (TRIO_METHOD, 15): (65.4, 321.5),
}
_PAPER_FILES = {
    "calls": r"HG00[234]-multiall-fullcombine\.vcf\.gz",
    "reads": r"hg00[234]_gr37_1\.bam",
    "phasing": r"NA24(385|149|143)_phased_variants\.vcf\.gz",
}


@dataclass(frozen=True)
class Figure:
    section: str
    quantity: str
    paper: float | str
    ours: float
    uses: tuple[str, ...] = ("calls", "reads")  # The kinds of source that it depends on.
    dataset: str = "real"  # The paper's.
    never_comparable: str = ""


def compare_with_paper(
    summary: Path,
    curves: Path,
    runtimes: Path,
    genetic_map: Path,
    records: Sequence[Path],
    crossovers: Sequence[Path],
    table: Path,
    region: str,
    three_way: Path | None = None,
    calls: Path | None = None,
    truth: Path | None = None,
    statistics: Sequence[Path] = (),
) -> None:
    """Where the run has no real data, its simulated data stand in, marked as not comparable."""
    span, scores = Region.parse(region), read_tsv(summary)
    dataset = "real" if select(scores, dataset="real") else "simulated"
    figures = [
        *_real_data(select(scores, dataset="real"), calls, truth, statistics),
        *_simulated_data(select(scores, dataset="simulated"), genetic_map, crossovers, span),
        *_accuracy(select(read_tsv(curves), dataset=dataset)),
        *_three_way(read_tsv(three_way) if three_way else []),
        *_between_blocks(select(scores, dataset=dataset)),
        *_runtimes(select(read_tsv(runtimes), dataset=dataset)),
    ]
    names = {
        record["key"]: record["name"] for record in (json.loads(p.read_text()) for p in records)
    }
    rows = []
    for figure in figures:
        own_dataset = dataset if figure.dataset == "real" else figure.dataset
        obstacle = _obstacle(figure, own_dataset, span, names)
        rows.append(
            {
                "section": figure.section,
                "quantity": figure.quantity,
                "paper": figure.paper,
                "ours": figure.ours if isinstance(figure.ours, int) else _rounded(figure.ours),
                "paper_dataset": figure.dataset,
                "our_dataset": None if math.isnan(figure.ours) else own_dataset,
                "comparable": "no" if obstacle else "yes",
                "why_not": obstacle or None,
            }
        )
    write_tsv(table, rows)


def _obstacle(figure: Figure, dataset: str, span: Region, names: dict[str, str]) -> str:
    if math.isnan(figure.ours):
        return "this run does not measure it"
    if dataset != figure.dataset:
        return "simulated data here, real data in the paper"
    if not (span.is_whole and span.is_on("1")):
        return f"{span} here, all of chromosome 1 in the paper"
    for kind in figure.uses:
        for member in MEMBERS:
            if not re.fullmatch(_PAPER_FILES[kind], names.get(f"sources.{member}.{kind}", "")):
                return f"sources.{member}.{kind} is not the paper's file"
    added = [key for key in names if key.endswith((".truth", ".regions"))]
    if added and "calls" in figure.uses:
        return f"the paper had nothing like {added[0]}"
    return figure.never_comparable


def _rounded(value: float) -> float:
    return float(f"{value:.3g}") if abs(value) < 100 else round(value, 1)


def _mean(values: Sequence[float]) -> float:
    return fmean(values) if values else math.nan


def _het(scores: Sequence[Row], member: str) -> float:
    return _mean([row["het"] for row in select(scores, sample=member)])


def _real_data(
    scores: Sequence[Row], calls: Path | None, truth: Path | None, statistics: Sequence[Path]
) -> Iterator[Figure]:
    for what, paper, path in (("called in all three", 141256, calls), ("phased", 140744, truth)):
        count = len(read_haplotypes(path).positions) if path else math.nan
        yield Figure("4.1", f"bi-allelic SNPs {what}", paper, count, ("calls",))
    for member, paper in zip(MEMBERS, (58551, 57152, 48023), strict=True):
        yield Figure("4.1", f"heterozygous SNPs, {member}", paper, _het(scores, member), ("calls",))
    reads = [json.loads(path.read_text()) for path in statistics] or [{}] * len(MEMBERS)
    for key, what, values in (
        ("coverage", "coverage", (42.3, 46.8, 60.2)),
        ("read_length", "mean mapped read length (bp)", (8328, 8471, 8687)),
    ):
        for member, value, own in zip(MEMBERS, values, reads, strict=True):
            yield Figure("4.1", f"{what}, {member}", value, own.get(key, math.nan), ("reads",))


def _simulated_data(
    scores: Sequence[Row], genetic_map: Path, crossovers: Sequence[Path], span: Region
) -> Iterator[Figure]:
    points = read_map(genetic_map, span.chromosome)
    ends = np.clip([span.start, span.end], *points.positions[[0, -1]])
    length = float(np.ptp(points.at(ends))) if scores else math.nan
    yield Figure("4.2", "genetic length (cM)", 292, length, (), "simulated")
    yield Figure("4.2", "expected crossovers, unscaled map", 2.9, length / 100, (), "simulated")
    for parent, paper in (("mother", 26), ("father", 29)):
        count = _mean([len(select(read_tsv(path), parent=parent)) for path in crossovers])
        yield Figure("4.2", f"simulated crossovers, {parent}", paper, count, (), "simulated")
    het = _het(scores, "child")
    yield Figure("4.2", "heterozygous SNPs, virtual child", 41676, het, ("calls",), "simulated")


def _accuracy(points: Sequence[Row]) -> Iterator[Figure]:
    for column, what, stated in (
        ("error_rate", "error rate", ERROR_PERCENT),
        ("unphased_fraction", "unphased SNPs", UNPHASED_PERCENT),
    ):
        for (method, coverage), paper in stated.items():
            ours = _mean([row[column] for row in select(points, method=method, coverage=coverage)])
            yield Figure("5", f"{what} (%), {method} at {coverage}x", paper, 100 * ours)


def _three_way(rows: Sequence[Row]) -> Iterator[Figure]:
    rows = select(rows, method=TRIO_METHOD, coverage=15)
    unrelated = select(rows, shapeit="unrelated")
    parents = [row for row in select(rows, shapeit="trio") if row["sample"] != "child"]
    disputed = total(unrelated, "method_differs", "shapeit_differs", "independent_differs")
    yield Figure(
        "5",
        "pairs on which the three phasings disagree (%)",
        "< 1",
        100 * ratio(disputed, total(unrelated, "pairs")),
        tuple(_PAPER_FILES),
    )
    yield Figure(
        "5",
        "parents' pairs on which SHAPEIT-trio alone disagrees (%)",
        "> 4",
        100 * ratio(total(parents, "shapeit_differs"), total(parents, "pairs")),
        tuple(_PAPER_FILES),
        never_comparable="SHAPEIT4 with a scaffold here, SHAPEIT2's trio model in the paper",
    )
    yield Figure("5", "changes made by duoHMM", 0, math.nan)


def _between_blocks(scores: Sequence[Row]) -> Iterator[Figure]:
    """As the paper has it: over people and coverages, each with the same weight."""

    def percentages(*methods: str) -> list[float]:
        rows = [row for row in scores if row["method"] in methods and row["between_pairs"]]
        return [
            100 * total(own, "between_correct") / total(own, "between_pairs")
            for own in grouped(rows, "sample", "coverage").values()
        ]

    trio, alone = percentages(TRIO_METHOD), percentages("wMEC-5", "wMEC-15")
    what = "correct phase between blocks (%)"
    yield Figure("5", f"{what}, PedMEC-G", 89.7, _mean(trio))
    spread = stdev(trio) if len(trio) > 1 else math.nan
    yield Figure("5", f"{what}, PedMEC-G, standard deviation", 1.4, spread)
    yield Figure("5", f"{what}, wMEC", 50.4, _mean(alone))


def _runtimes(rows: Sequence[Row]) -> Iterator[Figure]:
    for (method, coverage), (minutes, seconds) in RUNTIMES.items():
        own = select(rows, method=method, coverage=coverage)
        for what, paper, ours in (
            ("total time (min)", minutes, [row["wall_seconds"] / 60 for row in own]),
            ("phasing routine (s)", seconds, [row.get("solve_seconds", math.nan) for row in own]),
        ):
            yield Figure(
                "5",
                f"{what}, {method} at {coverage}x",
                paper,
                _mean(ours),
                never_comparable="another program on another machine",
            )
