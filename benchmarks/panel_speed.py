"""A trio without reads and a BCF panel of the 1000 Genomes' size, beside `bcftools view -Ou`."""

import argparse
import subprocess
from pathlib import Path

import numpy as np
import pysam

from benchmarks.harness import PHASER, compile_phaser, measure, median_runs, print_table

PEOPLE, SPACING = 3202, 38  # bases for each record
ANCESTORS, PIECE = 200, 100_000  # a haplotype copies one of these, for a mean of so many bases
STEP = 2000  # bases between the places where it may change
OTHER_COMMON = 0.08  # of the records that the calls lack; the rest are rare


def write_panel(calls: Path, target: Path, people: int = PEOPLE) -> Path:
    """An indexed BCF over the calls' first contig, with their sites and others between them.

    The first ancestors have the samples' alleles, in the order of their GTs, so the panel only
    fits the people if `calls` are phased.
    """
    rng, sites = np.random.default_rng(1), {}
    with pysam.VariantFile(str(calls)) as file:
        contig = None
        for record in file:
            if (contig := contig or record.contig) != record.contig:
                break
            own = [one == 1 for call in record.samples.values() for one in (call["GT"] * 2)[:2]]
            sites[record.pos] = (*record.alleles[:2], own)
    names = "\t".join(f"p{number}" for number in range(people))
    header = f"##fileformat=VCFv4.2\n##contig=<ID={contig}>\n"
    header += '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
    header += f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{names}\n"
    others = rng.integers(1, max(sites), max(max(sites) // SPACING - len(sites), 0))
    text = np.frombuffer(bytearray(b"0|0\t" * people)[:-1] + b"\n", np.uint8).copy()
    sources, step = rng.integers(ANCESTORS, size=2 * people), 0
    with subprocess.Popen(["bcftools", "view", "-Ob", "-o", target], stdin=subprocess.PIPE) as out:
        out.stdin.write(header.encode())
        for position in np.union1d(others, list(sites)).tolist():
            if step < (step := position // STEP):
                jumps = rng.random(len(sources)) < STEP / PIECE
                sources[jumps] = rng.integers(ANCESTORS, size=jumps.sum())
            ref, alt, own = sites.get(position, ("A", "C", []))
            if own or rng.random() < OTHER_COMMON:
                stock = rng.random(ANCESTORS) < (rng.beta(0.7, 1) if own else rng.beta(0.5, 6))
                stock[:12] = np.resize(own or [0], 12)
                text[::2] = ord("0") + stock[sources]
            else:
                text[::2] = ord("0")
                text[2 * rng.integers(2 * people, size=int(50 ** rng.random() ** 2))] = ord("1")
            out.stdin.write(f"{contig}\t{position}\t.\t{ref}\t{alt}\t.\t.\t.\tGT\t".encode())
            out.stdin.write(text.data)
    subprocess.run(["bcftools", "index", "-f", target], check=True)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the panel, which is reused")
    parser.add_argument("family", type=Path, help="a folder with small.vcf and family.ped")
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    calls, panel = given.family / "small.vcf", given.work / "panel.bcf"
    if not Path(f"{panel}.csi").exists():
        write_panel(calls, panel)
    few = given.work / "few.vcf"
    lines = calls.read_text().splitlines(keepends=True)
    few.write_text("".join(lines[: sum(line[0] == "#" for line in lines) + 10]))
    phase = [*PHASER, "phase", "--ped", given.family / "family.ped", "-o", given.work / "out.vcf"]
    commands = {
        "phaser": [*phase, "--panel", panel, calls],
        "start-up": [*phase, few],
        "bcftools": ["bcftools", "view", "-Ou", panel],
    }
    compile_phaser()
    measure(commands["phaser"])  # compiles the kernels
    runs = median_runs(commands, 3)
    ours, start, theirs = (run.cpu_seconds for run in runs.values())
    cells = (f"{one:.2f}" for one in (ours, start, theirs, (ours - start) / theirs))
    print_table(
        [*(f"{name}, CPU s" for name in runs), "ratio", "MB"],
        [[*cells, f"{runs['phaser'].megabytes:.0f}"]],
    )


if __name__ == "__main__":
    main()
