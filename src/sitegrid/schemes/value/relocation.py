"""The local search of VALUE with wakes: at fixed prices, move one farm at a time to where it earns most."""

import numpy as np

from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.wakes.earnings import Earnings

_SHARES = np.array([0.03, *np.linspace(0.1, 1, 10)])[:, None]
"""The shares of a site's room at which a farm is tried."""
_MOST_PASSES = 6
_SHAKEN_SITES = 3
_MOST_RESTARTS = 40
_RESTART_WORK = 200_000
"""The restarts times the selected sites times the candidates stay under this."""

Proposal = tuple[Indices, np.ndarray]
"""A selection and its layout."""


class _Search:
    """A layout, with its shading and its effect on the prices kept up to date."""

    def __init__(self, earnings: Earnings, layout: np.ndarray, centre: np.ndarray, response: float) -> None:
        self.earnings = earnings
        self.sites = earnings.sites
        self.response = response
        self.layout = layout.copy()
        self.shading = self.sites.wakes.shading(layout)
        self.price_fall = response * self.sites.price_response @ (layout - centre)

    def build(self, site: int, capacity_gw: float) -> None:
        change_gw = capacity_gw - self.layout[site]
        self.layout[site] = capacity_gw
        self.shading += change_gw * self.sites.wakes.shading_per_gw[:, site]
        self.price_fall += change_gw * self.response * self.sites.price_response[site]

    def wake_charges(self) -> np.ndarray:
        """Return what a further GW at each site would take from the farms that are built."""
        built = np.flatnonzero(self.layout)
        loss = self.earnings.per_gw(self.shading[built], built)[1]
        return np.asarray((self.layout[built] * loss) @ self.sites.wakes.shading_per_gw[built])

    def best_farm(self, options: Indices) -> tuple[int, float]:
        """Return the site among ``options`` where further capacity would earn most, and how much that is in GW.

        If it would lose money everywhere, the site is the one nearest to paying, and the capacity is 0.
        """
        sites = self.sites
        added_gw = _SHARES * (sites.potential_gw - sites.existing_gw)[options]
        shading = self.shading[options] + sites.wakes.shading_per_gw[options, options] * added_gw
        own_price_fall = self.response * sites.price_response[options, options] * added_gw / 2
        costs = (self.earnings.net_cost_per_gw + self.wake_charges() + self.price_fall)[options]
        margin = self.earnings.per_gw(shading, options)[0] - costs - own_price_fall
        profit = margin * added_gw
        if profit.max() <= 0:
            return int(options[margin[0].argmax()]), 0.0
        share, option = np.unravel_index(profit.argmax(), profit.shape)
        return int(options[option]), float(added_gw[share, option])


def _improved(
    earnings: Earnings, problem: SitingProblem, start: Proposal, centre: np.ndarray, response: float
) -> Proposal:
    """Move each farm in turn to its best place, until none moves."""
    search = _Search(earnings, start[1], centre, response)
    is_selected = np.isin(np.arange(len(centre)), start[0])
    for _ in range(_MOST_PASSES):
        before = is_selected.copy()
        for site in np.flatnonzero(before).tolist():
            search.build(site, earnings.sites.existing_gw[site])
            options = np.array([site])
            if not problem.legacy[site]:
                is_selected[site] = False
                options = np.flatnonzero((problem.regions == problem.regions[site]) & ~is_selected)
            new_site, added_gw = search.best_farm(options)
            is_selected[new_site] = True
            search.build(new_site, earnings.sites.existing_gw[new_site] + added_gw)
        if (is_selected == before).all():
            break
    return np.flatnonzero(is_selected), search.layout


def _shaken(proposal: Proposal, problem: SitingProblem, potential_gw: np.ndarray, rng: np.random.Generator) -> Proposal:
    """Move a few farms to random places in their regions."""
    is_selected = np.isin(np.arange(len(potential_gw)), proposal[0])
    layout = proposal[1].copy()
    for site in rng.permutation(np.flatnonzero(is_selected & ~problem.legacy))[:_SHAKEN_SITES]:
        is_selected[site] = False
        new_site = rng.choice(np.flatnonzero((problem.regions == problem.regions[site]) & ~is_selected))
        capacity_gw, layout[site] = layout[site], 0
        is_selected[new_site] = True
        layout[new_site] = min(capacity_gw, potential_gw[new_site])
    return np.flatnonzero(is_selected), layout


def relocated(
    earnings: Earnings, problem: SitingProblem, start: Proposal, centre: np.ndarray, response: float, thorough: bool
) -> Proposal:
    """Return the selection and layout with the highest ``earnings.profit`` that the search finds from ``start``.

    Moving one farm at a time can end where only moving two would help. So a ``thorough`` search shakes its best
    result and starts again, the more often the smaller the problem is.
    """

    def profit(proposal: Proposal) -> float:
        return earnings.profit(proposal[1], centre, response)[0]

    best = max(start, _improved(earnings, problem, start, centre, response), key=profit)
    restarts = min(_MOST_RESTARTS, _RESTART_WORK // (len(start[0]) * len(centre))) if thorough else 0
    rng = np.random.default_rng(0)
    for _ in range(restarts):
        shaken = _shaken(best, problem, earnings.sites.potential_gw, rng)
        best = max(best, _improved(earnings, problem, shaken, centre, response), key=profit)
    return best
