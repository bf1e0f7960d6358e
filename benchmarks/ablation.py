"""What each mechanism of distrust, and each of its numbers, is worth."""

import argparse
import logging
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import sweep
from benchmarks.harness import built_once, print_table
from phaser.parameters import DEFAULTS, Parameters
from phaser.phasing.options import Options
from phaser.phasing.run import phase_with
from phaser.study.files.tsv import read_tsv
from phaser.study.side_studies.accuracy import links
from phaser.study.side_studies.accuracy.trios import judge_calls

SWITCHED_OFF: dict[str, dict[str, object]] = {
    "all stretches": {"unreliable_share": 0},
    "misfit of reads": {"misfits_if_unreliable": 0},
    "depth and density": {"pile_length": 1e12},
    "conflicts": {"conflicts_if_unreliable": 1e-9},
    "fringes": {"suspicion": 0.5},
    "reads from outside": {"sound_call": 1.1},
    "site noise": {"noise_by_context": (1e-9,) * 5, "prior_sites": 1e9},
    "identity": {"least_evidence_of_another": 1e9},
}
NUMBERS = """unreliable_share unreliable_length suspicion misfits_if_unreliable
    conflicts_if_unreliable most_evidence_of_site shared_noise crowd_calls pile_length usual_rarity
    most_copies false_calls stray_reads skew_cost least_evidence_of_another""".split()  # noqa: SIM905
SURE_CROSSOVER, NEARBY = 10, 50_000
FIGURES = {"left": "calls left", "errors": "errors", "sure_false": "false at PQ 30"}


class Case(NamedTuple):
    group: str
    inputs: dict[str, object]
    score: Callable[[Path, Path], Counter[str]]  # of the phased VCF and the list of crossovers


def by_truth(truth: Path, phased: Path, _: Path) -> Counter[str]:
    counts = links.judge(truth, phased)
    left = counts["calls"] - counts["phased"]
    return Counter(left=left, errors=counts["errors"], sure_false=counts["sure_false"])


def false_crossovers(listing: Path, true: list[int]) -> int:
    rows = (line.split() for line in listing.read_text().splitlines()[1:])
    return sum(
        not any(int(row[2]) - NEARBY <= one <= int(row[3]) + NEARBY for one in true)
        for row in rows
        if int(row[9]) >= SURE_CROSSOVER
    )


def by_family(family: Path, phased: Path, listing: Path) -> Counter[str]:
    counts = judge_calls(family / "truth.vcf", phased)
    true = [row["after"] for row in read_tsv(family / "crossovers.tsv")]
    counts.update(
        left=counts["calls"] - counts["phased"], crossovers=false_crossovers(listing, true)
    )
    return counts


def without_truth(piled_contig: str, phased: Path, listing: Path) -> Counter[str]:
    """For extracts so short that any crossover is false."""
    counts = Counter[str]()
    for place, call in links.heterozygous_calls(phased).items():
        is_piled = place.contig == piled_contig
        counts.update(sure_false=is_piled and call.is_sure)
        counts.update(left=not is_piled and call.phase_set is None)
    return counts + Counter(crossovers=false_crossovers(listing, []))


def files_in(folder: Path, vcf: str, bams: str = "*.bam") -> dict[str, object]:
    found = {"reference": folder.glob("ref*.fa"), "ped": folder.glob("family.ped")}
    named = {option: next(paths, None) for option, paths in found.items()}
    return {"vcf": min(folder.glob(vcf)), "alignments": sorted(folder.glob(bams)), **named}


def cases(work: Path, family: Path) -> Iterator[Case]:
    for number, setting in enumerate((sweep.SOUND | sweep.TRAPS).values()):
        folder = built_once(work / f"sweep{number}", partial(sweep.write, setting, 1))
        yield Case("sweep", files_in(folder, "calls.vcf"), partial(by_truth, folder / "truth.vcf"))
    for technology, coverage, as_trio in (
        ("hifi", 30, False),
        ("nanopore", 30, False),
        ("illumina", 30, True),
        ("hifi", 30, True),
        ("hifi", 5, True),
    ):
        inputs = files_in(family, f"called.{technology}.30x.vcf", f"*.{technology}.{coverage}x.bam")
        inputs |= {"genmap": family / "genetic.map"} if as_trio else {"ped": None}
        yield Case("simulated", inputs, partial(by_family, family))


def real_cases(real: Path) -> Iterator[Case]:
    for name, vcf, truth in (
        ("hifi", "calls.bcftools.vcf.gz", "truth.bcftools.vcf"),
        ("nanopore", "calls.vcf.gz", "truth.vcf"),
        ("gm12878-hifi", "calls.vcf", "truth.vcf"),
        ("gm12878-nanopore", "calls.vcf", "truth.vcf"),
    ):
        yield Case("real", files_in(real / name, vcf), partial(by_truth, real / name / truth))
    for name, vcf in (
        ("hifi-trio", "calls.vcf.gz"),
        ("illumina-windows", "calls.vcf"),
        ("ceph-seven", "calls.vcf.gz"),
        ("cyp2d6/HG002-capture", "calls.vcf"),
        ("cyp2d6/HG01190-capture", "calls.vcf"),
    ):
        yield Case("real", files_in(real / name, vcf), partial(without_truth, "chr16_171000"))


def results(work: Path, all_cases: list[Case], params: Parameters) -> dict[str, int]:
    sums = {case.group: Counter[str]() for case in all_cases}
    phased, listing = work / "phased.vcf", work / "crossovers.txt"
    for group, inputs, score in all_cases:
        listing.write_text("")
        listed = {"recombination_list": listing} if inputs["ped"] else {}
        phase_with(Options.checked(**inputs, **listed, output=phased), params)
        sums[group].update(score(phased, listing))
    figures = {
        f"{group}: {title}": own[name]
        for group, own in sums.items()
        for name, title in FIGURES.items()
    }
    return figures | {"false crossovers": sum(own["crossovers"] for own in sums.values())}


def variations(with_numbers: bool) -> Iterator[tuple[str, dict[str, object]]]:
    yield "as it is", {}
    for name, changes in SWITCHED_OFF.items():
        yield f"without {name}", changes
    for name in NUMBERS * with_numbers:
        value = getattr(DEFAULTS, name)
        half = value // 2 if name == "crowd_calls" else value / 2
        yield from ((f"`{name}` {one:g}", {name: one}) for one in (half, 2 * value))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the sweep's inputs, which are reused")
    parser.add_argument("family", type=Path, help="such as results/demo/technologies/1")
    parser.add_argument("--data", type=Path, help="real ones, as docs/benchmarks.md lays them out")
    parser.add_argument("--numbers", action="store_true", help="also halve and double each number")
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.WARNING)
    all_cases = [*cases(given.work, given.family), *(real_cases(given.data) if given.data else ())]
    rows = [
        {"model": title, **results(given.work, all_cases, replace(DEFAULTS, **changes))}
        for title, changes in variations(given.numbers)
    ]
    print_table(list(rows[0]), (list(row.values()) for row in rows))


if __name__ == "__main__":
    main()
