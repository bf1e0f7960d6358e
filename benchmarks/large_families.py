"""Phasing a sextet from genotypes alone, and time and memory for one to eight children."""

from benchmarks import measures
from benchmarks.families import Family
from benchmarks.harness import PHASER, measure, median_runs, print_table, work_folder


def without_reads(family: Family, vcf: str, scored: list[str]) -> list[object]:
    phased, listing = family / "phaser.vcf", family / "phaser.crossovers"
    outputs = ["-o", phased, "--recombination-list", listing]
    measure([*PHASER, "phase", *family.pedigree_options, *outputs, family / vcf])
    score, crossovers = measures.score(family, phased, scored), measures.crossovers(family, listing)
    who = "everyone" if scored == family.samples else "children"
    return [
        f"`{vcf}`, {who}",
        f"{score.unphased_fraction:.2%}",
        f"{score.error_rate:.3%}",
        *crossovers,
    ]


def with_reads(family: Family, children: int) -> list[object]:
    samples, phased = family.samples[: 2 + children], family / "phaser.vcf"
    inputs = [family.vcf_of(samples, family / "some.vcf"), *family.bams(5, samples)]
    options = ["-r", family / "reference.fa", *family.pedigree_options, "-o", phased]
    run = median_runs({"": [*PHASER, "phase", *options, *inputs]}, repeats=3)[""]
    score = measures.score(family, phased)
    return [
        children,
        f"{run.seconds:.1f}",
        f"{run.megabytes:.0f}",
        score.errors,
        f"{score.unphased_fraction:.2%}",
    ]


def main() -> None:
    root = work_folder(__doc__)
    sextet = Family.named("sextet", root)
    print_table(
        [
            "sextet without reads",
            "unphased",
            "error rate",
            "crossovers",
            "listed",
            "inside an interval",
        ],
        [
            without_reads(sextet, "unphased.vcf", sextet.samples),
            without_reads(sextet, "messy.vcf", sextet.samples),
            without_reads(sextet, "messy.vcf", sextet.samples[2:]),
        ],
    )
    ten = Family.named("ten", root)
    rows = [with_reads(ten, children) for children in range(1, len(ten.samples) - 1)]
    print_table(["children, 3 Mb at 5x", "seconds", "MB", "errors", "unphased"], rows)


if __name__ == "__main__":
    main()
