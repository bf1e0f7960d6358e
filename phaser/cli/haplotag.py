"""`phaser haplotag`"""

from pathlib import Path
from typing import Any

import click

from phaser.cli.phase import FILE, NAMES
from phaser.formats.streams.atomic import outputs_together
from phaser.phasing.options import FLAGS, ORIGIN_HELP, SUPPLEMENTARY_HELP

LEVEL_HELP = FLAGS["compression_level"].help


@click.command("haplotag")
@click.option("-o", "--output", **FILE, help="Write here, not to stdout; BAM, .cram or .sam.")
@click.option("--write-index", is_flag=True, help="Index the BAM or CRAM that is written.")
@click.option("--compression-level", type=click.IntRange(0, 9), metavar="N", help=LEVEL_HELP)
@click.option(
    "--also-vcf",
    **FILE,
    multiple=True,
    help="A further VCF from the same run of `phaser phase`. May be repeated.",
)
@click.option("-r", "--reference", **FILE, help="FASTA to realign reads to. Recommended.")
@click.option("--no-reference", is_flag=True, expose_value=False, help=FLAGS["no_reference"].help)
@click.option("--sample", **NAMES, help="Only tag this sample's reads. May be repeated.")
@click.option(
    "--regions",
    multiple=True,
    metavar="REGION",
    help="Only write the reads on NAME, or NAME:START-END. May be repeated.",
)
@click.option("--ignore-read-groups", is_flag=True, help="All reads belong to the one sample.")
@click.option("--tag-supplementary", is_flag=True, help=SUPPLEMENTARY_HELP)
@click.option("--only-known-origin", is_flag=True, help=ORIGIN_HELP)
@click.option("--output-haplotag-list", **FILE, help="Write each read's haplotype as a table.")
@click.option(
    "--mapq",
    "--mapping-quality",
    type=click.IntRange(0, 255),
    default=20,
    metavar="N",
    help="Least mapping quality. [20]",
)
@click.option(
    "-t",
    "--threads",
    "--output-threads",
    "--out-threads",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Threads. [1]",
)
@click.argument("vcf", type=click.Path(path_type=Path))
@click.argument("alignments", type=click.Path(path_type=Path), metavar="BAM/CRAM")
@outputs_together()
def command(**options: Any) -> None:
    """Tag reads with the haplotype that a phased VCF puts them on.

    HP is 1 for the left allele and 2 for the right; PS is the phase block, and PC the phred odds.
    Where po:i:1 is set, the parent of origin is known: HP 1 is paternal and HP 2 maternal.
    """
    from phaser.tagging.run import haplotag

    haplotag(**options)
