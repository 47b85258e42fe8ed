"""Compile each kernel once for all jobs, in a cache that only one process touches at a time."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from filelock import FileLock

logger = logging.getLogger(__name__)

# Sums may be reordered, which lets them be vectorised. Infinities and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


@cache
def _folder(package: Path) -> Path:
    """Named after all the sources, because numba does not notice a change in a file that a kernel calls into."""
    sources = b"".join(path.read_bytes() for path in sorted(package.glob("*kernels.py")))
    sources += Path(__file__).read_bytes()
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sitegrid")
    return Path(root) / f"{package.name}-{hashlib.sha256(sources).hexdigest()[:16]}"


@cache
def _lock(package: Path) -> FileLock:
    return FileLock(_folder(package) / "lock")


@contextmanager
def _cache_folder(package: Path) -> Iterator[None]:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_folder(package))  # type: ignore[attr-defined]
    try:
        yield
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """For a function that only kernels call. It is cached as part of them."""
    return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """For a function that Python calls. A cache that cannot be read or written only costs time."""
    dispatcher, uncached = inner(function, **options), inner(function, **options)
    package = Path(function.__code__.co_filename).parent
    compile_once, opened = dispatcher.compile, False

    def compile_locked(signature: Any) -> Any:
        nonlocal opened
        try:
            _folder(package).mkdir(parents=True, exist_ok=True)
            with _lock(package):
                if not opened:
                    with _cache_folder(package):
                        dispatcher.enable_caching()
                    opened = True
                return compile_once(signature)
        except numba.core.errors.NumbaError:
            raise
        except Exception as error:
            logger.warning("Compiling %s without the cache in %s: %r", function.__name__, _folder(package), error)
            with suppress(OSError):
                for damaged in _folder(package).rglob(f"*.{function.__name__}-*"):
                    damaged.unlink()
            dispatcher._cache = uncached._cache
            return compile_once(signature)

    dispatcher.compile = compile_locked
    return dispatcher
