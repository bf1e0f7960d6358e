"""The reference genome."""

import threading
from pathlib import Path

import numpy as np

from phaser.data.contigs import ContigLengths, match_contig
from phaser.errors import InputError
from phaser.formats.streams.bgzf import HEADER_BYTES, is_bgzf
from phaser.formats.streams.htslib import quiet_pysam, warn_if_older
from phaser.formats.text.lines import GZIP_MAGIC

BLOCK = 1 << 18
MARGIN = 1000
UPPER_CASE = 0xDF


def encode(text: str, out: np.ndarray) -> None:
    """A, C, G and T as 0 to 3, and all else as 4. Comparing is far quicker than a table."""
    letters = np.frombuffer(text.encode(), np.uint8) & UPPER_CASE
    out[:] = 4
    for code, letter in enumerate(b"ACGT"):
        out -= (letters == letter).view(np.uint8) * (4 - code)


class Reference:
    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as raw:
            start = raw.read(HEADER_BYTES)
        if start.startswith(GZIP_MAGIC) and not is_bgzf(start):
            raise InputError(f"{path}: plain gzip cannot be indexed; unpack it, or use `bgzip`")
        try:
            self._fasta = quiet_pysam().FastaFile(str(path.absolute()))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{path}: not a FASTA file, or its index is damaged or cannot be made beside it;"
                " try `samtools faidx`"
            ) from error
        warn_if_older(path.with_name(path.name + ".fai"), path, "samtools faidx")
        self._lock = threading.Lock()
        self.contig_lengths = ContigLengths(
            zip(self._fasta.references, self._fasta.lengths, strict=True)
        )

    def close(self) -> None:
        self._fasta.close()

    def name_of(self, contig: str) -> str:
        name = match_contig(contig, self.contig_lengths)
        if name is None:
            raise InputError(
                f"{self.path}: it has no contig {contig}; give the reference that the reads were"
                " aligned to, or leave the contig out with --exclude-chromosome"
            )
        return name

    def bases(self, contig: str, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """The whole contig as codes 0 to 4, though filled in only around the given spans."""
        name = self.name_of(contig)
        length = self.contig_lengths[name]
        try:
            bases = np.zeros(length, np.uint8)
            count = length // BLOCK + 2
            firsts, lasts = (edge.clip(0, length) // BLOCK for edge in (starts, ends + MARGIN))
            changes = np.bincount(firsts, minlength=count) - np.bincount(lasts + 1, minlength=count)
            for block in np.flatnonzero(np.cumsum(changes)).tolist():
                start = max(block * BLOCK - MARGIN, 0)
                end = min((block + 1) * BLOCK, length)
                with self._lock:
                    text = self._fasta.fetch(name, start, end)
                encode(text, bases[start:end])
        except (OSError, ValueError, OverflowError) as error:
            raise InputError(
                f"{self.path}, contig {name}: the file is truncated, or its .fai is stale;"
                " copy it again and run `samtools faidx`"
            ) from error
        return bases
