"""The gaps and clips that BAM records have in the regions of large variants."""

import numpy as np

from phaser.data.crossings import Crossings, Regions
from phaser.formats.alignments.bam_kernels import (
    CIGAR,
    DELETION,
    FULL,
    INSERTION,
    ON_REFERENCE,
    OPERATIONS,
    POSITION,
    SKIP,
    clipped_bases,
    reference_end,
    seek,
)
from phaser.jit import helper, kernel
from phaser.jit.memory import load_u32

SAMPLED_OPERATIONS = 128
LONGEST_ERROR = 4  # longer gaps are mostly true variants


@helper
def noise_of(data: np.ndarray, place: int, end: int) -> tuple[int, int, int]:
    sampled = drift = squares = 0
    for operation in range(place, min(end, place + 4 * SAMPLED_OPERATIONS), 4):
        size, kind = load_u32(data, operation) >> 4, load_u32(data, operation) & 15
        if kind != INSERTION and kind != DELETION:
            sampled += size * ((ON_REFERENCE >> kind) & 1) * (kind != SKIP)
        elif size <= LONGEST_ERROR:
            drift += size if kind == INSERTION else -size
            squares += size * size
    return sampled, drift, squares


@helper
def gaps_in(
    data: np.ndarray, place: int, end: int, position: int, regions: Regions, region: int
) -> tuple[int, int]:
    """The inserted and the deleted bases; -1 if the event lies in an intron."""
    inserted = deleted = 0
    while place < end and position < regions.ends[region]:
        size, kind = load_u32(data, place) >> 4, load_u32(data, place) & 15
        after = position + size * ((ON_REFERENCE >> kind) & 1)
        if kind == SKIP:
            if position < regions.event_ends[region] and after > regions.event_starts[region]:
                return -1, -1
        elif size >= regions.least_gaps[region] and after > regions.starts[region]:
            inserted += size * (kind == INSERTION)
            deleted += size * (kind == DELETION)
        place, position = place + 4, after
    return inserted, deleted


@kernel
def list_crossings(data: np.ndarray, table: np.ndarray, regions: Regions, out: Crossings) -> int:
    """Return their count, or FULL. The alignments come by rising position."""
    count = first = 0
    for read in range(len(table)):
        start, cigar = table[read, POSITION], table[read, CIGAR]
        while first < len(regions.ends) and regions.ends[first] <= start:
            first += 1
        end = cigar + 4 * table[read, OPERATIONS]
        last = reference_end(data, cigar, end, start)
        place, position, sampled, drift, squares = cigar, start, -1, 0, 0
        for region in range(first, len(regions.starts)):
            if regions.starts[region] >= last:
                break
            if regions.ends[region] <= start:
                continue
            place, position, _ = seek(data, place, end, position, 0, regions.starts[region])
            inserted, deleted = gaps_in(data, place, end, position, regions, region)
            if inserted < 0:
                continue
            if count == len(out.reads):
                return FULL
            if sampled < 0:
                sampled, drift, squares = noise_of(data, cigar, end)
            out.reads[count], out.regions[count] = read, region
            out.starts[count], out.ends[count] = start, last
            out.left_clips[count] = clipped_bases(data, cigar, end, 4)
            out.right_clips[count] = clipped_bases(data, end - 4, cigar - 4, -4)
            out.inserted[count], out.deleted[count] = inserted, deleted
            out.sampled[count], out.drifts[count], out.squares[count] = sampled, drift, squares
            count += 1
    return count
