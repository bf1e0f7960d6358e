"""Opening a run's inputs, and checking that they belong together."""

import logging
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass

from phaser.errors import InputError, TooLargeError, check_samples, some_of
from phaser.family.families import Family, split_into_families
from phaser.family.pedigree import Pedigree
from phaser.formats.reference import Reference
from phaser.formats.text.ped import read_ped
from phaser.formats.vcf.joint import JointVcf
from phaser.formats.vcf.stream import VcfSource
from phaser.phasing.evidence import KINDS
from phaser.phasing.evidence.kind import Evidence
from phaser.phasing.maps import CrossoverCosts
from phaser.phasing.options import Options
from phaser.scanning.sources import ReadSource, open_sources
from phaser.solver.layout import MAX_FOUNDER_HAPLOTYPES, MAX_PEOPLE

logger = logging.getLogger(__name__)

# The largest families. Past these, a run is refused before it reads any record.
MAX_STATE_BITS = 16  # two parents and nine children
MAX_UNKNOWN_BITS = 20  # with one for each founder haplotype
MAX_SEQUENCED = 12


@dataclass(frozen=True)
class Inputs:
    vcfs: JointVcf
    families: list[Family]  # those with something to phase
    sources: list[ReadSource]
    reference: Reference | None
    crossover_costs: CrossoverCosts
    contig_lengths: dict[str, int]
    evidence: list[Evidence]

    @property
    def has_family(self) -> bool:
        return any(len(family) > 1 for family in self.families)

    @property
    def vcf(self) -> VcfSource:
        """All of them as one."""
        return self.vcfs.source

    @classmethod
    def open(cls, options: Options, cleanup: ExitStack) -> "Inputs":
        vcfs = JointVcf([vcf for vcf, _ in options.vcf_pairs], cleanup, options.only_pass)
        vcf = vcfs.source
        families = [family for family in families_of(vcf, options) if family.written.any()]
        reference = Reference(options.reference) if options.reference else None
        if reference:
            cleanup.callback(reference.close)
        elif options.read_files and not (options.no_reference or options.is_paper):
            logger.warning("no reference: alleles are read off the CIGAR; -r gives fewer errors")
        candidates = [name for family in families for name in family.samples]
        sources = open_sources(
            options.read_files,
            options.reference,
            vcf.samples,
            candidates,
            options.ignore_read_groups,
        )
        sequenced = {name for source in sources for name in source.samples}
        if sources and (without := [name for name in candidates if name not in sequenced]):
            logger.warning("no reads for %s", some_of(without))
        maps = CrossoverCosts(options)
        evidence = [kind(options, vcf.samples, candidates, maps) for kind in KINDS]
        informed = sequenced.union(*(one.informs for one in evidence))
        alone = [one for one in families if len(one) == 1 and one.names[0] not in informed]
        if alone and not sources:
            logger.warning("no relatives for %s", some_of([one.names[0] for one in alone]))
        families = [one for one in families if len(one) > 1 or one.names[0] in informed]
        for family in families:
            check_family(family, sequenced, options)
        lengths = vcf.contig_lengths
        for other in [source.file for source in sources] + ([reference] if reference else []):
            lengths = other.contig_lengths | lengths
        return cls(vcfs, families, sources, reference, maps, lengths, evidence)


def families_of(vcf: VcfSource, options: Options) -> list[Family]:
    if not vcf.samples:
        raise InputError(f"{vcf.path}: it has no samples, so there are no genotypes to phase")
    check_samples(vcf.path, options.sample, vcf.samples)
    samples = set(vcf.samples)
    pedigree: Pedigree = read_ped(options.ped) if options.ped else {}
    targets = set(options.sample or (pedigree if options.use_ped_samples else samples)) & samples
    families = split_into_families(pedigree, vcf.samples, targets)
    if options.ped:
        absent = [name for name in pedigree if name not in samples]
        unrelated = all(len(family) == 1 for family in families)
        has_relations = any(one.father or one.mother for one in pedigree.values())
        if len(absent) == len(pedigree) or (unrelated and has_relations):
            cause = "names no sample" if len(absent) == len(pedigree) else "relates no two samples"
            raise InputError(
                f"{options.ped}: it {cause} of {vcf.path}: it has {some_of(absent)}, and the VCF"
                f" has {some_of(vcf.samples)}; make the names agree"
            )
        if absent:
            logger.warning("%s: not in the VCF, so unobserved: %s", options.ped, some_of(absent))
    return families


def check_family(family: Family, sequenced: Collection[str], options: Options) -> None:
    lineage = family.lineage
    with_reads = 0 if options.is_paper else sum(name in sequenced for name in family.samples)
    for size, limit, what in (
        (len(family), MAX_PEOPLE, "members"),
        (with_reads, MAX_SEQUENCED, "members with reads"),
        (lineage.founder_haplotypes, MAX_FOUNDER_HAPLOTYPES, "founder haplotypes"),
        (lineage.state_bits, MAX_STATE_BITS, "meioses beyond each founder's first"),
        (
            lineage.state_bits + lineage.founder_haplotypes,
            MAX_UNKNOWN_BITS,
            "founder haplotypes and meioses beyond each founder's first",
        ),
    ):
        if size > limit:
            raise TooLargeError(
                f"{options.ped}: the family of {some_of(family.samples, 3)} has {size} {what}, and"
                f" each doubles the work; the limit is {limit}. Split the family in --ped, for"
                " instance into the parents with some of their children at a time"
            )
