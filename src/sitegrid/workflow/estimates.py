"""The memory and run time that rules ask of a scheduler.

Both grow with the problem, and leave about twice the room that the benchmarks needed. Each retry asks for half as
much memory again, and twice the time.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sitegrid.config.study import Study
from sitegrid.config.sweeps import years_of
from sitegrid.schemes.table import SCHEMES

Estimate = Callable[[Any, Any], tuple[float, float]]
"""From a job's wildcards and inputs to its MB and minutes."""
Resources = dict[str, Callable[..., int]]

_BASE_MB = 1000
_BASE_MINUTES = 10
_CONTINENT = (0, 0, 54, 39)
_HOURS_PER_MONTH = 732


def job_resources(estimate: Estimate) -> Resources:
    """The `resources` of a rule."""

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        megabytes, _ = estimate(wildcards, input)
        return round((_BASE_MB + megabytes) * 1.5 ** (attempt - 1))

    def runtime(wildcards: Any, input: Any, attempt: int) -> int:
        _, minutes = estimate(wildcards, input)
        return round((_BASE_MINUTES + minutes) * 2 ** (attempt - 1))

    return {"mem_mb": mem_mb, "runtime": runtime}


def grid_cells(study: Study) -> int:
    """About how many weather cells the study spans. Without bounds, those of a continent."""
    west, south, east, north = study.bounds or _CONTINENT
    step = study.inputs.weather.resolution_deg if study.inputs.weather else 0.25
    return round((east - west) * (north - south) / step**2)


def _count_rows(path: str) -> int:
    """If the file is missing, Snakemake asks again once it has been made."""
    with Path(path).open("rb") as stream:
        return sum(1 for _ in stream) - 1


class Estimates:
    """The `resources` of each kind of rule in a siting study."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.cells = grid_cells(study)
        self.hours_per_year = _HOURS_PER_MONTH * len(study.time.months)
        self.periods_per_year = self.hours_per_year / (study.time.step_hours or 1)

    def tables(self) -> Resources:
        """For a job that holds its input files in memory, a few times over."""
        return job_resources(lambda _, input: (min(20 * input.size_mb, 8000), input.size_mb / 100))

    def screening(self) -> Resources:
        return job_resources(lambda *_: (self.cells / 20, self.cells / 10_000))

    def weather(self, years: int | None = None) -> Resources:
        """For a pass over the weather, whose memory does not depend on the span."""
        values = self.cells * self.hours_per_year * (years or len(self.study.time.years))
        return job_resources(lambda *_: (min(values / 1e4, 1500), values / 2e7))

    def profiles(self) -> Resources:
        """For a pass over the capacity factors of all sites."""
        return job_resources(lambda _, input: (500 + input.size_mb / 4, input.size_mb / 200))

    def selection(self) -> Resources:
        """For a scheme that does not size the system."""
        search = self.study.siting.search
        periods = self.periods_per_year * len(self.study.time.years)

        def estimate(wildcards: Any, input: Any) -> tuple[float, float]:
            if not SCHEMES[wildcards.scheme].needs_coverage:
                return 0, 0
            entries = 8 * Path(input.coverage).stat().st_size
            if paper := search.algorithm_1():
                minutes = paper.runs * paper.iterations * paper.neighbours * paper.radius**2 * periods / 1e12
            else:
                minutes = search.effort * max(entries / 5e8, 0.2)
            if search.start == "relaxation":
                return 500 + entries / 1e6, minutes + 2 * search.time_limit_s / 60
            return entries / 1e6, minutes

        return job_resources(estimate)

    def operation(self) -> Resources:
        return job_resources(lambda _, input: self._solving(1, _count_rows(input.sites)))

    def sizing(self) -> Resources:
        years_by_run = {run.name: len(years_of(run.weather_year)) for run in self.study.runs()}
        if self.study.inputs.network:
            return self.network(solves=4 if self.study.uses_wakes() else 1)
        return job_resources(lambda job, input: self._solving(years_by_run[job.run], _count_rows(input.sites)))

    def value(self) -> Resources:
        """For a scheme that sizes the system several times, with up to three times as many sites as it selects."""
        if self.study.inputs.network:
            return self.network(solves=(4 if self.study.uses_wakes() else 1) * (4 + self.study.siting.value.rounds))

        def estimate(_: Any, input: Any) -> tuple[float, float]:
            years = self.study.value_composites() or len(self.study.value_years()[0])
            sites = 3 * max(map(_count_rows, input.starts), default=100)
            megabytes, minutes = self._solving(years, sites)
            return megabytes + 4 * input.size_mb, minutes * (3 + self.study.siting.value.rounds)

        return job_resources(estimate)

    def network(self, solves: int = 1) -> Resources:
        """For a job that solves the user's network. Only the size of its files is known, so this is a rough guess."""

        def estimate(_: Any, input: Any) -> tuple[float, float]:
            size_mb = sum(Path(path).stat().st_size for path in input.network) / 1e6
            return 2000 + 500 * size_mb, solves * (5 + 10 * size_mb)

        return job_resources(estimate)

    def _solving(self, years: int, sites: int) -> tuple[float, float]:
        rows = years * self.periods_per_year * (2 * sites + 35 * len(self.study.countries))
        solves = 4 if self.study.uses_wakes() else 1
        if self.study.solver == "staged":
            return rows / 1500, solves * rows / 600_000
        return rows / 300, solves * (rows / 50_000) ** 1.4
