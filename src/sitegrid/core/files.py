"""Finding files, writing them whole, and fingerprinting them."""

import errno
import glob
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sitegrid.core.errors import InputError

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
"""A file or a pattern such as ``era5/*.nc``, or a list of them."""

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PROBE_BYTES = 1 << 20


def matches(pattern: str | os.PathLike[str]) -> list[Path]:
    """The file of this name, or else the files that it matches, without the lock files of office programs."""
    path = Path(pattern).expanduser()
    if path.exists():
        return [path]
    found = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
    return [file for file in found if file.is_file() and not file.name.startswith("~$")]


def find_files(paths: Paths) -> list[Path]:
    found: list[Path] = []
    for pattern in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not (files := matches(pattern)):
            raise InputError(f"There is no file {pattern}.")
        found += files
    if not found:
        raise InputError("No file is given.")
    return list(dict.fromkeys(found))


def _scratch_prefix(target: Path) -> str:
    return f".writing-{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:12]}-"


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that becomes ``path`` only if the block ends without an error."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=_scratch_prefix(target), dir=target.parent) as folder:
        scratch = Path(folder) / target.name
        try:
            yield scratch
            # Network file systems report a full disk only now.
            with scratch.open("rb+") as stream:
                os.fsync(stream.fileno())
        except InputError:
            raise
        except Exception as error:
            if code := _lack_of_room(error, scratch):
                raise OSError(code, os.strerror(code), str(target)) from error
            raise
        scratch.replace(target)


def _lack_of_room(error: Exception, scratch: Path) -> int | None:
    """netCDF and GDAL report a full disk as an error of their own, so see whether the file can still grow."""
    if isinstance(error, OSError) and error.errno in NO_ROOM:
        return error.errno
    try:
        with scratch.open("ab") as stream:
            stream.write(os.urandom(_PROBE_BYTES))
    except OSError as probe:
        return probe.errno if probe.errno in NO_ROOM else None
    return None


def discard_scratch(path: str | Path) -> None:
    """Remove what a killed writer of ``path`` left. No other process may be writing it."""
    target = Path(path)
    for folder in target.parent.glob(f"{_scratch_prefix(target)}*"):
        shutil.rmtree(folder, ignore_errors=True)


def write_text(text: str, path: str | Path) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(content: Any, path: str | Path) -> None:
    write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", path)


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def sha256(path: str | Path) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
