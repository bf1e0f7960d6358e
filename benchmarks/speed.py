"""Time and memory of whole processes, beside samtools, bcftools and LongPhase."""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.enlarged import (
    QUICK_LEVEL,
    USUAL_LEVEL,
    Original,
    Repeated,
    Scaffolds,
    with_qualities,
)
from benchmarks.harness import PHASER, Run, compile_phaser, measure, median_runs, peer, print_table
from phaser.formats.alignments.writers import LONG_READ_LEVEL, SHORT_READ_LEVEL

TECHNOLOGIES = ("hifi", "nanopore", "illumina")
LONGPHASE_PRESETS = {"hifi": "--pb", "nanopore": "--ont"}  # it is not made for short reads
PERSON = "child"
GENOME_MEGABASES, LONGEST_MEGABASES = 3100, 248
MORE_OF_SHORT_RUNS = 5
Command = Sequence[object]


@dataclass(frozen=True)
class Bench:
    work: Path
    scratch: Path  # for the outputs
    family: Original
    quartet: Path | None
    technologies: list[str]
    megabases: float
    repeats: int

    def enlarged(self, times: float = 1, level: int = USUAL_LEVEL) -> Repeated:
        copies = round(times * self.megabases * 1e6 / len(self.family.contig[1]))
        return Repeated(self.family, max(copies, 1), self.work, level)

    def phase(self, reference: Path, vcf: Path, *more: object) -> Command:
        return [*PHASER, "phase", "-r", reference, "-o", self.scratch / "phased.vcf", vcf, *more]

    def phase_person(self, data: Repeated, reads: Path, *more: object) -> Command:
        return self.phase(data.reference(), data.vcf([PERSON]), reads, *more)

    def phase_and_tag(self, data: Repeated, bam: Path, *more: object) -> Command:
        return self.phase_person(data, bam, "--tagged-dir", self.scratch / "tagged", *more)

    def longphase(self, data: Repeated, technology: str) -> dict[str, Command]:
        """Its two commands, or none."""
        if technology not in LONGPHASE_PRESETS or not (program := peer("longphase")):
            return {}
        prefix, preset = self.scratch / "longphase", LONGPHASE_PRESETS[technology]
        common = "-r", data.reference(), "-b", data.bam(PERSON, technology), "-t", 1, "-o", prefix
        return {
            "longphase": [program, "phase", *common, preset, "--indels", "-s", data.vcf([PERSON])],
            "haplotag": [program, "haplotag", *common, "-s", f"{prefix}.vcf"],
        }

    def runs(self, commands: dict[str, Command], short: bool = False) -> dict[str, Run]:
        for word in {word for command in commands.values() for word in command}:
            if isinstance(word, Path) and word.is_file():
                with word.open("rb") as file:  # into the page cache, so that no one waits for disk
                    while file.read(1 << 24):
                        pass
        return median_runs(commands, self.repeats * (MORE_OF_SHORT_RUNS if short else 1))

    def compile_kernels(self, tagging: bool) -> None:
        small = Repeated(self.family, 1, self.work)
        command = self.phase_and_tag if tagging else self.phase_person
        for reads in (small.bam(PERSON, "hifi"), small.cram(PERSON, "hifi")):
            measure(command(small, reads))


def print_rows(rows: list[dict[str, object]]) -> None:
    """Figures get three digits, and a column that a row lacks stays empty."""

    def shown(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.{2 if value < 10 else 1 if value < 100 else 0}f}"
        return str(value)

    titles = list(dict.fromkeys(title for row in rows for title in row))
    print_table(titles, ([shown(row.get(title, "")) for title in titles] for row in rows))


