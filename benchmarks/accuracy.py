"""Errors, completeness, PQ and parent of origin, beside WhatsHap with its reference."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import measures
from benchmarks.families import Family
from benchmarks.harness import PHASER, measure, peer, print_table, work_folder


class Case(NamedTuple):
    title: str
    arguments: list[object]
    own_options: tuple[str, ...] = ()
    scored: list[str] | None = None


def cases(family: Family) -> Iterator[Case]:
    vcf, pedigree = family / "unphased.vcf", family.pedigree_options
    for coverage in (2, 5):
        yield Case(f"each alone, {coverage}x", [vcf, *family.bams(coverage)])
    for coverage in (2, 5):
        yield Case(f"trio, {coverage}x", [*pedigree, vcf, *family.bams(coverage)])
    yield Case("trio, 5x", [*pedigree, vcf, *family.bams(5)], ("--min-pq", "30"))
    messy = [*pedigree, family / "messy.vcf", *family.bams(5)]
    yield Case("child of the messy trio, 5x", messy, scored=["child"])
    duo = ["mother", "child"]
    duo_vcf = family.vcf_of(duo, family / "duo.vcf")
    yield Case("mother and child, 2x", [*pedigree, duo_vcf, *family.bams(2, duo)])


def output_of(family: Family, case: Case, program: str) -> Path:
    words = "".join(letter for letter in case.title if letter.isalnum())
    return (
        family / f"{program}.{words}{''.join(case.own_options) if program == 'phaser' else ''}.vcf"
    )


def row_of(family: Family, case: Case, whatshap: Path | None) -> list[object]:
    common, ours = (
        ["phase", "-r", family / "reference.fa", *case.arguments],
        output_of(family, case, "phaser"),
    )
    measure([*PHASER, *common, *case.own_options, "-o", ours])
    outputs = [ours]
    if whatshap:
        outputs.append(output_of(family, case, "whatshap"))
        if not outputs[1].exists():  # it does not change, and takes most of the time
            measure([whatshap, *common, "-o", family / "unfinished.vcf"])
            (family / "unfinished.vcf").rename(outputs[1])
    scores = [measures.score(family, output, case.scored) for output in outputs]
    predicted = (
        "" if case.scored else f"{measures.predicted_switches(ours):.1f} : {scores[0].all_switches}"
    )
    return [
        " ".join([case.title, *case.own_options]),
        " : ".join(str(score.errors) for score in scores),
        " : ".join(f"{score.error_rate:.3%}" for score in scores),
        " : ".join(f"{score.unphased_fraction:.2%}" for score in scores),
        " : ".join(f"{score.hamming / score.in_blocks:.1%}" for score in scores),
        predicted,
    ]


def main() -> None:
    root = work_folder(__doc__)
    for name, whatshap in (("trio", peer("whatshap")), ("trio2", None)):  # it takes 10 minutes each
        family = Family.named(name, root)
        rows = [row_of(family, case, whatshap) for case in cases(family)]
        title = f"`{name}`, phaser : WhatsHap" if whatshap else f"`{name}`"
        header = [
            title,
            "errors",
            "error rate",
            "unphased",
            "wrong haplotype",
            "switches by PQ : seen",
        ]
        print_table(header, rows)
    phased = output_of(family, Case("trio, 5x", []), "phaser")
    print_table(
        ["de novo variants in `trio2` at 5x", "right parent", "wrong parent"],
        [measures.origins(family, phased)],
    )


if __name__ == "__main__":
    main()
