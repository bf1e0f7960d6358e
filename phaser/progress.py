"""How far a run is: a bar on a terminal, and now and then a line in a log."""

import logging
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_LINES = 60


class Progress:
    """Counts the steps of the contigs in hand, for they are read as they come."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._lock, self._last_line = threading.Lock(), time.monotonic()
        if sys.stderr.isatty():
            from tqdm import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
            tqdm.monitor_interval = 0  # Its thread may fail to start, and `miniters` does its job.
            self._bar = tqdm(total=0, bar_format=layout, leave=False, miniters=1)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def describe(self, text: str) -> None:
        """Begins a new piece of work."""
        with self._lock:
            if self._bar is not None:
                self._bar.total, self._bar.n = self._bar.total - self._bar.n, 0
                self._bar.last_print_n = 0
                self._bar.set_description_str(text, refresh=False)
            elif time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
                self._last_line = time.monotonic()
                logger.info("%s", text)

    def expect(self, steps: int) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.total += steps

    def advance(self, steps: int = 1) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.update(steps)


def shares_before(lengths: Mapping[str, int]) -> dict[str, str]:
    """For each contig, how much of the genome comes before it, as text to follow its name."""
    texts, before, total = {}, 0, max(sum(lengths.values()), 1)
    for name, length in lengths.items():
        texts[name], before = f", {before / total:.0%} into the genome", before + length
    return texts
