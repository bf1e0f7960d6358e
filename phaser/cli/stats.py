"""`phaser stats`"""

import logging
from collections.abc import Collection, Sequence
from pathlib import Path

import click

from phaser.cli.phase import NAMES
from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError
from phaser.formats.streams.atomic import outputs_together

logger = logging.getLogger(__name__)

FILE = click.Path(path_type=Path, dir_okay=False)


@click.command("stats")
@click.option("--sample", "samples", **NAMES, help="Repeatable. Default: the first.")
@click.option(
    "--chromosome", "chromosomes", **NAMES, help="Repeatable, or a list with commas. Default: all."
)
@click.option("--only-snvs", is_flag=True, help="Count single-nucleotide variants only.")
@click.option(
    "--chr-lengths",
    type=FILE,
    help="Contig names and lengths for NG50, such as a .fai. Default: the VCF header's.",
)
@click.option("--tsv", type=FILE, help="Write all figures, a row for each chromosome.")
@click.option("--block-list", type=FILE, help="Write a row for each phase block.")
@click.option("--gtf", type=FILE, help="Write the phase blocks as genes, for a genome browser.")
@click.argument("vcf", type=FILE)
@outputs_together()
def command(
    vcf: Path,
    samples: Sequence[str],
    chromosomes: Sequence[str],
    only_snvs: bool,
    chr_lengths: Path | None,
    tsv: Path | None,
    block_list: Path | None,
    gtf: Path | None,
) -> None:
    """Count the phased variants and blocks of a VCF."""
    from phaser.evaluation.stats_report import BLOCK_COLUMNS, STATS_COLUMNS, StatsReport
    from phaser.formats.streams.overwrites import check_outputs
    from phaser.formats.text.contig_lengths import read_contig_lengths
    from phaser.formats.text.tables import tsv_output
    from phaser.formats.vcf.read_phase import read_phase
    from phaser.formats.vcf.stream import VcfSource

    samples = list(dict.fromkeys(samples))
    if gtf and len(samples) > 1:
        raise UsageError("--gtf holds one sample; give --sample once")
    tables = {"--tsv": tsv, "--block-list": block_list, "--gtf": gtf}
    check_outputs(tables.items(), [vcf, chr_lengths])
    lengths = read_contig_lengths(chr_lengths) if chr_lengths else None
    with (
        tsv_output(tsv, STATS_COLUMNS) as write_stats,
        tsv_output(block_list, BLOCK_COLUMNS) as write_block,
        tsv_output(gtf, text_of=lambda cell, _: str(cell)) as write_gtf,
        VcfSource(vcf) as source,
    ):
        if not source.samples:
            raise InputError(f"{vcf}: it has no samples, and so no phase")
        if not samples and len(source.samples) > 1:
            logger.info("This is the first of %d samples; see --sample.", len(source.samples))
        phased = read_phase(source, samples or source.samples[:1], only_snvs)
        contigs = _chosen_contigs(vcf, chromosomes, phased.variant_counts)
        lengths = phased.contig_lengths if lengths is None else lengths
        report = StatsReport(phased, contigs, lengths, write_stats, write_block, write_gtf)
        summaries = [report.add_sample(sample) for sample in phased.phasings]
    click.echo("\n\n".join(summaries), err=Path("-") in tables.values())


def _chosen_contigs(vcf: Path, options: Sequence[str], contigs: Collection[str]) -> list[str]:
    names = [name.strip() for option in options for name in option.split(",") if name.strip()]
    matches = {name: match_contig(name, contigs) for name in names}
    absent = ", ".join(name for name, match in matches.items() if match is None)
    if absent and not any(matches.values()):
        raise InputError(f"{vcf}: it has no record on {absent}; correct --chromosome")
    if absent:
        logger.warning("%s has no record on %s", vcf, absent)
    return [contig for contig in contigs if not names or contig in matches.values()]
