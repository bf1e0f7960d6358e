"""Runs one library function for one Snakemake job."""

import inspect
import logging
import os
import pkgutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from phaser.errors import PhaserError

# Params that are not arguments: what to call, and a hash that makes edited code run again.
_OWN_PARAMS = ("function", "code")
# The input that only makes the job wait.
_ORDER_ONLY = "after"


def run_job(job: Any) -> None:
    """Call `params.function` with the named files and params, sending all output to the log."""
    terminal = os.fdopen(os.dup(sys.stderr.fileno()), "w")
    with Path(job.log[0]).open("w") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    logging.basicConfig(format="%(message)s", force=True)
    logging.getLogger("phaser").setLevel(logging.INFO)
    warnings = logging.StreamHandler(terminal)
    warnings.setLevel(logging.WARNING)
    logging.getLogger("phaser").addHandler(warnings)

    function, arguments = call_of(job)
    try:
        function(**arguments)
    except PhaserError as error:
        logging.getLogger(__name__).error("error: %s", error)
        sys.exit(error.exit_status)


def call_of(job: Any) -> tuple[Callable[..., None], dict[str, Any]]:
    """The job's function and its arguments.

    A function that asks for `config` gets it, for settings whose change should rerun nothing.
    """
    function = pkgutil.resolve_name(job.params.function)
    arguments = {key: value for key, value in job.params.items() if key not in _OWN_PARAMS}
    for key, files in [*job.input.items(), *job.output.items()]:
        if key != _ORDER_ONLY:
            arguments[key] = _paths(files)
    if "config" in inspect.signature(function).parameters:
        arguments["config"] = job.config
    return function, arguments


def _paths(files: str | Iterable[str]) -> Path | list[Path]:
    return Path(str(files)) if isinstance(files, str) else [Path(str(file)) for file in files]
