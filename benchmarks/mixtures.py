"""Contamination, trisomies, mosaics and de novo variants, planted in a trio's allele depths."""

import argparse
import csv
import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pysam

import phaser
from benchmarks.harness import print_table
from tests.outputs.mixed import Cohort

EVENTS = {
    "maternal contamination": (0.03, 0.04, 0.05, 0.1),
    "contamination by someone outside the family": (0.03, 0.04, 0.05, 0.1),
    "mosaic paternal disomy": (0.04, 0.06, 0.08, 0.1),
    "mosaic loss of the paternal copy": (0.08, 0.12, 0.15, 0.2),
    "mosaic maternal gain": (0.08, 0.12, 0.15, 0.2),
}
SEEDS = 1, 2, 3


def findings_of(work: Path, vcf: Path, ped: Path) -> list[dict[str, str]]:
    phaser.phase(vcf, ped=ped, output=work / "out.vcf", findings=work / "findings.tsv")
    rows = csv.DictReader((work / "findings.tsv").read_text().splitlines(), delimiter="\t")
    return [row for row in rows if row["fraction"] != "."]


def simulated_rows(work: Path) -> Iterator[list[object]]:
    for label, fractions in EVENTS.items():
        cells = []
        for fraction in fractions:
            found = 0
            for seed in SEEDS:
                files = Cohort(seed, contigs=8, sites=15_000).write(work, label, fraction)
                found += [row["label"] for row in findings_of(work, *files)] == [label]
            cells.append(f"{fraction:.0%}: {found}")
        yield [label, *cells]


def real_rows(work: Path, trio: Path) -> Iterator[list[object]]:
    """Some of one member's reads are replaced by another's; the calls stay."""
    child, father, mother = (trio / "family.ped").read_text().split()[1:4]
    rng, mixed = np.random.default_rng(1), work / "mixed.vcf"
    for name, source in ((child, mother), (mother, child), (father, mother)):
        cells = []
        for fraction in (0, 0.03, 0.05, 0.1, 0.25):
            with (
                pysam.VariantFile(str(trio / "calls.vcf.gz")) as records,
                pysam.VariantFile(str(mixed), "w", header=records.header) as out,
            ):
                for record in records:
                    own, other = (record.samples[one]["AD"] for one in (name, source))
                    if None not in own + other and sum(other):
                        added = rng.binomial(sum(own), fraction)
                        reads = rng.multivariate_hypergeometric(own, sum(own) - added)
                        reads += rng.multinomial(added, np.divide(other, sum(other)))
                        record.samples[name]["AD"] = reads.tolist()
                    out.write(record)
            rows = findings_of(work, mixed, trio / "family.ped")
            cells.append("; ".join(f"{row['label']}, {row['fraction']}" for row in rows) or "none")
        yield [f"{source} into {name}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the inputs and results")
    parser.add_argument("trio", type=Path, help="a folder with calls.vcf.gz and family.ped")
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.WARNING)
    pysam.set_verbosity(0)
    print_table(["real depths", "0", "3%", "5%", "10%", "25%"], real_rows(given.work, given.trio))
    print_table([f"fraction: found of {len(SEEDS)}", "", "", "", ""], simulated_rows(given.work))


if __name__ == "__main__":
    main()
