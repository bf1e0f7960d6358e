"""Time and memory of whole processes, beside samtools, WhatsHap and LongPhase."""

import json
import re
import tempfile
from pathlib import Path

from benchmarks.enlarged import among_strangers, repeated
from benchmarks.families import CONTIG, Family
from benchmarks.harness import PHASER, Run, measure, median_runs, peer, print_table, work_folder

COVERAGE = 15
COUNT_EACH = 'for bam; do samtools view -c "$bam"; done'


def trio_arguments(family: Family, vcf: Path | None = None) -> list[object]:
    options = ["-r", family / "reference.fa", *family.pedigree_options, "-o", family / "speed.vcf"]
    return ["phase", *options, vcf or family / "unphased.vcf", *family.bams(COVERAGE)]


def print_runs(title: str, runs: dict[str, Run], unit: str) -> None:
    rows = (
        [
            name,
            f"{run.seconds:.2f}",
            f"{run.cpu_seconds:.2f}",
            f"{run.megabytes:.0f}",
            f"{run.seconds / runs[unit].seconds:.2f}",
        ]
        for name, run in runs.items()
    )
    print_table([title, "seconds", "CPU seconds", "MB", "time, relative"], rows)


def time_trio(family: Family) -> None:
    ours, summary = [*PHASER, *trio_arguments(family)], family / "speed.json"
    wide = trio_arguments(family, among_strangers(family, 1000))
    runs = median_runs(
        {
            "phaser": ours,
            "phaser `--threads 2`": [*ours, "--threads", 2],
            "phaser `--preset paper`": [*ours, "--preset", "paper", "--summary", summary],
            "phaser, the trio among 1,000 samples": [*PHASER, *wide, "--use-ped-samples"],
            "`samtools view -c`, each file": ["sh", "-ec", COUNT_EACH, "-", *family.bams(COVERAGE)],
        }
    )
    solving = {"phaser `--preset paper`": json.loads(summary.read_text())["seconds"]["solve"]}
    if whatshap := peer("whatshap"):
        runs["WhatsHap"] = measure([whatshap, *trio_arguments(family)])
        solving["WhatsHap"] = float(re.findall(r"spent phasing: *(\S+)", runs["WhatsHap"].log)[0])
    print_runs("trio", runs, "phaser")
    rows = ([name, f"{seconds:.2f}"] for name, seconds in solving.items())
    print_table(["solver alone, 5 reads a person", "seconds"], rows)


def time_one_sample(family: Family) -> None:
    vcf, (bam,) = family.vcf_of(["child"], family / "child.vcf"), family.bams(COVERAGE, ["child"])
    common = ["phase", "-r", family / "reference.fa", "-t", 1, "-o", family / "speed.out"]
    commands = {"phaser": [*PHASER, *common, vcf, bam]}
    if longphase := peer("longphase"):
        commands["LongPhase `--ont`"] = [longphase, *common, "--ont", "-s", vcf, "-b", bam]
    print_runs("the child alone", median_runs(commands), "phaser")


def time_long_contig(family: Family) -> None:
    commands = {
        title: [*PHASER, *trio_arguments(repeated(family, copies, COVERAGE))]
        for title, copies in (("18 Mb", 1), ("180 Mb", 10))
    }
    print_runs("one contig", median_runs(commands, repeats=3), "18 Mb")


def time_start(family: Family) -> None:
    lines = (family / "unphased.vcf").read_text().splitlines(keepends=True)
    (family / "tiny.vcf").write_text("".join(lines[:100]))
    tiny = [*PHASER, *trio_arguments(family, family / "tiny.vcf")]
    measure(tiny)  # fills the cache
    runs = median_runs({"`--help`": [*PHASER, "--help"], f"100 lines of {CONTIG}": tiny})
    with tempfile.TemporaryDirectory() as empty:
        runs["the same, compiling first"] = measure(tiny, PHASER_CACHE_DIR=empty)
    print_runs("start-up", runs, f"100 lines of {CONTIG}")


def main() -> None:
    family = Family.named("trio", work_folder(__doc__))
    for part in (time_start, time_one_sample, time_trio, time_long_contig):
        part(family)


if __name__ == "__main__":
    main()
