"""`phaser workflow`"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from phaser.errors import InputError
from phaser.study.planning.locations import ROOT, here_or_bundled

_BUNDLED_FOLDERS = ("config/", "profiles/")


@click.command("workflow", context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE ARGUMENTS]")
def command(arguments: Sequence[str]) -> None:
    """Phase many families, or run the study, into ./results.

    The target `families` phases those of a sample sheet (docs/many-families.md). The study is that
    of Garg et al. (2016).

    Without arguments this is the offline demo, on all cores. The arguments are Snakemake's, and
    may name the bundled configs, such as config/paper.yaml, and profiles/slurm.
    """
    arguments = [_resolved(argument) for argument in arguments]
    for argument in arguments:
        path = Path(argument.removeprefix("--configfile="))
        if path.suffix in (".yaml", ".yml", ".json") and path.is_file():
            _check_config(path)
    snakemake = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
    # Snakemake takes this process's place, so that it alone handles signals.
    os.execv(sys.executable, [*snakemake, *arguments])


def _resolved(argument: str) -> str:
    option, sign, value = argument.rpartition("=")
    if value.startswith(_BUNDLED_FOLDERS) and option in ("", "--configfile", "--profile"):
        return option + sign + here_or_bundled(value)
    return argument


def _check_config(path: Path) -> None:
    """Snakemake reads a config before the workflow can, and does not say where a fault is."""
    import yaml

    try:
        text = path.read_bytes().decode()
        if path.suffix != ".json" and yaml.compose(text) is None:
            raise InputError(f"{path}: it is empty; config/README.md lists the keys")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8; save it as UTF-8") from error
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        raise InputError(
            f"{path}{place}: not YAML; write `key: value`, and indent with plain spaces"
        ) from error
