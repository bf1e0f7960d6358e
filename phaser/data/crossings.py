"""The regions in which large variants are looked for, and how alignments run through them."""

from typing import NamedTuple

import numpy as np


class Regions(NamedTuple):
    """Half-open, from 0, by rising `starts`."""

    starts: np.ndarray
    ends: np.ndarray
    event_starts: np.ndarray  # the part that a read must not splice out
    event_ends: np.ndarray
    least_gaps: np.ndarray  # shorter insertions and deletions are not counted


class Crossings(NamedTuple):
    """One for each alignment and each region that it touches."""

    reads: np.ndarray
    regions: np.ndarray
    starts: np.ndarray  # of the alignment
    ends: np.ndarray
    left_clips: np.ndarray  # the read's bases before and after it
    right_clips: np.ndarray
    inserted: np.ndarray  # bases, in the gaps that touch the region
    deleted: np.ndarray
    # How noisy the read is: over some of its bases, the sum of its short gaps and of their squares.
    sampled: np.ndarray
    drifts: np.ndarray
    squares: np.ndarray
