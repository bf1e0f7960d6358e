"""One person's reads in settings far from an even human genome, and two traps.

Each setting is a list of contigs, and each contig a row of stretches. Reads have 1% substitutions,
and are placed without an aligner.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pysam

LETTERS = np.frombuffer(b"ACGT", np.uint8)
ERROR_RATE = 0.01


@dataclass(frozen=True)
class Stretch:
    length: int = 150_000
    depth: float = 16
    heterozygosity: float = 1e-3
    share: float = 0.5  # of the reads, from the first haplotype
    read_length: int = 8000
    copy_divergence: float = 0  # if not 0, as many reads again come from a copy
    is_strangers: bool = False  # the reads are another person's
    is_judged: bool = False


USUAL, JUDGED = Stretch(), Stretch(is_judged=True)
OFF_TARGET = Stretch(400_000, depth=4, read_length=600)


def amid_usual(**changes: float) -> list[list[Stretch]]:
    return [[USUAL, USUAL, replace(JUDGED, **changes), USUAL]]


SOUND = {
    "adaptive sampling": [[OFF_TARGET, replace(JUDGED, length=80_000, depth=30), OFF_TARGET]],
    "capture, twice as deep": amid_usual(length=60_000, depth=32),
    "capture, 5 times as deep": amid_usual(length=60_000, depth=80),
    "3% heterozygosity": [[replace(JUDGED, length=60_000, heterozygosity=0.03)]],
    "as varied as the MHC": amid_usual(length=25_000, heterozygosity=0.025),
    "one chromosome at 85:15": [[replace(JUDGED, depth=40, share=0.85)], [USUAL], [USUAL]],
    "scaffolds": [[replace(JUDGED, length=20_000)]] * 15,
}
TRAPS = {
    "a copy that differs by 0.3%": amid_usual(length=30_000, copy_divergence=0.003),
    "a copy that differs by 2%": amid_usual(length=30_000, copy_divergence=0.02),
    "another person's reads": [[replace(JUDGED, length=50_000, is_strangers=True)]] * 8,
}


def changed(bases: np.ndarray, where: np.ndarray) -> np.ndarray:
    return (bases + where) % 4


def contig_of(
    stretches: list[Stretch], rng: np.random.Generator
) -> tuple[np.ndarray, dict[int, str | None], list[tuple[int, np.ndarray]]]:
    """Its bases, the true genotype at each call (None if it is not judged), and the reads."""

    def by_base(name: str) -> np.ndarray:
        lengths = [one.length for one in stretches]
        return np.repeat([getattr(one, name) for one in stretches], lengths)

    def drawn(chances: np.ndarray | float) -> np.ndarray:
        return rng.random(len(bases)) < chances

    bases = rng.integers(4, size=sum(one.length for one in stretches), dtype=np.uint8)
    is_het, sides = drawn(by_base("heterozygosity")), drawn(0.5)
    in_copy, is_strangers = drawn(by_base("copy_divergence")) & ~is_het, by_base("is_strangers")
    second = np.where(is_strangers, drawn(0.5), ~sides)
    haplotypes = [changed(bases, is_het & own) for own in (sides, second)]
    genotypes = np.where(in_copy | is_strangers, "0/0", np.where(sides, "1|0", "0|1"))
    is_judged = by_base("is_judged")
    truth = {
        int(site): str(genotypes[site]) if is_judged[site] else None
        for site in np.flatnonzero(is_het | in_copy)
    }

    def reads(
        one: Stretch, start: int, sources: list[np.ndarray], bounds: tuple[int, int]
    ) -> Iterator[tuple[int, np.ndarray]]:
        reach = one.read_length // 2
        count = int(one.depth * one.length / one.read_length)
        for middle in rng.integers(start, start + one.length, count):
            first, last = np.clip([middle - reach, middle + reach], *bounds)
            read = sources[int(rng.random() > one.share)][first:last]
            errors = (rng.random(len(read)) < ERROR_RATE) * rng.integers(1, 4, len(read))
            yield int(first), changed(read, errors)

    found, start = [], 0
    for one in stretches:
        found += reads(one, start, haplotypes, (0, len(bases)))
        if one.copy_divergence:
            found += reads(one, start, [changed(bases, in_copy)] * 2, (start, start + one.length))
        start += one.length
    return bases, truth, sorted(found, key=lambda read: read[0])


def spelled(bases: np.ndarray) -> str:
    return LETTERS[bases].tobytes().decode()


def write(setting: list[list[Stretch]], seed: int, folder: Path) -> None:
    """As ref.fa, reads.bam, calls.vcf and truth.vcf, in which a false call is homozygous."""
    rng = np.random.default_rng(seed)
    contigs = {f"s{number}": contig_of(one, rng) for number, one in enumerate(setting)}
    fasta = "".join(f">{name}\n{spelled(own[0])}\n" for name, own in contigs.items())
    (folder / "ref.fa").write_text(fasta)
    pysam.faidx(str(folder / "ref.fa"))
    lengths = [{"SN": name, "LN": len(own[0])} for name, own in contigs.items()]
    header = {"SQ": lengths, "RG": [{"ID": "one", "SM": "one"}]}
    head = "##fileformat=VCFv4.2\n" + "".join(f"##contig=<ID={name}>\n" for name in contigs)
    head += '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
    head += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tone\n"
    calls, truths = [head], [head]
    with pysam.AlignmentFile(str(folder / "reads.bam"), "wb0", header=header) as bam:
        for name, (bases, truth, reads) in contigs.items():
            for number, (start, read) in enumerate(reads):
                place = f"{name}_{number}\t0\t{name}\t{start + 1}\t60\t{len(read)}M\t*\t0\t0"
                line = f"{place}\t{spelled(read)}\t{'5' * len(read)}\tRG:Z:one"
                bam.write(pysam.AlignedSegment.fromstring(line, bam.header))
            for site, genotype in truth.items():
                ref, alt = spelled(changed(bases[site], np.arange(2)))
                record = f"{name}\t{site + 1}\t.\t{ref}\t{alt}\t.\t.\t.\tGT\t"
                calls.append(f"{record}0/1\n")
                truths.append(f"{record}{genotype}\n" if genotype else "")
    pysam.index(str(folder / "reads.bam"))
    (folder / "calls.vcf").write_text("".join(calls))
    (folder / "truth.vcf").write_text("".join(truths))
