"""Make the example family again: `python resources/example/make.py`, with minimap2 on the PATH."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pysam

from phaser.study.files import sequence
from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, write_vcf
from phaser.study.simulating.genomes import copies_of

HERE = Path(__file__).parent
CONTIG, START, LENGTH = "example", 1_900_000, 40_000
DE_NOVO = 21_000
READS, READ_LENGTH, ERROR_RATE = 40, 9000, 0.002
BASES = np.frombuffer(b"ACGT", np.uint8)


def family_on(reference: bytes) -> Haplotypes:
    panel = read_haplotypes(HERE.parent / "demo" / "panel.vcf.gz")
    father, mother, *_ = panel.alleles.values()
    people = np.stack([father, mother, np.stack([father[0], mother[1]])]).transpose(2, 0, 1)
    places = panel.positions - START
    kept = (places > 0) & (places <= LENGTH) & people.any(axis=(1, 2))
    rows = list(zip(places[kept], panel.bases.T[kept].tolist(), people[kept], strict=True))
    ref = chr(reference[DE_NOVO - 1])
    rows.append((DE_NOVO, [ref, "T" if ref != "T" else "C"], np.array([[0, 0], [0, 0], [1, 0]])))
    rows.sort(key=lambda row: row[0])
    return Haplotypes.from_rows(CONTIG, ("father", "mother", "child"), rows)


def write_panel(family: Haplotypes) -> None:
    """The demo's other people, at the family's sites."""
    panel = read_haplotypes(HERE.parent / "demo" / "panel.vcf.gz")
    names, kept = list(panel.alleles)[2:], np.isin(panel.positions - START, family.positions)
    people = np.stack([panel.alleles[name] for name in names]).transpose(2, 0, 1)[kept]
    rows = zip(panel.positions[kept] - START, panel.bases.T[kept].tolist(), people, strict=True)
    write_vcf(HERE / "panel.vcf.gz", Haplotypes.from_rows(CONTIG, names, list(rows)), True, LENGTH)


def write_reads(name: str, copies: list[bytes], rng: np.random.Generator) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        fastq, sam = Path(scratch, "reads.fq"), Path(scratch, "reads.sam")
        with fastq.open("wb") as out:
            for number, start in enumerate(rng.integers(1000 - READ_LENGTH, LENGTH - 1000, READS)):
                true = np.frombuffer(
                    copies[number % 2][max(start, 0) : start + READ_LENGTH], np.uint8
                )
                read = np.where(
                    rng.random(len(true)) < ERROR_RATE, rng.choice(BASES, len(true)), true
                )
                out.write(
                    b"@%s%d\n%s\n+\n%s\n"
                    % (name.encode(), number, read.tobytes(), b"<" * len(read))
                )
        aligner = ["minimap2", "-v1", "-ax", "map-hifi", "-R", f"@RG\\tID:{name}\\tSM:{name}"]
        aligned = subprocess.check_output([*aligner, HERE / "ref.fa", fastq]).splitlines(True)
        sam.write_bytes(b"".join(line for line in aligned if not line.startswith(b"@PG")))
        pysam.sort("--no-PG", "-o", str(HERE / f"{name}.bam"), str(sam))
    pysam.index(str(HERE / f"{name}.bam"))


def main() -> None:
    pysam.set_verbosity(0)
    chromosome = sequence.read_chromosome(HERE.parent / "demo" / "reference.fa.gz", "chr20")
    reference, rng = bytes(chromosome[START : START + LENGTH]), np.random.default_rng(1)
    sequence.write_fasta(HERE / "ref.fa", {CONTIG: reference})
    pysam.faidx(str(HERE / "ref.fa"))
    family = family_on(reference)
    write_vcf(HERE / "calls.vcf", family, False, LENGTH)
    write_panel(family)
    (HERE / "genes.bed").write_text(f"{CONTIG}\t20000\t22000\tGENE1\n")
    rows = "father\t0\t0\t1", "mother\t0\t0\t2", "child\tfather\tmother\t2"
    (HERE / "family.ped").write_text("".join(f"example\t{row}\t0\n" for row in rows))
    for name in family.alleles:
        write_reads(name, copies_of(name, family, np.frombuffer(reference, np.uint8)), rng)


if __name__ == "__main__":
    main()
