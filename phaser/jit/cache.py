"""Keeping machine code on disk, so that the jobs of a cluster can share it."""

import contextlib
import fcntl
import hashlib
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from phaser.jit.folders import (
    announce_compilation,
    cache_folders,
    others_can_write,
    writable_folder,
)

logger = logging.getLogger(__name__)
CHECKSUM_BYTES = hashlib.sha256().digest_size
PATIENCE = 20.0  # seconds; a lock held for longer may be that of a stopped job
out_of_patience = threading.Event()


def kept(name: str) -> bytes | None:
    """None if the code is absent, damaged, still being written, or open to other users."""
    for folder in cache_folders():
        with contextlib.suppress(OSError), (folder / f"{name}.code").open("rb") as file:
            checksum, code = file.read(CHECKSUM_BYTES), file.read()
            is_whole = hashlib.sha256(code).digest() == checksum
            if is_whole and not others_can_write(os.fstat(file.fileno())):
                return code
    return None


@contextlib.contextmanager
def turn_at(lock: Path) -> Iterator[None]:
    """It only spares work, so the block runs without the lock if that cannot be had."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # some network file systems have no locks
            held.callback(os.close, file := os.open(lock, os.O_WRONLY | os.O_CREAT, 0o600))
            deadline = time.monotonic() + PATIENCE
            while not out_of_patience.is_set():
                with contextlib.suppress(BlockingIOError):
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.05)
                if time.monotonic() > deadline:
                    logger.info("Another process still holds %s; going on without it.", lock)
                    out_of_patience.set()
        yield


def kept_or_made(name: str, make: Callable[[], bytes]) -> bytes:
    """Of processes that lack the code at the same time, one makes it and the others wait."""
    if code := kept(name):
        return code
    announce_compilation()
    if (folder := writable_folder()) is None:
        return make()
    with turn_at(folder / f"{name}.lock"):
        if code := kept(name):
            return code
        code, path = make(), folder / f"{name}.code"
        try:
            path.unlink(missing_ok=True)  # Someone else may have it open for writing.
            path.touch(0o644)
            path.write_bytes(hashlib.sha256(code).digest() + code)
        except OSError as error:
            logger.warning("cannot keep a compiled kernel in %s: %s", folder, error.strerror)
        return code
