"""Running a rule's script: its log, and one message when the input is at fault."""

import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sitegrid.errors import InputError, SolverError
from sitegrid.workflow.failures import failure_file

Job = Any
"""The ``snakemake`` object of a script."""


def tell(message: str) -> None:
    """Say something on the terminal as well as in the log."""
    logging.getLogger("sitegrid").info(message)
    print(message, file=sys.stderr, flush=True)


def run(main: Callable[[Job], None], job: Job) -> None:
    log = Path(job.log[0])
    log.write_text("")
    failure_file(log).unlink(missing_ok=True)
    with log.open("a", encoding="utf-8") as stream:
        # Solvers write to the process's standard output, past Python's logging.
        os.dup2(stream.fileno(), sys.stdout.fileno())
        logging.basicConfig(stream=stream, level=logging.INFO, format="%(asctime)s %(name)s: %(message)s", force=True)
        logging.captureWarnings(True)
        try:
            main(job)
        except (InputError, SolverError) as error:
            logging.error("%s", error)
            failure_file(log).write_text(str(error), encoding="utf-8")
            sys.exit(1)
        except Exception:
            logging.exception("The job failed")
            raise
