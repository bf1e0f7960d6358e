"""Runs one of the config's methods through its command line, and times it."""

import itertools
import json
import logging
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from phaser.errors import InputError
from phaser.study.files.unpack import unpacked_lines

logger = logging.getLogger(__name__)

_WARM_UP_LINES = 300


def method_command(
    method: Mapping[str, Any], pedigree: Path, genetic_map: Path, reference: Path, chromosome: str
) -> list[str]:
    """All of the command but its input and output files."""
    is_ours = method["program"] == "phaser"
    command = [sys.executable, "-P", "-m", "phaser"] if is_ours else ["whatshap"]
    command += ["phase", "--chromosome", chromosome]
    if is_ours:
        command += ["--threads", "1"]
    if method["pedigree"]:
        command += ["--ped", str(pedigree), "--genmap", str(genetic_map)]
    command += ["--reference", str(reference)] if method["reference"] else ["--no-reference"]
    return command + shlex.split(method["options"])


def run_method(
    genotypes: Path,
    bams: Sequence[Path],
    phased: Path,
    record: Path,
    method: Mapping[str, Any],
    pedigree: Path,
    genetic_map: Path,
    reference: Path,
    chromosome: str,
) -> None:
    """`record` gets the command, its use of time and memory, and the phaser's own summary."""
    command = method_command(method, pedigree, genetic_map, reference, chromosome)
    if method["program"] == "phaser":
        command += ["--summary", str(record)]
    command += ["-o", str(phased), str(genotypes), *map(str, bams)]
    logger.info("%s", shlex.join(command))
    start = time.perf_counter()
    process = subprocess.Popen(command)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise InputError(f"{method['program']} failed on {genotypes}; the job's log says why")
    figures = {
        "command": command,
        "wall_seconds": seconds,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "peak_mb": usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
        "summary": json.loads(record.read_text()) if method["program"] == "phaser" else {},
    }
    record.write_text(json.dumps(figures, indent=1))


def warm_up(
    genotypes: Path,
    bams: Sequence[Path],
    done: Path,
    method: Mapping[str, Any],
    pedigree: Path,
    genetic_map: Path,
    reference: Path,
    chromosome: str,
) -> None:
    """Phase a few SNPs, so that no timed run has to compile the kernels."""
    with tempfile.TemporaryDirectory() as folder:
        few, phased, record = (Path(folder) / name for name in ("in.vcf", "out.vcf", "run.json"))
        lines = itertools.islice(unpacked_lines(genotypes), _WARM_UP_LINES)
        few.write_bytes(b"".join(line + b"\n" for line in lines))
        run_method(few, bams, phased, record, method, pedigree, genetic_map, reference, chromosome)
    done.touch()
