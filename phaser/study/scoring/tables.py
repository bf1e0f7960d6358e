"""The result tables, from the runs' scores and records."""

import json
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from phaser.evaluation.metrics import ratio
from phaser.study.files.tsv import Row, grouped, read_tsv, total, write_tsv
from phaser.study.scoring.intervals import estimate_fraction

RUN = ("dataset", "method", "coverage")


def summarize(scores: Sequence[Path], summary: Path, curves: Path, between_blocks: Path) -> None:
    rows = [row for path in scores for row in read_tsv(path)]
    write_tsv(summary, rows)
    write_tsv(curves, curve_points(rows))
    write_tsv(between_blocks, between_block_rows(rows))


def curve_points(rows: Sequence[Row], keys: Sequence[str] = RUN) -> list[Row]:
    """A trio's errors are pooled and its unphased fractions averaged; then trios are averaged."""
    points = []
    for run, own in grouped(rows, *keys).items():
        trios = grouped(own, "replicate").values()
        errors = [ratio(total(trio, "switches", "flips"), total(trio, "phased")) for trio in trios]
        unphased = [
            fmean([row["unphased_fraction"] for row in trio if row["het"]] or [float("nan")])
            for trio in trios
        ]
        points.append(
            {
                **dict(zip(keys, run, strict=True)),
                "replicates": len(trios),
                "phased": total(own, "phased"),
                "errors": total(own, "switches", "flips"),
                **estimate_fraction(errors).columns("error_rate"),
                **estimate_fraction(unphased).columns("unphased_fraction"),
            }
        )
    return points


def between_block_rows(rows: Sequence[Row]) -> list[Row]:
    """For each method a row for each coverage, and one with the coverage `all`."""
    table = []
    for (dataset, method), runs in grouped(rows, "dataset", "method").items():
        for (coverage,), own in [*grouped(runs, "coverage").items(), (("all",), runs)]:
            fractions = [
                ratio(total(trio, "between_correct"), total(trio, "between_pairs"))
                for trio in grouped(own, "replicate").values()
            ]
            table.append(
                {
                    **dict(zip(RUN, (dataset, method, coverage), strict=True)),
                    "pairs": total(own, "between_pairs"),
                    "correct": total(own, "between_correct"),
                    **estimate_fraction(fractions).columns("correct_fraction"),
                }
            )
    return table


def collect_runtimes(records: Sequence[Path], table: Path, runs: Sequence[Row]) -> None:
    rows = []
    for run, path in zip(runs, records, strict=True):
        record = json.loads(path.read_text())
        stages = record["summary"].get("seconds", {})
        rows.append(
            {
                **run,
                **{key: round(record[key], 2) for key in ("wall_seconds", "cpu_seconds")},
                "peak_mb": round(record["peak_mb"]),
                **{f"{stage}_seconds": round(stages[stage], 3) for stage in stages},
            }
        )
    write_tsv(table, rows)
