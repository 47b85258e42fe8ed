"""What any layout would earn at fixed prices, and the layout that earns most."""

from copy import copy

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import Bounds, minimize

from sitegrid.resource.turbines import STEP_M_S, read_curves
from sitegrid.resource.wakes import speed_share
from sitegrid.sizing.prices import Prices
from sitegrid.sizing.wakes.sites import WakeSites

_BIN_M_S = 0.125
_SHARE_STEP = 0.02
_SPEED_SHARES = np.linspace(0, 1, round(1 / _SHARE_STEP) + 1)


def _earnings_by_speed_share(sites: WakeSites, prices: Prices) -> np.ndarray:
    """Return what a GW at each site (column) earns if wakes leave each share of its wind speed (row).

    The prices are first summed by wind speed, so that the hours are passed only once.
    """
    wakes = sites.wakes
    _, hours_per_period, count = wakes.speeds_m_s.shape
    bin_speeds = np.arange(0, STEP_M_S * wakes.curves.shape[1] * 1.5, _BIN_M_S)
    hourly_prices = np.repeat(prices.output[sites.groups].to_numpy().T / hours_per_period, hours_per_period, axis=1)
    price_by_speed = np.zeros((len(bin_speeds), count))
    for site, group_number in enumerate(sites.group_numbers):
        position = np.minimum(wakes.speeds_m_s[:, :, site].ravel() / _BIN_M_S, len(bin_speeds) - 2)
        below = position.astype(np.intp)
        # An hour's price is shared between the two nearest bins.
        to_above = hourly_prices[group_number] * (position - below)
        price_by_speed[:, site] = np.bincount(below, hourly_prices[group_number] - to_above, len(bin_speeds))
        price_by_speed[:, site] += np.bincount(below + 1, to_above, len(bin_speeds))

    earnings = np.zeros((len(_SPEED_SHARES), count))
    # Most sites have curves of one shape, which differ only by their export loss.
    tops = wakes.curves.max(axis=1)
    curves, curve_numbers = np.unique((wakes.curves / tops[:, None]).round(7), axis=0, return_inverse=True)
    slowed_speeds = (_SPEED_SHARES[:, None] * bin_speeds)[:, :, None]
    for number, curve in enumerate(curves):
        has_curve = curve_numbers == number
        earnings[:, has_curve] = read_curves(curve[None], slowed_speeds)[:, :, 0] @ price_by_speed[:, has_curve]
    return np.asarray(earnings * tops)


class Earnings:
    """The earnings of the sites at one set of prices, in million EUR over the system's periods."""

    def __init__(self, sites: WakeSites, prices: Prices) -> None:
        self.sites = sites
        self.net_cost_per_gw = sites.cost_per_gw - prices.capacity[sites.groups].to_numpy()[sites.group_numbers]
        """The fixed cost, less the price that a floor on offshore capacity pays."""
        self._table = _earnings_by_speed_share(sites, prices)
        self._coefficients = CubicSpline(_SPEED_SHARES, self._table).c

    def for_all_periods(self, sites: WakeSites) -> "Earnings":
        """Return the earnings of a sample of the periods, scaled up to the same ``sites`` over all periods."""
        scale = sites.system.hours / self.sites.system.hours
        earnings = copy(self)
        earnings.sites = sites
        earnings.net_cost_per_gw = scale * self.net_cost_per_gw
        earnings._table = scale * self._table
        earnings._coefficients = scale * self._coefficients
        return earnings

    def per_gw(self, shading: np.ndarray, positions: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Return what a GW earns under this shading, and how much it loses with each further unit of shading.

        The last axis of ``shading`` is the site: every site, or those at ``positions``.
        """
        strength = self.sites.wakes.strength
        share = speed_share(shading, strength)
        piece = np.minimum((share / _SHARE_STEP).astype(np.intp), len(_SPEED_SHARES) - 2)
        offset = share - _SPEED_SHARES[piece]
        positions = np.arange(shading.shape[-1]) if positions is None else positions
        cubic, square, linear, constant = self._coefficients[:, piece, positions]
        value = ((cubic * offset + square) * offset + linear) * offset + constant
        slope = (3 * cubic * offset + 2 * square) * offset + linear
        return value, slope * strength * share**4 / 3

    def most_per_gw(self, least_shading: np.ndarray) -> np.ndarray:
        """Return the most that a GW can earn under this shading or more. In a storm, slower wind gives more."""
        piece = (speed_share(least_shading, self.sites.wakes.strength) / _SHARE_STEP).astype(np.intp)
        at_lower_speeds = np.maximum.accumulate(self._table)[piece, np.arange(least_shading.shape[-1])]
        return np.asarray(np.maximum(self.per_gw(least_shading)[0], at_lower_speeds))

    def by_site(self, layout: np.ndarray) -> np.ndarray:
        """Return what each site earns in a layout."""
        return np.asarray(layout * self.per_gw(self.sites.wakes.shading(layout))[0])

    def profit(self, layout: np.ndarray, centre: np.ndarray, response: float) -> tuple[float, np.ndarray]:
        """Return a layout's earnings less its costs, and their gradient.

        The prices hold at the layout ``centre``. Away from it, they fall by ``response`` times the sites' guess.
        """
        wakes = self.sites.wakes
        value, loss = self.per_gw(wakes.shading(layout))
        price_fall = response * self.sites.price_response @ (layout - centre)
        profit = layout @ (value - self.net_cost_per_gw) - price_fall @ (layout - centre) / 2
        wake_charge = (layout * loss) @ wakes.shading_per_gw
        return float(profit), value - self.net_cost_per_gw - wake_charge - price_fall

    def saving(self, layout: np.ndarray, centre: np.ndarray, response: float) -> float:
        """Return what the system is expected to save if it changes from the layout ``centre`` to another."""
        return self.profit(layout, centre, response)[0] - self.profit(centre, centre, response)[0]

    def best_layout(self, centre: np.ndarray, response: float) -> np.ndarray:
        """Return the layout with the highest ``profit``."""
        sites = self.sites
        scale = max(np.abs(self._table).max(), sites.cost_per_gw.max(), 1e-9)

        def loss(layout: np.ndarray) -> tuple[float, np.ndarray]:
            profit, gradient = self.profit(layout, centre, response)
            return -profit / scale, -gradient / scale

        limits = Bounds(sites.existing_gw, sites.potential_gw)
        found = minimize(loss, centre, jac=True, method="L-BFGS-B", bounds=limits, options={"maxiter": 200})
        return np.asarray(found.x)
