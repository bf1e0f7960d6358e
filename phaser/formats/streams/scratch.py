"""Files that must not outlive the run, and what to say when one cannot be written."""

import os
import secrets
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from phaser.errors import StorageError

_cleanups: list[Callable[[], object]] = []
_lock = threading.RLock()  # A signal's handler may interrupt the thread that holds it.


@contextmanager
def cleaned_up_by(step: Callable[[], object]) -> Iterator[None]:
    """The step is taken after the block or by `abandon_files`, and so maybe twice."""
    with _lock:
        _cleanups.append(step)
    try:
        yield
    finally:
        with suppress(OSError):
            step()
        _cleanups.remove(step)


@contextmanager
def transient_file(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """Make an empty file, which is removed after the block or by `abandon_files`."""
    with cleaned_up_by(path.unlink):
        with _lock:
            path.touch(mode, exist_ok=False)
        yield path


def abandon_files() -> None:
    """For a process that is about to end: clean up, and let no thread make another file."""
    _lock.acquire()
    for step in _cleanups[::-1]:
        with suppress(OSError):
            step()


def cannot_write(output: Path | str | None, error: OSError) -> OSError:
    """The error to raise. An `output` of None is a temporary file."""
    if isinstance(error, BrokenPipeError | StorageError):  # as after `| head`, which is no fault
        return error
    cause = os.strerror(error.errno) if error.errno else "the system gives no cause"
    if output is None:
        return StorageError(
            f"{tempfile.gettempdir()}: a temporary file cannot be written ({cause});"
            " make room there, or set TMPDIR to another folder"
        )
    return StorageError(f"{output}: it cannot be written ({cause}); make room, or write elsewhere")


@contextmanager
def writing(output: Path | str | None) -> Iterator[None]:
    """For a block in which only writing `output` can fail."""
    try:
        yield
    except OSError as error:
        raise cannot_write(output, error) from None


@contextmanager
def scratch_path() -> Iterator[Path]:
    """An empty private file in $TMPDIR."""
    path = Path(tempfile.gettempdir()) / f"phaser-{secrets.token_hex(8)}"
    with ExitStack() as stack:
        with writing(None):
            stack.enter_context(transient_file(path, 0o600))
        yield path


class Shelf:
    """Byte strings to be read again: the first `in_memory` bytes stay, the rest go to $TMPDIR."""

    def __init__(self, in_memory: int) -> None:
        self._room = in_memory
        self._items: list[bytes | range] = []
        self._file: IO[bytes] | None = None

    def put(self, data: bytes) -> int:
        """Returns the number to ask `get` for."""
        if self._room > 0:
            self._room -= len(data)
            self._items.append(data)
        else:
            with writing(None):
                self._file = self._file or tempfile.TemporaryFile(prefix="phaser-")  # noqa: SIM115
                start = self._file.tell()
                self._file.write(data)
                self._file.flush()
            self._items.append(range(start, start + len(data)))
        return len(self._items) - 1

    def get(self, number: int, part: slice = slice(None)) -> bytes:
        item = self._items[number][part]
        if isinstance(item, bytes):
            return item
        assert self._file is not None
        return os.pread(self._file.fileno(), len(item), item.start)

    def close(self) -> None:
        if self._file:
            with suppress(OSError):  # it would try again to write what did not fit
                self._file.close()
