"""The steps of the workflow's target `accuracy`."""

import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path

from phaser.study.files.tsv import Row, read_tsv
from phaser.study.side_studies.accuracy import genotypes, planted, trios


def trio_table(phased: Sequence[Path], table: Path, name: str, runs: Sequence[Row]) -> None:
    """`runs` describes `phased`."""
    own = [{**run, "path": path} for run, path in zip(runs, phased, strict=True)]
    table.write_text(trios.TABLES[name](own))


def points_table(points: Path, table: Path) -> None:
    table.write_text(trios.technologies(read_tsv(points)))


def genotype_table(
    panel: Path, genetic_map: Path, table: Path, name: str, length: int, rounds: int, seed: int
) -> None:
    """Of families without reads. `length` is that of their chromosomes."""
    logging.getLogger("phaser").setLevel(logging.ERROR)  # What is planted draws warnings.
    with tempfile.TemporaryDirectory(dir=table.parent) as folder:
        work = Path(folder)
        if name == "mixtures":
            table.write_text(planted.mixtures(work, rounds, length))
            return
        family = genotypes.LongFamily.draw(panel, genetic_map, length, seed)
        if name == "disomies":
            trio = family.write(work, children=1, is_messy=False, seed=seed)
            table.write_text(planted.disomies(name, *trio, work, rounds, length // 6))
        else:
            table.write_text(genotypes.large_families(family, work, seed))
