"""Outputs that appear whole or not at all."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.streams.scratch import transient_file, writing

DASH = Path("-")
STDIN, STDOUT, STDERR = range(3)
_STANDARD = {"-": STDOUT, "/dev/stdin": STDIN, "/dev/stdout": STDOUT, "/dev/stderr": STDERR}


def descriptor_of(path: Path) -> int | None:
    """The open file that the name of an output stands for, if any."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", str(path))
    return int(numbered[1]) if numbered else _STANDARD.get(str(path))


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give an empty file to write, which becomes `path` unless the block raises.

    The file keeps the suffix of `path`. Devices and pipes cannot be replaced, and are given as
    they are.
    """
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file to write")
    if is_stream(path):
        yield path
        return
    target = Path(os.path.realpath(path))  # A symbolic link stays a link.
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist; create it first")
    temporary = target.with_name(f".partial-{secrets.token_hex(6)}{path.suffix}")
    with ExitStack() as cleanup:
        try:
            cleanup.enter_context(transient_file(temporary))
        except OSError as error:
            raise InputError(
                f"{path}: cannot write in {target.parent} ({error.strerror}); choose another folder"
            ) from error
        yield temporary
        with writing(path):
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)


def is_stream(path: Path) -> bool:
    # /dev/stdout resolves to a regular file when the shell redirects it to one.
    return descriptor_of(path) is not None or (path.exists() and not path.is_file())
