"""Rows of unequal length, kept end to end in one array."""

import numpy as np


def offsets_of(lengths: np.ndarray) -> np.ndarray:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


def ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The ranges `start .. start + length`, end to end."""
    offsets = offsets_of(lengths)
    return np.arange(offsets[-1]) + (starts - offsets[:-1]).repeat(lengths)


def gathered(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """`values[ranges(starts, lengths)]`, quicker and smaller where most follow on each other."""
    ends = starts + lengths
    firsts = np.flatnonzero(starts != np.append(-1, ends[:-1]))
    runs = zip(starts[firsts].tolist(), np.append(ends[firsts[1:] - 1], ends[-1:]), strict=True)
    return np.concatenate([values[:0], *(values[start:end] for start, end in runs)])
