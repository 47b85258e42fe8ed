"""Column generation: grow a pool of sites by what they would earn, and round the pool's optimum to a selection."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.schemes.value.pricing import Optimizer, Priced, price
from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.system import System

logger = logging.getLogger(__name__)

CLOSE_ENOUGH = 1e-3
"""The search stops when no selection can be cheaper than the pool's optimum by this share."""
_UNUSED = 1e-3


@dataclass(frozen=True)
class Valuation:
    sites: Indices
    costs: dict[str, float]
    """Of each start and of VALUE, in million EUR over the periods priced."""
    lower_bound: float
    """On the cost of any selection over those periods."""


def _entrants(system: System, problem: SitingProblem, pool: Indices, last: Priced) -> Indices:
    """Sites outside the pool that could earn their place in it.

    The best at fixed prices crowd into one country, whose prices they would then spoil. So countries take turns.
    """
    entrants = []
    for free, places in problem.choices():
        inside, outside = np.intersect1d(free, pool), np.setdiff1d(free, pool)
        if not places:
            continue
        rivals = np.sort(np.append(last.margin[inside], np.zeros(places)))
        better = outside[last.margin[outside] > rivals[-places]]
        better = better[np.argsort(-last.margin[better], kind="stable")]
        country = system.sites.country.iloc[better]
        turn = country.groupby(country).cumcount().to_numpy()
        entrants.append(better[np.argsort(turn, kind="stable")][: max(places, 10)])
    return np.concatenate([np.empty(0, np.int64), *entrants])


def _rounded(problem: SitingProblem, last: Priced) -> Indices:
    """The sites that are built most. Places that are left go to those that come nearest to paying."""
    rank = last.margin.argsort(kind="stable").argsort() / len(last.margin)
    return problem.best_by(np.where(last.share > _UNUSED, 1 + last.share, rank))


def select_by_value(
    system: System,
    settings: Sizing,
    problem: SitingProblem,
    starts: Mapping[str, Indices],
    optimize: Optimizer,
    rounds: int,
) -> Valuation:
    """``system`` holds every candidate. The result is never dearer than any of the ``starts``."""
    known: dict[tuple[int, ...], Priced] = {}

    def priced(pool: Indices, what: str) -> Priced:
        if (key := tuple(np.sort(pool).tolist())) not in known:
            known[key] = found = price(system, settings, problem, np.array(key, np.int64), optimize)
            logger.info("%s, %d sites: %.1f million EUR, bound %.1f.", what, len(key), found.cost, found.bound)
        return known[key]

    selections = dict(starts)
    costs = {name: priced(sites, name).cost for name, sites in starts.items()}
    pool = selections[best := min(costs, key=costs.__getitem__)]
    last, kept = priced(pool, best), np.concatenate(list(starts.values()))
    for number in range(1, rounds + 1):
        if last.cost - max(found.bound for found in known.values()) <= CLOSE_ENOUGH * abs(last.cost):
            break
        pool = np.union1d(kept, _entrants(system, problem, pool, last))
        last = priced(pool, f"Round {number}")
        kept = np.union1d(np.flatnonzero(last.share > _UNUSED), _rounded(problem, last))

    try:
        if (cost := priced(sites := _rounded(problem, last), "Rounded").cost) < costs[best]:
            selections["VALUE"], costs["VALUE"] = sites, cost
    except SolverError as error:
        # Parts of many sites can meet a reserve margin that the whole of a few cannot.
        if not error.infeasible:
            raise
    if "VALUE" not in selections:
        logger.info("No selection was found that is cheaper than %s's, so that is kept.", best)
        selections["VALUE"], costs["VALUE"] = selections[best], costs[best]
    return Valuation(np.sort(selections["VALUE"]), costs, max(found.bound for found in known.values()))
