"""The progress bar, which only a terminal gets."""

import sys
import threading
from typing import Any


class Progress:
    """Counts steps. Contigs are read as they come, so the total grows along the way."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._lock = threading.Lock()
        if sys.stderr.isatty():
            from tqdm import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
            tqdm.monitor_interval = 0  # Its thread may fail to start, and `miniters` does its job.
            self._bar = tqdm(total=0, bar_format=layout, leave=False, miniters=1)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def describe(self, text: str) -> None:
        if self._bar is not None:
            self._bar.set_description_str(text)

    def expect(self, steps: int) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.total += steps

    def advance(self) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.update()
