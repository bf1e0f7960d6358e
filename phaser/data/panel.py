"""The haplotypes of other people along one contig, matched to the records that are phased."""

from dataclasses import dataclass

import numpy as np

ABSENT = -1  # in place of a record


@dataclass(frozen=True)
class Panel:
    """A row for each of the panel's ALT alleles that is of use, by rising position and record."""

    positions: np.ndarray  # int64 [row]
    records: np.ndarray  # int64 [row]: the record that has this allele, or ABSENT
    alleles: np.ndarray  # int16 [row]: its number there; 0 if that has REF and ALT exchanged
    places: np.ndarray  # int64 [row]: in `carriers`, which are too large to sort
    carriers: np.ndarray  # uint8 [place, haplotypes / 8]: a bit for each, as np.packbits has them
    frequencies: np.ndarray  # float32 [row]
    haplotypes: int

    def __len__(self) -> int:
        return len(self.positions)

    def unpacked(self, rows: np.ndarray) -> np.ndarray:
        """uint8 [row, haplotype]"""
        return np.unpackbits(self.carriers[self.places[rows]], axis=1, count=self.haplotypes)
