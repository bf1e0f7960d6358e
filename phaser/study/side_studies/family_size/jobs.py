"""The steps of the workflow's target `family_size`."""

from collections.abc import Sequence
from pathlib import Path

from phaser.evaluation.metrics import Score, score_phasing
from phaser.formats.vcf.read_phase import read_phased_vcf
from phaser.study.files.tsv import Row, grouped, write_tsv
from phaser.study.planning.config import PARENTS, child_names
from phaser.study.scoring.intervals import estimate_fraction

POINT = ("people", "coverage", "children")


def score_families(
    truths: Sequence[Path], phased: Sequence[Path], table: Path, runs: Sequence[Row]
) -> None:
    """`truths` has a file for each replicate, and `runs` describes `phased`."""
    true = [read_phased_vcf(path).phasings for path in truths]
    rows = []
    for run, path in zip(runs, phased, strict=True):
        truth, found = true[run["replicate"] - 1], read_phased_vcf(path).phasings
        for people, names in (("parents", PARENTS), ("children", child_names(run["children"]))):
            score = sum((score_phasing(truth[name], found[name]) for name in names), Score())
            rows.append({**run, "people": people, "score": score})
    write_tsv(table, [_point(own) for own in grouped(rows, *POINT).values()])


def _point(families: Sequence[Row]) -> Row:
    """Counts are summed over the families, and rates averaged."""
    scores = [family["score"] for family in families]
    pooled = sum(scores, Score())
    return {
        **{key: families[0][key] for key in POINT},
        "replicates": len(families),
        **{key: getattr(pooled, key) for key in ("het", "phased", "blocks", "switches", "flips")},
        **estimate_fraction(1 - own.unphased_fraction for own in scores).columns("completeness"),
        **estimate_fraction(own.error_rate for own in scores).columns("error_rate"),
    }
