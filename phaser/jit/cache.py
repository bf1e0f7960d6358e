"""Where compiled kernels are kept.

Numba's own cache sits beside the source, misses edits to callees in other files, and lets
processes that start together overwrite each other's index. Here each combination of kernel
sources, numba and processor has a folder of its own, and one process at a time compiles into it.
"""

import contextlib
import fcntl
import functools
import hashlib
import logging
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core import caching, codegen

logger = logging.getLogger(__name__)
PACKAGE = Path(__file__).parent.parent
# The kernels, and the modules whose constants they compile in.
SOURCES = (
    "*/*_kernels.py",
    "jit/*.py",
    "family/lineage.py",
    "family/variants.py",
    "formats/bgzf.py",
    "reads/segments.py",
)


def build_key() -> str:
    """Names everything that the machine code depends on."""
    digest = hashlib.sha256()
    for source in sorted(path for pattern in SOURCES for path in PACKAGE.glob(pattern)):
        digest.update(source.read_bytes())
    settings: Any = numba.config
    processor = settings.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    features = settings.CPU_FEATURES or codegen.get_host_cpu_features()
    checks = settings.BOUNDSCHECK
    digest.update(f"{sys.version} {numba.__version__} {features} {checks}".encode())
    return f"{processor}-{digest.hexdigest()[:16]}"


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
    logger.info("Compiling the kernels for this processor, about half a minute; %s.", kept)


class Locator(caching._CacheLocator):
    _py_file = __file__

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return ""

    def get_disambiguator(self) -> str:
        return "0"


class KernelStore(caching.CompileResultCacheImpl):
    def __init__(self, function: Any) -> None:
        self._lineno = function.__code__.co_firstlineno
        self._locator = Locator()
        self._filename_base = f"{function.__module__}.{function.__qualname__}"


class KernelCache(caching.FunctionCache):
    _impl_class = KernelStore
    lock: Any = None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The cached code; or None, and then the lock is held until the new code is saved."""
        folder = cache_folder()
        if folder and (found := self.try_loading(sig, target_context)):
            return found
        announce_compilation()
        if folder is None:
            return None
        self.unlock()
        with contextlib.suppress(OSError):  # some network file systems have no locks
            self.lock = (folder / f"{self._impl.filename_base}.lock").open("w")
            fcntl.flock(self.lock, fcntl.LOCK_EX)
        if found := self.try_loading(sig, target_context):
            self.unlock()
        return found

    def try_loading(self, sig: Any, target_context: Any) -> Any:
        # The base class would first load all of numba's type rules, which only compiling needs.
        try:
            return self._load_overload(sig, target_context)
        except (OSError, EOFError, pickle.UnpicklingError):
            (Path(self.cache_path) / f"{self._impl.filename_base}.nbi").unlink(missing_ok=True)
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            if cache_folder():
                super().save_overload(sig, data)
        except OSError as error:
            logger.warning("cannot keep a compiled kernel in %s: %s", self.cache_path, error)
        finally:
            self.unlock()

    def unlock(self) -> None:
        if self.lock:
            self.lock.close()
            self.lock = None
