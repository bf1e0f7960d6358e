"""`phaser plot`"""

from pathlib import Path

import click

from phaser.cli.phase import FILE, NAMES
from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError, some_of

MOST_BARS = 1000


@click.command("plot")
@click.option("-o", "--output", required=True, **FILE, help="A .png, .pdf or .svg file.")
@click.option("--sample", **NAMES, help="Only this child. May be repeated.")
@click.option("--chromosome", **NAMES, help="Only this chromosome. May be repeated.")
@click.argument("bed", type=click.Path(path_type=Path))
def command(bed: Path, output: Path, sample: tuple[str, ...], chromosome: tuple[str, ...]) -> None:
    """Draw the haplotypes that each child inherited.

    BED is what `phaser phase --inheritance-bed` wrote.
    """
    from phaser.evaluation.inheritance_plot import NO_DATES, plot_inheritance
    from phaser.formats.streams.overwrites import check_outputs
    from phaser.formats.text.inheritance_bed import read_tracts

    if output.suffix.lower() not in NO_DATES:
        raise UsageError(f"-o {output}: name a .png, .pdf or .svg file")
    check_outputs([("--output", output)], [bed])
    tracts = read_tracts(bed)
    children = list(dict.fromkeys(tract.child for tract in tracts))
    contigs = list(dict.fromkeys(tract.contig for tract in tracts))
    if absent := [name for name in sample if name not in children]:
        raise InputError(
            f"{bed}: it has no child {some_of(absent)}; --sample takes {some_of(children)}"
        )
    if absent := [name for name in chromosome if not match_contig(name, contigs)]:
        raise InputError(
            f"{bed}: it has no {some_of(absent)}; --chromosome takes {some_of(contigs)}"
        )
    shown = {match_contig(name, contigs) for name in chromosome or contigs}
    tracts = [one for one in tracts if one.contig in shown and one.child in (sample or children)]
    if not tracts:
        raise InputError(f"{bed}: it has nothing to draw; phase a child together with a parent")
    if len(shown) * len(sample or children) > MOST_BARS:
        raise UsageError(f"{bed}: too much for one figure; choose with --sample or --chromosome")
    plot_inheritance(tracts, output)
