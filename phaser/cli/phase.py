"""`phaser phase`"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from phaser.errors import flag
from phaser.phasing.flags import FILE_PAIRS, SWITCH, Flag
from phaser.phasing.options import FLAGS, SECTIONS

PATH = click.Path(path_type=Path, readable=False)
FILE: dict[str, Any] = {"type": PATH, "metavar": "FILE"}
NAMES: dict[str, Any] = {"multiple": True, "metavar": "NAME"}


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {param.name: param.get_help_record(ctx) for param in self.params}
        for title in SECTIONS:
            own = (records[name] for name, one in FLAGS.items() if one.section == title)
            with formatter.section(title):
                formatter.write_dl([record for record in own if record])


def click_settings(about: Flag) -> dict[str, Any]:
    """With no default, by which a flag that is given is told from one that is not."""
    kind = about.kind
    if kind is SWITCH:
        return {"is_flag": True, "help": about.help}
    value_type = PATH if kind.type is Path else kind.type
    return {
        "type": click.Choice([about.choice]) if about.choice else value_type,
        "metavar": kind.metavar,
        "multiple": kind.repeated,
        "nargs": 2 if kind is FILE_PAIRS else 1,
        "help": f"{about.help} [{about.default}]" if about.default else about.help,
    }


def with_options(function: Callable[..., None]) -> Callable[..., None]:
    for name, about in FLAGS.items():
        if about.section:
            spellings = sorted([flag(name), *about.alias.split()], key=len)
            function = click.option(*spellings, name, **click_settings(about))(function)
    return function


@click.command("phase", cls=SectionedCommand)
@with_options
@click.argument("vcf", type=click.Path(path_type=Path))
@click.argument(
    "alignments", nargs=-1, type=click.Path(path_type=Path), metavar="[BAM/CRAM/VCF]..."
)
def command(vcf: Path, alignments: tuple[Path, ...], **options: Any) -> None:
    """Phase a VCF by reads, inheritance and a reference panel.

    \b
      phaser phase -r ref.fa --ped trio.ped -o phased.vcf.gz calls.vcf.gz *.bam

    It phases SNVs, indels, structural variants and tandem repeats. A phased
    VCF among the BAMs counts as further evidence.

    In the output PS names the phase block, and PQ is the phred quality of a call's phase against
    the call before it. Where PO=1 a child is written paternal|maternal. PF says why a call is not
    phased.
    """
    from phaser.phasing.run import phase

    phase(vcf, alignments, **options)
