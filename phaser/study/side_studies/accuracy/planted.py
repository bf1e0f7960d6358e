"""Disomies and deletions planted in a child's genotypes, and mixtures in its allele depths."""

import itertools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import phaser
from phaser.study.files.haplotypes import read_haplotypes, write_vcf
from phaser.study.files.tsv import Row, read_tsv, select
from phaser.study.side_studies.accuracy.markdown import table
from phaser.study.side_studies.accuracy.mixed import Cohort

# Each kind's finding, its length relative to a disomy's, and how many are planted at once.
ABSENCES = {
    "heterodisomy": ("heterodisomy", 1, 1),
    "isodisomy": ("isodisomy_or_deletion", 1, 1),
    "deletion": ("isodisomy_or_deletion", 0.06, 5),
}
FOUND_SHARE = 0.8
MIXTURES = (
    "maternal contamination",
    "contamination by someone outside the family",
    "mosaic paternal disomy",
    "mosaic loss of the paternal copy",
    "mosaic maternal gain",
)
FRACTIONS = (0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2)
CONTIGS, SITE_SPACING = 8, 2000


def findings_of(calls: Path, ped: Path, work: Path) -> list[Row]:
    phaser.phase(calls, ped=ped, output=work / "out.vcf", findings=work / "findings.tsv")
    return read_tsv(work / "findings.tsv")


def places(positions: np.ndarray, length: int, count: int, rng: np.random.Generator) -> list[int]:
    """Starts that lie well apart, of stretches without a long gap between records."""
    starts: list[int] = []
    for start in rng.permutation(positions).tolist():
        inside = positions[(start <= positions) & (positions < start + length)]
        has_gap = np.diff([*inside, start + length]).max() > length / 10
        if not has_gap and all(abs(start - other) > 3 * length for other in starts):
            starts.append(start)
        if len(starts) == count:
            break
    return starts


def disomies(name: str, calls: Path, ped: Path, work: Path, rounds: int, length: int) -> str:
    """In the pedigree's first child, `rounds` times for each parent."""
    members = (line.split()[1:4] for line in ped.read_text().splitlines())
    child, *parents = next(one for one in members if "0" not in one)
    findings_of(calls, ped, work)
    family, rng, rows = read_haplotypes(work / "out.vcf"), np.random.default_rng(1), []
    for kind, (finding, scale, count) in ABSENCES.items():
        size, shares = round(scale * length), list[float]()
        for side, _ in itertools.product(range(2), range(rounds)):
            starts, own = places(family.positions, size, count, rng), family.alleles[child].copy()
            given = family.alleles[parents[1 - side]] if kind == finding else own[[1 - side] * 2]
            for start in starts:
                inside = (start <= family.positions) & (family.positions < start + size)
                own[:, inside] = given[:, inside]
            write_vcf(work / "in.vcf", family.with_alleles(family.alleles | {child: own}), False)
            listed = findings_of(work / "in.vcf", ped, work)
            right = select(listed, kind=finding, sample=child, parent=parents[side])
            spans = np.array([(one["start"], one["end"]) for one in right]).reshape(-1, 2)
            shares += [np.ptp(spans.clip(at, at + size), axis=1).sum() / size for at in starts]
        found = f"{sum(one >= FOUND_SHARE for one in shares)} of {len(shares)}"
        rows.append([f"{kind} of {size / 1e6:.2g} Mb", found, f"{min(shares, default=0):.1%}"])
    return table(name, ["planted", "found", "least share of its length"], rows)


def mixtures(work: Path, rounds: int, length: int) -> str:
    def labels(label: str, fraction: float, seed: int) -> Sequence[str]:
        cohort = Cohort(seed, CONTIGS, length // SITE_SPACING, length=length)
        listed = findings_of(*cohort.write(work, label, fraction), work)
        return [row["label"] for row in listed if row["fraction"] != "."]

    def smallest(label: str) -> str:
        for fraction in FRACTIONS:
            if all(labels(label, fraction, seed + 1) == [label] for seed in range(rounds)):
                return f"{fraction:.0%}"
        return f"over {FRACTIONS[-1]:.0%}"

    header = "mixture", f"smallest fraction found in {rounds} of {rounds} trios"
    return table("mixtures", header, [(label, smallest(label)) for label in MIXTURES])
