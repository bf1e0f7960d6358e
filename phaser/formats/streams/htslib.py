"""The way in to htslib: silent, off the network, and with the cause of a failed write."""

import ctypes
import errno
import functools
import logging
import os
import re
import stat
from collections.abc import Iterable
from ctypes import c_char_p, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Any

from phaser.errors import PhaserError

logger = logging.getLogger(__name__)

NO_REFERENCES = f"{os.devnull}/%s"
STORAGE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE)
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "hts_open": (c_void_p, c_char_p, c_char_p),
    "hts_close": (c_int, c_void_p),
    "hopen": (c_void_p, c_char_p, c_char_p),
    "hdopen": (c_void_p, c_int, c_char_p),
    "hseek": (c_int64, c_void_p, c_int64, c_int),
    "hclose_abruptly": (None, c_void_p),
    "hts_hopen": (c_void_p, c_void_p, c_char_p, c_char_p),
    "hts_set_fai_filename": (c_int, c_void_p, c_char_p),
    "hts_set_threads": (c_int, c_void_p, c_int),
    "hts_opt_add": (c_int, c_void_p, c_char_p),
    "hts_opt_apply": (c_int, c_void_p, c_void_p),
    "hts_opt_free": (None, c_void_p),
    "hts_idx_init": (c_void_p, c_int, c_int, c_int64, c_int, c_int),
    "hts_idx_finish": (c_int, c_void_p, c_int64),
    "hts_idx_save_as": (c_int, c_void_p, c_char_p, c_char_p, c_int),
    "hts_idx_destroy": (None, c_void_p),
    "sam_hdr_read": (c_void_p, c_void_p),
    "sam_hdr_write": (c_int, c_void_p, c_void_p),
    "sam_hdr_str": (c_char_p, c_void_p),
    "sam_hdr_nref": (c_int, c_void_p),
    "sam_hdr_tid2name": (c_char_p, c_void_p, c_int),
    "sam_hdr_tid2len": (c_int64, c_void_p, c_int),
    "sam_hdr_destroy": (None, c_void_p),
    "sam_idx_init": (c_int, c_void_p, c_void_p, c_int, c_char_p),
    "sam_idx_save": (c_int, c_void_p),
    "bam_init1": (c_void_p,),
    "bam_destroy1": (None, c_void_p),
    "bcf_hdr_read": (c_void_p, c_void_p),
    "bcf_hdr_write": (c_int, c_void_p, c_void_p),
    "bcf_hdr_destroy": (None, c_void_p),
    "bcf_init": (c_void_p,),
    "bcf_read": (c_int, c_void_p, c_void_p, c_void_p),
    "bcf_write": (c_int, c_void_p, c_void_p, c_void_p),
    "bcf_destroy": (None, c_void_p),
    "bcf_index_build3": (c_int, c_char_p, c_char_p, c_int, c_int),
}
_UNTYPED = "sam_read1", "sam_write1", "hts_idx_push", "bam_set1"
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


def unfit_htslib(fault: str) -> PhaserError:
    return PhaserError(
        f"the htslib in pysam {quiet_pysam().__version__} {fault}; install pysam's own build with"
        " `pip install --force-reinstall --only-binary pysam 'pysam==0.24.*'`"
    )


@functools.cache
def c_library() -> Any:
    """The htslib inside pysam, for what pysam cannot do, or only with Python work per record."""
    library = ctypes.CDLL(quiet_pysam().libchtslib.__file__, use_errno=True)
    if missing := [name for name in (*_SIGNATURES, *_UNTYPED) if not hasattr(library, name)]:
        raise unfit_htslib(f"lacks {missing[0]}")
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


def obstacle_to(file: Path) -> OSError | None:
    """htslib loses the system's reason, so the write is tried again. The file is spoilt anyway."""
    try:
        if stat.S_ISFIFO(file.stat().st_mode):
            return OSError(errno.EPIPE, os.strerror(errno.EPIPE))
        with file.open("ab") as end:
            end.write(bytes(0 if end.isatty() else 1 << 16))
    except OSError as error:
        return error
    return None


def set_options(file: int, options: Iterable[bytes]) -> None:
    """Of an open htsFile, as samtools' --input-fmt-option spells them."""
    settings = c_void_p()
    for option in options:
        c_library().hts_opt_add(ctypes.byref(settings), option)
    c_library().hts_opt_apply(file, settings)
    c_library().hts_opt_free(settings)
