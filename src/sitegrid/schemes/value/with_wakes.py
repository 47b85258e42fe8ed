"""VALUE's search when farms take wind from each other.

A local search finds the selections that would earn most at the latest prices, under the full wake model. The system
is sized on a mix of their layouts, which gives new prices. At the end, whole selections are sized as in any run.
"""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.schemes.floors import within_floors
from sitegrid.schemes.task import Selection
from sitegrid.schemes.value.relocation import Proposal, relocated
from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.floors import require_room_for_floors
from sitegrid.sizing.size import size_around
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import SitedSystem
from sitegrid.sizing.wakes.earnings import Earnings
from sitegrid.sizing.wakes.mixing import LayoutMixer, Mix
from sitegrid.sizing.wakes.rounds import settle_layout
from sitegrid.sizing.wakes.sites import WakeSites
from sitegrid.sizing.worth import site_worth

logger = logging.getLogger(__name__)

_RESPONSES = (0.25, 1.0, 4.0)
"""Multiples of the guess at how prices respond, for each of which a selection is sought."""
_STEP = 0.1
_MOST_SIZED = 2
"""The most selections that are sized after the rounds."""
_WORTH_SIZING = 5e-4
"""After the first, one is sized only if it is expected to save this share of the system's cost."""
_EXACT_ENOUGH = 1e-5
"""If a mix's estimate of the cost is within this share of its objective, the system is not solved once more."""
_BOUND_SHARES = np.linspace(0, 1, 41)[:, None]
_TABLE_ERROR = 3e-4
"""The earnings are interpolated in a table, so the bound leaves this share of them as a margin."""
MOST_CANDIDATES = 4000
"""The search holds matrices of candidates by candidates. Beyond this many, it takes a shortlist."""


class _Pricing:
    """Sizes whole selections, and keeps the best lower bound that any prices have given."""

    def __init__(self, system: SitedSystem, settings: Sizing, problem: SitingProblem, solver: Solver) -> None:
        self.system = system
        self.settings = settings
        self.problem = problem
        self.mixer = LayoutMixer(system, settings, solver)
        self.sites = WakeSites(system, settings)
        self.lower_bound = -np.inf
        self._least_shading, self._own_shading_per_gw = self.sites.wakes.shading_alone(self.sites.existing_gw)
        self._sized: dict[tuple[int, ...], tuple[float, Mix]] = {}

    def size(self, selected: Indices, label: str, guess: Mix | None = None) -> tuple[float, Mix]:
        """Return the cost of a selection, and its last mix with a layout over all candidates.

        ``guess`` has a layout over the selected sites.
        """
        key = tuple(selected.tolist())
        if key not in self._sized:
            system = self.system.of_sites(selected)
            require_room_for_floors(system, self.settings)
            sites = WakeSites(system, self.settings)
            settled = settle_layout(sites, self.mixer, self.settings, guess)
            cost = settled.cost
            if abs(settled.counted_cost - cost) > _EXACT_ENOUGH * abs(cost):
                cost = size_around(settled, sites, self.mixer, self.settings).counted_cost
            layout = np.zeros(len(self.system.sites))
            layout[selected] = settled.layout
            self._sized[key] = (cost, replace(settled, layout=layout))
            self.raise_bound(settled)
            logger.info("%s: %.1f million EUR, bound %.1f.", label, cost, self.lower_bound)
        return self._sized[key]

    def most_profit(self, mix: Mix) -> np.ndarray:
        """Return the most that each candidate can earn beyond its cost at a mix's prices, whatever else is built."""
        sites = self.sites
        earnings = Earnings(sites, mix.prices)
        added_gw = _BOUND_SHARES * (sites.potential_gw - sites.existing_gw)
        earned_per_gw = earnings.most_per_gw(self._least_shading + self._own_shading_per_gw * added_gw)
        floor_price = sites.cost_per_gw - earnings.net_cost_per_gw
        earned = (sites.existing_gw + added_gw) * (earned_per_gw * (1 + _TABLE_ERROR) + floor_price)
        return np.asarray((earned - added_gw * sites.cost_per_gw).max(axis=0))

    def raise_bound(self, mix: Mix) -> None:
        """By duality, no selection is cheaper than the one that earns most at these prices without neighbours."""
        profit = self.most_profit(mix)
        self.lower_bound = max(self.lower_bound, mix.cost_without_sites - profit[self.problem.best_by(profit)].sum())


