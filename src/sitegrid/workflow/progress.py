"""How far a run has come, and how long it will still take, from the lines that Snakemake prints."""

import re
from collections import Counter, defaultdict
from statistics import fmean

_JOB_TABLE = re.compile(r"(?s)Job stats:\n(.*?\n)total +\d+")
_STARTED = re.compile(r"(?:local)?rule (\w+):")
_JOB_ID = re.compile(r" +jobid: (\d+)")
_FINISHED = re.compile(r"Finished jobid: (\d+) \(Rule: (\w+)\)")
_RELATIVE_TIME = {
    "size_system": 6,
    "operate_design": 3,
    "select_by_value": 14,
    "hybrid_design": 6,
    "hybrid_sweep": 10,
    "pathways_search": 20,
}
"""How many ordinary jobs a slow one is assumed to last, until one of its kind has been timed."""
_BAR_WIDTH = 24


def planned_jobs(output: str) -> dict[str, int]:
    """The number of jobs of each rule, from the table that Snakemake prints before it starts them."""
    table = _JOB_TABLE.search(output)
    rows = re.findall(r"(?m)^(\w+) +(\d+)", table[1]) if table else []
    return {rule: int(count) for rule, count in rows}


class Progress:
    """Follows the jobs of a run. All times are seconds on one clock."""

    def __init__(self, planned: dict[str, int], now: float) -> None:
        self.unfinished = Counter(planned)
        self.total = self.unfinished.total()
        self.began = now
        self.running: dict[str, tuple[str, float]] = {}
        """The rule and the start of each running job, by its number."""
        self.durations: defaultdict[str, list[float]] = defaultdict(list)
        self._starting_rule = ""

    @property
    def finished(self) -> int:
        return self.total - self.unfinished.total()

    def read(self, line: str, now: float) -> None:
        """Take note of a line of Snakemake's output."""
        if started := _STARTED.match(line):
            self._starting_rule = started[1]
        elif self._starting_rule and (job := _JOB_ID.match(line)):
            self.running[job[1]] = (self._starting_rule, now)
            self._starting_rule = ""
        elif job := _JOB_ID.match(line):
            # The number stands a second time in the report of a failure.
            self.running.pop(job[1], None)
        elif finished := _FINISHED.match(line):
            rule, start = self.running.pop(finished[1], (finished[2], now))
            self.durations[rule].append(now - start)
            self.unfinished[rule] -= 1

    def seconds_left(self, now: float) -> float | None:
        """The work that is left, at the rate so far. None until a job has finished."""
        if not self.durations:
            return None
        mean_s = {rule: fmean(times) for rule, times in self.durations.items()}
        ordinary_s = fmean(seconds / _RELATIVE_TIME.get(rule, 1) for rule, seconds in mean_s.items())
        expected_s = {rule: mean_s.get(rule, ordinary_s * _RELATIVE_TIME.get(rule, 1)) for rule in self.unfinished}
        work_left_s = sum(expected_s[rule] * count for rule, count in self.unfinished.items())
        work_done_s = sum(map(sum, self.durations.values()))
        for rule, start in self.running.values():
            work_left_s -= min(now - start, expected_s.get(rule, 0))
            work_done_s += now - start
        return (now - self.began) * work_left_s / max(work_done_s, 1e-9)

    def bar(self, now: float) -> str:
        filled = _BAR_WIDTH * self.finished // max(self.total, 1)
        text = f"[{'#' * filled:-<{_BAR_WIDTH}}] {self.finished} of {self.total} jobs"
        if self.finished >= self.total:
            return f"{text} in {_duration(now - self.began)}"
        seconds = self.seconds_left(now)
        return text if seconds is None else f"{text}, about {_duration(seconds)} left"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
