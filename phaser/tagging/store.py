"""The tags of one file's reads, which wait in $TMPDIR so that memory follows one contig."""

import threading
from collections import defaultdict

import numpy as np

from phaser.data.read_tags import ReadTags
from phaser.formats.streams.scratch import Shelf

TAG_BYTES_IN_MEMORY = 16 << 20


class TagStore:
    """Several may share a shelf. Contigs go by the alignment file's names."""

    _lock = threading.Lock()

    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self.contigs: dict[str, list[tuple[int, int]]] = defaultdict(list)

    def add(self, contig: str, tags: ReadTags) -> None:
        with self._lock:
            names, values = (self._shelf.put(column.tobytes()) for column in tags)
            self.contigs[contig].append((names, values))

    def on(self, contig: str) -> ReadTags:
        parts = [
            ReadTags(*(np.frombuffer(self._shelf.get(number), np.int64) for number in numbers))
            for numbers in self.contigs.get(contig, ())
        ]
        return ReadTags.merged(parts).surest()
