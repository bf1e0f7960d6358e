"""The settings of one run of `phaser cohort`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from phaser.errors import UsageError, flag
from phaser.formats.streams.overwrites import check_outputs

LIMITS = {
    "error_rate": (1e-6, 0.4),
    "window": (2, 50),  # The program has a row for each three sites.
    "max_gap": (1, math.inf),
    "time_limit": (0, math.inf),
    "threads": (1, math.inf),
    "mapq": (0, 255),
    "min_base_quality": (0, 93),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    vcf: Path
    alignments: Sequence[Path]
    output: Path | None
    reference: Path | None
    summary: Path | None
    error_rate: float
    window: int
    max_gap: int
    prior: bool
    time_limit: float
    threads: int
    mapq: int
    min_base_quality: int

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            if not least <= (value := getattr(self, name)) <= most:
                allowed = f"at least {least}" if most == math.inf else f"from {least:g} to {most:g}"
                raise UsageError(f"{flag(name)} {value}: it must be {allowed}")
        if self.summary == Path("-"):
            raise UsageError("--summary -: name a file, such as /dev/stderr")
        check_outputs(
            [("--output", self.output or Path("-")), ("--summary", self.summary)],
            [self.vcf, *self.alignments, self.reference],
        )
