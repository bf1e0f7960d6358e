"""Each run's phasing against the truth."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from phaser.evaluation.metrics import between_blocks, score_phasing, three_way
from phaser.formats.vcf.read_phase import read_phased_vcf
from phaser.study.files.tsv import Row, write_tsv
from phaser.study.planning.config import MEMBERS


def score_runs(
    truth: Path,
    phased: Sequence[Path],
    statistics: Sequence[Path],
    scores: Path,
    runs: Sequence[Row],
    members: Sequence[str] = MEMBERS,
) -> None:
    """A row for each run and each of `members`.

    `runs` describes `phased`, and `statistics` the reads of all three.
    """
    true = read_phased_vcf(truth).phasings
    available = {
        member: json.loads(path.read_text())["coverage"]
        for member, path in zip(MEMBERS, statistics, strict=True)
    }
    rows = []
    for run, path in zip(runs, phased, strict=True):
        found = read_phased_vcf(path).phasings
        for member in members:
            score = score_phasing(true[member], found[member])
            between = between_blocks(true[member], found[member])
            rows.append(
                {
                    **run,
                    "sample": member,
                    **asdict(score),
                    "error_rate": score.error_rate,
                    "unphased_fraction": score.unphased_fraction,
                    "between_pairs": between.assessed,
                    "between_correct": between.correct,
                    "aligned_coverage": min(run["coverage"], available[member]),
                }
            )
    write_tsv(scores, rows)


def compare_three_ways(
    phased: Sequence[Path],
    unrelated: Sequence[Path],
    trio: Sequence[Path],
    independent: Sequence[Path],
    table: Path,
    runs: Sequence[Row],
) -> None:
    """`independent` has a file for each run and member, and the others one for each run."""
    rows = []
    for index, run in enumerate(runs):
        ours = read_phased_vcf(phased[index]).phasings
        files = independent[index * len(MEMBERS) : (index + 1) * len(MEMBERS)]
        third = {
            member: read_phased_vcf(path, [member]).phasings[member]
            for member, path in zip(MEMBERS, files, strict=True)
        }
        for mode, paths in (("unrelated", unrelated), ("trio", trio)):
            statistical = read_phased_vcf(paths[index]).phasings
            for member in MEMBERS:
                counts = three_way(ours[member], statistical[member], third[member])
                rows.append(
                    {
                        **run,
                        "shapeit": mode,
                        "sample": member,
                        "pairs": counts.pairs,
                        "method_differs": counts.first_differs,
                        "shapeit_differs": counts.second_differs,
                        "independent_differs": counts.third_differs,
                    }
                )
    write_tsv(table, rows)