def time_phasing(bench: Bench) -> None:
    data, rows, stages = bench.enlarged(), [], []
    for technology in bench.technologies:
        bam = data.bam(PERSON, technology)
        summaries = {threads: bench.scratch / f"{threads}.json" for threads in (1, 2)}
        commands = {
            f"{threads}": bench.phase_person(data, bam, "-t", threads, "--summary", summary)
            for threads, summary in summaries.items()
        }
        commands["count"] = ["samtools", "view", "-c", bam]
        if longphase := bench.longphase(data, technology):
            commands["longphase"] = longphase["longphase"]
        runs = bench.runs(commands)
        ours = runs["1"]
        row = {
            f"phasing {data.megabases:g} Mb": technology,
            "phaser, s": ours.seconds,
            "MB": ours.megabytes,
            "`samtools view -c`, s": runs["count"].seconds,
            "phaser / that": ours.seconds / runs["count"].seconds,
            "two threads, speed-up": ours.seconds / runs["2"].seconds,
        }
        if longphase:
            row["LongPhase, CPU s"] = runs["longphase"].cpu_seconds
            row["phaser's CPU / that"] = ours.cpu_seconds / runs["longphase"].cpu_seconds
        rows.append(row)
        for threads, summary in summaries.items():
            seconds = json.loads(summary.read_text())["seconds"]
            stages.append({"seconds, by `--summary`": technology, "threads": threads, **seconds})
    print_rows(rows)
    print_rows(stages)


def time_cram(bench: Bench) -> None:
    data, rows = bench.enlarged(), []
    for technology in bench.technologies:
        cram = data.cram(PERSON, technology)
        decode = ["samtools", "view", "-u", "-T", data.reference(), cram]
        ours, theirs = bench.runs({"": bench.phase_person(data, cram), "decode": decode}).values()
        rows.append(
            {
                f"phasing {data.megabases:g} Mb of CRAM": technology,
                "phaser, s": ours.seconds,
                "MB": ours.megabytes,
                "`samtools view -u`, s": theirs.seconds,
                "phaser / that": ours.seconds / theirs.seconds,
            }
        )
    print_rows(rows)


def time_whole_job(bench: Bench) -> None:
    data, copy, rows = bench.enlarged(), bench.scratch / "copy.bam", []
    quick = bench.scratch / "quick.bam"
    for technology in bench.technologies:
        bam = data.bam(PERSON, technology)
        commands = {
            f"{threads}": bench.phase_and_tag(data, bam, "-t", threads) for threads in (1, 2)
        }
        commands["copy"] = ["samtools", "view", "-b", "-o", copy, bam]
        level = SHORT_READ_LEVEL if technology == "illumina" else LONG_READ_LEVEL
        commands["level"] = ["samtools", "view", "-O", f"bam,level={level}", "-o", quick, bam]
        runs = bench.runs(commands | bench.longphase(data, technology))
        ours, tagged = runs["1"], bench.scratch / "tagged" / bam.name
        row = {
            f"phasing and tagging {data.megabases:g} Mb": technology,
            "phaser, s": ours.seconds,
            "MB": ours.megabytes,
            "a samtools copy at our level, s": runs["level"].seconds,
            "phaser / that copy": ours.seconds / runs["level"].seconds,
            "`samtools view -b`, s": runs["copy"].seconds,
            "phaser / that": ours.seconds / runs["copy"].seconds,
            "file size / the copy's": tagged.stat().st_size / copy.stat().st_size,
            "two threads, speed-up": ours.seconds / runs["2"].seconds,
        }
        if "longphase" in runs:
            both = runs["longphase"].seconds + runs["haplotag"].seconds
            row |= {"LongPhase, s": both, "phaser / LongPhase": ours.seconds / both}
        rows.append(row)
    print_rows(rows)


def time_quartet(bench: Bench) -> None:
    if bench.quartet is None:
        print("there is no --quartet, so that part is left out", file=sys.stderr)
        return
    calls = with_qualities(bench.quartet / "calls.vcf.gz", bench.work / "quartet.vcf.gz")
    files = "-o", bench.scratch / "quartet.vcf.gz", calls
    commands: dict[str, Command] = {
        "phaser": [*PHASER, "phase", "--ped", bench.quartet / "family.ped", *files],
        "`bcftools view -Oz`": ["bcftools", "view", "-Oz", *files],
    }
    measure(commands["phaser"])  # compiles the kernels that only families need
    commands["start-up"] = [
        *commands["phaser"][:-1],
        with_qualities(calls, bench.work / "start.vcf.gz", 100),
    ]
    runs = bench.runs(commands, short=True)
    unit = runs["`bcftools view -Oz`"].seconds
    print_rows(
        [
            {"a quartet without reads": name, "s": run.seconds, "relative": run.seconds / unit}
            for name, run in runs.items()
        ]
    )


