"""A patch that keeps Snakemake's scheduler from taking a core away from the jobs.

While a limit on the rate of jobs is in force, each job that finishes adds a timer, which wakes the scheduler every
second until the run ends. On each wake-up it works out the resources of all waiting jobs again. The command line cannot
turn the limit off. tests/workflow/test_scheduling.py fails once Snakemake has mended that, and this module can then go.
"""

from typing import Any

_DEFAULT_JOBS, _DEFAULT_SECONDS = 100, 1


def drop_default_rate_limit(scheduler: Any) -> None:
    """Remove Snakemake's default limit of 100 jobs a second. Any other limit is the user's, and stays."""
    limiter = getattr(scheduler, "job_rate_limiter", None)
    if limiter is not None and (limiter.max_jobs, limiter.timespan) == (_DEFAULT_JOBS, _DEFAULT_SECONDS):
        scheduler.job_rate_limiter = None
