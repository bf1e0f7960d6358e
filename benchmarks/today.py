"""Errors, completeness and PQ on HiFi, nanopore and Illumina trios, beside WhatsHap."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import phaser
from benchmarks import links
from benchmarks.harness import measure, peer, print_table

TECHNOLOGIES = ("hifi", "nanopore", "illumina")
SURE_CROSSOVER, NEARBY = 10, 50_000


def parse_folders(description: str | None) -> tuple[Path, list[Path]]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("work", type=Path, help="for the results; those of peers are reused")
    parser.add_argument(
        "families", type=Path, nargs="+", help="as docs/benchmarks.md lays them out"
    )
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    return arguments.work, arguments.families


def bams_of(family: Path, reads: str) -> list[Path]:
    return sorted(family.glob(f"*.{reads}.bam"))


def run_phaser(
    work: Path, family: Path, vcf: Path, bams: Sequence[Path], **options: object
) -> Path:
    output = work / "phaser.vcf"
    phaser.phase(vcf, bams, output=output, reference=family / "reference.fa", **options)
    return output


def run_whatshap(work: Path, family: Path, vcf: str, reads: str, as_trio: bool) -> Path:
    output = work / f"whatshap.{family.name}.{vcf}.{reads}.{'trio' if as_trio else 'alone'}.vcf"
    if not output.exists():
        command = [peer("whatshap"), "phase", "-r", family / "reference.fa"]
        command += ["--ped", family / "family.ped"] * as_trio
        unfinished = output.with_suffix(".part")
        measure([*command, "-o", unfinished, family / f"{vcf}.vcf", *bams_of(family, reads)])
        unfinished.rename(output)
    return output


def pedigree_of(family: Path, as_trio: bool = True) -> dict[str, Path]:
    return {"ped": family / "family.ped", "genmap": family / "genetic.map"} if as_trio else {}


def confidence_row(work: Path, families: list[Path], reads: str, as_trio: bool) -> list[object]:
    counts = Counter[str]()
    for family in families:
        given = family / "small.vcf", bams_of(family, reads)
        phased = run_phaser(work, family, *given, **pedigree_of(family, as_trio))
        counts.update(links.judge(family / "truth.vcf", phased))
    bands = (links.seen_and_claimed(counts, [band]) for band in links.PQ_BANDS)
    title = f"{reads.replace('.', ' ')}, {'trio' if as_trio else 'alone'}"
    return [title, links.share_phased(counts), counts["errors"], *bands]


def false_crossovers(family: Path, listing: Path) -> int:
    true, listed = (
        [line.split() for line in path.read_text().splitlines()[1:]]
        for path in (family / "crossovers.tsv", listing)
    )
    return sum(
        not any(
            one[0] == row[0] and int(row[2]) - NEARBY <= int(one[2]) <= int(row[3]) + NEARBY
            for one in true
        )
        for row in listed
        if int(row[9]) >= SURE_CROSSOVER
    )


def piled_calls(family: Path, phased: Path) -> list[links.Call]:
    """The false calls in the duplication that the reference lacks."""
    _, start, end = (family / "duplication.bed").read_text().split()
    true = links.true_calls(family / "truth.vcf")
    calls = links.heterozygous_calls(phased).items()
    return [call for at, call in calls if int(start) < at.position <= int(end) and at not in true]


def caller_row(work: Path, family: Path, technology: str, as_trio: bool) -> list[object]:
    vcf, reads, listing = f"called.{technology}", f"{technology}.30x", work / "crossovers.txt"
    options = pedigree_of(family) | {"recombination_list": listing} if as_trio else {}
    outputs = [run_phaser(work, family, family / f"{vcf}.vcf", bams_of(family, reads), **options)]
    if peer("whatshap"):
        outputs.append(run_whatshap(work, family, vcf, reads, as_trio))
    counts = [links.judge(family / "truth.vcf", output) for output in outputs]
    piled = [piled_calls(family, output) for output in outputs]
    return [
        f"{technology}, {'trio' if as_trio else 'alone'}",
        " : ".join(map(links.share_phased, counts)),
        " : ".join(str(one["errors"]) for one in counts),
        " : ".join(str(sum(call.phase_set is not None for call in one)) for one in piled),
        f"{sum(call.is_sure for call in piled[0])} of {len(piled[0])}",
        false_crossovers(family, listing) if as_trio else "",
    ]


def main() -> None:
    work, families = parse_folders(__doc__)
    cases = [(technology, as_trio) for technology in TECHNOLOGIES for as_trio in (False, True)]
    print_table(
        [
            "30x, phaser : WhatsHap",
            "phased",
            "errors",
            "false calls phased",
            "at PQ 30 or more",
            "false crossovers",
        ],
        (caller_row(work, families[0], *case) for case in cases),
    )
    print_table(
        ["wrong links, seen : claimed", "phased", "errors", *links.PQ_BANDS],
        (
            confidence_row(work, families, f"{technology}.{coverage}x", as_trio)
            for technology, as_trio in cases
            for coverage in (2, 5, 30)
        ),
    )


if __name__ == "__main__":
    main()
