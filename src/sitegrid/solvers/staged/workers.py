"""Threads that share a kernel's work. They run in parallel because the kernels release the interpreter's lock."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from typing import TypeVar

from threadpoolctl import threadpool_limits

from sitegrid.core.machine import usable_cores

Result = TypeVar("Result")

_MIN_ELEMENTS_PER_THREAD = 50_000
# Each thread adds a cut to the one dense system, which a single thread factors.
_MIN_PERIODS_PER_THREAD = 16
_MAX_DEFAULT_THREADS = 8


def count_workers(threads: int | None, periods: int, elements: int) -> int:
    """Return the number of threads that was asked for, or else as many as there are cores and work for."""
    if not threads:
        threads = min(usable_cores(), elements // _MIN_ELEMENTS_PER_THREAD, _MAX_DEFAULT_THREADS)
    return max(1, min(threads, periods // _MIN_PERIODS_PER_THREAD))


class WorkerPool:
    """A fixed number of workers, numbered from 0. The calling thread is worker 0."""

    def __init__(self, size: int, executor: ThreadPoolExecutor) -> None:
        self.size = size
        self._executor = executor

    def run(self, work: Callable[[int], Result]) -> list[Result]:
        """Let each worker call ``work`` with its own number, and return their results in order."""
        others = [self._executor.submit(work, worker) for worker in range(1, self.size)]
        return [work(0), *(other.result() for other in others)]

    def split_range(self, count: int) -> list[tuple[int, int]]:
        """Split ``range(count)`` evenly, and return the start and stop of each worker's part."""
        return list(pairwise(count * worker // self.size for worker in range(self.size + 1)))


@contextmanager
def start_workers(size: int) -> Iterator[WorkerPool]:
    """Provide a pool of workers. While it is open, BLAS starts no threads of its own."""
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(max(1, size - 1)) as executor:
        yield WorkerPool(size, executor)
