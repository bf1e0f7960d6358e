"""Where compiled kernels are kept, and under what names."""

import contextlib
import functools
import hashlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite

from phaser.jit.kinds import Kind
from phaser.jit.machine_code import processor

logger = logging.getLogger(__name__)
ROOT = Path(__file__).parents[2]
IMPORT = re.compile(r"^(?:from|import) (phaser[\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


def file_of(module: str) -> Path:
    path = ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@functools.cache
def source_key(module: str) -> str:
    """Names a module's source, and that of all the package's modules that it draws on."""
    source, keys = file_of(module).read_text("utf-8"), []
    for origin, names in IMPORT.findall(source):
        submodules = (f"{origin}.{name}" for name in re.findall(r"\w+", names))
        keys += [source_key(name) for name in (origin, *submodules) if file_of(name).exists()]
    return hashlib.sha256(repr((source, keys)).encode()).hexdigest()[:16]


def code_name(function: Callable[..., Any], kind: Kind) -> str:
    """Changes with a kernel's source, that of all it calls, and the kinds of its arguments."""
    sources = [source_key(module) for module in (function.__module__, "phaser.jit.compiler")]
    return f"{function.__name__}_{hashlib.sha256(repr((sources, kind)).encode()).hexdigest()[:16]}"


def build_key() -> str:
    """Names all else that the machine code depends on. Each numba has its own llvmlite."""
    build = sys.version, llvmlite.__version__, processor(), os.environ.get("NUMBA_BOUNDSCHECK")
    return f"{processor()[0]}-{hashlib.sha256(repr(build).encode()).hexdigest()[:16]}"


def candidate_roots() -> Iterator[Path]:
    for variable in ("PHASER_CACHE_DIR", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable])
    with contextlib.suppress(RuntimeError):  # no home folder
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pedmec-phaser"
    with contextlib.suppress(OSError):
        private = Path(tempfile.gettempdir()) / f"pedmec-phaser-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        # Cached code is run, so a folder that someone else put there is not to be trusted.
        if private.lstat().st_uid == os.getuid():
            yield private


@functools.cache
def cache_folder() -> Path | None:
    key = build_key()
    for root in candidate_roots():
        with contextlib.suppress(OSError):
            (root / key).mkdir(parents=True, exist_ok=True)
            if os.access(root / key, os.W_OK):
                return root / key
    return None


@functools.cache
def announce_compilation() -> None:
    kept = "this happens once" if cache_folder() else "set PHASER_CACHE_DIR to keep the result"
    logger.info("Compiling the kernels for this processor, about a minute; %s.", kept)


@functools.cache
def warn_of_no_cache() -> None:
    logger.warning(
        "the kernels cannot be kept with this numba and numpy, so each run compiles them, for"
        " about a minute; install the versions of requirements.lock to spare that"
    )
