"""The public function ``select_sites``, which chooses sites by complementarity."""

import logging
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from sitegrid.config.stages import Search
from sitegrid.core.errors import InputError
from sitegrid.core.machine import usable_cores
from sitegrid.siting.algorithm1 import run_algorithm_1
from sitegrid.siting.annealing import anneal_population
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.bounds import certify
from sitegrid.siting.exact import SmallInstance
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices, Quotas, SitingProblem, booleans, whole_numbers
from sitegrid.siting.relaxation import solve_relaxation

logger = logging.getLogger(__name__)

_DEFAULT = Search()


@dataclass(frozen=True, eq=False)
class Selection:
    """The sites that ``select_sites`` chose, and how good they are."""

    sites: Indices
    """The selected rows of the coverage matrix, in ascending order. Legacy sites are included."""
    covered: int
    """The number of windows that at least ``threshold`` of these sites cover."""
    upper_bound: int
    """No selection covers more windows than this. The best one may cover far fewer."""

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

    This is problem 2 of Radu et al., *Assessing the Impact of Offshore Wind Siting Strategies on the Design of the
    European Power System*. The default search needs no tuning, and solves small instances exactly.

    Parameters
    ----------
    coverage : array_like of bool, shape (sites, windows)
        Whether each site covers each window of time. This is the paper's matrix D.
    threshold : int
        The number of selected sites that must cover a window. This is the paper's c.
    quotas : int, sequence of int or mapping of int to int
        The number of sites to select in the regions 0, 1, 2 and so on. Legacy sites count towards it. Without
        ``regions``, give one number.
    regions : array_like of int, shape (sites,), optional
        The region of each site, counted from 0.
    legacy : array_like of bool, shape (sites,), optional
        Whether each site must be selected.
    seed : int, default 0
        The same seed gives the same sites, on any number of threads.
    start : array_like of int, optional
        The sites of a selection to start from. By default, the sites that cover the most windows each.
    relaxation : bool, default False
        Whether to improve the start by the mixed-integer relaxation first, as the paper does.
    algorithm : {"auto", "paper"}, default "auto"
        "auto" is population annealing, and "paper" is the paper's Algorithm 1. Giving any of the arguments from
        ``runs`` to ``cooling`` also selects Algorithm 1.
    effort : float, default 1
        A factor on the work of the default search.
    bound : {"quick", "tight"}, default "quick"
        "tight" takes longer and can give a lower ``upper_bound``. It does not change the sites.
    packed_windows : int, optional
        The number of windows, if ``coverage`` is given as ``np.packbits(matrix, axis=1)`` to save memory.
    runs : int, default 30
        The number of independent runs of Algorithm 1, of which the best is returned.
    iterations : int, default 5000
        The number of iterations in a run of Algorithm 1 (I).
    neighbours : int, default 500
        The number of neighbours that an iteration tries (N).
    radius : int, default 1
        The number of sites that are swapped to make a neighbour (r).
    temperature : float, default 100
        The first temperature of Algorithm 1, in windows.
    cooling : float, default 10
        Iteration i has the temperature ``temperature * exp(-cooling * i / iterations)``.
    time_limit_s : float, default 600
        The time allowed for the relaxation, in seconds. If it runs out, the result depends on the machine.
    mip_gap : float, default 0.01
        The relative gap at which the relaxation stops.
    threads : int, optional
        By default, one for each core that the process may use.

    Returns
    -------
    Selection
        ``sites`` holds the selected rows of ``coverage`` in ascending order, and ``covered`` the number of windows that
        they cover. No selection covers more than ``upper_bound``, though the best may cover far fewer. ``optimal`` says
        whether ``covered`` meets that bound.

    Raises
    ------
    InputError
        If an argument is malformed, or a quota cannot be met.

    Examples
    --------
    Site 0 covers the most windows, but sites 1 and 2 complement each other.

    >>> import sitegrid
    >>> coverage = [
    ...     [0, 1, 1, 1, 1, 0],
    ...     [1, 1, 1, 0, 0, 0],
    ...     [0, 0, 0, 1, 1, 1],
    ... ]
    >>> best = sitegrid.select_sites(coverage, threshold=1, quotas=2)
    >>> best.sites.tolist(), best.covered, best.optimal
    ([1, 2], 6, True)
    """
    coverage = _as_coverage(coverage, packed_windows)
    problem = SitingProblem.checked(len(coverage.bits), quotas, regions, legacy)
    threshold = _positive_integer(threshold, "threshold")
    threads = _positive_integer(usable_cores() if threads is None else threads, "threads")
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
        reason = fault["msg"].removeprefix("Value error, ")
        raise InputError(": ".join([*map(str, fault["loc"]), reason])) from None

    if start is None:
        windows_by_site = np.bitwise_count(coverage.bits).sum(axis=1)
        sites = problem.best_by(windows_by_site)
    else:
        sites = np.sort(whole_numbers(start, "start"))
        if not problem.allows(sites):
            raise InputError("start must list distinct sites that fill every quota and include the legacy sites.")
    if relaxation:
        sites = solve_relaxation(coverage, threshold, problem, sites, settings.time_limit_s, settings.mip_gap)

    choices = OpenChoices.of(coverage, threshold, problem)
    algorithm_1 = settings.algorithm_1()
    if algorithm_1 is not None:
        sites = run_algorithm_1(choices, sites, algorithm_1, settings.seed, threads)
        upper_bound = choices.counting_bound
    else:
        small = SmallInstance.of(choices)
        # Where `certify` scores every selection, a search would add nothing.
        if small is None or not small.can_be_enumerated:
            sites, _ = anneal_population(choices, sites, settings.seed, settings.effort, threads)
        sites, upper_bound = certify(choices, sites, tight=False)
    covered = choices.covered(sites)
    if bound == "tight" and covered < upper_bound:
        _, tight_bound = certify(choices, sites, tight=True)
        upper_bound = min(upper_bound, tight_bound)
    logger.info("The selection covers %d windows, and none covers more than %d.", covered, upper_bound)
    return Selection(sites, covered, upper_bound)


def _as_coverage(coverage: ArrayLike | Coverage, packed_windows: int | None) -> Coverage:
    """Check the user's coverage matrix, packed or not, and convert it."""
    if packed_windows is not None:
        return Coverage.from_packed(np.asarray(coverage), _positive_integer(packed_windows, "packed_windows"))
    if isinstance(coverage, Coverage):
        return coverage
    matrix = booleans(coverage, "coverage")
    if matrix.ndim != 2 or not matrix.size:
        raise InputError(f"coverage must be a matrix of sites by windows, not of the shape {matrix.shape}.")
    return Coverage.from_matrix(matrix)


def _positive_integer(value: int, name: str) -> int:
    if not isinstance(value, int | float | np.integer | np.floating) or not value >= 1 or value % 1:
        raise InputError(f"{name} must be a whole number of 1 or more, not {value!r}.")
    return int(value)
