"""A trio with every kind of variant, and its reads. docs/technologies.md lists the files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pysam

from phaser.family.genetic_map import GeneticMap
from phaser.study.files.genetic_maps import read_map, write_map
from phaser.study.files.haplotypes import Haplotypes, is_snp, read_haplotypes
from phaser.study.files.sequence import check_build, read_sequence, write_fasta
from phaser.study.files.tsv import write_tsv
from phaser.study.planning.config import MEMBERS, PARENTS
from phaser.study.planning.region import Region
from phaser.study.simulating.genomes import copies_of
from phaser.study.simulating.sequencers import TECHNOLOGIES, sequence_reads
from phaser.study.simulating.variants import Variant, draw_copy, draw_variants
from phaser.study.simulating.virtual_trio import CROSSOVER_COLUMNS, conceive

PEDIGREE = "family father 0 0 1 0\nfamily mother 0 0 2 0\nfamily child father mother 0 0\n"
_HEADER = """##fileformat=VCFv4.2
##contig=<ID={},length={}>
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="Kind of structural variant">
##INFO=<ID=SVLEN,Number=1,Type=Integer,Description="Its size">
##INFO=<ID=TRID,Number=1,Type=String,Description="Name of a tandem repeat">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{}
"""


def make_trio(
    panel: Path,
    names: Path,
    reference: Path,
    genetic_map: Path,
    truth: Path,
    region: str,
    seed: int,
) -> None:
    """Fills the folder of `truth`. The region becomes a contig of its own, counted from 1."""
    span, folder, rng = Region.parse(region), truth.parent, np.random.default_rng(seed)
    snps, whole = read_haplotypes(panel, names.read_text().splitlines()), read_sequence(reference)
    check_build(snps, whole, reference)
    contig, shift, bases = snps.chromosome, span.start - 1, whole[span.start - 1 : span.end]
    sequence = bases.tobytes().decode()
    points = _cut_map(read_map(genetic_map, contig), shift, len(sequence))
    variants, couple = _couple(snps.variable(), shift, sequence, rng)
    trio, crossovers = conceive(couple, ["child"], points, rng)
    copied, copy = draw_copy(sequence, rng)

    write_fasta(folder / "reference.fa", {contig: sequence.encode()})
    pysam.faidx(str(folder / "reference.fa"))
    write_map(folder / "genetic.map", points, contig)
    write_tsv(folder / "crossovers.tsv", crossovers, CROSSOVER_COLUMNS)
    (folder / "family.ped").write_text(PEDIGREE)
    (folder / "duplication.bed").write_text(f"{contig}\t{copied.start}\t{copied.stop}\n")
    genomes = {
        f"{member}_{side}": own + copy.encode()
        for member in MEMBERS
        for side, own in enumerate(copies_of(member, trio, bases))
    }
    write_fasta(folder / "haplotypes.fa", genomes)

    everything = dict(enumerate(variants))
    small = {site: one for site, one in everything.items() if one.info == "."}
    plain = {
        s: one for s, one in small.items() if is_snp(one.alleles) and one.position - 1 not in copied
    }
    for path, chosen, people, sign in (
        (truth, everything, MEMBERS, "|"),
        (folder / "truth.snps.vcf", plain, MEMBERS, "|"),
        (folder / "all.vcf", everything, MEMBERS, "/"),
        (folder / "small.vcf", small, MEMBERS, "/"),
        (folder / "duo.vcf", everything, ("mother", "child"), "/"),
    ):
        lines = (_record(one, site, trio, people, sign) for site, one in chosen.items())
        path.write_text(_HEADER.format(contig, len(sequence), "\t".join(people)) + "".join(lines))


def simulate_reads(
    haplotypes: Path, fastq: Path, member: str, technology: str, coverage: float, seed: int
) -> None:
    """Mates follow each other, under one name."""
    rng = np.random.default_rng(seed)
    with pysam.FastxFile(str(haplotypes)) as records, fastq.open("wb") as stream:
        for record in records:
            name, bases = str(record.name).encode(), str(record.sequence).encode()
            if name.startswith(member.encode()):
                fragments = sequence_reads(bases, coverage / 2, TECHNOLOGIES[technology], rng)
                stream.writelines(
                    b"@%b_%d\n%b\n+\n%b\n" % (name, number, *read)
                    for number, reads in enumerate(fragments)
                    for read in reads
                )


def _cut_map(whole: GeneticMap, shift: int, length: int) -> GeneticMap:
    positions = np.unique(np.clip([0, *whole.positions - shift, length], 1, length))
    centimorgans = whole.at(positions + shift)
    return GeneticMap(positions, centimorgans - centimorgans[0])


def _couple(
    snps: Haplotypes, shift: int, sequence: str, rng: np.random.Generator
) -> tuple[list[Variant], Haplotypes]:
    """The parents' real SNPs, and drawn variants that one to three of their haplotypes have."""
    positions = snps.positions - shift
    real = np.concatenate(list(snps.alleles.values())).T
    rows = [
        (Variant(position, tuple(bases)), alleles)
        for position, bases, alleles in zip(positions.tolist(), snps.bases.T, real, strict=True)
    ]
    for one in draw_variants(sequence, positions, rng):
        is_carrier = rng.permutation(4) < rng.choice([1, 1, 2, 3])
        rows.append((one, is_carrier * rng.integers(1, len(one.alleles), 4)))
    rows.sort(key=lambda row: row[0].position)
    variants = [one for one, _ in rows]
    return variants, Haplotypes(
        snps.chromosome,
        np.array([one.position for one in variants]),
        np.array([(one.alleles[0], ",".join(one.alleles[1:])) for one in variants], object).T,
        dict(zip(PARENTS, np.array([own for _, own in rows]).T.reshape(2, 2, -1), strict=True)),
    )


def _record(one: Variant, site: int, trio: Haplotypes, people: Sequence[str], sign: str) -> str:
    position, alt = one.symbolic or (one.position, trio.bases[1, site])
    pairs = (trio.alleles[name][:, site] for name in people)
    calls = (sign.join(map(str, pair if sign == "|" else sorted(pair))) for pair in pairs)
    ref = "N" if one.symbolic else one.alleles[0]
    fields = trio.chromosome, str(position), ".", ref, alt, ".", "PASS", one.info, "GT", *calls
    return "\t".join(fields) + "\n"
