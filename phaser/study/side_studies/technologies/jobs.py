"""The steps of the workflow's target `technologies`."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from phaser.evaluation.metrics import score_phasing
from phaser.formats.vcf.read_phase import read_phased_vcf
from phaser.study.files.tsv import Row, write_tsv
from phaser.study.scoring.tables import curve_points

logger = logging.getLogger(__name__)


def score(
    truths: Sequence[Path],
    phased: Sequence[Path],
    people: Path,
    table: Path,
    runs: Sequence[Row],
    missing_tools: Sequence[str],
) -> None:
    """`truths` has a file for each replicate. `runs` describes `phased`, whose files may each hold
    some of the trio, and lack records: those calls count as unphased."""
    for tool in missing_tools:
        logger.warning("warning: the lines that need %s are left out: it is not installed", tool)
    true = [read_phased_vcf(path).phasings for path in truths]
    rows = []
    for run, path in zip(runs, phased, strict=True):
        for sample, found in read_phased_vcf(path).phasings.items():
            own = score_phasing(true[run["replicate"] - 1][sample], found)
            rates = {"error_rate": own.error_rate, "unphased_fraction": own.unphased_fraction}
            rows.append({**run, "sample": sample, **asdict(own), **rates})
    write_tsv(people, rows)
    write_tsv(table, curve_points(rows, ("technology", "method", "coverage")))
