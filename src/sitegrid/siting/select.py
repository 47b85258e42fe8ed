"""The public entry to siting by complementarity."""

import logging
import os
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from sitegrid.config.stages import Search
from sitegrid.core.errors import InputError
from sitegrid.siting.annealing import anneal_population
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.bounds import certify
from sitegrid.siting.exact import SmallInstance
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices, Quotas, SitingProblem, booleans, whole_numbers
from sitegrid.siting.relaxation import solve_relaxation
from sitegrid.siting.search import local_search

logger = logging.getLogger(__name__)

_DEFAULT = Search()


@dataclass(frozen=True, eq=False)
class Selection:
    sites: Indices
    """Rows of the coverage matrix, ascending, legacy sites included."""
    covered: int
    """Windows that at least ``threshold`` of these sites cover."""
    upper_bound: int
    """No selection covers more. The best one may cover far fewer."""

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no selection covers more. False says only that there is no proof."""
        return self.covered == self.upper_bound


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
    algorithm: Literal["auto", "paper"] = _DEFAULT.algorithm,
    effort: float = _DEFAULT.effort,
    bound: Literal["quick", "tight"] = "quick",
    packed_windows: int | None = None,
    runs: int | None = None,
    iterations: int | None = None,
    neighbours: int | None = None,
    radius: int | None = None,
    temperature: float | None = None,
    cooling: float | None = None,
    time_limit_s: float = _DEFAULT.time_limit_s,
    mip_gap: float = _DEFAULT.mip_gap,
    threads: int | None = None,
) -> Selection:
    """Choose sites so that as many windows as possible are covered by at least ``threshold`` of them.

    This is problem 2 of Radu et al. The default search needs no tuning, and solves small instances exactly.

    Args:
        coverage: Booleans, (sites, windows): whether each site covers each window.
        threshold: The selected sites that must cover a window: c.
        quotas: Sites to select in regions 0, 1, ..., legacy sites included. One number without ``regions``.
        regions: The region of each site, counted from 0.
        legacy: Booleans: the sites that are always selected.
        seed: The same seed gives the same sites, on any number of threads.
        start: A selection to start from. By default, the sites that cover the most windows each.
        relaxation: First improve the start by the mixed-integer relaxation, as the paper does.
        algorithm: "paper" runs their Algorithm 1 instead. So does giving any of ``runs`` to ``cooling``.
        effort: Multiplies the work of the default search.
        bound: "tight" takes longer for a lower ``upper_bound``. It does not change the sites.
        packed_windows: The number of windows, if ``coverage`` is ``np.packbits(matrix, axis=1)``.
        runs: Independent runs of Algorithm 1, of which the best is returned. By default 30.
        iterations: Iterations of a run: I. By default 5,000.
        neighbours: Neighbours tried in an iteration: N. By default 500.
        radius: Sites swapped in a neighbour: r. By default 1.
        temperature: The first temperature. By default 100.
        cooling: Iteration i has the temperature ``temperature * exp(-cooling * i / I)``. By default 10.
        time_limit_s: Time allowed for the relaxation. If it runs out, the result depends on the machine.
        mip_gap: The relaxation stops at this relative gap.
        threads: By default, one for each core that the process may use.

    Raises:
        InputError: An argument is malformed, or a quota cannot be met.
    """
    if packed_windows is not None:
        coverage = Coverage.from_packed(np.asarray(coverage), _positive(packed_windows, "packed_windows"))
    elif not isinstance(coverage, Coverage):
        matrix = booleans(coverage, "coverage")
        if matrix.ndim != 2 or not matrix.size:
            raise InputError(f"coverage must be a matrix of sites by windows, not of the shape {matrix.shape}.")
        coverage = Coverage.from_matrix(matrix)
    problem = SitingProblem.checked(len(coverage.bits), quotas, regions, legacy)
    threshold, threads = (
        _positive(threshold, "threshold"),
        _positive(_cores() if threads is None else threads, "threads"),
    )
    if bound not in ("quick", "tight"):
        raise InputError(f"bound must be 'quick' or 'tight', not {bound!r}.")
    try:
        settings = Search(
            algorithm=algorithm,
            effort=effort,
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
        raise InputError(": ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])) from None

    if start is None:
        sites = problem.best_by(np.bitwise_count(coverage.bits).sum(axis=1))
    else:
        sites = np.sort(whole_numbers(start, "start"))
        if not problem.allows(sites):
            raise InputError("start must list distinct sites that fill every quota and include the legacy sites.")
    if relaxation:
        sites = solve_relaxation(coverage, threshold, problem, sites, settings.time_limit_s, settings.mip_gap)

    stakes = OpenChoices.of(coverage, threshold, problem)
    if published := settings.algorithm_1():
        sites = local_search(coverage, threshold, problem, sites, published, settings.seed, threads)
        upper_bound = stakes.counting_bound
    else:
        small = SmallInstance.of(stakes)
        if not (small and small.enumerable):
            sites, _ = anneal_population(stakes, sites, settings.seed, settings.effort, threads)
        sites, upper_bound = certify(stakes, sites, tight=False)
    covered = stakes.covered(sites)
    if bound == "tight" and covered < upper_bound:
        upper_bound = min(upper_bound, certify(stakes, sites, tight=True)[1])
    logger.info("The selection covers %d windows, and none covers more than %d.", covered, upper_bound)
    return Selection(sites, covered, upper_bound)


def _positive(value: int, name: str) -> int:
    if not isinstance(value, int | float | np.integer | np.floating) or not value >= 1 or value % 1:
        raise InputError(f"{name} must be a whole number of 1 or more, not {value!r}.")
    return int(value)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
