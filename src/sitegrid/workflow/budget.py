"""Memory and run time to ask a scheduler for. They grow with the problem, and by half or double on each retry."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sitegrid.config.stages import Search
from sitegrid.config.sweeps import years_of
from sitegrid.workflow.plan import Plan

Estimate = Callable[[Any, Any], tuple[float, float]]
"""From a job's wildcards and inputs to its MB and minutes."""

_BASE_MB = 1000
_BASE_MINUTES = 10


def resources(estimate: Estimate) -> dict[str, Callable[..., int]]:
    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        return round((_BASE_MB + estimate(wildcards, input)[0]) * 1.5 ** (attempt - 1))

    def runtime(wildcards: Any, input: Any, attempt: int) -> int:
        return round((_BASE_MINUTES + estimate(wildcards, input)[1]) * 2 ** (attempt - 1))

    return {"mem_mb": mem_mb, "runtime": runtime}


def _rows(path: str) -> int:
    """Snakemake asks again once a missing file has been made."""
    with Path(path).open("rb") as stream:
        return sum(1 for _ in stream) - 1


class Budget:
    """Estimates with about twice the room that the benchmarks needed."""

    def __init__(self, plan: Plan) -> None:
        self.study = plan.study
        self.cells = plan.grid_cells()
        self.hours_per_year = 732 * len(self.study.time.months)
        self.hours = self.hours_per_year * len(self.study.time.years)
        self.periods = self.hours // self.study.time.step_hours
        self.runs = {run.name: run for run in self.study.runs()}

    def light(self) -> dict[str, Callable[..., int]]:
        """For a job that holds its input files, a few times over."""
        return resources(lambda _, input: (min(20 * input.size_mb, 8000), input.size_mb / 100))

    def grid(self) -> dict[str, Callable[..., int]]:
        return resources(lambda *_: (self.cells / 20, self.cells / 10_000))

    def weather(self, years: int | None = None) -> dict[str, Callable[..., int]]:
        """For a pass over the weather, whose memory does not depend on the span."""
        values = self.cells * (self.hours if years is None else years * self.hours_per_year)
        return resources(lambda *_: (min(values / 1e4, 1500), values / 2e7))

    def profiles(self) -> dict[str, Callable[..., int]]:
        """For a pass over the site profiles."""
        return resources(lambda _, input: (500 + input.size_mb / 4, input.size_mb / 200))

    def search(self, search: Search) -> dict[str, Callable[..., int]]:
        def estimate(wildcards: Any, input: Any) -> tuple[float, float]:
            if wildcards.scheme == "PROD":
                return 0, 0
            entries = 8 * Path(input.coverage).stat().st_size
            if paper := search.algorithm_1():
                minutes = paper.runs * paper.iterations * paper.neighbours * paper.radius**2 * self.periods / 1e12
            else:
                minutes = search.effort * max(entries / 5e8, 0.2)
            if search.start == "relaxation":
                return 500 + entries / 1e6, minutes + 2 * search.time_limit_s / 60
            return entries / 1e6, minutes

        return resources(estimate)

    def sizing(self) -> dict[str, Callable[..., int]]:
        def estimate(wildcards: Any, input: Any) -> tuple[float, float]:
            return self._solving(len(years_of(self.runs[wildcards.run].weather_year)), _rows(input.sites))

        return resources(estimate)

    def value(self) -> dict[str, Callable[..., int]]:
        def estimate(_: Any, input: Any) -> tuple[float, float]:
            years = self.study.value_composites() or len(self.study.value_years()[0])
            mb, minutes = self._solving(years, 3 * _rows(input.PROD))
            return mb + 4 * input.size_mb, minutes * (3 + self.study.siting.value.rounds)

        return resources(estimate)

    def _solving(self, years: int, sites: int) -> tuple[float, float]:
        periods = years * self.hours_per_year / self.study.time.step_hours
        rows = periods * (2 * sites + 35 * len(self.study.countries))
        if self.study.solver == "staged":
            return rows / 1500, rows / 300_000
        return rows / 300, (rows / 50_000) ** 1.4
