"""One simulated person with variants that split reads, and calls that are only roughly right."""

import subprocess
from pathlib import Path

import numpy as np
import pysam

KINDS = ("DEL", "INS", "DUP", "INV")
SIZES, SPACING, SNV_SPACING = (200, 20_000), 35_000, 2000
DEPTH, READ_LENGTH, ERROR_RATE = 20, 12_000, 0.01
SHIFT, SIZE_ERROR = 30, 0.05  # the most that a call is off: in bases, and as a share of its size
COMPLEMENT, OTHER_BASE = (str.maketrans("ACGT", other) for other in ("TGCA", "CGTA"))
HEADER = """##fileformat=VCFv4.2
##contig=<ID={}>
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="">
##INFO=<ID=SVLEN,Number=1,Type=Integer,Description="">
##FORMAT=<ID=GT,Number=1,Type=String,Description="">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tone
"""


def misread(rng: np.random.Generator, text: str) -> str:
    """With bases lost and doubled."""
    bases = np.frombuffer(text.encode(), np.uint8)
    counts = rng.choice(3, len(bases), p=[ERROR_RATE / 2, 1 - ERROR_RATE, ERROR_RATE / 2])
    return np.repeat(bases, counts).tobytes().decode()


def simulate(reference: Path, folder: Path) -> None:
    """Writes calls.vcf, truth.vcf and one.bam."""
    rng = np.random.default_rng(1)
    with pysam.FastaFile(str(reference)) as fasta:
        contig = fasta.references[0]
        bases = fasta.fetch(contig).upper()
    sides, rows, is_deleted = [list(bases), list(bases)], [], np.zeros(len(bases), bool)
    snvs = np.unique(rng.integers(len(bases), size=len(bases) // SNV_SPACING)).tolist()
    carriers = rng.integers(2, size=len(snvs))
    for place, side in zip(snvs, carriers, strict=True):
        sides[side][place] = bases[place].translate(OTHER_BASE)
    for number, start in enumerate(range(SPACING, len(bases) - SPACING, SPACING)):
        kind, side = KINDS[number % len(KINDS)], rng.integers(2)
        size = int(np.exp(rng.uniform(*np.log(SIZES))))
        own = "".join(sides[side][start : start + size])
        changed = {
            "DEL": "",
            "INS": "".join(rng.choice(list("ACGT"), size)) + own,
            "DUP": own * 2,
            "INV": own.translate(COMPLEMENT)[::-1],
        }[kind]
        sides[side][start : start + size] = [changed] + [""] * (size - 1)
        is_deleted[start : start + size] = kind == "DEL"
        stated = round(size + rng.uniform(-1, 1) * min(SIZE_ERROR * size, 10 * SHIFT))
        position = start + rng.integers(-SHIFT, SHIFT + 1)
        rows.append((position, "N", f"<{kind}>", f"SVTYPE={kind};SVLEN={stated}", side))
    rows += [
        (place + 1, bases[place], bases[place].translate(OTHER_BASE), ".", side)
        for place, side in zip(snvs, carriers, strict=True)
        if not is_deleted[place]
    ]
    for name, genotypes in (("calls", ("0/1", "0/1")), ("truth", ("1|0", "0|1"))):
        lines = (
            f"{contig}\t{position}\t.\t{ref}\t{alt}\t.\t.\t{info}\tGT\t{genotypes[side]}\n"
            for position, ref, alt, info, side in sorted(rows)
        )
        (folder / f"{name}.vcf").write_text(HEADER.format(contig) + "".join(lines))

    with (folder / "reads.fa").open("w") as out:
        for side, sequence in enumerate(map("".join, sides)):
            count = DEPTH * len(sequence) // (2 * READ_LENGTH)
            for number, start in enumerate(rng.integers(len(sequence) - READ_LENGTH, size=count)):
                read = misread(rng, sequence[start : start + READ_LENGTH])
                read = read.translate(COMPLEMENT)[::-1] if number % 2 else read
                out.write(f">{side}.{number}\n{read}\n")
    sam, bam = str(folder / "one.sam"), str(folder / "one.bam")
    command = ["minimap2", "-ax", "map-hifi", "-o", sam, reference, folder / "reads.fa"]
    subprocess.run(command, check=True, capture_output=True)
    pysam.sort("-o", bam, sam)
    pysam.index(bam)
    for name in ("one.sam", "reads.fa"):
        (folder / name).unlink()
