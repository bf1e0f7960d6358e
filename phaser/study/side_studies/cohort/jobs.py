"""The steps of the workflow's target `cohort`."""

import json
import logging
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pysam

from phaser.cohort.posterior import call_genotypes
from phaser.errors import InputError
from phaser.study.files.tsv import Row, grouped, total, write_tsv
from phaser.study.planning.seeds import derive_seed
from phaser.study.scoring.intervals import estimate_fraction
from phaser.study.side_studies.cohort.accuracy import measure_accuracy
from phaser.study.side_studies.cohort.files import read_replicates, write_pairs
from phaser.study.side_studies.cohort.simulation import (
    panel_haplotypes,
    simulate_depths,
    simulate_haplotypes,
)

logger = logging.getLogger(__name__)

RUN_KEYS = ("haplotypes", "people", "rho", "error_rate", "method")


def simulate(
    truth: Path,
    depths: Path,
    genotypes: Path,
    setting: Row,
    sites: int,
    coverage: float,
    replicates: int,
    seed: int,
    panel: Path | None = None,
) -> None:
    """Error rates share their cohorts. `genotypes` are called site by site, for two stages."""
    people, rho, error_rate = setting["people"], setting["rho"], setting["error_rate"]
    rngs = [np.random.default_rng(derive_seed(seed, people, rho, n)) for n in range(replicates)]
    if panel:
        cohorts = [*panel_haplotypes(panel, people, sites, replicates, np.random.default_rng(seed))]
    else:
        cohorts = [simulate_haplotypes(people, sites, rho, rng) for rng in rngs]
    reads, calls = [], []
    for cohort, rng in zip(cohorts, rngs, strict=True):
        reads.append(simulate_depths(cohort, coverage, error_rate, rng))
        called = call_genotypes(reads[-1], error_rate)
        calls.append(np.stack([called // 2, called - called // 2], axis=-1))
    write_pairs(truth, cohorts, "GT", "|")
    write_pairs(depths, reads, "AD", ",")
    write_pairs(genotypes, calls, "GT", "/")
    pysam.tabix_index(str(genotypes), preset="vcf", force=True)


def tabulate(
    truths: Sequence[Path],
    phasings: Sequence[Path],
    summaries: Sequence[Path],
    runs: Sequence[Row],
    table: Path,
    by_replicate: Path,
    left_out: Sequence[str],
) -> None:
    """There is a truth and a phasing for each run, and a summary beside each phasing of ours."""
    for program in left_out:
        logger.warning("warning: %s is left out of %s: it is not installed", program, table)
    rows = [
        {**run, **row}
        for run, truth, phasing in zip(runs, truths, phasings, strict=True)
        for row in _scores(truth, phasing)
    ]
    write_tsv(by_replicate, rows)
    reports = {path.with_suffix(".vcf.gz"): json.loads(path.read_text()) for path in summaries}
    means = []
    for run, phasing, own in zip(runs, phasings, grouped(rows, *RUN_KEYS).values(), strict=True):
        mean = {**run, "replicates": len(own)}
        for measure in ("genotype_accuracy", "phase_accuracy"):
            mean |= estimate_fraction(row[measure] for row in own).columns(measure)
        mean |= {"genotypes": total(own, "genotypes"), "het_pairs": total(own, "het_pairs")}
        if report := reports.get(phasing):
            mean["windows"] = report["counts"]["windows"]
            mean["windows_not_optimal"] = len(report["windows_not_optimal"])
            mean["seconds"] = report["seconds"]["total"]
        means.append(mean)
    write_tsv(table, means)


def _scores(truth: Path, phasing: Path) -> list[Row]:
    inferred, rows = read_replicates(phasing), []
    for replicate, haplotypes in read_replicates(truth).items():
        if replicate not in inferred or inferred[replicate].shape != haplotypes.shape:
            raise InputError(f"{phasing}: sites of contig {replicate} are missing; see its log")
        found = measure_accuracy(haplotypes, inferred[replicate])
        rows.append(
            {
                "replicate": replicate,
                **vars(found),
                "genotype_accuracy": 1 - found.wrong_genotypes / found.genotypes,
                "phase_accuracy": 1 - found.switches / (found.het_pairs or math.nan),
            }
        )
    return rows
