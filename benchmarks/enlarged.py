"""Larger inputs made of a small family: its contig laid end to end, or cut into scaffolds.

Each file is made when it is first asked for, and then reused.
"""

import itertools
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pysam

USUAL_LEVEL, QUICK_LEVEL = 6, 1  # of compression; the first is samtools' own
SCAFFOLD_LENGTH = 15_000
Reads = Iterable[pysam.AlignedSegment]


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def made_once(path: Path, make: Callable[[Path], object]) -> Path:
    """Indexes that `make` leaves beside the file come along."""
    if not path.exists():
        print(f"making {path}", file=sys.stderr)
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            make(Path(scratch) / path.name)
            for file in sorted(Path(scratch).iterdir(), key=lambda file: file.name == path.name):
                file.rename(path.with_name(file.name))
    return path


def write_reference(path: Path, contigs: dict[str, str]) -> None:
    with path.open("w") as fasta:
        for name, bases in contigs.items():
            fasta.write(f">{name}\n")
            fasta.writelines(bases[at : at + 60] + "\n" for at in range(0, len(bases), 60))
    run("samtools", "faidx", path)


def write_bam(path: Path, header: pysam.AlignmentHeader, reads: Reads, level: int) -> None:
    packing = ["samtools", "view", "--no-PG", "-O", f"bam,level={level}", "--write-index"]
    with (
        subprocess.Popen([*packing, "-o", f"{path}##idx##{path}.bai"], stdin=subprocess.PIPE) as to,
        pysam.AlignmentFile(to.stdin, "wbu", header=header) as out,
    ):
        for read in reads:
            out.write(read)
    if to.returncode:
        raise SystemExit(f"samtools could not write {path}")


def with_qualities(vcf: Path, target: Path, most_records: int | None = None) -> Path:
    """With a GQ from 25 to 69 on each call, as callers vary it."""

    def make(path: Path) -> None:
        rng = np.random.default_rng(1)
        with pysam.VariantFile(str(vcf)) as records:
            if "GQ" not in records.header.formats:
                records.header.formats.add("GQ", 1, "Integer", "Genotype quality")
            with pysam.VariantFile(str(path), "wz", header=records.header) as out:
                for record in itertools.islice(records, most_records):
                    for call in record.samples.values():
                        call["GQ"] = int(rng.integers(25, 70))
                    out.write(record)

    return made_once(target, make)


@dataclass(frozen=True)
class Original:
    """A family's folder, with one contig."""

    folder: Path

    @cached_property
    def contig(self) -> tuple[str, str]:
        """Its name and bases."""
        with pysam.FastaFile(str(self.folder / "reference.fa")) as fasta:
            return fasta.references[0], fasta.fetch(fasta.references[0])

    @property
    def samples(self) -> list[str]:
        return [line.split()[1] for line in (self.folder / "family.ped").read_text().splitlines()]

    def reads(
        self, sample: str, technology: str, lengths: dict[str, int]
    ) -> tuple[pysam.AlignmentHeader, list[pysam.AlignedSegment]]:
        """At 30x, with a header for the given contigs."""
        with pysam.AlignmentFile(str(self.folder / f"{sample}.{technology}.30x.bam")) as bam:
            contigs = [{"SN": name, "LN": length} for name, length in lengths.items()]
            header = pysam.AlignmentHeader.from_dict(bam.header.to_dict() | {"SQ": contigs})
            return header, list(bam.fetch(self.contig[0]))

    def calls(
        self, samples: list[str], lengths: dict[str, int]
    ) -> tuple[str, list[tuple[int, str]]]:
        """A header for the given contigs, and each record's position and further columns."""
        command = ["bcftools", "view", "-c1", "-s", ",".join(samples), self.folder / "small.vcf"]
        lines = subprocess.check_output(command, text=True).splitlines(keepends=True)
        header = [line for line in lines if line[0] == "#" and not line.startswith("##contig")]
        header[1:1] = (f"##contig=<ID={name},length={size}>\n" for name, size in lengths.items())
        records = (line.split("\t", 2) for line in lines if line[0] != "#")
        return "".join(header), [(int(position), rest) for _, position, rest in records]


