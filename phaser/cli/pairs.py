"""`phaser pairs`"""

from pathlib import Path

import click

from phaser.cli.phase import FILE, NAMES


@click.command("pairs")
@click.option("-o", "--output", default="-", **FILE, help="Write the table here, not to stdout.")
@click.option("--candidates", required=True, **FILE, help="A VCF of the variants to ask about.")
@click.option("--genes", required=True, **FILE, help="GTF, GFF3, or BED with the genes' names.")
@click.option("--sample", **NAMES, help="Only this sample. May be repeated.")
@click.option(
    "--max-candidates",
    type=click.IntRange(min=2),
    default=500,
    metavar="N",
    help="Refuse a gene in which a sample has more heterozygous candidates. [500]",
)
@click.argument("phased", nargs=-1, required=True, type=click.Path(path_type=Path))
def command(
    phased: tuple[Path, ...],
    output: Path,
    candidates: Path,
    genes: Path,
    sample: tuple[str, ...],
    max_candidates: int,
) -> None:
    """Say whether two variants in a gene are in cis or in trans.

    \b
      phaser pairs --candidates rare.vcf.gz --genes genes.bed -o pairs.tsv phased.vcf.gz

    PHASED is the whole phased VCF, and any others that the same run wrote with --also-vcf. A pair
    gets a verdict only at 99% or more.
    """
    from phaser.formats.streams.overwrites import check_outputs
    from phaser.pairs.run import find_pairs

    check_outputs([("--output", output)], [*phased, candidates, genes])
    find_pairs(list(dict.fromkeys(phased)), candidates, genes, output, sample, max_candidates)
