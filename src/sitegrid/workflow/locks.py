"""Which run holds Snakemake's lock on the folder.

Snakemake does not record that, so it cannot tell the lock of a killed run from that of a running one. Each run
therefore leaves a record while it lasts. Nothing here changes a lock: `sitegrid run` calls `snakemake --unlock`.
"""

import atexit
import os
import socket
from pathlib import Path

import psutil

_RECORDS = Path(".snakemake/sitegrid/runs")
_LOCKS = Path(".snakemake/locks")
_CLOCK_SLACK_S = 2


def _locks(folder: Path, since: float = 0) -> set[str]:
    """The lock files by name and date, since Snakemake uses the same names again."""
    dates = {file.name: file.stat().st_mtime for file in (folder / _LOCKS).glob("*")}
    return {f"{name}@{date!r}" for name, date in dates.items() if date >= since}


def record_this_run() -> Path:
    """Write the record, which lists the locks taken since this process began. It is removed at the exit."""
    record = (_RECORDS / f"{os.getpid()}@{socket.gethostname()}").absolute()
    record.parent.mkdir(parents=True, exist_ok=True)
    own_locks = _locks(Path(), since=psutil.Process().create_time() - _CLOCK_SLACK_S)
    record.write_text("\n".join(own_locks))
    atexit.register(record.unlink, missing_ok=True)
    return record


def _is_dead(record: Path) -> bool:
    """A run on another machine cannot be checked, and so does not count as dead."""
    process_id, _, host = record.name.partition("@")
    if host != socket.gethostname():
        return False
    try:
        return psutil.Process(int(process_id)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def only_dead_runs_hold_locks(folder: Path) -> bool:
    """Whether there are locks, and every run that lists one of them is dead."""
    locks = _locks(folder)
    held_by_dead = set()
    for record in (folder / _RECORDS).glob("*@*"):
        held = locks & set(record.read_text().split())
        if held and not _is_dead(record):
            return False
        held_by_dead |= held
    return bool(locks) and held_by_dead == locks
