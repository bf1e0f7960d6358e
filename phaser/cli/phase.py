"""`phaser phase`"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

FILE: dict[str, Any] = {"type": click.Path(path_type=Path, readable=False), "metavar": "FILE"}
FILE_PAIRS: dict[str, Any] = FILE | {"nargs": 2, "multiple": True, "metavar": "IN OUT"}
NAMES: dict[str, Any] = {"multiple": True, "metavar": "NAME"}
NUMBER: dict[str, Any] = {"type": int, "metavar": "N"}
LEVEL: dict[str, Any] = {"type": click.IntRange(0, 9), "metavar": "N"}
LEVEL_HELP = "0 is none, and 7 as small as samtools'. [2 for long reads, 5 for short]"
SWITCH: dict[str, Any] = {"is_flag": True}

SECTIONS: dict[str, list[tuple[str, dict[str, Any], str]]] = {
    "General": [
        ("-o --output", FILE, "Write here, not to stdout; .gz and .bcf choose the format."),
        (
            "--also-vcf",
            FILE_PAIRS,
            "A further VCF to phase along, and its output. May be repeated.",
        ),
        ("--write-index", SWITCH, "Index each .vcf.gz or .bcf that is written."),
        ("-r --reference", FILE, "FASTA to realign reads to. Recommended; CRAM needs it."),
        ("--no-reference", SWITCH, "Read alleles off the CIGAR."),
        ("--preset", {"type": click.Choice(["paper"])}, "The method of Garg et al. (2016)."),
        ("--min-pq", {"type": float, "metavar": "Q"}, "Join calls only at this PQ or more. [10]"),
        ("-t --threads", NUMBER, "The output is the same for any number. [1]"),
        ("--summary", FILE, "Write cost, counts and times as JSON."),
        ("--findings", FILE, "Write disomies, deletions, de novo variants, wrong samples."),
        ("--report", FILE, "Write one HTML page on the family, the checks and the findings."),
    ],
    "What to phase": [
        ("--sample", NAMES, "Only this sample; its relatives still help. May be repeated."),
        ("--chromosome", NAMES, "Only this chromosome; others are copied. May be repeated."),
        ("--exclude-chromosome", NAMES, "Copy this chromosome unphased. May be repeated."),
        ("--drop-other-chromosomes", SWITCH, "Write only the chromosomes that are phased."),
        ("--only-snvs", SWITCH, "Leave indels and other variants unphased."),
        ("--phase-unreliable", SWITCH, "Trust stretches that look like piled-up gene copies too."),
        ("--only-pass", SWITCH, "Leave records that failed a filter unphased."),
    ],
    "Reads": [
        ("--mapq --mapping-quality", NUMBER, "Least mapping quality. [20]"),
        ("--ignore-read-groups", SWITCH, "All reads belong to the one sample that is phased."),
        ("--use-supplementary", SWITCH, "Count a read's supplementary alignments with it."),
        ("--supplementary-distance", NUMBER, "Only those this near the primary one. [100000]"),
        (
            "-H --max-coverage",
            NUMBER,
            "Reads over a site that are solved exactly, for each person.",
        ),
        ("--internal-downsampling", NUMBER, "The same for a whole family. [15 with the preset]"),
    ],
    "Tagging reads": [
        (
            "--tagged-dir",
            FILE | {"metavar": "DIR"},
            "Write each BAM or CRAM here, tagged and indexed.",
        ),
        ("--tag-supplementary", SWITCH, "Tag them as their primary alignment is."),
        ("--only-known-origin", SWITCH, "Tag only where HP 1 is paternal."),
        ("--compression-level", LEVEL, LEVEL_HELP),
    ],
    "Other people": [
        (
            "--panel",
            FILE | {"multiple": True},
            "Their phased VCF or BCF; or one for each chromosome.",
        ),
    ],
    "Families": [
        ("--ped", FILE, "The pedigree. With it, alignments are optional."),
        ("--use-ped-samples", SWITCH, "Only phase the samples that are in the pedigree."),
        ("--recombrate", {"type": float, "metavar": "R"}, "cM/Mb where there is no map. [1.26]"),
        ("--genmap", FILE, "Genetic map, of one chromosome or many."),
        ("--male-genmap", FILE, "The map for fathers, in place of --genmap."),
        ("--female-genmap", FILE, "The map for mothers, in place of --genmap."),
        ("--no-genetic-haplotyping", SWITCH, "Join only the sites that reads connect."),
        ("--impute", SWITCH, "Fill in missing genotypes that the family determines (IMP=1)."),
        ("--recombination-list", FILE, "Write the crossovers."),
        ("--inheritance-bed", FILE, "Write which parental haplotype each child has where."),
        ("--contradiction-list", FILE, "Write the genotypes that inheritance contradicts."),
    ],
    "Changing genotypes": [
        ("--distrust-genotypes", SWITCH, "Let reads and relatives overrule calls, by PL or GQ."),
        ("--include-homozygous", SWITCH, "Also where the whole family is called homozygous."),
        ("--default-gq", NUMBER, "For calls with neither PL nor GQ. [30]"),
        ("--changed-genotype-list", FILE, "Write the changes."),
    ],
}


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        by_flag = {param.opts[0]: param for param in self.get_params(ctx)}
        for title, entries in SECTIONS.items():
            records = (by_flag[flags.split()[0]].get_help_record(ctx) for flags, _, _ in entries)
            with formatter.section(title):
                formatter.write_dl([record for record in records if record])


def with_options(function: Callable[..., None]) -> Callable[..., None]:
    for entries in SECTIONS.values():
        for flags, kind, text in entries:
            function = click.option(*flags.split(), help=text, **kind)(function)
    return function


@click.command("phase", cls=SectionedCommand)
@with_options
@click.argument("vcf", type=click.Path(path_type=Path))
@click.argument("alignments", nargs=-1, type=click.Path(path_type=Path), metavar="[BAM/CRAM]...")
def command(vcf: Path, alignments: tuple[Path, ...], **options: Any) -> None:
    """Phase a VCF from reads, from inheritance, or from both.

    \b
      phaser phase -r ref.fa --ped trio.ped -o phased.vcf.gz calls.vcf.gz *.bam

    A child is written paternal|maternal where PO=1. PS names the phase set, and PQ says how sure
    each call is, relative to the one before it.
    """
    from phaser.phasing.run import phase

    phase(vcf, alignments, **{name: value for name, value in options.items() if value is not None})
