"""What each candidate is worth to a system that has been sized, at that system's prices.

A site is assessed at the new capacity that it got. One that got none is assessed at the capacity at which it would gain
most, or else at its whole potential. Its energy is counted at the farm: after wakes, and before its cable.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.resource.hubs import hub_bus
from sitegrid.sizing.costs import costs_over_run, model_costs, site_capital_costs
from sitegrid.sizing.prices import Prices, generator_margins, offshore_prices
from sitegrid.sizing.system import NetworkSystem, SitedSystem
from sitegrid.sizing.wakes.earnings import Earnings
from sitegrid.sizing.wakes.sites import WakeSites

_BUILT_GW = 1e-4
_SHARES = np.linspace(1, 0.05, 20)[:, None]
_EUR_PER_MWH = 1000
"""One million EUR for each GWh."""
_BREAK_EVEN_EUR_PER_MWH = -0.05
"""A site that is built in part just covers its cost, which the solver's rounding may put slightly below 0."""


class _PerGw(NamedTuple):
    """What a new GW at each site gives over the system's periods. Money is in million EUR."""

    new_gw: np.ndarray
    delivered_gwh: np.ndarray
    energy: np.ndarray
    firm: np.ndarray
    taken_from_neighbours: np.ndarray
    wake_loss_share: np.ndarray


