"""The steps of the workflow's target `technologies`."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from phaser.evaluation.metrics import score_phasing
from phaser.formats.vcf.read_phase import read_phased_vcf
from phaser.study.files.haplotypes import read_haplotypes
from phaser.study.files.sequence import check_build, read_sequence
from phaser.study.files.tsv import Row, write_tsv
from phaser.study.planning.config import MEMBERS
from phaser.study.planning.region import Region
from phaser.study.scoring.tables import curve_points
from phaser.study.side_studies.technologies.simulation import TECHNOLOGIES, sequence_reads
from phaser.study.simulating.genomes import copies_of

logger = logging.getLogger(__name__)


def simulate_reads(
    reference: Path,
    truth: Path,
    fastqs: Sequence[Path],
    technology: str,
    coverage: float,
    region: str,
    seed: int,
) -> None:
    """A file for each of the trio. Mates follow each other, under one name."""
    span, sequence, sites = Region.parse(region), read_sequence(reference), read_haplotypes(truth)
    check_build(sites, sequence, reference)
    rng = np.random.default_rng(seed)
    for member, fastq in zip(MEMBERS, fastqs, strict=True):
        with fastq.open("wb") as stream:
            for side, copy in enumerate(copies_of(member, sites, sequence)):
                haplotype = copy[span.start - 1 : span.end].strip(b"N")
                fragments = sequence_reads(haplotype, coverage / 2, TECHNOLOGIES[technology], rng)
                stream.writelines(
                    b"@%b_%d_%d\n%b\n+\n%b\n" % (member.encode(), side, number, *read)
                    for number, reads in enumerate(fragments)
                    for read in reads
                )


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
