"""Larger inputs made of a simulated family: a longer contig, and a wider VCF."""

import subprocess
from pathlib import Path

import numpy as np
import pysam

from benchmarks.families import CONTIG, Family, built_once, write_fasta


def repeat_reads(source: Path, target: Path, length: int, copies: int) -> None:
    packing = ["samtools", "view", "--no-PG", "-1", "-@2", "--write-index", "-o", target]
    with pysam.AlignmentFile(str(source)) as bam:
        header = bam.header.to_dict() | {"SQ": [{"SN": CONTIG, "LN": length * copies}]}
        with (
            subprocess.Popen(packing, stdin=subprocess.PIPE) as samtools,
            pysam.AlignmentFile(samtools.stdin, "wbu", header=header) as out,
        ):
            reads = list(bam.fetch(CONTIG))
            for _ in range(copies):
                for read in reads:
                    out.write(read)
                    read.reference_start += length
    if samtools.returncode:
        raise SystemExit(f"samtools could not write {target}")


def repeated(family: Family, copies: int, coverage: int) -> Family:
    """The family's contig laid end to end."""

    def build(folder: Path) -> None:
        with pysam.FastaFile(str(family / "reference.fa")) as fasta:
            bases = fasta.fetch(CONTIG).encode()
        write_fasta(folder / "reference.fa", bases * copies)
        (folder / "family.ped").write_text((family / "family.ped").read_text())
        points = np.loadtxt(family / "genetic.map", skiprows=1)
        shifted = [
            points + copy * np.array([len(bases), 0, points[-1, 2]]) for copy in range(copies)
        ]
        titles = "position rate cM"
        np.savetxt(
            folder / "genetic.map", np.vstack(shifted), "%d %g %.8f", header=titles, comments=""
        )
        lines = (family / "unphased.vcf").read_text().splitlines(keepends=True)
        records = [line.split("\t", 2) for line in lines if line[0] != "#"]
        with (folder / "unphased.vcf").open("w") as vcf:
            header = "".join(line for line in lines if line[0] == "#")
            vcf.write(header.replace(f"length={len(bases)}", f"length={len(bases) * copies}"))
            for shift in range(0, len(bases) * copies, len(bases)):
                vcf.writelines(f"{CONTIG}\t{int(at) + shift}\t{rest}" for _, at, rest in records)
        for bam in family.bams(coverage):
            repeat_reads(bam, folder / bam.name, len(bases), copies)

    return Family(built_once(family.folder.with_name(f"{family.folder.name}x{copies}"), build))


def among_strangers(family: Family, samples: int) -> Path:
    """The family's VCF, filled up with samples that have no relatives and no reads."""
    path, strangers = family / "wide.vcf", samples - len(family.samples)
    names = "".join(f"\tstranger{number}" for number in range(strangers))
    with (family / "unphased.vcf").open() as lines, path.open("w") as out:
        for line in map(str.rstrip, lines):
            calls = line[line.rfind("\t") :] * strangers
            print(
                line,
                "" if line[:2] == "##" else names if line[0] == "#" else calls,
                sep="",
                file=out,
            )
    return path
