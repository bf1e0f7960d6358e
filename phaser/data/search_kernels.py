"""Searching millions of hashes. Bisecting would wait for memory at most of its steps."""

import numpy as np

from phaser.jit import kernel

GUESSES = 3


@kernel
def search_hashes(hashes: np.ndarray, wanted: np.ndarray, last: bool, places: np.ndarray) -> None:
    """As `np.searchsorted` in the rising hashes, of which there are some; on the right if `last`.

    They are spread evenly, so the distance to a value says how many lie between.
    """
    count = len(hashes)
    for index in range(len(wanted)):
        places[index] = int((wanted[index] / 2.0**64 + 0.5) * count)
    for _ in range(GUESSES):  # Round by round, the processor can wait for many places at once.
        for index in range(len(wanted)):
            place = min(max(places[index], 0), count - 1)
            distance = float(wanted[index]) - float(hashes[place])
            places[index] = place + int(distance / 2.0**64 * count)
    for index in range(len(wanted)):
        value, place = wanted[index], min(max(places[index], 0), count)
        while place and hashes[place - 1] >= value:
            place -= 1
        while place < count and (hashes[place] < value or (last and hashes[place] == value)):
            place += 1
        places[index] = place
