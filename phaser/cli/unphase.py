"""`phaser unphase`"""

from pathlib import Path

import click

from phaser.cli.phase import FILE
from phaser.phasing.options import FLAGS


@click.command("unphase")
@click.option("-o", "--output", **FILE, help=FLAGS["output"].help.replace("phased", "unphased"))
@click.argument("vcf", type=click.Path(path_type=Path))
def command(vcf: Path, output: Path | None) -> None:
    """Remove the phase from a VCF.

    Genotypes are sorted and written with /, and PS, PQ, HP and the other fields of phase are
    removed. VCF may be - for stdin.
    """
    from phaser.formats.streams.overwrites import check_outputs
    from phaser.formats.vcf.stream import VcfSource, vcf_output
    from phaser.formats.vcf.unphase import unphase

    check_outputs([("--output", output or Path("-"))], [vcf])
    with VcfSource(vcf) as source, vcf_output(output) as writer:
        unphase(source, writer)
