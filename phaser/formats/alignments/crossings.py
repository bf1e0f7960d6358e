"""How the alignments of a batch run through the regions of large variants."""

import numpy as np

from phaser.data.crossings import Crossings, Regions
from phaser.formats.alignments.bam_kernels import FULL
from phaser.formats.alignments.crossing_kernels import list_crossings


def crossings_of(data: np.ndarray, table: np.ndarray, regions: Regions) -> Crossings:
    """`table` lists the records in `data`."""
    room = 1 << 13
    while True:
        out = Crossings(*np.empty((len(Crossings._fields), room), np.int64))
        count = list_crossings(data, table, regions, out)
        if count != FULL:
            return Crossings(*(column[:count] for column in out))
        room *= 4
