"""Converts between BCF and VCF text, through htslib."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.text.lines import damaged_file


@contextmanager
def _quiet_htslib() -> Iterator[None]:
    import pysam

    verbosity = pysam.set_verbosity(0)
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)


def _convert(source: Path, target: Path, mode: str) -> None:
    import pysam

    with (
        pysam.VariantFile(str(source)) as records,
        pysam.VariantFile(str(target), mode, header=records.header) as output,
    ):
        for record in records:
            output.write(record)


def bcf_to_text(bcf: Path, text: Path, shown_as: Path) -> None:
    with _quiet_htslib():
        try:
            _convert(bcf, text, "w")
        except (OSError, ValueError) as error:
            raise damaged_file(shown_as) from error


def text_to_bcf(text: Path, bcf: Path, shown_as: Path) -> None:
    """BCF needs every contig, filter and field declared, so those that are not get a line."""
    import pysam

    repaired = text.with_name("repaired.vcf")
    done = 0
    with _quiet_htslib():
        try:
            with pysam.VariantFile(str(text)) as records:
                for _ in records:  # htslib declares whatever it meets.
                    done += 1
                header = str(records.header)
        except (OSError, ValueError) as error:
            raise InputError(
                f"{shown_as}: record {done + 1} does not fit the types in the VCF header, so BCF "
                "cannot hold it; write .vcf.gz instead"
            ) from error
        with text.open("rb") as source, repaired.open("wb") as target:
            next(line for line in source if line.startswith(b"#CHROM"))
            target.write(header.encode())
            shutil.copyfileobj(source, target)
        _convert(repaired, bcf, "wb")
