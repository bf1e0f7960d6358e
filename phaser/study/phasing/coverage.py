"""Measures aligned reads, and thins them out."""

import json
import logging
from pathlib import Path

import numpy as np
import pysam

from phaser.errors import InputError
from phaser.study.files.sequence import UNKNOWN, read_sequence
from phaser.study.planning.region import Region

logger = logging.getLogger(__name__)

# Reads simulated at 15x cover about 14x, for their inserted bases cover nothing.
TOLERATED_SHORTFALL = 0.15


def measure(bam: Path, reference: Path, statistics: Path, region: str) -> None:
    """Coverage is the region's bases that alignments span, over those of them that are not N."""
    span = Region.parse(region)
    spanned, lengths = 0, []
    with pysam.AlignmentFile(str(bam)) as reads:
        for read in reads:
            if not (read.is_unmapped or read.is_secondary):
                start, end = read.reference_start, read.reference_end or 0
                spanned += max(0, min(end, span.end) - max(start, span.start - 1))
                if not read.is_supplementary:
                    lengths.append(read.query_alignment_length)
    known = int((read_sequence(reference)[span.start - 1 : span.end] != UNKNOWN).sum())
    if not spanned or not known:
        raise InputError(f"{bam}: no read aligns to {span}; check region and the reads' source")
    figures = {"coverage": spanned / known, "reads": len(lengths), "read_length": np.mean(lengths)}
    statistics.write_text(json.dumps(figures))


def downsample(bam: Path, statistics: Path, thinned: Path, coverage: float, seed: int) -> None:
    """With one seed, the reads of a lower coverage are among those of a higher."""
    available = json.loads(statistics.read_text())["coverage"]
    if available < coverage * (1 - TOLERATED_SHORTFALL):
        raise InputError(
            f"{bam}: its reads cover only {available:.1f}x; take {coverage:g} out of coverages"
        )
    fraction = min(1.0, coverage / available)
    logger.info("Keeping %.1f%% of %.2fx", 100 * fraction, available)
    thin(bam, thinned, fraction, seed)


def thin(bam: Path, thinned: Path, fraction: float, seed: int) -> None:
    options = ["--subsample", f"{fraction:.9f}", "--subsample-seed", str(seed)]
    pysam.view("--no-PG", "--fast", *options, "-o", str(thinned), str(bam), catch_stdout=False)
    pysam.index(str(thinned))
