"""The index of a BAM file: finding it, and whether it is that file's."""

from pathlib import Path

from phaser.errors import InputError
from phaser.formats.streams.binned_index import BinnedIndex, indexes_beside
from phaser.formats.streams.htslib import warn_if_older


def find_index(file: Path, suffixes: tuple[str, ...] = (".csi", ".bai")) -> Path:
    """The one that samtools would use."""
    for index in indexes_beside(file, suffixes):
        warn_if_older(index, file, "samtools index")
        return index
    raise InputError(f"{file}: no index beside it; make one with `samtools index`")


def is_aligned(record: bytes) -> bool:
    """Whether there is a record, of which these are the first bytes, and it lies on a contig."""
    return bool(record) and record[4:8] != b"\xff" * 4


class BamIndex(BinnedIndex):
    def __init__(self, bam: Path, contigs: int, first_record: bytes) -> None:
        super().__init__(find_index(bam), bam, "samtools index")
        # An index made before the file grew, or for a smaller one, would lose reads unnoticed.
        if self.contigs != contigs or is_aligned(self._first_unlisted(first_record)):
            raise self.unfit()

    def _first_unlisted(self, first_record: bytes) -> bytes:
        """The start of the record that follows all that the index lists."""
        for contig in reversed(self.listed()):
            if len(ends := self.chunks(contig).ends):
                return self.data_at(int(ends.max()), 8)
        return first_record
