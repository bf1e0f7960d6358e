"""Read-based phasing of families. What is listed here is the public API."""

import importlib
from typing import TYPE_CHECKING, Any

from phaser.errors import PhaserError
from phaser.version import __version__ as __version__

if TYPE_CHECKING:
    from phaser.data.read_matrix import ReadMatrix
    from phaser.phasing.run import phase
    from phaser.solver.pedmec import solve
    from phaser.solver.problem import Solution

__all__ = ["PhaserError", "ReadMatrix", "Solution", "phase", "solve"]

# Imported on first use, so that the command line starts without numpy and numba.
_HOMES = {
    "phase": "phaser.phasing.run",
    "ReadMatrix": "phaser.data.read_matrix",
    "solve": "phaser.solver.pedmec",
    "Solution": "phaser.solver.problem",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'phaser' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
