"""Writing an output: whole or not at all, compressed if its name says so, and failing by name."""

import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Protocol

from phaser.formats.streams.atomic import STDOUT, atomic_path, descriptor_of, pending_outputs
from phaser.formats.streams.bgzf import BgzfWriter
from phaser.formats.streams.scratch import cannot_write, writing

COMPRESSED_SUFFIXES = (".gz", ".bgz")
HELD_IN_MEMORY = 32 << 20


class Writer(Protocol):
    def write(self, data: bytes | memoryview, /) -> object: ...


class _NamedWriter:
    def __init__(self, file: IO[bytes], shown_as: Path | None) -> None:
        self._file, self._shown_as = file, shown_as

    def write(self, data: bytes | memoryview) -> None:
        try:
            self._file.write(data)
        except OSError as error:
            raise cannot_write(self._shown_as, error) from None


@contextmanager
def _closing(file: IO[bytes], shown_as: Path | None) -> Iterator[Writer]:
    try:
        yield _NamedWriter(file, shown_as)
        with writing(shown_as):
            file.close()
    finally:
        with suppress(OSError):  # A second failure would hide the first.
            file.close()


@contextmanager
def file_writer(file: Path, shown_as: Path | None) -> Iterator[Writer]:
    """Plain bytes. A `shown_as` of None says that the file is a temporary one."""
    descriptor = descriptor_of(file)
    with writing(shown_as):
        # Opened anew, /dev/stderr would empty the log that it leads to.
        stream = file.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")
    with _closing(stream, shown_as) as writer:
        yield writer


@contextmanager
def _held_stdout() -> Iterator[Writer]:
    """Held back until complete, so that a failed run gives a pipe nothing that looks whole."""
    held = tempfile.SpooledTemporaryFile(HELD_IN_MEMORY, prefix="phaser-")  # noqa: SIM115

    def release() -> None:
        while data := held.read(1 << 20):
            with writing("stdout"):
                sys.stdout.buffer.write(data)
                sys.stdout.buffer.flush()

    with pending_outputs() as pending:
        yield pending.cleanup.enter_context(_closing(held, None))
        with writing(None):
            held.seek(0)
        pending.streams.append(release)


@contextmanager
def byte_output(path: Path) -> Iterator[Writer]:
    """`-` is stdout, and a name that ends in .gz or .bgz gets BGZF, which is gzip too."""
    with ExitStack() as stack:
        if descriptor_of(path) == STDOUT:
            yield stack.enter_context(_held_stdout())
            return
        writer = stack.enter_context(file_writer(stack.enter_context(atomic_path(path)), path))
        if path.suffix.lower() in COMPRESSED_SUFFIXES:
            compressor = BgzfWriter(writer.write)
            yield compressor
            compressor.finish()
        else:
            yield writer


@contextmanager
def json_output(path: Path | None) -> Iterator[Callable[[Any], object]]:
    """Gives a function that writes the content. Without a path, it goes nowhere."""
    if path is None:
        yield lambda content: None
        return
    with byte_output(path) as writer:
        yield lambda content: writer.write(json.dumps(content, indent=2).encode() + b"\n")
