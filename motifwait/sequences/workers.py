"""Work on blocks in threads, with results in order and a bounded queue."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, islice
from typing import Self, TypeVar

from motifwait.errors import MotifwaitError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class Workers:
    def __init__(self, threads: int | None = None) -> None:
        cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
        if threads is None:
            threads = min(len(cores) or os.cpu_count() or 1, 4)
        if threads < 1:
            raise MotifwaitError(f"threads must be 1 or more, not {threads}")
        self._ahead = threads
        self._pool = None
        if threads > 1:
            shares = [cores[index::threads] for index in range(threads)]
            self._pool = ThreadPoolExecutor(threads, initializer=_take_cores, initargs=(shares,))

    def map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
        if self._pool is None:
            yield from map(work, items)
            return
        # A single item, such as a short record, is not worth handing over.
        rest = iter(items)
        first = list(islice(rest, 2))
        if len(first) < 2:
            yield from map(work, first)
            return
        pending: deque[Future[_Result]] = deque()
        for item in chain(first, rest):
            pending.append(self._pool.submit(work, item))
            if len(pending) > self._ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _take_cores(shares: list[list[int]]) -> None:
    """Keep this thread to its share of the cores.

    Threads that keep waking each other, as Python's do, are otherwise apt to be run on one.
    """
    if cores := shares.pop():
        with suppress(OSError):
            os.sched_setaffinity(0, cores)
