"""Carrying the cause of a failure from a job, wherever it ran, to the end of the terminal's output.

Other jobs go on after one fails, so a message printed at once would scroll away, and a wrong setting would
be reported by every job that uses it.
"""

from collections.abc import Iterable
from pathlib import Path

_SUFFIX = ".error"


def failure_file(log: Path) -> Path:
    return log.with_suffix(_SUFFIX)


def collect_failures(log_folders: Iterable[Path]) -> str:
    """Each distinct message once, with the logs of the jobs that gave it. The failure files are removed."""
    logs: dict[str, list[Path]] = {}
    for path in sorted(path for folder in log_folders for path in folder.rglob(f"*{_SUFFIX}")):
        logs.setdefault(path.read_text(encoding="utf-8"), []).append(path.with_suffix(".log"))
        path.unlink()
    return "".join(
        f"\nsitegrid: error: {message}\n(see {paths[0]}{f' and {len(paths) - 1} more' if paths[1:] else ''})\n"
        for message, paths in logs.items()
    )
