"""The local search of VALUE with wakes: at fixed prices, move one farm at a time to where it earns most."""

import numpy as np

from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.wakes.earnings import Earnings

_SHARES = np.array([0.05, 0.2, 0.4, 0.6, 0.8, 1.0])[:, None]
"""The shares of a site's room at which a farm is tried."""
_MOST_PASSES = 6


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


def relocated(
    earnings: Earnings,
    problem: SitingProblem,
    selected: Indices,
    layout: np.ndarray,
    centre: np.ndarray,
    response: float,
) -> tuple[Indices, np.ndarray]:
    """Return a selection and its layout, with a higher ``earnings.profit`` than those given if one is found."""
    search = _Search(earnings, layout, centre, response)
    is_selected = np.isin(np.arange(len(layout)), selected)
    best = (selected, layout)
    best_profit = earnings.profit(layout, centre, response)[0]
    for _ in range(_MOST_PASSES):
        before = is_selected.copy()
        for site in np.flatnonzero(before):
            search.build(site, earnings.sites.existing_gw[site])
            options = np.array([site])
            if not problem.legacy[site]:
                is_selected[site] = False
                options = np.flatnonzero((problem.regions == problem.regions[site]) & ~is_selected)
            new_site, added_gw = search.best_farm(options)
            is_selected[new_site] = True
            search.build(new_site, earnings.sites.existing_gw[new_site] + added_gw)
        profit = earnings.profit(search.layout, centre, response)[0]
        if profit > best_profit:
            best, best_profit = (np.flatnonzero(is_selected), search.layout.copy()), profit
        if (is_selected == before).all():
            break
    return best
