"""Threads. Results always come back in the order of the work, so their number never shows."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from phaser.errors import PhaserError

Item = TypeVar("Item")
Result = TypeVar("Result")


class Pool(ThreadPoolExecutor):
    def submit(self, task: Callable[..., Result], /, *args: Any, **named: Any) -> Future[Result]:
        try:
            return super().submit(task, *args, **named)
        except RuntimeError as error:
            raise PhaserError(
                "a thread cannot start; lower --threads, or allow the job more memory (ulimit -v)"
                " or processes (ulimit -u)"
            ) from error


class Workers:
    """A pool. A task may wait only for tasks of the same pool that were started before it."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self.pool = Pool(threads) if threads > 1 else None

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self.pool:
            self.pool.shutdown(cancel_futures=True)

    def start(self, task: Callable[[], Result]) -> Callable[[], Result]:
        """Begin the task if a thread is to spare. Call what is returned, once, for the result."""
        return self.pool.submit(task).result if self.pool else task

    def map(
        self, task: Callable[[Item], Result], items: Iterable[Item], ahead: int | None = None
    ) -> Iterator[Result]:
        """`task` of each item, with at most `ahead` results under way or waiting."""
        if self.pool is None:
            yield from map(task, items)
            return
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(self.pool.submit(task, item))
            if len(pending) >= (ahead or 8 * self.threads):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


SERIAL = Workers()
