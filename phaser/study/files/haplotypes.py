"""The haplotypes of a few people at bi-allelic sites, and their VCF form."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pysam

from phaser.errors import InputError
from phaser.formats.streams.atomic import atomic_path

_SNP = re.compile(r"([ACGT]),(?!\1)[ACGT]")
_FIELDS = {"GT": 'Type=String,Description="Genotype"', "PS": 'Type=Integer,Description="Phase set"'}


@dataclass(frozen=True, eq=False)
class Haplotypes:
    chromosome: str
    positions: np.ndarray  # Ascending, from 1.
    bases: np.ndarray  # REF and ALT as text: (2, sites).
    alleles: dict[str, np.ndarray]  # By sample, 0 or 1: (2, sites).

    @classmethod
    def from_rows(
        cls,
        chromosome: str,
        samples: Sequence[str],
        rows: Sequence[tuple[int, Sequence[str], Sequence[Sequence[int]]]],
    ) -> "Haplotypes":
        """From a row for each site: its position, REF and ALT, and each sample's two alleles."""
        bases = np.array([tuple(row[1]) for row in rows], str)
        alleles = np.array([row[2] for row in rows], np.uint8).reshape(-1, len(samples), 2)
        return cls(
            chromosome,
            np.array([row[0] for row in rows], np.int64),
            bases.reshape(-1, 2).T,
            dict(zip(samples, alleles.transpose(1, 2, 0), strict=True)),
        )

    @property
    def first_bases(self) -> np.ndarray:
        """The ASCII code of each REF's first base."""
        return self.bases[0].astype("S1").view(np.uint8)

    def take(self, sites: np.ndarray) -> "Haplotypes":
        alleles = {sample: own[:, sites] for sample, own in self.alleles.items()}
        return Haplotypes(self.chromosome, self.positions[sites], self.bases[:, sites], alleles)

    def with_alleles(self, alleles: dict[str, np.ndarray]) -> "Haplotypes":
        return replace(self, alleles=alleles)

    def variable(self) -> "Haplotypes":
        """The sites at which somebody differs from the reference."""
        return self.take(np.any([own.any(axis=0) for own in self.alleles.values()], axis=0))

    def is_het(self, sample: str) -> np.ndarray:
        return self.alleles[sample][0] != self.alleles[sample][1]


def is_snp(alleles: Sequence[str]) -> bool:
    return _SNP.fullmatch(",".join(alleles)) is not None


def sample_names(path: Path) -> list[str]:
    with pysam.VariantFile(str(path)) as vcf:
        return list(vcf.header.samples)


def read_haplotypes(path: Path, samples: Sequence[str] | None = None) -> Haplotypes:
    """The SNPs of a one-chromosome VCF or BCF that are called in all `samples`, one a position."""
    chromosome = ""
    rows: list[tuple[int, str, list[tuple[int, ...]]]] = []
    with pysam.VariantFile(str(path)) as vcf:
        names = list(vcf.header.samples if samples is None else samples)
        vcf.subset_samples(names)
        for record in vcf:
            chromosome, alleles = record.chrom, record.alleles or ()
            calls = [record.samples[name]["GT"] for name in names]
            is_called = all(len(call) == 2 and None not in call for call in calls)
            if is_snp(alleles) and is_called and not (rows and rows[-1][0] == record.pos):
                rows.append((record.pos, "".join(alleles), calls))
    if not rows:
        raise InputError(
            f"{path}: no called SNP is left; check that chromosome and region lie within the "
            "sources, and that these are of one genome build"
        )
    return Haplotypes.from_rows(chromosome, names, rows)


def write_vcf(
    path: Path,
    haplotypes: Haplotypes,
    phased: bool,
    length: int | None = None,
    missing: Mapping[str, np.ndarray] | None = None,
) -> None:
    """`length` is the chromosome's, and `missing` masks each sample's calls."""
    columns = {}
    for sample, (first, second) in haplotypes.alleles.items():
        texts = ["0|0", "0|1", "1|0", "1|1"] if phased else ["0/0", "0/1", "0/1", "1/1"]
        column = np.array(texts)[2 * first + second]
        columns[sample] = np.where(missing[sample], "./.", column) if missing else column
    write_columns(path, haplotypes, columns, ("GT",), length)


def write_columns(
    path: Path,
    sites: Haplotypes,
    columns: Mapping[str, Iterable[str]],
    fields: Sequence[str],
    length: int | None = None,
) -> None:
    """A VCF with each sample's `fields` at each site. A .gz file is bgzipped and indexed."""
    lines = [
        "##fileformat=VCFv4.2",
        f"##contig=<ID={sites.chromosome}{f',length={length}' if length else ''}>",
        *(f"##FORMAT=<ID={field},Number=1,{_FIELDS[field]}>" for field in fields),
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *columns]),
    ]
    for position, ref, alt, *calls in zip(
        sites.positions, *sites.bases, *columns.values(), strict=True
    ):
        site = f"{sites.chromosome}\t{position}\t.\t{ref}\t{alt}\t.\tPASS\t."
        lines.append("\t".join([site, ":".join(fields), *calls]))
    text = "\n".join([*lines, ""]).encode()
    if path.suffix != ".gz":
        path.write_bytes(text)
        return
    with atomic_path(path) as target, pysam.BGZFile(str(target), "wb", None) as stream:
        stream.write(text)
    pysam.tabix_index(str(path), preset="vcf", force=True)
