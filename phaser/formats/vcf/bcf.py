"""Converts between BCF and VCF text, with the calls that `bcftools view` makes.

They go straight to the htslib inside pysam, whose own writer adds, drops and changes INFO/END.
"""

import ctypes
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.streams.htslib import STORAGE_FAULTS, c_library, c_path
from phaser.formats.streams.scratch import cannot_write
from phaser.formats.text.lines import damaged_file

_END_OF_FILE = -1


class _UnfitError(Exception):
    """htslib cannot read or write this record; 0 is the header."""

    def __init__(self, record: int) -> None:
        self.record = record


@contextmanager
def _reading(path: Path) -> Iterator[tuple[int, int]]:
    """The open file and its header."""
    htslib = c_library()
    with ExitStack() as cleanup:
        if not (file := htslib.hts_open(c_path(path), b"r")):
            raise _UnfitError(0)
        cleanup.callback(htslib.hts_close, file)
        if not (header := htslib.bcf_hdr_read(file)):
            raise _UnfitError(0)
        cleanup.callback(htslib.bcf_hdr_destroy, header)
        yield file, header


def _records(file: int, header: int) -> Iterator[tuple[int, int]]:
    """Each with its number, and valid until the next."""
    htslib, number = c_library(), 1
    record = htslib.bcf_init()
    try:
        while (status := htslib.bcf_read(file, header, record)) != _END_OF_FILE:
            if status < 0:
                raise _UnfitError(number)
            yield number, record
            number += 1
    finally:
        htslib.bcf_destroy(record)


def _copy(file: int, header: int, target: Path, mode: bytes, shown_as: Path | None) -> None:
    htslib = c_library()

    def not_written() -> OSError:
        return cannot_write(shown_as, OSError(ctypes.get_errno(), ""))

    if not (output := htslib.hts_open(c_path(target), mode)):
        raise not_written()
    try:
        if htslib.bcf_hdr_write(output, header) < 0:
            raise not_written()
        ctypes.set_errno(0)
        for number, record in _records(file, header):
            if htslib.bcf_write(output, header, record) < 0:
                is_storage = ctypes.get_errno() in STORAGE_FAULTS
                raise not_written() if is_storage else _UnfitError(number)
    finally:
        status = htslib.hts_close(output)
    if status < 0:
        raise not_written()


def bcf_to_text(bcf: Path, text: Path, shown_as: Path) -> None:
    """`text` is a temporary file."""
    try:
        with _reading(bcf) as (file, header):
            _copy(file, header, text, b"w", None)
    except _UnfitError:
        raise damaged_file(shown_as) from None


def text_to_bcf(text: Path, bcf: Path, shown_as: Path) -> None:
    """BCF needs every contig, filter and field declared, so those that are not get a line."""
    try:
        with _reading(text) as (file, header), _reading(text) as (again, _):
            for _ in _records(file, header):  # htslib declares whatever it meets.
                pass
            _copy(again, header, bcf, b"wb", shown_as)
    except _UnfitError as error:
        finding = (
            f"record {error.record} does not fit the types in the VCF header, or lies past"
            " position 2,147,483,647"
            if error.record
            else "the VCF header lacks its ##fileformat line, or has a line that is not valid"
        )
        raise InputError(
            f"{shown_as}: {finding}, so BCF cannot hold it; write .vcf.gz instead"
        ) from None
