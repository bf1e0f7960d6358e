"""The tables on real families of docs/findings.md and docs/pairs.md."""

import argparse
import logging
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pysam

import phaser
from benchmarks.ablation import files_in
from benchmarks.harness import print_table
from phaser.study.files.tsv import read_tsv
from phaser.study.side_studies.accuracy.planted import disomies, findings_of
from phaser.study.side_studies.accuracy.trios import CANDIDATE_SHARE, judge_pairs

FAMILIES = ("ceph-quartet", "ceph-seven", "exome-trio", "hifi-trio", "illumina-trio", "hifi")


def sound_row(work: Path, folder: Path) -> list[object]:
    output, findings = work / "out.vcf", work / "findings.tsv"
    phaser.phase(**files_in(folder, "calls*.vcf.gz"), output=output, findings=findings)
    kinds = Counter(one["kind"] for one in read_tsv(findings))
    row = [folder.name, ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "none"]
    if truth := min(folder.glob("truth*.vcf*"), default=None):
        counts = judge_pairs(truth, output, CANDIDATE_SHARE if "quartet" in folder.name else 1)
        row += [f"{counts['pairs']:,}", f"{counts['wrong']} of {counts['verdicts']:,}"]
    return row


def mixture_rows(work: Path, trio: Path) -> Iterator[list[object]]:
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
            found = findings_of(mixed, trio / "family.ped", work)
            rows = [row for row in found if row["fraction"] != "."]
            cells.append("; ".join(f"{row['label']}, {row['fraction']}" for row in rows) or "none")
        yield [f"{source} into {name}", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the results")
    parser.add_argument("data", type=Path, help="as docs/benchmarks.md lays it out")
    given = parser.parse_args()
    work, quartet, exome = given.work, given.data / "ceph-quartet", given.data / "exome-trio"
    work.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.WARNING)
    pysam.set_verbosity(0)
    rows = (sound_row(work, given.data / name) for name in FAMILIES)
    print_table(["family", "findings", "pairs", "wrong verdicts"], rows)
    print_table(["real depths", "0", "3%", "5%", "10%", "25%"], mixture_rows(work, exome))
    files = quartet / "calls.vcf.gz", quartet / "family.ped"
    print(disomies("real-disomies", *files, work, rounds=3, length=5_000_000))


if __name__ == "__main__":
    main()
