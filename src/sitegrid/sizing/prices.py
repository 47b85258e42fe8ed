"""What offshore wind is worth to a system that has been sized, from the duals of its model."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import InputError
from sitegrid.resource.hubs import hub_bus
from sitegrid.sizing.constraints import floor_price, reserve_price
from sitegrid.sizing.costs import model_costs
from sitegrid.sizing.reserve import peak_periods, reserve_areas
from sitegrid.sizing.system import SitedSystem

_LIMITS_OF_ONE_GENERATOR = ("Generator-ext-p-", "Generator-ext-p_nom-", "quota ")


@dataclass(frozen=True)
class Prices:
    """In million EUR, for each group of sites."""

    output: pd.DataFrame
    """By period and group, for each GW that is available: the worth of its energy, and of its firm capacity."""
    capacity: pd.Series
    """By group, for each GW that is built. It is above zero only where a floor on offshore capacity binds."""
    firm: pd.DataFrame | float = 0.0
    """The part of ``output`` that is for firm capacity."""
    at_landfall: "Prices | None" = None
    """If the system has hubs, the same with each hub's prices replaced by those where its radial cable lands."""


def require_prices(network: pypsa.Network) -> None:
    """Raise an ``InputError`` if the network's model has integer variables, and so no duals."""
    if network.model.type.startswith("MI"):
        raise InputError(
            "VALUE and wakes need prices, and `inputs.network` has none: its committable or modular components make "
            "it an integer problem. Set their `committable` to false and their module sizes to 0."
        )


def offshore_prices(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> Prices:
    """Return the prices of the solved ``network.model``."""
    require_prices(network)
    groups = system.groups
    prices = _prices_at(groups, network, system, settings)
    landfalls = {hub_bus(cable.site): cable.bus for cable in system.cables.itertuples() if cable.is_radial}
    if not landfalls:
        return prices
    ashore = groups.assign(bus=[landfalls.get(bus, bus) for bus in groups.bus])
    return replace(prices, at_landfall=_prices_at(ashore, network, system, settings))


def _prices_at(groups: pd.DataFrame, network: pypsa.Network, system: SitedSystem, settings: Sizing) -> Prices:
    to_meur_per_gw = system.units.per_gw / system.units.per_meur
    running_cost = model_costs(system.technologies, settings, system.hours).marginal_cost["offshore"]
    # PyPSA may split the balance of the buses into several constraints.
    constraints = network.model.constraints.items()
    balances = [rows.dual.transpose("snapshot", ...) for name, rows in constraints if name.endswith("nodal_balance")]
    energy = pd.concat([duals.to_pandas() for duals in balances], axis=1) * to_meur_per_gw
    energy = energy[groups.bus].set_axis(groups.index, axis=1)
    # Output can be curtailed, so a price below the running cost earns nothing and loses nothing.
    output = energy.sub(running_cost * system.period_hours, axis=0).clip(lower=0)
    areas = reserve_areas(system)
    firm = 0 * output
    for group, bus in groups.bus.items():
        peaks = peak_periods(system.country_load_gw(bus), settings.peak_share)
        firm.loc[peaks, group] += reserve_price(network, areas[bus]) * to_meur_per_gw / len(peaks)
    floor_prices = [floor_price(network, country) * to_meur_per_gw for country in groups.country]
    return Prices(output + firm, pd.Series(floor_prices, groups.index, float), firm)


def generator_margins(network: pypsa.Network, names: pd.Index) -> np.ndarray:
    """Return what one unit of capacity of each extendable generator would earn beyond its cost, in the network's units.

    Every constraint pays or charges it at its dual, apart from its own limits. So this holds whatever else binds a
    generator in a user's network: a limit on its carrier, its ramps, or the balance of its bus.
    """
    require_prices(network)
    model = network.model
    output, capacity = model["Generator-p"].labels.sel(name=names), model["Generator-p_nom"].labels.sel(name=names)
    # The last entry collects the terms that have no variable, whose label is -1.
    worth = np.zeros(max(int(variable.labels.max()) for _, variable in model.variables.items() if variable.size) + 2)
    for name, rows in model.constraints.items():
        if not name.startswith(_LIMITS_OF_ONE_GENERATOR):
            terms = (rows.coeffs * rows.dual.where(rows.labels >= 0)).fillna(0)
            labels = rows.vars.broadcast_like(terms).transpose(*terms.dims)
            np.add.at(worth, labels.to_numpy().ravel(), terms.to_numpy().ravel())

    def by_snapshot(attribute: str) -> np.ndarray:
        return np.asarray(network.get_switchable_as_dense("Generator", attribute)[names])

    running_costs = by_snapshot("marginal_cost") * network.snapshot_weightings.objective.to_numpy()[:, None]
    net_prices = worth[output.transpose("snapshot", "name").to_numpy()] - running_costs
    earned = np.maximum(net_prices * by_snapshot("p_max_pu"), net_prices * by_snapshot("p_min_pu")).sum(axis=0)
    fixed_costs = network.components["Generator"].periodized_cost.sel(name=names).to_numpy()
    return np.asarray(earned + worth[capacity.to_numpy()] - fixed_costs)
