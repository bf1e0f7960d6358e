"""What each mechanism of distrust, and each of its numbers, is worth."""

import argparse
import logging
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import links, sweep, today
from benchmarks.families import built_once
from benchmarks.harness import print_table
from phaser.parameters import DEFAULTS, Parameters
from phaser.phasing.options import Options
from phaser.phasing.run import phase_with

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
COLUMNS = [
    "sweep: true calls left",
    "sweep: false at PQ 30",
    "simulated: true calls left",
    "simulated: errors",
    "simulated: false at PQ 30",
    "real: calls left",
    "real: errors",
    "real: false at PQ 30",
    "false crossovers",
]


class Case(NamedTuple):
    group: str
    inputs: dict[str, object]
    score: Callable[[Path, Path], Counter[str]]  # of the phased VCF and the list of crossovers


def by_truth(truth: Path, phased: Path, _: Path) -> Counter[str]:
    counts = links.judge(truth, phased)
    left = counts["calls"] - counts["phased"]
    return Counter(left=left, errors=counts["errors"], sure_false=counts["sure_false"])


def by_family(family: Path, phased: Path, listing: Path) -> Counter[str]:
    counts = by_truth(family / "truth.vcf", phased, listing)
    counts["sure_false"] = sum(call.is_sure for call in today.piled_calls(family, phased))
    return counts + Counter(crossovers=today.false_crossovers(family, listing))


def without_truth(piled_contig: str, phased: Path, listing: Path) -> Counter[str]:
    """For extracts so short that any crossover is false."""
    counts = Counter[str]()
    for place, call in links.heterozygous_calls(phased).items():
        is_piled = place.contig == piled_contig
        counts.update(sure_false=is_piled and call.is_sure)
        counts.update(left=not is_piled and call.phase_set is None)
    supports = [int(line.split()[9]) for line in listing.read_text().splitlines()[1:]]
    return counts + Counter(crossovers=sum(one >= today.SURE_CROSSOVER for one in supports))


def files_in(folder: Path, vcf: str, bams: str = "*.bam") -> dict[str, object]:
    found = {"reference": folder.glob("ref*.fa"), "ped": folder.glob("family.ped")}
    named = {option: next(paths, None) for option, paths in found.items()}
    return {"vcf": next(folder.glob(vcf)), "alignments": sorted(folder.glob(bams)), **named}


def cases(work: Path, real: Path, families: list[Path]) -> Iterator[Case]:
    for number, setting in enumerate((sweep.SOUND | sweep.TRAPS).values()):
        folder = built_once(work / f"sweep{number}", partial(sweep.write, setting, 1))
        yield Case("sweep", files_in(folder, "calls.vcf"), partial(by_truth, folder / "truth.vcf"))
    for family in families:
        for vcf, reads, as_trio in (
            ("called.hifi", "hifi.30x", False),
            ("called.nanopore", "nanopore.30x", False),
            ("called.illumina", "illumina.30x", True),
            ("called.hifi", "hifi.30x", True),
            ("called.hifi", "hifi.5x", True),
            ("small", "nanopore.2x", False),
        ):
            inputs = files_in(family, f"{vcf}.vcf", f"*.{reads}.bam") | {"ped": None}
            inputs |= today.pedigree_of(family, as_trio)
            yield Case("simulated", inputs, partial(by_family, family))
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


def results(work: Path, all_cases: list[Case], params: Parameters) -> list[int]:
    sums = {group: Counter[str]() for group in ("sweep", "simulated", "real")}
    phased, listing = work / "phased.vcf", work / "crossovers.txt"
    for group, inputs, score in all_cases:
        listing.write_text("")
        listed = {"recombination_list": listing} if inputs["ped"] else {}
        phase_with(Options.checked(**inputs, **listed, output=phased), params)
        sums[group].update(score(phased, listing))
    figures = [sums["sweep"]["left"], sums["sweep"]["sure_false"]]
    for group in ("simulated", "real"):
        figures += [sums[group][name] for name in ("left", "errors", "sure_false")]
    return [*figures, sum(own["crossovers"] for own in sums.values())]


def variations() -> Iterator[tuple[str, dict[str, object]]]:
    yield "as it is", {}
    for name, changes in SWITCHED_OFF.items():
        yield f"without {name}", changes
    for name in NUMBERS:
        value = getattr(DEFAULTS, name)
        half = value // 2 if name == "crowd_calls" else value / 2
        yield from ((f"`{name}` {one:g}", {name: one}) for one in (half, 2 * value))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the sweep's inputs, which are reused")
    parser.add_argument("data", type=Path, help="real data, as docs/benchmarks.md lays them out")
    parser.add_argument("families", type=Path, nargs="+", help="simulated ones, likewise")
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    logging.disable(logging.WARNING)
    all_cases = list(cases(given.work, given.data, given.families))
    print_table(
        ["model", *COLUMNS],
        (
            [title, *results(given.work, all_cases, replace(DEFAULTS, **changes))]
            for title, changes in variations()
        ),
    )


if __name__ == "__main__":
    main()
