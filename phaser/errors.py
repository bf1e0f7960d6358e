"""The errors that users are meant to see: one message, no traceback."""

from collections.abc import Sequence


class PhaserError(Exception):
    """A fault that the user can mend. The message names the file, the place and the mend."""

    exit_status = 1


class InputError(PhaserError):
    """Bad data."""


class UsageError(PhaserError):
    """Options that make no sense, alone or together."""

    exit_status = 2


class StorageError(PhaserError, OSError):
    """A file that cannot be written, most often for want of space."""


class TooLargeError(PhaserError):
    """A problem that would not fit in memory."""


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, for a message."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def check_samples(file: object, wanted: Sequence[str], known: Sequence[str]) -> None:
    """For those that --sample names."""
    if absent := [name for name in wanted if name not in known]:
        raise InputError(
            f"{file}: it has no sample {some_of(absent)}; --sample takes {some_of(known)}"
        )


def flag(name: str) -> str:
    """The flag that sets an option, for a message."""
    return "--" + name.replace("_", "-")
