"""The errors that users are meant to see: one message, no traceback."""


class PhaserError(Exception):
    """A fault that the user can mend. The message names the file, the place and the mend."""

    exit_status = 1


class InputError(PhaserError):
    """Bad data."""


class UsageError(PhaserError):
    """Options that make no sense, alone or together."""

    exit_status = 2


class TooLargeError(PhaserError):
    """A problem that would not fit in memory."""
