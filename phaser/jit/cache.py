"""Numba's cache of compiled code, made safe for clusters. This alone uses numba's private classes.

Numba's own cache sits beside the source, misses edits to callees in other files, and lets
processes that start together overwrite each other's index. Here one process at a time compiles a
kernel, into a folder and under a name that say all that the code depends on.
"""

import contextlib
import fcntl
import logging
import pickle
from pathlib import Path
from typing import Any

from numba.core import caching

from phaser.jit.folders import announce_compilation, cache_folder, source_key, warn_of_no_cache

logger = logging.getLogger(__name__)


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
        module = function.__module__
        self._filename_base = f"{module}.{function.__qualname__}.{source_key(module)}"


class KernelCache(caching.FunctionCache):
    _impl_class = KernelStore
    lock: Any = None

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self.load_or_lock(*arguments)
        except Exception:  # numba has changed what this builds on
            warn_of_no_cache()
            return None

    def load_or_lock(self, sig: Any, target_context: Any) -> Any:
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

    def save_overload(self, *arguments: Any) -> None:
        try:
            if cache_folder():
                super().save_overload(*arguments)
        except OSError as error:
            logger.warning("cannot keep a compiled kernel in %s: %s", self.cache_path, error)
        except Exception:
            warn_of_no_cache()
        finally:
            self.unlock()

    def unlock(self) -> None:
        if self.lock:
            self.lock.close()
            self.lock = None
