"""Running whole processes with a stopwatch, and printing tables."""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import phaser

PHASER = [Path(sys.executable).with_name("phaser")]
# A child's peak memory starts at its parent's, so a small process goes between.
GO_BETWEEN = (
    "import os, sys, time; start = time.perf_counter();"
    "_, status, used = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0);"
    "print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss,"
    " file=open(sys.argv[1], 'w')); sys.exit(status != 0)"
)


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    log: str


def compile_phaser() -> None:
    """To bytecode, as pip does on installing."""
    compileall.compile_dir(Path(phaser.__file__).parent, quiet=1)


def built_once(folder: Path, build: Callable[[Path], None]) -> Path:
    if not folder.exists():
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            (unfinished := Path(scratch) / folder.name).mkdir()
            build(unfinished)
            unfinished.rename(folder)
    return folder


def peer(name: str) -> Path | None:
    found = shutil.which(
        name, path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    )
    if found is None:
        print(f"{name} is not on the PATH, and is left out", file=sys.stderr)
    return Path(found) if found else None


def measure(command: Sequence[object], **environment: str) -> Run:
    words = [str(word) for word in command]
    print(time.strftime("%X"), *words, file=sys.stderr)
    with tempfile.NamedTemporaryFile("r") as usage:
        done = subprocess.run(
            [sys.executable, "-S", "-c", GO_BETWEEN, usage.name, *words],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | environment,
        )
        if done.returncode:
            raise SystemExit(done.stderr)
        seconds, cpu_seconds, peak = map(float, usage.read().split())
    return Run(seconds, cpu_seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), done.stderr)


def median_runs(commands: dict[str, Sequence[object]], repeats: int = 7) -> dict[str, Run]:
    """Each command's middle run. They take turns, so that a noisy spell hits all alike."""
    runs = [{name: measure(command) for name, command in commands.items()} for _ in range(repeats)]
    return {name: statistics.median_low(turn[name] for turn in runs) for name in commands}


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [header, ["---"] * len(header), *list(rows)]:
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
