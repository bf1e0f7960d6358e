"""The settings of one phasing run. The command line and the checks are derived from them."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import inf
from pathlib import Path
from typing import Any

from phaser.data.limits import HIGHEST_PQ, USUAL_CM_PER_MB
from phaser.errors import UsageError, flag
from phaser.formats.streams.indexes import index_outputs
from phaser.formats.streams.overwrites import check_outputs
from phaser.phasing import flags
from phaser.phasing.flags import INPUT, INPUTS, NAMES, NUMBER, OUTPUT, SWITCH, Flag, Section

logger = logging.getLogger(__name__)

SUPPLEMENTARY_HELP = "Give supplementary alignments the tags of their primary one."
ORIGIN_HELP = "Tag only reads whose parent of origin is known, so that HP 1 is always paternal."
DEFAULT_MIN_PQ = 10.0
PAPER_DOWNSAMPLING = 15
VCF_SUFFIXES = (".vcf", ".vcf.gz", ".vcf.bgz", ".bcf")

argument, main, choice = Section(""), Section("What most people need"), Section("What to phase")
further = Section("Further outputs")
reads = Section("Reads", useful_with=("read_files",))
tagging = Section("Tagging reads", needs="tagged_dir")
family = Section("Families")
maps = Section(family.title, useful_with=("ped", "panel"))
pedigree = Section(family.title, needs="ped")
genotypes = Section("Changing genotypes")
distrust = Section(genotypes.title, needs="distrust_genotypes")
SECTIONS = [one.title for one in (main, further, choice, reads, tagging, family, genotypes)]


@dataclass(frozen=True, kw_only=True)
class Options:
    """One field for each flag of `phaser phase`, in the order of recorded command lines."""

    vcf: Path = argument(INPUT, "The calls to phase.")
    alignments: Sequence[Path] = argument(INPUTS, "Reads, and phased VCFs as evidence.")
    output: Path | None = main(
        OUTPUT, "The phased VCF; .gz and .bcf choose the format. [stdout]", alias="-o"
    )
    also_vcf: Sequence[tuple[Path, Path]] = choice(
        flags.FILE_PAIRS,
        "A further VCF, as of structural variants or repeats, and its output. May be repeated.",
    )
    write_index: bool = further(
        SWITCH, "Index each .vcf.gz or .bcf that is written.", in_header=False
    )
    tagged_dir: Path | None = tagging(
        flags.FOLDER,
        "Copy each BAM or CRAM here, with each read's haplotype in HP.",
        in_header=False,
    )
    tag_supplementary: bool = tagging(SWITCH, SUPPLEMENTARY_HELP)
    only_known_origin: bool = tagging(SWITCH, ORIGIN_HELP)
    compression_level: int | None = tagging(
        NUMBER,
        "Of the tagged reads, from 0 to 9; 7 is as small as samtools makes them."
        " [2 for long reads, 5 for short]",
        limits=(0, 9),
    )
    reference: Path | None = main(
        INPUT,
        "The reference FASTA. Reads are realigned to it, for fewer errors; CRAM needs it.",
        alias="-r",
        excludes="no_reference",
    )
    no_reference: bool = reads(SWITCH, "Take alleles as they are aligned, without realigning.")
    preset: str | None = choice(
        flags.WORD, "Use the method of Garg et al. (2016): SNPs only, and no PQ.", choice="paper"
    )
    threads: int = main(
        NUMBER, "Threads. The output is the same for any number.", 1, alias="-t", limits=(1, inf)
    )
    summary: Path | None = further(OUTPUT, "Counts, checks and times, as JSON.")
    findings: Path | None = further(
        OUTPUT,
        "A table of sample swaps, contamination, trisomies, disomies and de novo variants.",
        in_paper=False,
    )
    report: Path | None = further(
        OUTPUT, "One HTML page on the family, the checks and the findings.", in_paper=False
    )

    sample: Sequence[str] = choice(
        NAMES, "Only this sample; its relatives still help. May be repeated."
    )
    chromosome: Sequence[str] = choice(
        NAMES, "Only this chromosome; others are copied. May be repeated."
    )
    exclude_chromosome: Sequence[str] = choice(
        NAMES, "Copy this chromosome unphased. May be repeated."
    )
    drop_other_chromosomes: bool = choice(
        SWITCH,
        "Write only the chromosomes that are phased.",
        useful_with=("chromosome", "exclude_chromosome"),
    )
    only_snvs: bool = choice(SWITCH, "Leave indels and other variants unphased.")
    only_pass: bool = choice(SWITCH, "Leave records that failed a filter unphased.")

    mapq: int = reads(
        NUMBER, "Least mapping quality.", 20, alias="--mapping-quality", limits=(0, 255)
    )
    ignore_read_groups: bool = reads(
        SWITCH, "All reads belong to the one sample that is phased.", excludes="ped"
    )
    use_supplementary: bool = reads(
        SWITCH, "Count a read's supplementary alignments with it.", in_paper=False
    )
    supplementary_distance: int = reads(
        NUMBER,
        "Use supplementary alignments within so many bases of the primary one.",
        100_000,
        limits=(0, inf),
        useful_with=("use_supplementary",),
    )
    max_coverage: int | None = reads(
        NUMBER,
        "Reads of each person over a site that are solved one by one; the rest count as a"
        " consensus. Each doubles the time. [9 alone, 2 in a trio]",
        alias="-H",
        limits=(1, inf),
        excludes="internal_downsampling",
    )
    internal_downsampling: int | None = reads(
        NUMBER,
        f"As --max-coverage, but for a whole family. [{PAPER_DOWNSAMPLING} with the preset]",
        limits=(1, inf),
    )
    min_pq: float | None = choice(
        flags.QUALITY,
        f"The least phred quality at which a call joins a phase block. Higher gives shorter,"
        f" surer blocks. [{DEFAULT_MIN_PQ:g}]",
        limits=(0, HIGHEST_PQ),
        in_paper=False,
    )
    phase_unreliable: bool = choice(
        SWITCH, "Also phase stretches that look like collapsed duplications.", in_paper=False
    )

    panel: Sequence[Path] = main(
        INPUTS,
        "A reference panel of phased haplotypes, as VCF or BCF. Repeat it for each file.",
        in_paper=False,
    )
    ped: Path | None = main(INPUT, "The pedigree, as a PED file. With it, reads are optional.")
    use_ped_samples: bool = pedigree(
        SWITCH, "Only phase the samples that are in the pedigree.", excludes="sample"
    )
    genmap: Path | None = maps(
        INPUT,
        "A genetic map, of one chromosome or many, for crossovers and the panel.",
        useless_with=("male_genmap", "female_genmap"),
    )
    male_genmap: Path | None = maps(INPUT, "The map for fathers, in place of --genmap.")
    female_genmap: Path | None = maps(INPUT, "The map for mothers, in place of --genmap.")
    recombrate: float = maps(
        flags.RATE,
        "The recombination rate in cM/Mb, where there is no map.",
        USUAL_CM_PER_MB,
        limits=(0, 1e6),
    )
    no_genetic_haplotyping: bool = family(
        SWITCH, "Join only the sites that reads connect.", useless_with=("is_paper",)
    )
    impute: bool = pedigree(
        SWITCH, "Fill in missing genotypes that the family determines (IMP=1).", in_paper=False
    )
    recombination_list: Path | None = further(OUTPUT, "A table of crossovers.", needs="ped")
    inheritance_bed: Path | None = further(
        OUTPUT,
        "Which parental haplotype each child has where, as BED.",
        needs="ped",
        in_paper=False,
    )
    contradiction_list: Path | None = further(
        OUTPUT,
        "A table of the genotypes that inheritance contradicts.",
        needs="ped",
        in_paper=False,
    )

    distrust_genotypes: bool = genotypes(
        SWITCH, "Let reads and relatives overrule calls, by PL or GQ."
    )
    include_homozygous: bool = distrust(
        SWITCH, "Also change genotypes where the whole family is called homozygous.", in_paper=False
    )
    default_gq: int = genotypes(
        NUMBER,
        "The GQ to assume for calls with neither PL nor GQ.",
        30,
        limits=(0, 255),
        useful_with=("distrust_genotypes",),
        useless_with=("is_paper",),
    )
    changed_genotype_list: Path | None = distrust(
        OUTPUT, "A table of the genotypes that were changed."
    )

    @classmethod
    def checked(cls, **values: Any) -> "Options":
        """Takes text for paths, one value for a list of one, and None for a flag not given."""
        if unknown := values.keys() - FLAGS.keys():
            raise UsageError(f"{min(unknown)}: there is no such option; see `phaser phase --help`")
        given = {}
        for name, about in FLAGS.items():
            if values.get(name) is not None:
                value = about.converted(values[name])
                if value or not (about.kind is SWITCH or about.kind.repeated):
                    given[name] = value
        options = cls(**given)
        for name in given:
            FLAGS[name].check(name, options)
        options._check_combinations([name for name in given if not FLAGS[name].in_paper])
        options._check_outputs()
        for name in given:
            if reason := FLAGS[name].why_useless(options):
                logger.warning("%s has no effect %s", flag(name), reason)
        return options

    def command_line(self, for_header: bool = False) -> list[str]:
        """One that gives this run again; for @PG, only what decides the tags. Never the threads."""
        words = ["phaser", "phase"]
        for name, value in self.stated.items():
            about = FLAGS[name]
            decides_tags = about.in_header and not about.kind.is_output
            if not about.section or name == "threads" or (for_header and not decides_tags):
                continue
            for one in value if about.kind.repeated else [value]:
                taken = one if isinstance(one, tuple) else () if one is True else (one,)
                words += [flag(name), *map(str, taken[:1] if for_header else taken)]
        return [*words, str(self.vcf), *map(str, self.alignments)]

    @property
    def vcf_pairs(self) -> list[tuple[Path, Path]]:
        """Each VCF, and where it is written."""
        return [(self.vcf, self.output or Path("-")), *self.also_vcf]

    @property
    def stated(self) -> dict[str, Any]:
        """The options that are not at their default."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    @property
    def is_paper(self) -> bool:
        return self.preset == "paper"

    @property
    def phased_files(self) -> list[Path]:
        """The VCFs that are given among the alignments."""
        return [path for path in self.alignments if path.name.lower().endswith(VCF_SUFFIXES)]

    @property
    def read_files(self) -> list[Path]:
        return [path for path in self.alignments if path not in self.phased_files]

    @property
    def least_pq(self) -> float:
        return DEFAULT_MIN_PQ if self.min_pq is None else self.min_pq

    @property
    def supplementary_reach(self) -> int | None:
        return self.supplementary_distance if self.use_supplementary else None

    @property
    def needs_crossovers(self) -> bool:
        return bool(self.recombination_list or self.inheritance_bed or self.report)

    def coverage_cap(self, members: int) -> int | None:
        """Reads a person that go into the solver one by one; None leaves it to the phaser."""
        total = self.internal_downsampling or (PAPER_DOWNSAMPLING if self.is_paper else None)
        return self.max_coverage or (total and max(1, total // members))

    def _check_combinations(self, not_in_paper: list[str]) -> None:
        if not (self.alignments or self.ped or self.panel):
            raise UsageError("nothing to phase from: give BAM or CRAM files, --ped or --panel")
        if self.is_paper and (foreign := [*map(flag, not_in_paper), *self.phased_files]):
            raise UsageError(f"{foreign[0]} is no part of --preset paper; leave out either")
        if self.tagged_dir and not self.read_files:
            raise UsageError("--tagged-dir needs BAM or CRAM files to tag")
        if not self.read_files and (self.is_paper or self.no_genetic_haplotyping):
            cause = "--preset paper" if self.is_paper else "--no-genetic-haplotyping"
            raise UsageError(f"{cause} phases only what reads connect: give BAM or CRAM files")

    def _check_outputs(self) -> None:
        outputs = [("--output", self.output or Path("-"))]
        outputs += [("--also-vcf", output) for _, output in self.also_vcf]
        if self.write_index:
            outputs += [index for one in outputs for index in index_outputs(*one, is_vcf=True)]
        inputs = [vcf for vcf, _ in self.also_vcf]
        for name, value in self.stated.items():
            kind = FLAGS[name].kind
            if kind.is_input:
                inputs += value if kind.repeated else [value]
            elif kind.is_output and name != "output":
                outputs.append((flag(name), value))
        if self.tagged_dir:
            for path in {path.resolve(): path for path in self.read_files}.values():
                tagged = f"the copy of {path} in --tagged-dir", self.tagged_dir / path.name
                outputs += [tagged, *index_outputs(*tagged, is_vcf=False)]
        check_outputs(outputs, inputs)


FLAGS: dict[str, Flag] = {field.name: field.metadata["flag"] for field in fields(Options)}
