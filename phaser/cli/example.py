"""`phaser example`"""

import shutil
from pathlib import Path

import click

from phaser.errors import UsageError
from phaser.study.planning.locations import ROOT


def copy_example(folder: Path) -> None:
    # In this order, so that each index is newer than its file.
    for file in sorted((ROOT / "resources/example").glob("*.*")):
        if file.suffix not in (".py", ".md"):
            shutil.copyfile(file, folder / file.name)


@click.command("example")
@click.argument("folder", default="example", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write a small simulated trio into a new folder."""
    if folder.exists():
        raise UsageError(f"{folder}: it exists already; name a new folder")
    folder.mkdir(parents=True)
    copy_example(folder)
    first = "phaser phase -r ref.fa --ped family.ped -o phased.vcf calls.vcf *.bam"
    click.echo(f"The trio is in {folder}. There, try: {first}", err=True)
