"""Put a selection of sites into a copy of the user's own network, which is in MW, EUR and tonnes of CO2."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.network.parts import existing_gw
from sitegrid.inputs.tables.names import keyword
from sitegrid.sizing.constraints import META_KEY, SITE_COUNTRIES, own_meta
from sitegrid.sizing.offshore import OFFSHORE, add_hubs, add_sites
from sitegrid.sizing.system import NetworkSystem

_ATTRIBUTES_OF_COST_ITEM = {
    "capex": ["capital_cost", "overnight_cost"],
    "fom": ["fom_cost"],
    "vom": ["marginal_cost"],
    "fuel": ["marginal_cost"],
}
_TONNES_PER_MT = 1e6


def network_with_sites(system: NetworkSystem, settings: Sizing) -> pypsa.Network:
    """Return the network in which only the system's sites may add capacity, of all the candidates."""
    network = system.network.copy()
    units = {"power": "MW", "energy": "MWh", "cost": "EUR", "co2": "t"}
    network.meta = {**network.meta, META_KEY: {"units": units, "sizing": settings.model_dump(mode="json")}}

    selected = system.site_generators if system.sites_are_generators else pd.Index([])
    closed = system.candidates.difference(selected, sort=False)
    generators = network.generators
    generators.loc[closed, "p_nom_max"] = existing_gw(generators.loc[closed]) * system.units.per_gw
    if system.sites_are_generators:
        own_meta(network)[SITE_COUNTRIES] = system.sites.country.to_dict()
    else:
        if OFFSHORE not in network.carriers.index:
            network.add("Carrier", OFFSHORE)
        add_hubs(network, system, settings)
        add_sites(network, system, settings)
    if settings.co2_share is not None:
        add_co2_budget(network, system, settings.co2_share)
    return network


def add_co2_budget(network: pypsa.Network, system: NetworkSystem, share: float) -> None:
    """Limit emissions to a share of those of 1990, beside any limit that the network has (equation 4r)."""
    if not network.carriers.co2_emissions.any():
        raise InputError("`sizing.co2_share` would do nothing: no carrier of `inputs.network` has `co2_emissions`.")
    budget_t = share * system.co2_1990_mt * _TONNES_PER_MT * system.hours / HOURS_PER_YEAR
    name = f"{META_KEY}_co2_budget"
    network.add("GlobalConstraint", name, carrier_attribute="co2_emissions", sense="<=", constant=budget_t)


def _scale(component: Any, names: pd.Index, attributes: Sequence[str], factor: float) -> None:
    for attribute in component.static.columns.intersection(attributes):
        component.static.loc[names, attribute] *= factor
        series = component.dynamic.get(attribute)
        if series is not None:
            series[series.columns.intersection(names)] *= factor


def scale_network_costs(
    network: pypsa.Network, candidates: pd.Index, changes: Iterable[tuple[str, str, float]]
) -> None:
    """Apply a run's multipliers to the network. Each change is a carrier, a cost item and a factor.

    The technology ``offshore`` means the candidates. A network has one running cost, which `vom` and `fuel` both scale.
    """
    components = [one for one in network.components if {"carrier", "capital_cost"} <= set(one.static)]
    for technology, item, factor in changes:
        if technology == OFFSHORE:
            named = [(network.components["Generator"], candidates)]
        else:
            named = [
                (one, one.static.index[one.static.carrier.map(keyword) == keyword(technology)]) for one in components
            ]
        if not any(len(names) for _, names in named):
            known = sorted({keyword(carrier) for one in components for carrier in one.static.carrier} - {""})
            raise InputError(
                f"`sweeps` names {technology}, which is no carrier of `inputs.network`. It has {listing(known, 30)}."
            )
        if item == "fom" and not any(one.static.fom_cost[names].any() for one, names in named):
            raise InputError(f"`sweeps` scales the `fom` of {technology}, which has no `fom_cost` in `inputs.network`.")
        for component, names in named:
            _scale(component, names, _ATTRIBUTES_OF_COST_ITEM[item], factor)
