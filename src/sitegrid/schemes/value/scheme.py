"""VALUE's search without wakes, by column generation.

The system is sized on a pool of sites. Its prices tell which other candidates would earn more than the pool's, and
these join the pool. At the end, the sites that are built most are selected.
"""

import logging
from collections.abc import Mapping

import numpy as np

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.schemes.floors import within_floors
from sitegrid.schemes.task import Selection, SitingTask
from sitegrid.schemes.value.pricing import Optimizer, PricedPool, price
from sitegrid.schemes.value.with_wakes import select_with_wakes
from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.system import SitedSystem

logger = logging.getLogger(__name__)

CLOSE_ENOUGH = 1e-3
"""The search stops when no selection can be cheaper than the pool's optimum by this share."""
_OPTIMAL = 1e-6
"""A selection within this share of the bound is as good as the solvers can tell."""
_UNUSED = 1e-3
"""A site built to less than this share of its potential counts as not built."""
_FEWEST_NEW_SITES = 10


def select(task: SitingTask) -> Selection:
    assert task.sizing is not None
    model = task.sizing
    rounds = task.settings.value.rounds
    if model.system.wakes is not None:
        return select_with_wakes(model.system, model.settings, task.problem, task.starts, model.solver, rounds)
    return select_by_value(model.system, model.settings, task.problem, task.starts, model.solver.optimize, rounds)


def _promising_sites(system: SitedSystem, problem: SitingProblem, pool: Indices, latest: PricedPool) -> Indices:
    """Candidates whose margin exceeds that of the worst site that their region would select from the pool.

    At fixed prices the best candidates often lie in one country, and building them all would lower its prices. So
    each country's best candidate is taken first, then each country's second best, and so on.
    """
    promising = [np.empty(0, np.int64)]
    for free, places in problem.choices():
        if not places:
            continue
        inside, outside = np.intersect1d(free, pool), np.setdiff1d(free, pool)
        # A place may stay unbuilt, which earns nothing.
        margins_in_pool = np.sort(np.append(latest.margin[inside], np.zeros(places)))
        better = outside[latest.margin[outside] > margins_in_pool[-places]]
        better = better[np.argsort(-latest.margin[better], kind="stable")]
        country = system.sites.country.iloc[better]
        rank_in_country = country.groupby(country).cumcount().to_numpy()
        in_turns = better[np.argsort(rank_in_country, kind="stable")]
        promising.append(in_turns[: max(places, _FEWEST_NEW_SITES)])
    return np.concatenate(promising)


def _rounded(problem: SitingProblem, latest: PricedPool) -> Indices:
    """The sites that are built most. Places that are left go to the highest margins."""
    margin_rank = latest.margin.argsort(kind="stable").argsort() / len(latest.margin)
    return problem.best_by(np.where(latest.share > _UNUSED, 1 + latest.share, margin_rank))


def select_by_value(
    system: SitedSystem,
    settings: Sizing,
    problem: SitingProblem,
    starts: Mapping[str, Indices],
    optimize: Optimizer,
    rounds: int,
) -> Selection:
    """Select from all the sites of ``system``. The result is never dearer than any of the ``starts``."""
    priced_pools: dict[tuple[int, ...], PricedPool] = {}

    def priced(pool: Indices, label: str) -> PricedPool:
        key = tuple(np.sort(pool).tolist())
        if key not in priced_pools:
            found = price(system, settings, problem, np.array(key, np.int64), optimize)
            logger.info("%s, %d sites: %.1f million EUR, bound %.1f.", label, len(key), found.cost, found.bound)
            priced_pools[key] = found
        return priced_pools[key]

    def lower_bound() -> float:
        return max(found.bound for found in priced_pools.values())

    costs = {name: priced(sites, name).cost for name, sites in starts.items()}
    cheapest_start = min(costs, key=costs.__getitem__)
    pool = starts[cheapest_start]
    latest = priced(pool, cheapest_start)
    if latest.cost - lower_bound() <= _OPTIMAL * abs(latest.cost):
        logger.info("The bound shows that no selection is cheaper than %s's, so that is kept.", cheapest_start)
        return Selection(np.sort(pool), costs | {"VALUE": latest.cost}, lower_bound(), latest.worth)
    kept = np.concatenate(list(starts.values()))
    for number in range(1, rounds + 1):
        if latest.cost - lower_bound() <= CLOSE_ENOUGH * abs(latest.cost):
            break
        pool = np.union1d(kept, _promising_sites(system, problem, pool, latest))
        latest = priced(pool, f"Round {number}")
        kept = np.union1d(np.flatnonzero(latest.share > _UNUSED), _rounded(problem, latest))

    sites = within_floors(_rounded(problem, latest), latest.margin, system.sites, problem, settings.min_offshore_gw)
    try:
        cost = priced(sites, "Rounded").cost
    except SolverError as error:
        # Parts of many sites can meet a reserve margin that the whole of a few cannot.
        if not error.infeasible:
            raise
        cost = np.inf
    if cost >= costs[cheapest_start]:
        logger.info("No selection was found that is cheaper than %s's, so that is kept.", cheapest_start)
        sites, cost = starts[cheapest_start], costs[cheapest_start]
    return Selection(np.sort(sites), costs | {"VALUE": cost}, lower_bound(), priced(sites, "Chosen").worth)
