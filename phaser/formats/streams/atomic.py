"""Outputs that appear whole and together, or not at all."""

import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.streams.scratch import cleaned_up_by, transient_file, writing

DASH = Path("-")
STDIN, STDOUT, STDERR = range(3)
_STANDARD = {"-": STDOUT, "/dev/stdin": STDIN, "/dev/stdout": STDOUT, "/dev/stderr": STDERR}


class Pending:
    """Finished outputs that have yet to appear."""

    def __init__(self) -> None:
        self.files: dict[Path, Path | None] = {}  # what each is to become; None is to be removed
        self.streams: list[Callable[[], None]] = []  # each writes out what was held back
        self.cleanup = ExitStack()
        self.is_published = False

    def publish(self) -> None:
        for release in self.streams:  # first, as they may fail and cannot be taken back
            release()
        for target, temporary in self.files.items():
            with writing(target):
                self._replace(target, temporary)
        self.is_published = True

    def _replace(self, target: Path, temporary: Path | None) -> None:
        """The older file is set aside, and comes back unless all others are replaced too."""
        older, has_older = _hidden_beside(target), os.path.lexists(target) and not target.is_dir()

        def settle() -> None:
            if self.is_published:
                older.unlink()
            elif has_older:
                older.replace(target)
            else:
                target.unlink()

        self.cleanup.enter_context(cleaned_up_by(settle))
        if temporary and target.exists():
            shutil.copymode(target, temporary)
        if has_older and len(self.files) > 1:
            target.replace(older)
        if temporary:
            temporary.replace(target)


_together: ContextVar[Pending | None] = ContextVar("outputs", default=None)


@contextmanager
def pending_outputs() -> Iterator[Pending]:
    """Those of the `outputs_together` around the block; without one, the block's own."""
    if pending := _together.get():
        yield pending
        return
    pending = Pending()
    with pending.cleanup:
        yield pending
        pending.publish()


@contextmanager
def outputs_together() -> Iterator[None]:
    """What this thread opens for output in the block appears at its end, unless it raises."""
    with pending_outputs() as pending, ExitStack() as stack:
        stack.callback(_together.reset, _together.set(pending))
        yield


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
    temporary = _hidden_beside(target, path.suffix)
    with pending_outputs() as pending:
        try:
            pending.cleanup.enter_context(transient_file(temporary))
        except OSError as error:
            raise InputError(
                f"{path}: cannot write in {target.parent} ({error.strerror}); choose another folder"
            ) from error
        yield temporary
        pending.files[target] = temporary


def finished_file(path: Path) -> Path:
    """Where a finished output can be read, whether or not it has appeared."""
    with pending_outputs() as pending:
        return pending.files.get(Path(os.path.realpath(path))) or path


def make_output_folder(folder: Path) -> None:
    """For use within `outputs_together`: the folders that it makes go again if that fails."""
    with pending_outputs() as pending:
        try:
            for level in (*folder.parents[::-1], folder):
                if not level.is_dir():
                    pending.cleanup.enter_context(cleaned_up_by(level.rmdir))  # only if empty
                    level.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{folder}: the folder cannot be made ({error.strerror}); name another"
            ) from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{folder}: cannot write in it; choose another folder")


def _hidden_beside(target: Path, suffix: str = "") -> Path:
    return target.with_name(f".partial-{secrets.token_hex(6)}{suffix}")


def is_stream(path: Path) -> bool:
    # /dev/stdout resolves to a regular file when the shell redirects it to one.
    return descriptor_of(path) is not None or (path.exists() and not path.is_file())
