"""What sitegrid says on the terminal. Its lines are marked, so that `sitegrid run` can tell them from Snakemake's."""

import errno
import sys
from typing import Literal

from sitegrid.core.errors import InputError, SolverError
from sitegrid.core.files import NO_ROOM

MARK = "sitegrid: "
CONTINUATION = "  "
"""Starts each further line of a message."""
SEE_LOG = "(see "
"""Starts the last line of an error from a job."""

Kind = Literal["", "status: ", "warning: ", "error: "]


def say(message: str, kind: Kind = "", log: str = "") -> None:
    """Print a message, and the ``log`` that has more. `sitegrid run` shows a status only beside its progress bar."""
    first, *rest = message.strip().splitlines() or [""]
    lines = [MARK + kind + first, *(CONTINUATION + line.strip() for line in rest if line.strip())]
    if log:
        lines.append(f"{SEE_LOG}{log})")
    # One write, so that the lines of jobs that run together do not mix.
    sys.stderr.write("\n".join(lines) + "\n")
    sys.stderr.flush()


def describe_error(error: BaseException) -> str:
    """The cause of an error, in words for the user."""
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
