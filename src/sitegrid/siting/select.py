"""The public entry to siting by complementarity."""

import os
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from sitegrid.config.stages import Search
from sitegrid.errors import InputError
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.bounds import counting_bound
from sitegrid.siting.problem import Indices, Problem, Quotas, booleans, whole_numbers
from sitegrid.siting.relaxation import solve_relaxation
from sitegrid.siting.search import local_search

_PAPER = Search()


@dataclass(frozen=True, eq=False)
class Selection:
    sites: Indices
    """Rows of the coverage matrix, ascending, legacy sites included."""
    covered: int
    """Windows that at least ``threshold`` of these sites cover."""
    upper_bound: int
    """No selection covers more. The best one may cover far fewer."""


def select_sites(
    coverage: ArrayLike | Coverage,
    threshold: int,
    quotas: Quotas,
    regions: ArrayLike | None = None,
    legacy: ArrayLike | None = None,
    *,
    seed: int = 0,
    start: ArrayLike | None = None,
    relaxation: bool = False,
    runs: int = _PAPER.runs,
    iterations: int = _PAPER.iterations,
    neighbours: int = _PAPER.neighbours,
    radius: int = _PAPER.radius,
    temperature: float = _PAPER.temperature,
    cooling: float = _PAPER.cooling,
    time_limit_s: float = _PAPER.time_limit_s,
    mip_gap: float = _PAPER.mip_gap,
    threads: int | None = None,
) -> Selection:
    """Choose sites so that as many windows as possible are covered by at least ``threshold`` of them.

    This is problem 2 of Radu et al., searched by their Algorithm 1.

    Args:
        coverage: Booleans, (sites, windows): whether each site covers each window.
        threshold: The selected sites that must cover a window: c.
        quotas: Sites to select in regions 0, 1, ..., legacy sites included. One number without ``regions``.
        regions: The region of each site, counted from 0.
        legacy: Booleans: the sites that are always selected.
        seed: The same seed gives the same sites, on any number of threads.
        start: A selection to start from. By default, the sites that cover the most windows each.
        relaxation: First improve the start by the mixed-integer relaxation, as the paper does.
        runs: Independent runs, of which the best is returned.
        iterations: Iterations of a run: I.
        neighbours: Neighbours tried in an iteration: N.
        radius: Sites swapped in a neighbour: r.
        temperature: The first temperature.
        cooling: Iteration i has the temperature ``temperature * exp(-cooling * i / I)``.
        time_limit_s: Time allowed for the relaxation. If it runs out, the result depends on the machine.
        mip_gap: The relaxation stops at this relative gap.
        threads: By default, one for each core that the process may use.

    Raises:
        InputError: An argument is malformed, or a quota cannot be met.
    """
    if not isinstance(coverage, Coverage):
        matrix = booleans(coverage, "coverage")
        if matrix.ndim != 2 or not matrix.size:
            raise InputError(f"coverage must be a matrix of sites by windows, not of the shape {matrix.shape}.")
        coverage = Coverage.from_matrix(matrix)
    problem = Problem.checked(len(coverage.bits), quotas, regions, legacy)
    threshold, threads = (
        _positive(threshold, "threshold"),
        _positive(_cores() if threads is None else threads, "threads"),
    )
    origin: Literal["PROD", "relaxation"] = "relaxation" if relaxation else "PROD"
    try:
        settings = Search(
            start=origin,
            seed=seed,
            runs=runs,
            iterations=iterations,
            neighbours=neighbours,
            radius=radius,
            temperature=temperature,
            cooling=cooling,
            time_limit_s=time_limit_s,
            mip_gap=mip_gap,
        )
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(": ".join([*map(str, fault["loc"]), fault["msg"]])) from None

    if start is None:
        sites = problem.best_by(np.bitwise_count(coverage.bits).sum(axis=1))
    else:
        sites = np.sort(whole_numbers(start, "start"))
        if not problem.allows(sites):
            raise InputError("start must list distinct sites that fill every quota and include the legacy sites.")
    if relaxation:
        sites = solve_relaxation(coverage, threshold, problem, sites, settings.time_limit_s, settings.mip_gap)
    sites = local_search(coverage, threshold, problem, sites, settings, threads)
    return Selection(sites, coverage.covered(sites, threshold), counting_bound(coverage, threshold, problem))


def _positive(value: int, name: str) -> int:
    if not isinstance(value, int | float | np.integer | np.floating) or not value >= 1 or value % 1:
        raise InputError(f"{name} must be a whole number of 1 or more, not {value!r}.")
    return int(value)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
