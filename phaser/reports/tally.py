"""What a run, or a part of one, has to report."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

SCHEMA = 1
STAGES = ("read_variants", "read_alignments", "select", "solve", "confidence", "write", "total")


@dataclass
class Tally:
    cost: float = 0
    counts: Counter[str] = field(default_factory=Counter)
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    samples: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    conflicts: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    warnings: dict[str, None] = field(default_factory=dict)  # each is said once, at the end

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start

    def count(self, **counts: Any) -> None:
        self.counts.update({name: int(value) for name, value in counts.items()})

    def add(self, other: "Tally") -> None:
        self.cost += other.cost
        self.warnings |= other.warnings
        self.counts.update(other.counts)
        for stage, seconds in other.seconds.items():
            self.seconds[stage] += seconds
        for name, counts in other.samples.items():
            self.samples[name].update(counts)
        for name, counts in other.conflicts.items():
            self.conflicts[name].update(counts)

    @property
    def is_exact(self) -> bool:
        """Whether `cost` is the optimum of the model over the reads that went into it."""
        return not (self.counts["sites_with_pruned_states"] or self.counts["reads_pooled"])

    def as_summary(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "cost": round(self.cost),
            "exact": self.is_exact,
            "counts": dict(sorted(self.counts.items())),
            "samples": {name: dict(counts) for name, counts in self.samples.items()},
            "seconds": {stage: round(self.seconds[stage], 4) for stage in STAGES},
        }

    def closing_lines(self) -> list[str]:
        total: Counter[str] = sum(self.samples.values(), Counter())
        rows = self.samples if len(self.samples) <= 12 else {f"{len(self.samples)} samples": total}
        lines = [
            f"{name}: {counts['phased']:,} of {counts['heterozygous']:,} heterozygous calls phased,"
            f" in {counts['phase_sets']:,} set{'s' * (counts['phase_sets'] != 1)}"
            for name, counts in rows.items()
        ]
        notable = {
            name.replace("_", " "): count
            for name, count in sorted(self.counts.items())
            if count and ("skipped" in name or name.startswith(("calls_", "crossovers")))
        }
        if notable:
            lines.append("; ".join(f"{name}: {count:,}" for name, count in notable.items()))
        if self.counts["sites_with_pruned_states"]:
            lines.append(
                "Not exact: only the inheritance states that genotypes allow were searched."
            )
        return [*lines, f"Done in {self.seconds['total']:.1f} s."]