class _Shortlist:
    """The candidates among which the search moves farms. Its selections and layouts are over these alone."""

    def __init__(self, pricing: _Pricing, starts: Iterable[Indices], mix: Mix) -> None:
        system, problem = pricing.system, pricing.problem
        self.positions = np.arange(len(system.sites))
        self.sites = pricing.sites
        if len(self.positions) > MOST_CANDIDATES:
            # Each country's best come first, since the best of all may lie where more wind is soon worth less.
            profit = pd.Series(pricing.most_profit(mix))
            rank = profit.groupby(system.sites.country.to_numpy()).rank(ascending=False, method="first")
            best = np.argsort(rank.to_numpy(), kind="stable")[:MOST_CANDIDATES]
            self.positions = np.union1d(best, np.concatenate(list(starts)))
            self.sites = WakeSites(system.of_sites(self.positions), pricing.settings)
        self.problem = SitingProblem(problem.quotas, problem.regions[self.positions], problem.legacy[self.positions])
        self._floors = pricing.settings.min_offshore_gw

    def of_all(self, selected: Indices, mix: Mix) -> tuple[Indices, Mix]:
        """Return a selection and a mix over all candidates as ones over the shortlist."""
        return np.searchsorted(self.positions, selected), replace(mix, layout=mix.layout[self.positions])

    def propose(
        self, earnings: Earnings, start: Proposal, centre: np.ndarray, response: float, thorough: bool = False
    ) -> Proposal:
        """Return what the local search finds from ``start``, with the sites that the floors need."""
        selected, layout = relocated(earnings, self.problem, start, centre, response, thorough)
        score = layout + earnings.per_gw(self.sites.wakes.shading(layout))[0] / np.maximum(self.sites.cost_per_gw, 1e-9)
        selected = within_floors(selected, score, self.sites.system.sites, self.problem, self._floors)
        return selected, np.where(np.isin(np.arange(len(layout)), selected), layout, 0.0)

    def smaller_and_larger(self, proposal: Proposal) -> list[np.ndarray]:
        """Return two more layouts of a selection, so that a mix can change how much is built."""
        selected, layout = proposal
        full = np.zeros(len(layout))
        full[selected] = self.sites.potential_gw[selected]
        return [layout + _STEP * (self.sites.existing_gw - layout), layout + _STEP * (full - layout)]


def _mix_in_rounds(
    shortlist: _Shortlist, pricing: _Pricing, selected: Indices, mix: Mix, rounds: int
) -> tuple[Proposal, Mix]:
    """From a selection and its mix, return the last round's proposal and mix."""
    proposal = (selected, mix.layout)
    layouts = [mix.layout]
    for number in range(1, rounds + 1):
        earnings = Earnings(shortlist.sites, mix.prices)
        proposals = [shortlist.propose(earnings, proposal, mix.layout, response) for response in _RESPONSES]
        proposal = proposals[_RESPONSES.index(1)]
        expected_saving = earnings.saving(proposal[1], mix.layout, 1)
        if expected_saving <= pricing.settings.wake_tolerance * abs(mix.cost):
            break
        layouts += [layout for _, layout in proposals]
        quotas = shortlist.problem.choices()
        mix = pricing.mixer.mix([*layouts, *shortlist.smaller_and_larger(proposal)], mix.layout, earnings, quotas)
        pricing.raise_bound(mix)
        logger.info("Round %d: %.1f million EUR, bound %.1f.", number, mix.counted_cost, pricing.lower_bound)
    return proposal, mix


def select_with_wakes(
    system: SitedSystem,
    settings: Sizing,
    problem: SitingProblem,
    starts: Mapping[str, Indices],
    solver: Solver,
    rounds: int,
) -> Selection:
    """Select from all the sites of ``system``. The result is never dearer than any of the ``starts``."""
    pricing = _Pricing(system, settings, problem, solver)
    costs = {name: pricing.size(np.sort(selected), name)[0] for name, selected in starts.items()}
    cheapest_start = min(costs, key=costs.__getitem__)
    best = np.sort(starts[cheapest_start])
    best_cost, best_mix = pricing.size(best, cheapest_start)

    shortlist = _Shortlist(pricing, starts.values(), best_mix)
    proposal, mix = _mix_in_rounds(shortlist, pricing, *shortlist.of_all(best, best_mix), rounds)
    response = 1.0
    for attempt in range(_MOST_SIZED):
        earnings = Earnings(shortlist.sites, mix.prices)
        selected, layout = shortlist.propose(earnings, proposal, mix.layout, response, thorough=True)
        if attempt and earnings.saving(layout, mix.layout, response) <= _WORTH_SIZING * abs(best_cost):
            break
        try:
            guess = replace(mix, layout=layout[selected])
            cost, sized_mix = pricing.size(shortlist.positions[selected], f"Proposal {attempt + 1}", guess)
        except SolverError as error:
            # Parts of many sites can meet a reserve margin that the whole of a few cannot.
            if not error.infeasible:
                raise
            cost = np.inf
        # A saving within the tolerance of the sizing may not be there when the selection is sized again.
        if cost < best_cost - settings.wake_tolerance * abs(best_cost):
            best, best_cost, best_mix = shortlist.positions[selected], cost, sized_mix
        elif cost > best_cost:
            # The prices responded more than was guessed.
            response *= 4
        selected, mix = shortlist.of_all(best, best_mix)
        proposal = (selected, mix.layout)
    if best_cost == costs[cheapest_start]:
        logger.info("No selection was found that is cheaper than %s's, so that is kept.", cheapest_start)
    worth = partial(site_worth, system, settings, best_mix.layout, best_mix.prices)
    return Selection(best, costs | {"VALUE": best_cost}, pricing.lower_bound, worth)
