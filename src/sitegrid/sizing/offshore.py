"""Add sitegrid's sites and hubs to a network, in that network's units."""

from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import InputError, listing
from sitegrid.resource.hubs import hub_bus
from sitegrid.sizing.components import Components, add_line, capacity
from sitegrid.sizing.constraints import SITE_COUNTRIES, own_meta
from sitegrid.sizing.costs import costs_over_run, model_costs, site_capital_costs
from sitegrid.sizing.system import SitedSystem

OFFSHORE = "offshore"
HUB_CABLE = "hub_cable"


def _refuse_taken_names(names: pd.Index, existing: pd.Index) -> None:
    taken = names.intersection(existing)
    if len(taken):
        raise InputError(f"The network already has {listing(taken)}. Give that site another name.")


def add_sites(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> None:
    """Add a generator for each selected site (equations 4c and 4d). Only legacy sites start with capacity."""
    offshore = model_costs(system.technologies, settings, system.hours).loc[OFFSHORE]
    units = system.units
    names = system.site_generators
    _refuse_taken_names(names, network.generators.index)
    sites = system.sites.set_axis(names)
    network.add(
        "Generator",
        names,
        bus=sites.bus,
        carrier=OFFSHORE,
        p_max_pu=system.site_factors[system.sites.index].set_axis(names, axis=1),
        marginal_cost=offshore.marginal_cost * units.per_meur / units.per_gw,
        **capacity(
            system.existing_gw.set_axis(names) * units.per_gw,
            sites.potential_gw * units.per_gw,
            offshore.extendable,
            site_capital_costs(sites, offshore, settings, system.hours) * units.per_meur / units.per_gw,
        ),
    )
    own_meta(network)[SITE_COUNTRIES] = sites.country.to_dict()


def cable_name(site: str, bus: str) -> str:
    """Return the name of the link from a hub to a zone."""
    return f"{hub_bus(site)}-{bus} {HUB_CABLE}"


def add_hubs(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> None:
    """Add a bus for each hub, and its cables, which carry power in both directions."""
    hubs, cables, units = system.hubs, system.cables, system.units
    if hubs.empty:
        return
    _refuse_taken_names(hubs.index, network.buses.index)
    if HUB_CABLE not in network.carriers.index:
        network.add("Carrier", HUB_CABLE)
    network.add("Bus", hubs.index, x=hubs.lon, y=hubs.lat, carrier=HUB_CABLE, country=hubs.country)
    components = Components()
    capital_costs = costs_over_run(cables, settings, system.hours) * units.per_meur / units.per_gw
    for cable, capital_cost in zip(cables.itertuples(), capital_costs, strict=True):
        limit_gw = np.inf if pd.isna(cable.max_gw) else cable.max_gw
        sizes: dict[str, Any] = capacity(
            cable.capacity_gw * units.per_gw, limit_gw * units.per_gw, limit_gw > cable.capacity_gw, capital_cost
        )
        add_line(
            components,
            cable_name(cable.site, cable.bus),
            (hub_bus(cable.site), cable.bus),
            sizes,
            carrier=HUB_CABLE,
            length=cable.length_km,
            efficiency=1 - cable.loss,
            marginal_cost=0.0,
        )
    components.add_to(network)