def worth_at(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> Callable[[], pd.DataFrame]:
    """Return the call of ``site_worth`` for a solved network, which holds some of the sites of ``system``.

    The call keeps only the prices, and not the network.
    """
    units = system.units
    built = network.generators.p_nom_opt.reindex(system.site_generators, fill_value=0.0).to_numpy() / units.per_gw
    if not (isinstance(system, NetworkSystem) and system.sites_are_generators):
        return partial(site_worth, system, settings, built, offshore_prices(network, system, settings))
    names, groups = system.site_generators, system.groups.index
    costs = network.components["Generator"].periodized_cost.sel(name=names).to_numpy()
    own_generators = np.array([costs, generator_margins(network, names)]) * units.per_gw / units.per_meur
    no_prices = Prices(pd.DataFrame(0.0, system.load_gw.index, groups), pd.Series(0.0, groups))
    return partial(site_worth, system, settings, built, no_prices, own_generators)


def site_worth(
    system: SitedSystem,
    settings: Sizing,
    built_gw: np.ndarray,
    prices: Prices,
    own_generators: np.ndarray | None = None,
) -> pd.DataFrame:
    """Return a row for each site of the system, with what it earns and costs in EUR/MWh.

    ``own_generators`` holds the fixed cost and the margin of a GW at each site, if the sites are a network's own.
    All that those earn counts as energy.
    """
    sites = system.sites
    offshore = model_costs(system.technologies, settings, system.hours).loc["offshore"]
    cost = site_capital_costs(sites, offshore, settings, system.hours).to_numpy(float)
    floor = prices.capacity[system.site_groups].to_numpy()
    existing_gw = system.existing_gw.to_numpy(float)
    built_gw = np.maximum(built_gw, existing_gw)
    prices, radial_cost, radial_loss = _empty_hubs_by_radial_cable(system, settings, built_gw, prices)
    cable = cost * _share_of_cable(sites) + radial_cost
    cost = cost + radial_cost
    if system.wakes is None:
        per_gw = _without_wakes(system, built_gw, prices)
    else:
        per_gw = _with_wakes(system, settings, built_gw, prices, cost - floor)
    if own_generators is not None:
        # The margin holds whatever else the network asks of a generator, such as a limit on its carrier.
        cost, margin = own_generators
        cable = cost * _share_of_cable(sites)
        per_gw = per_gw._replace(energy=margin + cost)

    delivered_share = 1 - np.asarray(sites.get("export_loss", 0.0))
    generated_gwh = per_gw.delivered_gwh / delivered_share
    kept_share = delivered_share * (1 - radial_loss)
    earned = (per_gw.energy + per_gw.firm) / kept_share
    net = per_gw.energy + per_gw.firm + floor - cost - per_gw.taken_from_neighbours
    parts = {
        "energy": per_gw.energy / kept_share,
        "firm_capacity": per_gw.firm / kept_share,
        "floor": floor,
        "farm_cost": cost - cable,
        "cable_cost": cable,
        "loss_cost": earned * (1 - kept_share),
        "neighbour_cost": per_gw.taken_from_neighbours,
        "net": net,
    }
    per_mwh = _EUR_PER_MWH / np.where(generated_gwh > 0, generated_gwh, np.nan)
    table = sites[["country"]].assign(built_gw=built_gw, existing_gw=existing_gw, assessed_gw=per_gw.new_gw)
    table = table.assign(**{f"{name}_eur_per_mwh": values * per_mwh for name, values in parts.items()})
    return table.assign(
        net_meur=net * per_gw.new_gw,
        wake_loss_percent=100 * per_gw.wake_loss_share,
        pays=table.net_eur_per_mwh >= _BREAK_EVEN_EUR_PER_MWH,
    )


def _empty_hubs_by_radial_cable(
    system: SitedSystem, settings: Sizing, built_gw: np.ndarray, prices: Prices
) -> tuple[Prices, np.ndarray, np.ndarray]:
    """Return the prices, and each site's further cost and loss, if each hub without a farm gets its radial cable.

    The price at a hub without cables is not unique, and may be far above what a farm there would earn.
    """
    cost, loss = np.zeros((2, len(system.sites)))
    if prices.at_landfall is None:
        return prices, cost, loss
    cables = system.cables[system.cables.is_radial & (system.cables.capacity_gw == 0)]
    output, firm = prices.output.copy(), 0 * prices.output + prices.firm
    ashore_firm = 0 * prices.output + prices.at_landfall.firm
    for cable, cable_cost in zip(cables.itertuples(), costs_over_run(cables, settings, system.hours), strict=True):
        for site in np.flatnonzero((system.sites.bus == hub_bus(cable.site)) & (built_gw < _BUILT_GW)):
            group = system.site_groups.iloc[site]
            cost[site], loss[site] = cable_cost, cable.loss
            output[group] = (1 - cable.loss) * prices.at_landfall.output[group]
            firm[group] = (1 - cable.loss) * ashore_firm[group]
    return Prices(output, prices.capacity, firm), cost, loss


def _share_of_cable(sites: pd.DataFrame) -> np.ndarray:
    """Return the share of each site's fixed cost that is its connection. A hub's cables belong to the system."""
    if "farm_yearly_eur_per_kw" not in sites:
        return np.zeros(len(sites))
    share = (1 - sites.farm_yearly_eur_per_kw / sites.yearly_eur_per_kw).fillna(0)
    return np.asarray(share.mask(sites.bus == sites.index.map(hub_bus), 0.0))


def _new_gw(system: SitedSystem, built_gw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return whether each site got new capacity, and that capacity or else its open potential."""
    existing_gw = system.existing_gw.to_numpy(float)
    is_built = built_gw - existing_gw > _BUILT_GW
    return is_built, np.maximum(np.where(is_built, built_gw, system.sites.potential_gw) - existing_gw, 0)


def _without_wakes(system: SitedSystem, built_gw: np.ndarray, prices: Prices) -> _PerGw:
    firm_prices = 0 * prices.output + prices.firm
    delivered, earned, firm = np.zeros((3, len(system.sites)))
    for group, positions in system.sites.groupby(system.site_groups).indices.items():
        weights = np.array([system.period_hours, prices.output[group], firm_prices[group]])
        factors = system.site_factors[system.sites.index[positions]].to_numpy(float)
        delivered[positions], earned[positions], firm[positions] = weights @ factors
    return _PerGw(_new_gw(system, built_gw)[1], delivered, earned - firm, firm, 0 * firm, 0 * firm)


def _with_wakes(
    system: SitedSystem, settings: Sizing, built_gw: np.ndarray, prices: Prices, net_cost: np.ndarray
) -> _PerGw:
    sites = WakeSites(system, settings)
    hours = 0 * prices.output + system.period_hours[:, None]
    earnings, firm, output = (
        Earnings(sites, Prices(weights, prices.capacity))
        for weights in (prices.output, 0 * prices.output + prices.firm, hours)
    )
    shading, own_shading_per_gw = sites.wakes.shading_alone(built_gw)
    taken_from_others = sites.wakes.shading_cast(built_gw * earnings.per_gw(shading)[1])
    without_new = shading - own_shading_per_gw * (built_gw - sites.existing_gw)
    earned_without_new = earnings.per_gw(without_new)[0]

    def at(new_gw: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the shading, and what a new GW earns and takes. A farm that exists at the site is a neighbour too."""
        with_new = without_new + own_shading_per_gw * new_gw
        earned = earnings.per_gw(with_new)[0]
        return with_new, earned, taken_from_others + sites.existing_gw * (earned_without_new - earned) / new_gw

    is_built, most_gw = _new_gw(system, built_gw)
    options_gw = np.maximum(_SHARES * most_gw, _BUILT_GW)
    _, earned, taken = at(options_gw)
    gains = options_gw * (earned - taken - net_cost)
    best_share = _SHARES[gains.argmax(axis=0), 0]
    new_gw = most_gw * np.where(is_built | (gains.max(axis=0) <= 0), 1, best_share)
    with_new, earned, taken = at(np.maximum(new_gw, _BUILT_GW))
    delivered, of_firm = output.per_gw(with_new)[0], firm.per_gw(with_new)[0]
    loss_share = 1 - delivered / np.maximum(output.per_gw(0 * with_new)[0], 1e-12)
    return _PerGw(new_gw, delivered, earned - of_firm, of_firm, taken, loss_share)
