"""Sharing work among the cores, where NumPy or pandas lets other threads run."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")
MOST_THREADS = 6  # more gain little, and each holds its item in memory
_thread = threading.local()


def in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`: in order, and with only a few items in memory.

    A single item needs no thread, and work that is already shared among the cores is not shared again.
    """
    rest = iter(items)
    first = list(islice(rest, 2))
    if len(first) < 2 or getattr(_thread, "is_worker", False):
        yield from map(function, chain(first, rest))
        return
    float_errors = np.geterr()  # NumPy keeps these for each thread

    def work(item: Item) -> Result:
        _thread.is_worker = True
        with np.errstate(**float_errors):
            return function(item)

    from concurrent.futures import Future, ThreadPoolExecutor

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, MOST_THREADS)
    waiting: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in chain(first, rest):
            waiting.append(pool.submit(work, item))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)
