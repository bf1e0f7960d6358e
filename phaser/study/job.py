"""Runs one library function for one Snakemake job."""

import importlib
import inspect
import logging
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from phaser.errors import PhaserError

# Params that are not arguments: what to call, and a hash that makes edited code run again.
_OWN_PARAMS = ("function", "code")
# The input that only makes the job wait.
_ORDER_ONLY = "after"


def run_job(job: Any) -> None:
    """Call `params.function` with the named files and params, sending all output to the log.

    A function that asks for `config` gets it, for settings whose change should rerun nothing.
    """
    terminal = os.fdopen(os.dup(sys.stderr.fileno()), "w")
    with Path(job.log[0]).open("w") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    logging.basicConfig(format="%(message)s", force=True)
    logging.getLogger("phaser").setLevel(logging.INFO)
    warnings = logging.StreamHandler(terminal)
    warnings.setLevel(logging.WARNING)
    logging.getLogger("phaser").addHandler(warnings)

    module, _, name = job.params.function.rpartition(".")
    # A name with a leading dot starts from the package above.
    function = getattr(importlib.import_module(f".{module}", "phaser.study"), name)
    arguments = {key: value for key, value in job.params.items() if key not in _OWN_PARAMS}
    for key, files in [*job.input.items(), *job.output.items()]:
        if key != _ORDER_ONLY:
            arguments[key] = _paths(files)
    if "config" in inspect.signature(function).parameters:
        arguments["config"] = job.config
    try:
        function(**arguments)
    except PhaserError as error:
        logging.getLogger(__name__).error("error: %s", error)
        sys.exit(error.exit_status)


def _paths(files: str | Iterable[str]) -> Path | list[Path]:
    return Path(str(files)) if isinstance(files, str) else [Path(str(file)) for file in files]
