"""Readying a folder for a run: after a killed run, and for an interpreter in a path with spaces."""

import atexit
import os
import shlex
import shutil
import socket
import sys
from pathlib import Path

import psutil

from sitegrid.core.files import atomic

_STATE = Path(".snakemake/sitegrid")
_LOCKS = Path(".snakemake/locks")


def _is_running(marker: Path) -> bool:
    """A run on another host counts as running: there is no telling."""
    pid, _, host = marker.name.partition("@")
    try:
        return host != socket.gethostname() or psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def release_killed_runs() -> bool:
    """Lift Snakemake's lock on the folder if every run that could hold it is known to be dead. Say whether."""
    markers = list((_STATE / "runs").glob("*@*"))
    dead = [marker for marker in markers if not _is_running(marker)]
    released = bool(dead) and dead == markers and any(_LOCKS.glob("*"))
    if released:
        shutil.rmtree(_LOCKS, ignore_errors=True)
    for marker in dead if dead == markers else ():
        marker.unlink(missing_ok=True)
    own = (_STATE / "runs" / f"{os.getpid()}@{socket.gethostname()}").absolute()
    own.parent.mkdir(parents=True, exist_ok=True)
    own.touch()
    atexit.register(own.unlink, missing_ok=True)
    return released


def shield_interpreter() -> None:
    """Snakemake puts the interpreter's path into shell commands without quotes. Give it one that needs none."""
    if os.name != "posix" or shlex.quote(sys.executable) == sys.executable:
        return
    launcher, script = _STATE / "python", f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
    if not launcher.exists() or launcher.read_text() != script:
        with atomic(launcher) as scratch:
            scratch.write_text(script)
            scratch.chmod(0o755)
    sys.executable = str(launcher)
