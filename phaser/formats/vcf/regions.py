"""The lines of one stretch of a VCF or BCF that is too large to go through."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from phaser.errors import InputError
from phaser.formats.streams.htslib import quiet_pysam
from phaser.formats.text.lines import damaged_file


class RegionFile:
    """Read by its index if it has one, and otherwise from the start."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise InputError(f"{path}: there is no such file; a pipe cannot be read by region")
        try:
            with self._open() as file:
                self.samples: list[str] = list(file.header.samples)
                self.is_indexed, self._is_text = file.index is not None, file.format == "VCF"
                self.contigs = list(file.index or dict.fromkeys(one.contig for one in file))
        except (OSError, ValueError, NotImplementedError) as error:
            raise InputError(
                f"{path}: this is not a whole VCF or BCF file, plain or compressed with bgzip;"
                " copy it again, or convert it with `bcftools view -Ob --write-index`"
            ) from error

    def _open(self) -> Any:
        return quiet_pysam().VariantFile(str(self.path.absolute()))

    def lines(self, contig: str, first: int, last: int) -> Iterator[bytes]:
        """Those of the records from position `first` to `last`, and perhaps a few beside them."""
        try:
            if self.is_indexed and self._is_text:  # spares htslib parsing every call
                yield from self._tabix_lines(contig, first, last)
                return
            with self._open() as file:
                for record in file.fetch(contig, first - 1, last) if self.is_indexed else file:
                    if record.contig == contig and first <= record.pos <= last:
                        yield str(record).rstrip("\n").encode()
        except (OSError, ValueError) as error:
            raise damaged_file(self.path) from error

    def _tabix_lines(self, contig: str, first: int, last: int) -> Iterator[bytes]:
        name = str(self.path.absolute())
        index = next(one for one in (name + ".csi", name + ".tbi") if Path(one).exists())
        with quiet_pysam().TabixFile(name, index=index, encoding="latin-1") as file:
            for line in file.fetch(contig, first - 1, last):
                yield line.encode("latin-1").rstrip(b"\r")
