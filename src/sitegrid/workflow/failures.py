"""The causes of a failed run, read from the logs of its jobs.

Other jobs go on after one fails. So a message printed at once would scroll away, and a wrong setting would be
reported by every job that uses it.
"""

from collections.abc import Iterable
from pathlib import Path

from sitegrid.workflow.messages import say

REPORTED_AT_END = "_SITEGRID_REPORTS_FAILURES"
"""Set in the environment of jobs if the Snakefile's `onerror` will run. It does not run in a `module`."""
FINISHED = "\nThe job finished.\n"
FAILED = "\nThe job failed: "
"""A job's log ends with one of these two, unless the job was killed."""
_KILLED = (
    "The job was killed before it finished, perhaps for lack of memory or at a scheduler's time limit. "
    "Running again goes on from there."
)


def cause_of_failure(log: Path) -> str:
    """Why the job of this log failed, or nothing if it finished."""
    text = log.read_text(encoding="utf-8", errors="replace")
    if FINISHED in text:
        return ""
    if FAILED in text:
        return text.rpartition(FAILED)[2].strip()
    # A job that could not write even its first line has already printed why.
    return _KILLED if text else ""


def report_failures(logs: Iterable[Path]) -> None:
    """Print each distinct cause once, with the logs of the jobs that gave it."""
    logs_by_cause: dict[str, list[Path]] = {}
    for log in sorted(logs):
        if cause := cause_of_failure(log):
            logs_by_cause.setdefault(cause, []).append(log)
    for cause, (first, *others) in logs_by_cause.items():
        more = f" and {len(others)} more" if others else ""
        say(cause, "error: ", log=f"{first}{more}")
