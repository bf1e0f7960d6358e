"""The index that `--write-index` puts beside an output."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from phaser.errors import InputError, UsageError
from phaser.formats.streams.atomic import (
    DASH,
    atomic_path,
    finished_file,
    is_stream,
    pending_outputs,
)
from phaser.formats.streams.htslib import STORAGE_FAULTS, c_library, c_path
from phaser.formats.streams.output import COMPRESSED_SUFFIXES
from phaser.formats.streams.scratch import cannot_write

LONGEST_WITHOUT_CSI = 1 << 29  # the contig that BAI and TBI can hold
VCF_SHIFTS = {".tbi": 0, ".csi": 14}  # by which htslib tells the two apart


def index_suffixes(output: Path, is_vcf: bool) -> tuple[str, ...]:
    """Those that the output's index may have; none if it can have no index."""
    suffix = output.suffix.lower()
    if is_stream(output):
        return ()
    if is_vcf:
        return (".tbi", ".csi") if suffix in COMPRESSED_SUFFIXES else (".csi",) * (suffix == ".bcf")
    return {".sam": (), ".cram": (".crai",)}.get(suffix, (".bai", ".csi"))


def index_outputs(flag: str, output: Path | None, is_vcf: bool) -> list[tuple[str, Path]]:
    """For `check_outputs`."""
    output = output or DASH
    if not (suffixes := index_suffixes(output, is_vcf)):
        kinds = ".vcf.gz or .bcf" if is_vcf else ".bam or .cram"
        shown = "stdout" if output == DASH else output
        raise UsageError(f"--write-index: {shown} cannot be indexed; give {flag} a {kinds} file")
    return [(f"the index of {flag}", Path(f"{output}{suffix}")) for suffix in suffixes]


@contextmanager
def index_output(output: Path, suffix: str, is_vcf: bool) -> Iterator[Path]:
    """The file to write. An older index of the other kind goes, since readers may prefer it."""
    with pending_outputs() as pending:
        with atomic_path(Path(f"{output}{suffix}")) as index:
            yield index
        for other in set(index_suffixes(output, is_vcf)) - {suffix}:
            pending.files[Path(f"{output}{other}")] = None


def index_vcf(path: Path) -> None:
    """TBI where that can hold the positions, and else CSI."""
    htslib, vcf = c_library(), c_path(finished_file(path))
    for suffix in index_suffixes(path, is_vcf=True):
        try:
            with index_output(path, suffix, is_vcf=True) as index:
                ctypes.set_errno(0)
                if htslib.bcf_index_build3(vcf, c_path(index), VCF_SHIFTS[suffix], 0) < 0:
                    raise _UnfitError
            return
        except _UnfitError:
            if (cause := ctypes.get_errno()) in STORAGE_FAULTS:
                raise cannot_write(f"{path}{suffix}", OSError(cause, os.strerror(cause))) from None
    raise InputError(
        f"{path}: htslib cannot index it; leave out --write-index, and try `bcftools index`"
    )


class _UnfitError(Exception):
    pass
