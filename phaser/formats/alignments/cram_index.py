"""Whether a CRAI index is that of its file. htslib reads it, and loses reads silently if not."""

import gzip
import logging
from pathlib import Path

from phaser.errors import InputError
from phaser.formats.text.lines import GZIP_ERRORS, GZIP_MAGIC

logger = logging.getLogger(__name__)

# What no row accounts for: the last container's header, and the container that ends the file.
UNLISTED_BYTES, UNLISTED_BYTES_A_SLICE = 128, 5
MEND = "make it again with `samtools index`"


def check_cram_index(index: Path, cram: Path, is_loaded: bool) -> None:
    unfit = InputError(f"{index}: damaged, or not the index of {cram}; {MEND}")
    if not is_loaded:
        raise unfit
    data = index.read_bytes()
    try:
        text = gzip.decompress(data) if data.startswith(GZIP_MAGIC) else data
        # A row ends in the container's place, the slice's place within it, and the slice's size.
        cells = text.split()
        containers, offsets, sizes = (list(map(int, cells[column::6])) for column in (3, 4, 5))
        last = max(zip(containers, offsets, sizes, strict=True), default=None)
    except (*GZIP_ERRORS, ValueError):
        raise unfit from None
    if last is None:
        return
    unlisted = cram.stat().st_size - sum(last)
    if unlisted < 0:
        raise unfit
    # Only a warning, for an indexer may have left out the unmapped reads at the end.
    if unlisted > UNLISTED_BYTES + UNLISTED_BYTES_A_SLICE * containers.count(last[0]):
        logger.warning("%s: the index ends before %s does; %s", index, cram, MEND)