@dataclass(frozen=True)
class Repeated:
    """The family's contig, laid end to end as one."""

    original: Original
    copies: int
    work: Path
    level: int = USUAL_LEVEL

    @property
    def shifts(self) -> range:
        length = len(self.original.contig[1])
        return range(0, length * self.copies, length)

    @property
    def lengths(self) -> dict[str, int]:
        return {self.original.contig[0]: self.shifts.stop}

    @property
    def megabases(self) -> float:
        return self.shifts.stop / 1e6

    def file(self, name: str, make: Callable[[Path], object]) -> Path:
        return made_once(self.work / f"{self.original.folder.name}.x{self.copies}" / name, make)

    def reference(self) -> Path:
        name, bases = self.original.contig
        return self.file(
            "reference.fa", lambda path: write_reference(path, {name: bases * self.copies})
        )

    def genetic_map(self) -> Path:
        def make(path: Path) -> None:
            points = np.loadtxt(self.original.folder / "genetic.map", skiprows=1)
            step = np.array([self.shifts.step, 0, points[-1, 2]])
            rows = np.vstack([points + copy * step for copy in range(self.copies)])
            np.savetxt(path, rows, "%d %g %.8f", header="position rate cM", comments="")

        return self.file("genetic.map", make)

    def vcf(self, samples: list[str]) -> Path:
        def make(path: Path) -> None:
            header, records = self.original.calls(samples, self.lengths)
            name = self.original.contig[0]
            with path.open("w") as vcf:
                vcf.write(header)
                for shift in self.shifts:
                    vcf.writelines(f"{name}\t{at + shift}\t{rest}" for at, rest in records)

        return self.file(f"{'+'.join(samples)}.vcf", make)

    def bam(self, sample: str, technology: str) -> Path:
        def copied(reads: list[pysam.AlignedSegment]) -> Reads:
            names, step = [read.query_name for read in reads], self.shifts.step
            for copy in range(self.copies):
                for read, name in zip(reads, names, strict=True):
                    read.query_name = f"{name}.{copy}"  # or the copies would be taken for mates
                    yield read
                    read.reference_start += step
                    if read.next_reference_id >= 0:
                        read.next_reference_start += step

        def make(path: Path) -> None:
            header, reads = self.original.reads(sample, technology, self.lengths)
            write_bam(path, header, copied(reads), self.level)

        return self.file(f"{sample}.{technology}.level{self.level}.bam", make)

    def cram(self, sample: str, technology: str) -> Path:
        def make(path: Path) -> None:
            given = "-T", self.reference(), self.bam(sample, technology)
            run("samtools", "view", "-C", "--write-index", "-o", path, *given)

        return self.file(f"{sample}.{technology}.cram", make)


@dataclass(frozen=True)
class Scaffolds:
    """One person's contig cut into short ones, which are the last of a header that may be long."""

    original: Original
    sample: str
    declared: int
    work: Path

    @property
    def count(self) -> int:
        """Of those with calls and reads."""
        return len(self.original.contig[1]) // SCAFFOLD_LENGTH

    @cached_property
    def contigs(self) -> dict[str, str]:
        bases, length = self.original.contig[1], SCAFFOLD_LENGTH
        unused = {f"unused{number}": bases[:60] for number in range(self.declared - self.count)}
        return unused | {str(n): bases[n * length : (n + 1) * length] for n in range(self.count)}

    def lengths(self, prefix: str = "") -> dict[str, int]:
        return {prefix + name: len(bases) for name, bases in self.contigs.items()}

    def file(self, name: str, make: Callable[[Path], object]) -> Path:
        folder = self.work / f"{self.original.folder.name}.scaffolds{self.declared}"
        return made_once(folder / name, make)

    def reference(self) -> Path:
        return self.file("reference.fa", lambda path: write_reference(path, self.contigs))

    def vcf(self, count: int, prefix: str = "") -> Path:
        """With the calls on the first so many. The other files have no `prefix` to their names."""

        def make(path: Path) -> None:
            header, records = self.original.calls([self.sample], self.lengths(prefix))
            with path.open("w") as vcf:
                vcf.write(header)
                for position, rest in records:
                    number, at = divmod(position - 1, SCAFFOLD_LENGTH)
                    if number < count and at + len(rest.split("\t")[1]) <= SCAFFOLD_LENGTH:
                        vcf.write(f"{prefix}{number}\t{at + 1}\t{rest}")

        return self.file(f"{self.sample}.{prefix}{count}.vcf", make)

    def bam(self, technology: str) -> Path:
        def moved(reads: Reads, header: pysam.AlignmentHeader) -> Reads:
            for read in reads:
                number, at = divmod(read.reference_start, SCAFFOLD_LENGTH)
                if number < self.count and at + (read.reference_length or 0) <= SCAFFOLD_LENGTH:
                    fields = read.to_string().split("\t")
                    fields[2:4], fields[6:8] = (str(number), str(at + 1)), ("*", "0")
                    yield pysam.AlignedSegment.fromstring("\t".join(fields), header)

        def make(path: Path) -> None:
            header, reads = self.original.reads(self.sample, technology, self.lengths())
            write_bam(path, header, moved(reads, header), USUAL_LEVEL)

        return self.file(f"{self.sample}.{technology}.bam", make)