def time_small_contigs(bench: Bench) -> None:
    rows = []
    for declared, prefix in ((0, ""), (50_000, ""), (50_000, "chr")):
        data = Scaffolds(bench.family, PERSON, declared, bench.work)
        commands = {
            f"{count}": bench.phase(data.reference(), data.vcf(count, prefix), data.bam("illumina"))
            for count in (1, data.count)
        }
        one, many = bench.runs(commands, short=True).values()
        rows.append(
            {
                "contigs in the header": f"{len(data.contigs):,}",
                "named alike in all files": "no" if prefix else "yes",
                "one contig, s": one.seconds,
                f"{data.count} contigs, s": many.seconds,
                "each further one, ms": 1000 * (many.seconds - one.seconds) / (data.count - 1),
            }
        )
    print_rows(rows)


def time_growth(bench: Bench) -> None:
    """The larger trio is about as long as the longest human chromosome, which sets the memory."""
    technology, samples = bench.technologies[0], bench.family.samples

    def trio(data: Repeated) -> Command:
        pedigree = "--ped", bench.family.folder / "family.ped", "--genmap", data.genetic_map()
        bams = (data.bam(sample, technology) for sample in samples)
        return bench.phase(data.reference(), data.vcf(samples), *bams, *pedigree)

    def tagged(data: Repeated) -> Command:
        return bench.phase_and_tag(data, data.bam(PERSON, technology))

    rows = []
    for title, command, smaller in (
        ("phasing the trio", trio, bench.enlarged(0.4, QUICK_LEVEL)),
        ("phasing and tagging one person", tagged, bench.enlarged(0.1)),
    ):
        sizes = smaller, replace(smaller, copies=10 * smaller.copies)
        runs = bench.runs({f"{data.copies}": command(data) for data in sizes})
        (small, large), (short, long) = runs.values(), (data.megabases for data in sizes)
        per_megabase = (large.megabytes - small.megabytes) / (long - short)
        rows.append(
            {
                technology: title,
                "Mb": f"{short:g}, {long:g}",
                "s": f"{small.seconds:.1f}, {large.seconds:.1f}",
                "growth": large.seconds / small.seconds,
                "MB": f"{small.megabytes:.0f}, {large.megabytes:.0f}",
                "scaled to a human: minutes": large.seconds * GENOME_MEGABASES / long / 60,
                "scaled: MB": large.megabytes + per_megabase * (LONGEST_MEGABASES - long),
            }
        )
    print_rows(rows)


def time_start(bench: Bench) -> None:
    data = Scaffolds(bench.family, PERSON, 0, bench.work)
    tiny = bench.phase(data.reference(), data.vcf(1), data.bam("illumina"))
    runs = bench.runs({"`--help`": [*PHASER, "--help"], "one small contig": tiny}, short=True)
    with tempfile.TemporaryDirectory() as empty:
        runs["the same, compiling first"] = measure(tiny, PHASER_CACHE_DIR=empty)
    print_rows(
        [{"start-up": name, "s": run.seconds, "MB": run.megabytes} for name, run in runs.items()]
    )


PARTS: dict[str, Callable[[Bench], None]] = {
    "phasing": time_phasing,
    "cram": time_cram,
    "job": time_whole_job,
    "quartet": time_quartet,
    "contigs": time_small_contigs,
    "growth": time_growth,
    "start": time_start,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the enlarged inputs, which are reused")
    parser.add_argument("family", type=Path, help="a trio, as docs/speed.md lays it out")
    parser.add_argument("--quartet", type=Path, help="a folder with calls.vcf.gz and family.ped")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--technologies", nargs="+", choices=TECHNOLOGIES, default=TECHNOLOGIES)
    parser.add_argument("--megabases", type=float, default=60)
    parser.add_argument("--repeats", type=int, default=1, help="short runs get five times as many")
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    compile_phaser()
    with tempfile.TemporaryDirectory(dir=given.work) as scratch:
        folders = given.work.resolve(), Path(scratch), Original(given.family.resolve())
        bench = Bench(*folders, given.quartet, given.technologies, given.megabases, given.repeats)
        bench.compile_kernels(tagging=not {"job", "growth"}.isdisjoint(given.parts))
        for part in given.parts:
            PARTS[part](bench)


if __name__ == "__main__":
    main()
