"""How many reads show each allele, from the AD field or from alignments."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phaser.cohort.options import Options
from phaser.cohort.records import Record, records_of
from phaser.data.contigs import match_contig
from phaser.data.variants import Variants
from phaser.errors import InputError, some_of
from phaser.formats.alignments.files import AlignmentFile, ReadFilter, open_alignments
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.stream import VcfSource
from phaser.parameters import DEFAULTS
from phaser.progress import Progress
from phaser.reads.alleles import AskedSites, plain_reader
from phaser.reads.assembly import assemble
from phaser.scanning.reference_check import known_bases
from phaser.scanning.scan import FileScan, run_scans
from phaser.scanning.sources import open_sources
from phaser.workers import Workers

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Depths:
    """The SNPs of one contig at which somebody has a read."""

    records: np.ndarray  # [site]
    positions: np.ndarray  # [site]
    reads: np.ndarray  # int32 [site, person, allele]
    diploid: np.ndarray  # bool [site, person]; the others count no reads


class DepthReader:
    def __init__(self, vcf: VcfSource, options: Options, counts: Counter[str]) -> None:
        self.vcf, self.options, self.counts = vcf, options, counts
        files = [open_alignments(path, options.reference) for path in options.alignments]
        _check_names(vcf, files)
        self.samples = vcf.samples or _samples_of(files)
        if not self.samples:
            raise InputError(
                f"{vcf.path}: it has no samples; give their BAM or CRAM files after it"
            )
        self.contig_lengths = vcf.contig_lengths
        self.sources = open_sources(
            options.alignments, options.reference, self.samples, self.samples, False
        )

    def read(self, contig: ContigText, workers: Workers, progress: Progress) -> Depths:
        variants, people = contig.variants(self.vcf.samples), range(len(self.samples))
        reads = np.zeros((len(variants.positions), len(people), 2), np.int32)
        diploid = np.zeros(reads.shape[:2], bool)
        is_snp = np.zeros(len(reads), bool)
        for number, record in records_of(contig, len(people)):
            self.counts["records"] += 1
            if record.is_snp:
                is_snp[number] = True
                diploid[number] = [record.is_diploid(person) for person in people]
                if not self.sources:
                    reads[number] = self._stated(record, contig.first_line + number)
            else:
                self.counts["records_skipped_not_biallelic_snp"] += 1
        if self.sources and is_snp.any():
            self._count_aligned(variants, np.flatnonzero(is_snp), reads, workers, progress)
        reads[~diploid] = 0
        has_reads = reads.any(axis=(1, 2))
        self.counts["records_skipped_no_reads"] += int((is_snp & ~has_reads).sum())
        kept = np.flatnonzero(has_reads)
        return Depths(kept, variants.positions[kept], reads[kept], diploid[kept])

    def _stated(self, record: Record, line: int) -> list[tuple[int, int]]:
        depths = []
        for person, sample in enumerate(self.samples):
            try:
                depths.append(record.depths(person))
            except ValueError as error:
                raise InputError(
                    f"{self.vcf.path}, line {line}: the AD of {sample} is {error}; it must count"
                    " the reads of REF and of ALT, like 3,1. Correct it, or give the alignments"
                ) from error
        return depths

    def _count_aligned(
        self,
        variants: Variants,
        snps: np.ndarray,
        reads: np.ndarray,
        workers: Workers,
        progress: Progress,
    ) -> None:
        reader = plain_reader(variants, AskedSites(snps, snps, np.tile([0, 1], (len(snps), 1))))
        readers, bases = dict.fromkeys(self.samples, reader), known_bases(variants, None)
        for source in self.sources:  # One at a time, for a cohort's reads would fill the memory.
            name = match_contig(variants.contig, source.file.contig_lengths)
            if name is None:
                logger.warning("%s: it has no contig %s", source.file.path, variants.contig)
            elif source.samples & readers.keys():
                self._check_build(variants.contig, source.file, name)
                scan = FileScan.plan(source, name, readers, ReadFilter(self.options.mapq), bases)
                [found] = run_scans([scan], {}, DEFAULTS, workers, progress)
                self.counts.update(found.counts)
                for sample, own in zip(scan.names, map(assemble, found.shown), strict=True):
                    sure = np.abs(own.weights) >= self.options.min_base_quality
                    alleles = (own.weights[sure] > 0).astype(int)
                    np.add.at(reads, (own.sites[sure], self.samples.index(sample), alleles), 1)

    def _check_build(self, contig: str, file: AlignmentFile, name: str) -> None:
        """Reads on another build would replace every genotype with nonsense."""
        length = file.contig_lengths[name]
        if (stated := self.contig_lengths.get(contig, length)) != length:
            raise InputError(
                f"{file.path}: {name} has {length:,} bases, but {stated:,} in {self.vcf.path};"
                " give reads and sites of the same genome build"
            )

    def nothing_found(self) -> InputError:
        if not self.counts["records_skipped_no_reads"]:
            cause = "it has no bi-allelic SNP, and nothing else can be called"
        elif self.sources:
            files = some_of([str(source.file.path) for source in self.sources])
            cause = (
                f"no read of {files} counts at any SNP; check that they refer to the same"
                " reference, and --mapq and --min-base-quality"
            )
        else:
            cause = (
                "no diploid call of a SNP has reads in its AD field; add it (`bcftools mpileup -a"
                " AD`), or give the BAM or CRAM files after the VCF"
            )
        return InputError(f"{self.vcf.path}: {cause}")


def _named_in(file: AlignmentFile) -> list[str]:
    return list(filter(None, file.samples_of_groups.values()))


def _samples_of(files: Sequence[AlignmentFile]) -> list[str]:
    """As the read groups name them, or else the files."""
    names = (name for file in files for name in _named_in(file) or [file.path.stem])
    return list(dict.fromkeys(names))


def _check_names(vcf: VcfSource, files: Sequence[AlignmentFile]) -> None:
    """`open_sources` would refuse these too, but advise an option that only `phase` has."""
    names = _samples_of(files)
    if vcf.samples and names and all(map(_named_in, files)) and not {*names} & {*vcf.samples}:
        raise InputError(
            f"{files[0].path}: its reads belong to {some_of(_samples_of(files[:1]))}, but the VCF"
            f" has {some_of(vcf.samples)}; make the names agree, or give the sites alone"
            " (`bcftools view -G`)"
        )
