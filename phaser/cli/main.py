"""The `phaser` command: finds the subcommand, and turns errors into messages."""

import gc
import importlib
import logging
import os
import signal
import sys

import click

from phaser import __version__
from phaser.errors import PhaserError

# Subcommand modules import numpy and the like only once they run, which keeps --help quick.
SUBCOMMANDS = [
    "phase",
    "haplotag",
    "plot",
    "compare",
    "stats",
    "unphase",
    "cohort",
    "workflow",
]


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return SUBCOMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        return importlib.import_module(f"phaser.cli.{cmd_name}").command


class MessageFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        return prefix + record.getMessage()


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="phaser")
def cli() -> None:
    """Phase the variants of families and single samples, from reads and inheritance."""


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(MessageFormatter())
    logger = logging.getLogger("phaser")
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        return cli.main(arguments, prog_name="phaser", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except click.Abort:
        return 130
    except PhaserError as error:
        click.echo(f"error: {error}", err=True)
        return error.exit_status
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        click.echo(f"error: {place}{error.strerror or error}", err=True)
        return 1
    finally:
        logger.removeHandler(handler)


def main() -> None:
    # Nothing here multiplies large matrices, and starting BLAS threads costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and little garbage; searching them costs a tenth of a second.
    gc.set_threshold(100_000)
    # A cluster's time limit ends a job so. Unwinding removes the unfinished outputs.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
