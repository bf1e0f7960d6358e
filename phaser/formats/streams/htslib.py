"""The way in to htslib: silent, off the network, and with the cause of a failed write."""

import ctypes
import errno
import functools
import logging
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import c_char_p, c_int, c_void_p
from pathlib import Path
from typing import Any

from phaser.formats.streams.atomic import STDOUT, descriptor_of
from phaser.formats.streams.scratch import cannot_write

logger = logging.getLogger(__name__)

NO_REFERENCES = f"{os.devnull}/%s"
STORAGE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE)
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "hts_open": (c_void_p, c_char_p, c_char_p),
    "hts_close": (c_int, c_void_p),
    "bcf_hdr_read": (c_void_p, c_void_p),
    "bcf_hdr_write": (c_int, c_void_p, c_void_p),
    "bcf_hdr_destroy": (None, c_void_p),
    "bcf_init": (c_void_p,),
    "bcf_read": (c_int, c_void_p, c_void_p, c_void_p),
    "bcf_write": (c_int, c_void_p, c_void_p, c_void_p),
    "bcf_destroy": (None, c_void_p),
    "bcf_index_build3": (c_int, c_char_p, c_char_p, c_int, c_int),
}
_REMOTE = re.compile(r"://|(^|:)(URL=|\|?(https?|ftp):)")


def quiet_pysam() -> Any:
    """The module, imported on use since that takes time."""
    import pysam

    # For a contig that -r lacks, htslib tries REF_PATH, which up to 1.21 is by default a server.
    search_path = os.environ.get("REF_PATH")
    if not search_path or _REMOTE.search(search_path):
        os.environ["REF_PATH"] = NO_REFERENCES
    pysam.set_verbosity(0)
    return pysam


@functools.cache
def c_library() -> Any:
    """The htslib inside pysam, for what pysam cannot do, or only with Python work per record."""
    library = ctypes.CDLL(quiet_pysam().libchtslib.__file__, use_errno=True)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def c_path(path: Path) -> bytes:
    """Absolute, so that htslib takes no name for an address."""
    return os.fsencode(path.absolute())


def warn_if_older(index: Path, file: Path, mend: str) -> None:
    """By whole seconds, as samtools judges it."""
    if index.exists() and int(index.stat().st_mtime) < int(file.stat().st_mtime):
        logger.warning(
            "%s: the index is older than %s; if that has changed, run `%s` again", index, file, mend
        )


@contextmanager
def alignment_writer(
    file: Path, shown_as: Path | str | None, mode: str, template: Any, **settings: Any
) -> Iterator[Any]:
    """pysam's file, for a block in which an OSError can only come of writing it.

    A `shown_as` of None says that the file is a temporary one.
    """

    class QuietFile(quiet_pysam().AlignmentFile):  # type: ignore[misc]
        def __del__(self) -> None:
            with suppress(OSError):  # pysam would print it, if not even the header had room
                self.close()

    name = "-" if descriptor_of(file) == STDOUT else str(file.absolute())
    try:
        with QuietFile(name, mode, template, **settings) as writer:
            yield writer
    except OSError as error:
        raise cannot_write(shown_as, _obstacle(file) or error) from None


def _obstacle(file: Path) -> OSError | None:
    """pysam loses the system's reason, so the write is tried again. The file is spoilt anyway."""
    descriptor = descriptor_of(file)
    try:
        if stat.S_ISFIFO((file.stat() if descriptor is None else os.fstat(descriptor)).st_mode):
            return OSError(errno.EPIPE, os.strerror(errno.EPIPE))
        with file.open("ab") if descriptor is None else os.fdopen(os.dup(descriptor), "ab") as end:
            end.write(bytes(0 if end.isatty() else 1 << 16))
    except OSError as error:
        return error
    return None
