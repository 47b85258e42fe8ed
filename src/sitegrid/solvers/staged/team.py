"""Threads that share a kernel's work. The kernels release the interpreter's lock."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from typing import TypeVar

from threadpoolctl import threadpool_limits

Result = TypeVar("Result")

_ELEMENTS_PER_THREAD = 50_000
# Each thread adds a cut to the one dense system, which a single thread factors.
_PERIODS_PER_THREAD = 16
_MOST_UNASKED = 8


def team_size(threads: int | None, periods: int, elements: int) -> int:
    """Those that were asked for, or else as many as there are cores and work for."""
    if not threads:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        threads = min(cores, elements // _ELEMENTS_PER_THREAD, _MOST_UNASKED)
    return max(1, min(threads, periods // _PERIODS_PER_THREAD))


class Team:
    def __init__(self, size: int, pool: ThreadPoolExecutor) -> None:
        self.size, self._pool = size, pool

    def run(self, work: Callable[[int], Result]) -> list[Result]:
        """Call ``work`` with each member's number. The calling thread is member 0."""
        others = [self._pool.submit(work, member) for member in range(1, self.size)]
        return [work(0), *(other.result() for other in others)]

    def shares(self, count: int) -> list[tuple[int, int]]:
        return list(pairwise(count * member // self.size for member in range(self.size + 1)))


@contextmanager
def assemble(size: int) -> Iterator[Team]:
    """Meanwhile BLAS starts no threads of its own."""
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(max(1, size - 1)) as pool:
        yield Team(size, pool)
