"""`phaser cohort`"""

from importlib.util import find_spec
from typing import Any

import click

from phaser.cli.phase import FILE, PATH
from phaser.errors import UsageError


@click.command("cohort", context_settings={"show_default": True})
@click.option(
    "-o", "--output", **FILE, help="The phased VCF; .gz and .bcf choose the format. [stdout]"
)
@click.option("--error-rate", default=0.01, metavar="P", help="How often a read's allele is wrong.")
@click.option("--window", default=10, metavar="N", help="SNPs that must fit one genealogy.")
@click.option("--max-gap", default=10_000, metavar="BP", help="A longer gap ends the phase block.")
@click.option(
    "--prior/--no-prior",
    default=True,
    help="Weigh genotypes by their frequency. The paper's objective does not.",
)
@click.option("--time-limit", default=30.0, metavar="S", help="Seconds for each window.")
@click.option("-t", "--threads", default=1, metavar="N", help="Windows solved at once.")
@click.option("--summary", **FILE, help="Write counts and unsolved windows as JSON.")
@click.option("-r", "--reference", **FILE, help="FASTA, which only CRAM needs.")
@click.option("--mapq", default=20, metavar="N", help="Least mapping quality.")
@click.option("--min-base-quality", default=13, metavar="N", help="Least base quality.")
@click.argument("vcf", type=PATH)
@click.argument("alignments", nargs=-1, type=PATH, metavar="[BAM/CRAM]...")
def command(**options: Any) -> None:
    """Call and phase unrelated people from few short reads.

    \b
      phaser cohort -o phased.vcf.gz depths.vcf.gz
      phaser cohort -o phased.vcf.gz sites.vcf *.bam

    Reads are counted in the alignments, or without any are taken from the AD field. The genotypes
    of bi-allelic SNPs are replaced. The method is that of Zhang and Wu, and needs no panel.
    """
    if find_spec("highspy") is None:
        raise UsageError(
            "phaser cohort needs the optional extra `cohort`: install the package again with"
            " [cohort] after its name or path, as in `pip install '.[cohort]'`"
        )
    from phaser.cohort.options import Options
    from phaser.cohort.run import call_cohort

    call_cohort(Options(**options))
