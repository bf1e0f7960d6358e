"""Keeping machine code on disk, so that the jobs of a cluster can share it."""

import contextlib
import fcntl
import hashlib
import logging
from collections.abc import Callable
from pathlib import Path

from phaser.jit.folders import announce_compilation, cache_folder

logger = logging.getLogger(__name__)
CHECKSUM_BYTES = hashlib.sha256().digest_size


def whole_code(path: Path) -> bytes | None:
    """None if the file is absent, damaged, or still being written."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    return code if hashlib.sha256(code).digest() == checksum else None


def kept_or_made(name: str, make: Callable[[], bytes]) -> bytes:
    """Of processes that lack the code at the same time, one makes it and the others wait."""
    folder, file = cache_folder(), f"{name}.code"
    if folder and (code := whole_code(folder / file)):
        return code
    announce_compilation()
    if folder is None:
        return make()
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # some network file systems have no locks
            fcntl.flock(held.enter_context((folder / f"{name}.lock").open("w")), fcntl.LOCK_EX)
        if code := whole_code(folder / file):
            return code
        code = make()
        try:
            (folder / file).write_bytes(hashlib.sha256(code).digest() + code)
        except OSError as error:
            logger.warning("cannot keep a compiled kernel in %s: %s", folder, error.strerror)
        return code
