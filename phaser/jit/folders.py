"""Where compiled kernels are kept, under what names, and which folders can be trusted."""

import contextlib
import functools
import grp
import hashlib
import logging
import os
import pwd
import re
import stat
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
        yield Path(tempfile.gettempdir()) / f"pedmec-phaser-{os.getuid()}"


def is_own_group(number: int) -> bool:
    """Many systems give each user a group, and let it write all that the user makes."""
    with contextlib.suppress(KeyError):
        group, user = grp.getgrgid(number), pwd.getpwuid(os.getuid()).pw_name
        return {group.gr_name, *group.gr_mem} == {user}
    return False


def others_can_write(status: os.stat_result, modes_count: bool = True) -> bool:
    """Root and the owner of this package do not count: they decide what is run anyway."""
    if status.st_uid not in (0, os.getuid(), Path(__file__).stat().st_uid):
        return True
    by_group = status.st_mode & stat.S_IWGRP and not is_own_group(status.st_gid)
    return modes_count and bool(by_group or status.st_mode & stat.S_IWOTH)


def make_safely(folder: Path) -> bool:
    """False if another user could put code there, or swap one of the folders above it."""
    for path in (*reversed(folder.parents), folder):
        if not path.exists():
            path.mkdir(0o755, exist_ok=True)
        status = path.lstat()
        # In a sticky folder, such as /tmp, nobody can move what is another's.
        if others_can_write(status, path == folder or not status.st_mode & stat.S_ISVTX):
            logger.warning(
                "other users can write %s, so no compiled kernels are taken from there or kept"
                " there; set PHASER_CACHE_DIR to a folder of your own, or mend it with chmod go-w",
                path,
            )
            return False
    return True


@functools.cache
def cache_folders() -> list[Path]:
    """Those to look in: any that are read-only, and then the first that can be written."""
    folders = []
    for root in candidate_roots():
        with contextlib.suppress(OSError):
            if make_safely(folder := Path(os.path.realpath(root / build_key()))):
                folders.append(folder)
                if os.access(folder, os.W_OK):
                    break
    return folders


def writable_folder() -> Path | None:
    return next((folder for folder in cache_folders() if os.access(folder, os.W_OK)), None)


@functools.cache
def announce_compilation() -> None:
    folder = writable_folder()
    kept = f"they are kept in {folder}" if folder else "no folder can keep them"
    logger.info("Compiling the kernels that are missing, which may take a minute; %s.", kept)


@functools.cache
def warn_of_no_cache() -> None:
    logger.warning(
        "the kernels cannot be kept with this numba and numpy, so each run compiles them, for"
        " about a minute; install the versions of requirements.lock to spare that"
    )
