"""Tells by its first bytes whether a download is the kind of file that was wanted."""

import re
import zlib
from pathlib import Path
from typing import NamedTuple

from phaser.formats.text.lines import GZIP_MAGIC

START_BYTES = 1 << 16
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<[!?a-z]", re.IGNORECASE)


class Kind(NamedTuple):
    name: str
    start: bytes  # A pattern for the start of the unpacked file.

    def fits(self, path: Path) -> bool:
        with path.open("rb") as stream:
            return self.starts_with(stream.read(START_BYTES))

    def starts_with(self, start: bytes) -> bool:
        if start.startswith(GZIP_MAGIC):
            try:
                start = zlib.decompressobj(wbits=31).decompress(start, START_BYTES)
            except zlib.error:
                return False
        pattern = re.compile(rb"(\xef\xbb\xbf)?(" + self.start + rb")", re.DOTALL)
        return not is_web_page(start) and pattern.match(start) is not None


def is_web_page(start: bytes) -> bool:
    return _WEB_PAGE.match(start) is not None


# Any titles, and then a line with two numbers in a row.
_TABLE = rb'.*?\d"?[ \t,;]+"?\d'
VCF = Kind("a VCF or BCF file", rb"\s*##|#CHROM|BCF")
BED = Kind("a BED file", _TABLE)
BAM_INDEX = Kind("a BAM index", rb"BAI\x01")
# By the last part of the source's key.
KINDS = {
    "reference": Kind("a FASTA file", rb"\s*>"),
    "genetic_map": Kind("a genetic map or a tar archive", rb".{257}ustar|" + _TABLE),
    "reads": Kind("a BAM file", rb"BAM\x01"),
    **dict.fromkeys(("panel", "calls", "phasing", "truth"), VCF),
    **dict.fromkeys(("regions", "truth_regions"), BED),
}
