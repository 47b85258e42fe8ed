"""Carrying the cause of a failure from a job, wherever it ran, to the end of the terminal's output.

Other jobs go on after one fails, so a message printed at once would scroll away, and a wrong setting would
be reported by every job that uses it.
"""

import errno
from collections.abc import Iterable
from pathlib import Path

from sitegrid.core.errors import InputError, SolverError
from sitegrid.core.files import NO_ROOM

UNCOLLECTED = "_SITEGRID_FAILURES_UNCOLLECTED"
"""Set in the environment where the workflow is a module, whose `onerror` Snakemake does not run."""
KILLED = (
    "The job was killed before it finished, perhaps for lack of memory or at a scheduler's time limit. "
    "Running again goes on from there."
)
_SUFFIX = ".error"


def describe_error(error: BaseException) -> str:
    if isinstance(error, InputError | SolverError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Run fewer jobs at once (-j), or give it more."
    if not isinstance(error, OSError) or not error.strerror:
        return f"{type(error).__name__}: {error}"
    if error.errno in NO_ROOM:
        cause = "A limit on file size was reached" if error.errno == errno.EFBIG else "The disk is full"
        return f"{cause} ({error.strerror}) while writing {error.filename or 'a file'}. Make room and run again."
    return f"{error.filename}: {error.strerror}." if error.filename else str(error)


def failure_file(log: Path) -> Path:
    return log.with_suffix(_SUFFIX)


def collect_failures(log_folders: Iterable[Path]) -> str:
    """Each distinct message once, with the logs of the jobs that gave it. The failure files are removed."""
    logs: dict[str, list[Path]] = {}
    for path in sorted(path for folder in log_folders for path in folder.rglob(f"*{_SUFFIX}")):
        if message := path.read_text(encoding="utf-8", errors="replace"):
            logs.setdefault(message, []).append(path.with_suffix(".log"))
        path.unlink()
    return "".join(
        f"\nsitegrid: error: {message}\n(see {paths[0]}{f' and {len(paths) - 1} more' if paths[1:] else ''})\n"
        for message, paths in logs.items()
    )
