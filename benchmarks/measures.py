"""A phased VCF, or a list of crossovers, against a simulated family's truth."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pysam

from benchmarks.families import Family
from phaser.evaluation.metrics import Score, score_phasing
from phaser.formats.vcf.read_phase import read_phased_vcf


class Origins(NamedTuple):
    de_novo: int
    right: int
    wrong: int


class Crossovers(NamedTuple):
    true: int
    listed: int
    found: int  # true ones within a listed interval of their child


def score(family: Family, phased: Path, samples: Sequence[str] | None = None) -> Score:
    truth = read_phased_vcf(family / "truth.vcf").phasings
    tested = read_phased_vcf(phased, samples).phasings
    return sum((score_phasing(truth[name], tested[name]) for name in tested), Score())


def records_of(path: Path) -> Iterator[pysam.VariantRecord]:
    with pysam.VariantFile(str(path)) as records:
        yield from records


def predicted_switches(phased: Path) -> float:
    qualities = (
        call.get("PQ") for record in records_of(phased) for call in record.samples.values()
    )
    return sum(10 ** (-quality / 10) for quality in qualities if quality is not None)


def origins(family: Family, phased: Path) -> Origins:
    verdicts = []
    for true, record in zip(records_of(family / "truth.vcf"), records_of(phased), strict=True):
        if true.samples["father"]["GT"] == true.samples["mother"]["GT"] == (0, 0):
            call = record.samples["child"]
            placed = call.phased and call.get("PO")
            verdicts.append(call["GT"] == true.samples["child"]["GT"] if placed else None)
    return Origins(len(verdicts), verdicts.count(True), verdicts.count(False))


def crossovers(family: Family, listing: Path) -> Crossovers:
    true, listed = (
        [line.split()[:4] for line in path.read_text().splitlines()[1:]]
        for path in (family / "crossovers.tsv", listing)
    )
    found = sum(
        any(
            child == name and int(start) <= int(left) and int(right) <= int(end)
            for name, _, start, end in listed
        )
        for child, _, left, right in true
    )
    return Crossovers(len(true), len(listed), found)
