"""The one check that no output of a command replaces an input, or another output."""

import os
import stat
from collections.abc import Hashable, Iterable
from pathlib import Path

from phaser.errors import UsageError
from phaser.formats.streams.atomic import DASH, STDIN, descriptor_of

INDEX_SUFFIXES = (".bai", ".csi", ".crai", ".tbi", ".fai", ".gzi")


def check_outputs(
    outputs: Iterable[tuple[str, Path | None]], inputs: Iterable[Path | None]
) -> None:
    """Call before anything is opened. Each output comes with its flag; `-` is stdout or stdin."""
    taken: dict[Hashable, str] = {}
    names = (name for path in inputs if path for name in str(path).split("##idx##"))
    for path in map(Path, names):
        for index in _indexes_of(path):
            taken.setdefault(_identity(index, None), f"the index of {path}")
        taken[_identity(path, STDIN if path == DASH else descriptor_of(path))] = "an input"
    for flag, output in outputs:
        identity = output and _identity(output, descriptor_of(output))
        if identity is None:
            continue
        if identity in taken:
            raise UsageError(f"{flag} {output}: this is also {taken[identity]}; name another file")
        taken[identity] = "where the main output goes" if output == DASH else flag


def _indexes_of(path: Path) -> list[Path]:
    """Those that a file of that name would be taken for, whether or not there is one yet."""
    if not path.name or path == DASH:
        return []
    stems = {path.name, path.stem}
    return [path.with_name(stem + suffix) for stem in stems for suffix in INDEX_SUFFIXES]


def _identity(path: Path, descriptor: int | None) -> Hashable:
    """Equal for all names of one file. None for a terminal or /dev/null, which lose nothing."""
    try:
        status = path.stat() if descriptor is None else os.fstat(descriptor)
    except OSError:
        return os.path.realpath(path) if descriptor is None else descriptor
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return None
    return status.st_dev, status.st_ino
