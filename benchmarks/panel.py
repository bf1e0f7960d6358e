"""Phasing with a reference panel, beside WhatsHap followed by SHAPEIT4."""

import gzip
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pysam

from benchmarks import links
from benchmarks.harness import PHASER, measure, peer, print_table
from benchmarks.real import subset
from benchmarks.today import bams_of, parse_folders, pedigree_of, run_phaser, run_whatshap

PEOPLE = ["father", "mother", "child"]
SETTINGS = ("illumina.30x", "hifi.2x", "hifi.30x", "nanopore.2x")


def indexed(vcf: Path, target: Path) -> Path:
    """With AC and AN, which SHAPEIT4 needs."""
    subprocess.run(["bcftools", "+fill-AN-AC", "-Oz", "-o", target, vcf], check=True)
    subprocess.run(["bcftools", "index", "-f", target], check=True)
    return target


def shapeit_command(
    work: Path, family: Path, calls: Path, panel: Path, output: Path
) -> list[object]:
    contig = (family / "reference.fa.fai").read_text().split()[0]
    rows = [line.split() for line in (family / "genetic.map").read_text().splitlines()[1:]]
    genetic_map = work / "shapeit.map"
    genetic_map.write_text(
        "pos chr cM\n" + "".join(f"{row[0]} {contig} {row[2]}\n" for row in rows)
    )
    files = ["--input", indexed(calls, work / "calls.vcf.gz"), "--reference", panel]
    return [peer("shapeit4"), *files, "--map", genetic_map, "--region", contig, "--output", output]


def route_counts(work: Path, family: Path, reads: str) -> Counter[str]:
    """SHAPEIT4 gets one person at a time, or it would copy from their relatives."""
    counts, calls = Counter[str](), run_whatshap(work, family, "small", reads, as_trio=False)
    for name in PEOPLE:
        output, unfinished = work / f"route.{family.name}.{reads}.{name}.vcf", work / "route.vcf"
        if not output.exists():
            own = subset(calls, work / "own.vcf", "-s", name)
            command = shapeit_command(work, family, own, family / "panel.vcf.gz", unfinished)
            measure([*command, "--use-PS", "0.0001"])
            unfinished.rename(output)
        counts.update(links.judge(family / "truth.vcf", output))
    return counts


def panel_of(family: Path) -> dict[str, Path]:
    return {"panel": family / "panel.vcf.gz", "genmap": family / "genetic.map"}


def alone_row(work: Path, families: list[Path], reads: str) -> list[object]:
    route, joined, default = Counter[str](), Counter[str](), Counter[str]()
    for family in families:
        truth, given = family / "truth.vcf", (family, family / "small.vcf", bams_of(family, reads))
        route.update(route_counts(work, family, reads))
        joined.update(links.judge(truth, run_phaser(work, *given, min_pq=0, **panel_of(family))))
        default.update(links.judge(truth, run_phaser(work, *given, **panel_of(family))))
    route["calls"] = default["calls"]  # SHAPEIT4 drops those that the panel lacks
    cells = (f"{one['errors']}, {links.share_phased(one)}" for one in (route, joined, default))
    return [reads.replace(".", " "), *cells, links.seen_and_claimed(default)]


def family_row(work: Path, families: list[Path], title: str, people: list[str]) -> list[object]:
    counts = Counter[str](), Counter[str]()
    for family in families:
        vcf = subset(family / "small.vcf", work / "some.vcf", "-s", ",".join(people))
        bams = [family / f"{name}.illumina.30x.bam" for name in people]
        for own, options in zip(counts, ({}, panel_of(family)), strict=True):
            phased = run_phaser(work, family, vcf, bams, **pedigree_of(family) | options)
            own.update(links.judge(family / "truth.vcf", phased))
    return [
        title,
        " : ".join(str(one["calls"] - one["phased"]) for one in counts),
        " : ".join(f"{one['errors']} in {one['links']:,}" for one in counts),
    ]


def larger_panel(family: Path, target: Path, people: int) -> Path:
    """Mosaics of the family's panel, with a new source every 300 records or so."""
    if target.exists():
        return target
    rng, text = np.random.default_rng(1), target.with_suffix("")
    with gzip.open(family / "panel.vcf.gz", "rb") as lines, text.open("wb") as out:
        sources, calls = (
            rng.random(2 * people),
            np.frombuffer(bytearray(b"0|0\t" * people), np.uint8),
        )
        for line in lines:
            fields = line.rstrip().split(b"\t", 9)
            if line.startswith(b"#CHROM"):
                fields[9] = b"\t".join(b"mosaic%d" % number for number in range(people))
            elif not line.startswith(b"#"):
                sources = np.where(
                    rng.random(len(sources)) < 1 / 300, rng.random(len(sources)), sources
                )
                alleles = np.frombuffer(fields[9], np.uint8)[::2]
                calls[::2] = alleles[(sources * len(alleles)).astype(int)]
                fields[9] = calls[:-1].tobytes()
            out.write(b"\t".join(fields) + b"\n")
    pysam.tabix_index(str(text), preset="vcf", force=True)
    return target


def time_row(work: Path, family: Path, panel: Path) -> list[object]:
    calls, output = family / "small.vcf", work / "timed.vcf"
    ours = [
        *PHASER,
        "phase",
        "--panel",
        panel,
        "--genmap",
        family / "genetic.map",
        "-o",
        output,
        calls,
    ]
    runs = measure(ours), measure(shapeit_command(work, family, calls, panel, output))
    return [
        panel.name,
        " : ".join(f"{run.cpu_seconds:.1f}" for run in runs),
        " : ".join(f"{run.megabytes:.0f}" for run in runs),
    ]


def main() -> None:
    work, families = parse_folders(__doc__)
    if not (peer("whatshap") and peer("shapeit4")):
        raise SystemExit("this benchmark needs both")
    print_table(
        [
            "each alone: errors, phased",
            "WhatsHap, SHAPEIT4",
            "`--min-pq 0`",
            "default",
            "its wrong links, seen : claimed",
        ],
        (alone_row(work, families, reads) for reads in SETTINGS),
    )
    groups = {"trio": PEOPLE, "mother and child": PEOPLE[1:]}
    print_table(
        ["Illumina 30x, without : with the panel", "unphased calls", "errors in links"],
        (family_row(work, families, *group) for group in groups.items()),
    )
    panels = families[0] / "panel.vcf.gz", larger_panel(families[0], work / "6400.vcf.gz", 3200)
    print_table(
        ["no reads, phaser : SHAPEIT4", "CPU seconds", "MB"],
        (time_row(work, families[0], panel) for panel in panels),
    )


if __name__ == "__main__":
    main()
