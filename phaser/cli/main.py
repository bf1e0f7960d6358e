"""The `phaser` command: finds the subcommand, and turns errors into messages."""

import gc
import importlib
import logging
import os
import signal
import sys

import click

from phaser.cli import whatshap
from phaser.errors import PhaserError, UsageError
from phaser.formats.streams.scratch import abandon_files
from phaser.version import full_version

# Subcommand modules import numpy and the like only once they run, which keeps --help quick.
SUBCOMMANDS = [
    "phase",
    "haplotag",
    "pairs",
    "plot",
    "compare",
    "stats",
    "unphase",
    "cohort",
    "workflow",
    "example",
    "compile",
]
# Every signal that ends a process, but for those of a crash, from which no handler may return.
ENDING_SIGNALS = "HUP INT QUIT ABRT TERM USR1 USR2 ALRM VTALRM PROF XCPU POLL PWR STKFLT"


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return SUBCOMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        return importlib.import_module(f"phaser.cli.{cmd_name}").command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if answer := whatshap.COMMANDS.get(args[0]):
            raise UsageError(f"{args[0]} is WhatsHap's, and phaser lacks it; {answer}")
        name, command, rest = super().resolve_command(ctx, args)
        if command and name in whatshap.SHARED:
            rest = whatshap.translated(command, rest)
        return name, command, rest


class MessageFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        return prefix + record.getMessage()


class OnceFilter(logging.Filter):
    """A file is checked for each batch of samples, and its warning is needed only once."""

    def __init__(self) -> None:
        self.seen: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        message = record.getMessage()
        is_new = message not in self.seen
        self.seen.add(message)
        return is_new or record.levelno < logging.WARNING


def show_version(context: click.Context, _: object, is_asked: bool) -> None:
    if is_asked:
        click.echo(f"phaser, version {full_version()}")
        context.exit()


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version", is_flag=True, expose_value=False, callback=show_version, help="Show the version."
)
@click.option("--debug", is_flag=True, hidden=True, expose_value=False)  # WhatsHap's
def cli() -> None:
    """Phase the variants of families and single samples, by reads, inheritance and a reference
    panel. To try it, run `phaser example`.
    """


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(MessageFormatter())
    handler.addFilter(OnceFilter())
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
    except MemoryError:
        click.echo("error: out of memory; allow the job more, or lower --threads", err=True)
        return 1
    finally:
        logger.removeHandler(handler)


def end_at_once(number: int, _: object) -> None:
    """Unwinding would wait for busy threads, and an exception can get lost in a library."""
    abandon_files()
    os._exit(128 + number)


def catch_signals() -> None:
    numbers = [getattr(signal, f"SIG{name}", None) for name in ENDING_SIGNALS.split()]
    if hasattr(signal, "SIGRTMIN"):
        numbers += range(signal.SIGRTMIN, signal.SIGRTMAX + 1)
    for number in filter(None, numbers):
        if signal.getsignal(number) != signal.SIG_IGN:  # as `nohup` leaves SIGHUP
            signal.signal(number, end_at_once)


def main() -> None:
    # Nothing here multiplies large matrices, and BLAS threads cost time or fail to start.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Imports make many objects and little garbage; searching them costs some 30 ms.
    gc.set_threshold(100_000)
    catch_signals()
    status = run(sys.argv[1:])
    if status:  # Python would try again to write what stdout has refused, and report that too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    gc.freeze()
    sys.exit(status)
