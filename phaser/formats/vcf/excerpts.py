"""A fixed sample of a VCF's small variants, from tiles all over the genome."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from itertools import groupby
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import bare_name
from phaser.errors import InputError
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.joint import JointVcf
from phaser.formats.vcf.stream import VcfSource
from phaser.parameters import Parameters

# 2**32 over the golden ratio: its lowest multiples lie evenly spaced along a contig.
GOLDEN_STEP = 2_654_435_769


class Tile(NamedTuple):
    rank: int  # by its place alone, so that neither other records nor their order change it
    contig: str
    start: int
    records: int
    shelved: int


def sampled_tiles(
    vcfs: JointVcf, is_wanted: Callable[[str], bool], shelf: Shelf, params: Parameters
) -> list[Tile]:
    """Those of the lowest ranks, in that order."""
    tiles: list[Tile] = []
    for contig in vcfs.contigs():
        # A fault matters only in a contig that is phased, and is reported then.
        with closing(contig), suppress(InputError):
            if is_wanted(contig.name):
                limit = tiles[-1].rank if len(tiles) == params.surveyed_tiles else 1 << 32
                tiles = sorted([*tiles, *tiles_of(contig.text, limit, shelf, params)])
                del tiles[params.surveyed_tiles :]
    return tiles


def tiles_of(text: ContigText, limit: int, shelf: Shelf, params: Parameters) -> Iterator[Tile]:
    """The contig's best, among those whose rank is below the limit."""
    variants = text.variants([])
    records = np.flatnonzero(variants.is_record & ~variants.is_large)
    places, firsts, sizes = np.unique(
        variants.positions[records] // params.tile_length, return_index=True, return_counts=True
    )
    seed = int.from_bytes(hashlib.sha256(bare_name(text.name).encode()).digest()[:4])
    ranks = (seed + places % (1 << 31) * GOLDEN_STEP) % (1 << 32)
    chosen = np.sort(np.argsort(ranks)[: min(params.surveyed_tiles, (ranks < limit).sum())])
    own = [records[firsts[one] :][: min(sizes[one], params.tile_records)] for one in chosen]
    for one, rows, lines in zip(chosen, own, text.lines_at(own), strict=True):
        yield Tile(int(ranks[one]), text.name, int(places[one]), len(rows), shelf.put(lines))


def excerpts(source: VcfSource, tiles: list[Tile], shelf: Shelf) -> Iterator[ContigText]:
    """The tiles' records, contig by contig."""
    in_order = sorted(tiles, key=lambda tile: (tile.contig, tile.start))
    for name, group in groupby(in_order, lambda tile: tile.contig):
        text = ContigText(source, name, 1)
        text.name = name  # which knows the other contigs of its own file
        own = list(group)
        lines = b"".join(shelf.get(tile.shelved) for tile in own)
        text.append(lines, sum(tile.records for tile in own))
        yield text
