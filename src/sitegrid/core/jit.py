"""Compile numba functions once for all jobs, and keep them in a cache on disk.

numba's ``cache=True`` does the storing and loading. This module adds what numba leaves to its users:

- The cache is in the user's cache folder or in ``NUMBA_CACHE_DIR``, and never in the install.
- A change in any file of a kernel's package gives a new cache. numba itself looks only at the kernel's own file.
- A file lock lets one process at a time compile or load. numba has no such lock, and parallel jobs can corrupt its
  cache (https://github.com/numba/numba/issues/4807).
- A cache that is damaged or cannot be written only costs time.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import platformdirs
from filelock import FileLock
from numba.core import event
from numba.core.errors import NumbaError
from numba.extending import typeof_impl

logger = logging.getLogger(__name__)

# Sums may be reordered, which lets them be vectorised. Infinities and NaN keep their meaning.
_DEFAULT_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}

WITHOUT_REFERENCE_COUNTS: dict[str, Any] = {"_nrt": False}
"""Options for functions that allocate no arrays, and so need not count references to them.

numba has no public name for this option (https://github.com/numba/numba/issues/1204). A test checks that it works.
"""

_lock_of_current_call: ContextVar[FileLock | None] = ContextVar("lock_of_current_call", default=None)


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that only kernels call. It is cached as part of those kernels."""
    return numba.njit(**(_DEFAULT_OPTIONS | options))(function)


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function that Python calls, and cache it on disk. It may call into any file of its own package."""
    return CachedKernel(function, options)


class CachedKernel:
    """A function that is compiled, or loaded from the cache, when it is first called with new types of arguments."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.function = function
        self.options = options
        self.source_file = Path(function.__code__.co_filename)
        self.folder = _cache_folder(self.source_file.parent)
        self.lock = FileLock(self.folder / "lock")
        self.uncached = inner(function, **options)
        # The cache is opened at the first call, so that an import writes nothing.
        self.dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self.dispatcher is None:
            self._open_cache()
        dispatcher = self.dispatcher
        if dispatcher is self.uncached:
            return dispatcher(*arguments)
        token = _lock_of_current_call.set(self.lock)
        try:
            return dispatcher(*arguments)
        except Exception as error:
            if not _is_cache_failure(error, dispatcher, arguments):
                raise
            self._continue_without_cache(error)
            self._delete_cached_files(Path(dispatcher.stats.cache_path))
        finally:
            _lock_of_current_call.reset(token)
        return self.uncached(*arguments)

    def _open_cache(self) -> None:
        """Make the dispatcher that uses the cache.

        numba names and places a function's cache after its source file, and has no setting for a single function.
        So it is given the same function with a copy of that file, which lies in our cache folder.
        """
        source_copy = self.folder / self.source_file.name
        code = self.function.__code__.replace(co_filename=str(source_copy))
        function = FunctionType(code, self.function.__globals__, argdefs=self.function.__defaults__)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with self.lock:
                if not source_copy.exists():
                    source_copy.write_bytes(self.source_file.read_bytes())
                # Another thread may have been here while this one waited for the lock.
                if self.dispatcher is None:
                    self.dispatcher = inner(function, cache=True, **self.options)
        except (OSError, RuntimeError) as error:
            # numba raises RuntimeError if it finds no folder to write to, and so does a file system without locks.
            self._continue_without_cache(error)

    def _continue_without_cache(self, error: Exception) -> None:
        logger.warning("Compiling %s without the cache in %s: %r", self.function.__name__, self.folder, error)
        self.dispatcher = self.uncached

    def _delete_cached_files(self, numba_folder: Path) -> None:
        """Delete this kernel's files, so that the next process stores sound ones."""
        with suppress(OSError), self.lock:
            for path in numba_folder.glob(f"{self.source_file.stem}.{self.function.__name__}-*"):
                path.unlink()


@cache
def _cache_folder(package: Path) -> Path:
    """Return the package's cache folder, whose name changes with any of its sources and with numba's version."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in [Path(__file__), *sorted(package.glob("*.py"))]:
        digest.update(path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sitegrid")
    return Path(root).absolute() / f"{package.name}-{digest.hexdigest()[:16]}"


def _is_cache_failure(error: Exception, dispatcher: Any, arguments: tuple[Any, ...]) -> bool:
    """Tell a failure to load or store a kernel from an error in the kernel, which must not be run a second time."""
    if isinstance(error, NumbaError):
        return False
    if isinstance(error, OSError):
        return True
    signature = tuple(numba.typeof(argument) for argument in arguments)
    return signature not in dispatcher.signatures


class _LockCacheWhileCompiling(event.Listener):
    """Holds the file lock while numba compiles, loads or stores a kernel, but not while the kernel runs."""

    def on_start(self, _: event.Event) -> None:
        lock = _lock_of_current_call.get()
        if lock is not None:
            lock.acquire()

    def on_end(self, _: event.Event) -> None:
        lock = _lock_of_current_call.get()
        if lock is not None:
            lock.release()


event.register("numba:compiler_lock", _LockCacheWhileCompiling())


@typeof_impl.register(CachedKernel)
def _type_of_kernel(called: CachedKernel, _: Any) -> Any:
    """Let one kernel call another, which is then compiled into the caller like an ``inner`` function."""
    return numba.typeof(called.uncached)
