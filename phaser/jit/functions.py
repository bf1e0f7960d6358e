"""What stands for a compiled function, without numba until something has to be compiled."""

import logging
import os
import threading
from collections.abc import Callable
from typing import Any

from phaser.jit.cache import kept, kept_or_made
from phaser.jit.folders import code_name, warn_of_no_cache
from phaser.jit.interpreter import interpreted, with_widened_constants
from phaser.jit.kinds import Kind, kind_of
from phaser.jit.machine_code import check_array_layout, loaded

logger = logging.getLogger(__name__)
loading = threading.Lock()
used: list[tuple[Callable[..., Any], Kind]] = []
IS_JIT_DISABLED = os.environ.get("NUMBA_DISABLE_JIT", "") not in ("", "0")


class Intrinsic:
    def __init__(self, name: str, twin: Callable[..., Any]) -> None:
        self.name, self.twin = name, twin

    def __call__(self, *arguments: Any) -> Any:
        return self.twin(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """By this name numba asks an object what it is, on meeting it in a kernel."""
        from phaser.jit import compiler

        return compiler.intrinsic_type(self.name)


class Helper:
    def __init__(self, function: Callable[..., Any], inlined: bool = False) -> None:
        self.function, self.inlined = function, inlined

    def __call__(self, *arguments: Any) -> Any:
        return with_widened_constants(self.function)(*arguments)

    @property
    def _numba_type_(self) -> Any:
        from phaser.jit import compiler

        return compiler.helper_type(self.function, self.inlined)


class Kernel(Helper):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.versions: dict[Kind, Callable[[tuple[Any, ...]], Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        if IS_JIT_DISABLED:
            return interpreted(self.function, arguments)
        kind = kind_of(arguments)
        return (self.versions.get(kind) or self._version_for(kind))(arguments)

    def _version_for(self, kind: Kind) -> Callable[[tuple[Any, ...]], Any]:
        with loading:
            if kind not in self.versions:
                used.append((self.function, kind))
                try:
                    self.versions[kind] = self._load(kind)
                except Exception as error:  # it builds on parts of numba that a release may change
                    logger.debug("no cache for %s: %r", self.function.__name__, error)
                    from phaser.jit import compiler

                    self.versions[kind] = compiler.by_numba_alone(self.function)
                    warn_of_no_cache()
            return self.versions[kind]

    def _load(self, kind: Kind) -> Callable[[tuple[Any, ...]], Any]:
        check_array_layout()
        name = code_name(self.function, kind)

        def compile_it() -> bytes:
            from phaser.jit import compiler

            return compiler.machine_code(self.function, kind, name)

        return loaded(kept_or_made(name, compile_it), name)


def are_all_kept() -> bool:
    """Whether another process would find the code of all that this one has run."""
    return bool(used) and all(kept(code_name(*version)) for version in used)
