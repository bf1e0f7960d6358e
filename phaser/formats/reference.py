"""The reference genome."""

import threading
from pathlib import Path

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.variants import BASE_CODES
from phaser.errors import InputError
from phaser.formats.streams.bgzf import HEADER_BYTES, is_bgzf
from phaser.formats.text.lines import GZIP_MAGIC

STRETCH = 1 << 20
MARGIN = 1000
CODES = np.minimum(BASE_CODES, 4).tobytes()


class Reference:
    def __init__(self, path: Path) -> None:
        import pysam

        self.path = path
        with path.open("rb") as raw:
            start = raw.read(HEADER_BYTES)
        if start.startswith(GZIP_MAGIC) and not is_bgzf(start):
            raise InputError(f"{path}: plain gzip cannot be indexed; unpack it, or use `bgzip`")
        pysam.set_verbosity(0)
        try:
            self._fasta = pysam.FastaFile(str(path))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{path}: not a FASTA file, or no index can be made beside it; try `samtools faidx`"
            ) from error
        self._lock = threading.Lock()
        self.contig_lengths = dict(zip(self._fasta.references, self._fasta.lengths, strict=True))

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

    def bases(self, contig: str, positions: np.ndarray) -> np.ndarray:
        """The whole contig as codes 0 to 4, though filled in only around the positions."""
        name = self.name_of(contig)
        bases = np.zeros(self.contig_lengths[name], np.uint8)
        wanted = np.bincount(np.concatenate([positions, positions + MARGIN]) // STRETCH)
        for stretch in np.flatnonzero(wanted).tolist():
            start = min(max(stretch * STRETCH - MARGIN, 0), len(bases))
            end = min((stretch + 1) * STRETCH, len(bases))
            try:
                with self._lock:
                    text = self._fasta.fetch(name, start, end)
                bases[start:end] = np.frombuffer(text.encode().translate(CODES), np.uint8)
            except (OSError, ValueError) as error:
                raise InputError(
                    f"{self.path}, contig {name}: the file is truncated, or its .fai is stale;"
                    " copy it again and run `samtools faidx`"
                ) from error
        return bases
