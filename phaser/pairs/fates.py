"""What became of each candidate, so that a missing row is never taken for a negative result."""

import logging
from collections import Counter
from enum import Enum
from pathlib import Path
from statistics import median

from phaser.errors import InputError, some_of
from phaser.formats.text.genes import Gene
from phaser.formats.vcf.linked_calls import called_alleles
from phaser.pairs.regions import Candidates, Contig, contig_of

logger = logging.getLogger(__name__)

# Bases. Most exons are shorter, and most genes longer.
EXON_LENGTH = 1000


class Fate(Enum):
    """Of several records for one candidate, the first of these counts."""

    PAIRED = "in a pair"
    ALONE = "heterozygous but alone in the gene"
    HOMOZYGOUS = "homozygous or hemizygous"
    UNCALLED = "without a diploid genotype"
    ABSENT = "not carried"
    MISSING = "missing from the phased file"
    NO_GENE = "in no gene"
    NO_CONTIG = "on a contig without genes"


def fate_of(number: int, called: list[int]) -> Fate:
    if set(called) == {number}:
        return Fate.HOMOZYGOUS
    if number in called:
        return Fate.ALONE if len(called) == 2 else Fate.UNCALLED
    return Fate.UNCALLED if -1 in called else Fate.ABSENT


def check_contigs(
    path: Path, genes: list[Gene], candidates: dict[str, Candidates], declared: list[str]
) -> int:
    """Gives the number of candidates on contigs that the genes' file does not name."""
    named = list(dict.fromkeys(gene.contig for gene in genes))
    matched = {contig_of(name, candidates) for name in named}
    if lacking := [name for name in candidates if name not in matched]:
        text = (
            f"{path}: no gene on {some_of(lacking)}, where there are candidates; it has"
            f" {some_of(named)}. If those are the same contigs, name them as the VCF does"
        )
        if not any(matched) and not any(contig_of(name, declared) for name in named):
            raise InputError(text)
        logger.warning("%s", text)
    return sum(len(candidates[name].alleles) for name in lacking)


class Fates:
    def __init__(self, samples: list[str], total: int, on_other_contigs: int) -> None:
        start = {Fate.NO_GENE: total - on_other_contigs, Fate.NO_CONTIG: on_other_contigs}
        self.total, self.counts = total, {sample: Counter(start) for sample in samples}
        self.has_lone_neighbours = False

    def add(self, sample: str, contig: Contig, paired: set[int]) -> None:
        fates = {one: Fate.MISSING for _, members in contig.genes for one in members}
        for record in contig.records:
            for number, one in record.candidates.items():
                if one in fates and (column := record.columns.get(sample)):
                    fate = fate_of(number, called_alleles(record.fields, column))
                    fates[one] = min(fates[one], fate, key=list(Fate).index)
        counts = Counter((fates | dict.fromkeys(paired, Fate.PAIRED)).values())
        self.has_lone_neighbours |= counts[Fate.ALONE] > (0 if paired else 1)
        self.counts[sample].update({**counts, Fate.NO_GENE: -len(fates)})

    def report(self, path: Path, genes: list[Gene]) -> None:
        is_empty = not any(counts[Fate.PAIRED] for counts in self.counts.values())
        is_unnamed = not all(gene.is_named for gene in genes)
        length = median(max(one.intervals)[1] - min(one.intervals)[0] for one in genes)
        if self.has_lone_neighbours and (is_unnamed or length < EXON_LENGTH):
            text = (
                f"{path}: its intervals {'lack names' if is_unnamed else 'are as short as exons'},"
                " and candidates in different ones were not paired; give the exons of a gene one"
                " name, in the fourth column, or use GTF or GFF3"
            )
            if is_empty and not any(gene.is_named for gene in genes):
                raise InputError(text)
            logger.warning("%s", text)
        for sample, counts in self.counts.items():
            if parts := ", ".join(f"{counts[one]:,} {one.value}" for one in Fate if counts[one]):
                level = logging.WARNING if is_empty else logging.INFO
                logger.log(level, "%s: of %s candidates, %s.", sample, f"{self.total:,}", parts)
