"""A patch that keeps Snakemake's scheduler from taking a core away from the jobs.

Whenever the scheduler wakes, it sets a timer to wake again in a second. So each job that finishes adds a chain of
timers that lasts until the run ends, and each wake-up works out the resources of all waiting jobs again.
tests/workflow/test_scheduling.py fails once Snakemake has mended that, and this module can then go.
"""

import time
from typing import Any

_SETS_TIMER = "_schedule_reevalutation"


def keep_one_timer(scheduler: Any) -> None:
    """Let the scheduler set a timer only if none is running. A Snakemake without that method is left alone."""
    set_timer = getattr(scheduler, _SETS_TIMER, None)
    if set_timer is None:
        return
    due = 0.0

    def set_timer_unless_running(delay_s: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + delay_s
            set_timer(delay_s)

    setattr(scheduler, _SETS_TIMER, set_timer_unless_running)
