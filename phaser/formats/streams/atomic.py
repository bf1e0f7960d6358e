"""Outputs that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from phaser.errors import InputError


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give an empty file to write, which becomes `path` unless the block raises.

    The file keeps the suffix of `path`. Devices and pipes cannot be replaced, and are given as
    they are.
    """
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file to write")
    if _is_stream(path):
        yield path
        return
    target = path.resolve()  # A symbolic link stays a link.
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist; create it first")
    temporary = target.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write in {target.parent} ({error.strerror}); choose another folder"
        ) from error
    try:
        yield temporary
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    # /dev/stdout resolves to a regular file when the shell redirects it to one.
    descriptor = os.fspath(path.absolute()).startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return descriptor or (path.exists() and not path.is_file())
