"""Indexing a VCF or BCF file that has been written."""

import ctypes
import os
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.streams.htslib import STORAGE_FAULTS, c_library, c_path
from phaser.formats.streams.indexes import index_output, index_suffixes
from phaser.formats.streams.scratch import cannot_write

SHIFTS = {".tbi": 0, ".csi": 14}


def index_vcf(path: Path) -> None:
    """TBI where that can hold the positions, and else CSI."""
    htslib, suffixes = c_library(), index_suffixes(path, is_vcf=True)
    for suffix in suffixes:
        try:
            with index_output(path, suffix, is_vcf=True) as index:
                ctypes.set_errno(0)
                if htslib.bcf_index_build3(c_path(path), c_path(index), SHIFTS[suffix], 0) < 0:
                    raise _UnfitError
            return
        except _UnfitError:
            if (cause := ctypes.get_errno()) in STORAGE_FAULTS:
                raise cannot_write(f"{path}{suffix}", OSError(cause, os.strerror(cause))) from None
    raise InputError(
        f"{path}: it is written, but htslib cannot index it; `bcftools index` will say why"
    )


class _UnfitError(Exception):
    pass
