"""The counts and times of a run, as `--summary` and the last lines give them."""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

SCHEMA = 1
STAGES = "read_variants read_alignments select solve confidence write total survey"
DISTRUST = {
    "unreliable_stretch": "{:,} lie where the reads or the family's calls fit no two haplotypes, as"
    " in a collapsed duplication (PF=unreliable_stretch): --findings lists those stretches; look at"
    " their alignments, or align to a more complete reference.",
    "doubtful_call": "{:,} are probably not heterozygous, by the reads or the relatives"
    " (PF=doubtful_call): filter the calls, and check that they are from these reads.",
}


class Stopwatch:
    def __init__(self) -> None:
        self.seconds, self._lock = dict.fromkeys(STAGES.split(), 0.0), threading.Lock()

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        with self._lock:
            self.seconds[stage] += time.perf_counter() - start


@dataclass(frozen=True)
class Tally:
    cost: float = 0
    counts: Counter[str] = field(default_factory=Counter)
    samples: dict[str, Counter[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)  # each is said once, at the end
    checks: list[dict[str, str]] = field(default_factory=list)  # none with the preset

    def as_summary(self, stopwatch: Stopwatch) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "cost": round(self.cost),
            # Whether that is the optimum of the model over the reads that went into it.
            "exact": not (self.counts["sites_with_pruned_states"] or self.counts["reads_pooled"]),
            "counts": dict(sorted(self.counts.items())),
            "samples": {name: dict(counts) for name, counts in self.samples.items()},
            "seconds": {stage: round(own, 4) for stage, own in stopwatch.seconds.items()},
        } | ({"checks": self.checks} if self.checks else {})


def given_up(samples: dict[str, Counter[str]], most: float) -> list[str]:
    """Warnings for those with more than that share of calls left unphased by distrust."""
    warnings = []
    for name, own in samples.items():
        counts = {reason: own[f"unphased_{reason}"] for reason in DISTRUST}
        if sum(counts.values()) > most * own["heterozygous"]:
            reasons = (DISTRUST[reason].format(count) for reason, count in counts.items() if count)
            warnings.append(
                f"{sum(counts.values()) / own['heterozygous']:.0%} of the"
                f" {own['heterozygous']:,} heterozygous calls of {name} are left unphased on"
                f" purpose. {' '.join(reasons)}"
            )
    return warnings


def closing_lines(summary: dict[str, Any]) -> list[str]:
    rows, counts = summary["samples"], summary["counts"]
    if len(rows) > 12:
        rows = {f"{len(rows)} samples": sum(map(Counter, rows.values()), Counter[str]())}
    lines = [
        f"{name}: {own['phased']:,} of {own['heterozygous']:,} heterozygous calls phased,"
        f" in {own['phase_sets']:,} block{'s' * (own['phase_sets'] != 1)}"
        for name, own in rows.items()
    ]
    notable = [
        f"{name.replace('_', ' ')}: {count:,}"
        for name, count in counts.items()
        if count and ("skipped" in name or name.startswith(("calls_", "crossovers")))
    ]
    if notable:
        lines.append("; ".join(notable))
    if counts.get("sites_with_pruned_states"):
        lines.append("Not exact: only the inheritance states that genotypes allow were searched.")
    return [*lines, f"Done in {summary['seconds']['total']:.1f} s."]
