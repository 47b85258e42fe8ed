"""Running a rule's script, with a log and with one clear message if it fails."""

import gc
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

from sitegrid.core.errors import InputError, SolverError
from sitegrid.core.files import NO_ROOM, discard_scratch, write_json
from sitegrid.workflow.failures import FAILED, FINISHED, REPORTED_AT_END
from sitegrid.workflow.messages import describe_error, say

logger = logging.getLogger("sitegrid")


class Job(Protocol):
    """The ``snakemake`` object of a script. Files, params and wildcards have the names that the rule gives them."""

    input: Any
    output: Any
    params: Any
    wildcards: Any
    log: Any
    threads: int


def tell(message: str) -> None:
    """Show a result on the terminal, and log it. For a warning, use any of sitegrid's loggers."""
    logger.info(message)
    say(message)


def show_status(message: str) -> None:
    """Show how far a long job has come, and log it."""
    logger.info(message)
    say(message, "status: ")


class _TerminalWarnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage(), "warning: ")


class _KeptWarnings(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def warnings_as_notes(path: str) -> Iterator[None]:
    """Write the warnings that sitegrid logs inside the block to ``path``, as notes for the report."""
    handler = _KeptWarnings()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
    write_json(list(dict.fromkeys(handler.messages)), path)


def keep_to_threads(threads: int) -> None:
    """Limit the libraries that would otherwise start a thread for each core of the machine.

    Snakemake itself sets the variables that BLAS, OpenMP, numexpr and pyarrow read. That leaves dask, which atlite
    uses, and polars, which linopy uses.
    """
    os.environ["POLARS_MAX_THREADS"] = os.environ["DASK_NUM_WORKERS"] = str(threads)
    # Each reads its variables when it is imported, which the script may have done already.
    if "dask" in sys.modules:
        sys.modules["dask"].config.set(num_workers=threads)
    if "polars" in sys.modules and hasattr(sys.modules["polars"].Config, "reload_env_vars"):
        sys.modules["polars"].Config.reload_env_vars()


def run_job(main: Callable[[Job], None], job: Job) -> None:
    """Call a script's ``main``. Only an error that sitegrid does not foresee gives a traceback."""
    # The imports made most of the objects. The garbage collector would spend time on them at the exit.
    gc.freeze()
    # pandas and xarray make many small objects, and the default would look for garbage after every 700.
    gc.set_threshold(20_000)
    keep_to_threads(job.threads)
    log = Path(job.log[0])
    try:
        for output in job.output:
            discard_scratch(output)
        _start_log(log)
        main(job)
        _append(log, FINISHED)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        is_foreseen = isinstance(error, InputError | SolverError) or getattr(error, "errno", None) in NO_ROOM
        if not is_foreseen:
            logging.exception("The job stopped unexpectedly.")
        _record_failure(describe_error(error), log)
        if not is_foreseen:
            raise
        sys.exit(1)


def _start_log(log: Path) -> None:
    log.write_text("The job started.\n")
    handler = logging.FileHandler(log, encoding="utf-8")
    with log.open("a") as stream:
        # Solvers write to the process's standard output, past Python's logging.
        os.dup2(stream.fileno(), sys.stdout.fileno())
    logging.basicConfig(handlers=[handler], level=logging.INFO, format="%(asctime)s %(name)s: %(message)s", force=True)
    logging.captureWarnings(True)
    logger.addHandler(_TerminalWarnings(logging.WARNING))
    # If the disk is full, logging would print a traceback for every line, and hide the message.
    logging.raiseExceptions = False


def _append(log: Path, text: str) -> None:
    sys.stdout.flush()
    with log.open("a", encoding="utf-8") as stream:
        stream.write(text)


def _record_failure(message: str, log: Path) -> None:
    """End the log with the message. Print it now, unless the end of the run will."""
    try:
        _append(log, f"{FAILED}{message}\n")
        if REPORTED_AT_END in os.environ:
            return
    except OSError:
        # The disk is full. A log without an ending would have the job reported as killed.
        log.unlink(missing_ok=True)
    say(message, "error: ", log=str(log))
