"""Running a rule's script: its log, and one message when it fails."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sitegrid.core.errors import InputError, SolverError
from sitegrid.core.files import NO_ROOM, discard_scratch
from sitegrid.workflow.failures import KILLED, UNCOLLECTED, describe_error, failure_file

Job = Any
"""The ``snakemake`` object of a script."""


def tell(message: str) -> None:
    """Say something on the terminal as well as in the log."""
    logging.getLogger("sitegrid").info(message)
    print(message, file=sys.stderr, flush=True)


def run(main: Callable[[Job], None], job: Job) -> None:
    # The imports made most of the objects. Left alone by the collector, they cost no time at the exit.
    gc.freeze()
    _spare_dask()
    log = Path(job.log[0])
    try:
        for output in job.output:
            discard_scratch(output)
        # A job that is killed can say nothing, so its message is there from the start.
        failure_file(log).write_text(KILLED, encoding="utf-8")
        _log_to(log)
        main(job)
        failure_file(log).unlink(missing_ok=True)
    except KeyboardInterrupt:
        failure_file(log).unlink(missing_ok=True)
        sys.exit(130)
    except Exception as error:
        foreseen = isinstance(error, InputError | SolverError) or getattr(error, "errno", None) in NO_ROOM
        logging.error("%s", describe_error(error), exc_info=not foreseen)
        _leave_message(describe_error(error), log)
        if not foreseen:
            raise
        sys.exit(1)


def _spare_dask() -> None:
    """xarray imports dask.array to see whether an array is one of dask's, which is much of a small job's time.

    It tries only once, so let that fail. A job that has not imported dask.array has no such arrays.
    """
    if "xarray" not in sys.modules or "dask.array" in sys.modules:
        return
    sys.modules["dask.array"] = None  # type: ignore[assignment]
    with suppress(ImportError):
        sys.modules["xarray"].DataArray([0], {"x": [0]}).sel(x=0).to_numpy()
    del sys.modules["dask.array"]


def _log_to(log: Path) -> None:
    log.write_text("")
    handler = logging.FileHandler(log, encoding="utf-8")
    with log.open("a") as stream:
        # Solvers write to the process's standard output, past Python's logging.
        os.dup2(stream.fileno(), sys.stdout.fileno())
    logging.basicConfig(handlers=[handler], level=logging.INFO, format="%(asctime)s %(name)s: %(message)s", force=True)
    logging.captureWarnings(True)
    # A log that a full disk cuts short must not bury the message under tracebacks.
    logging.raiseExceptions = False


def _leave_message(message: str, log: Path) -> None:
    """For the end of the run, or for the terminal now if nothing will collect it or the disk is full."""
    if UNCOLLECTED not in os.environ:
        with suppress(OSError):
            failure_file(log).write_text(message, encoding="utf-8")
            return
    with suppress(OSError):
        failure_file(log).unlink()
    print(f"sitegrid: error: {message}\n(see {log})", file=sys.stderr, flush=True)
