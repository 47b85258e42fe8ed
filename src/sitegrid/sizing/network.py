"""Build the sizing model (equation 4) from the tables, as a PyPSA network in GW, GWh, million EUR and kt of CO2."""

from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError
from sitegrid.sizing.components import NOT_TIED, Components, add_line, capacity, tied_to
from sitegrid.sizing.costs import MEUR_PER_GWH, model_costs, require_technologies
from sitegrid.sizing.grid import emissions_of_1990_mt
from sitegrid.sizing.offshore import HUB_CABLE, add_hubs, add_sites
from sitegrid.sizing.reserve import LOST_LOAD
from sitegrid.sizing.system import System

ELECTRICITY = "AC"
_SERIES_KEYS = {
    "onshore": "onshore_series",
    "pv": "pv_series",
    "ror": "ror_series",
    "reservoir": "inflow_series",
}


def network_from_tables(system: System, settings: Sizing) -> pypsa.Network:
    """Return the unsolved network, without the data of the reserve margin."""
    costs = model_costs(system.technologies, settings, system.hours)
    network = pypsa.Network()
    network.meta = {
        "units": {"power": "GW", "energy": "GWh", "cost": "million EUR", "co2": "kt"},
        "sizing": settings.model_dump(mode="json"),
    }
    network.set_snapshots(system.load_gw.index)
    network.snapshot_weightings.loc[:, :] = float(system.step_hours)
    network.add("Carrier", costs.index, co2_emissions=costs.co2_t_per_mwh_th, kind=costs.kind)
    network.add("Carrier", [ELECTRICITY, LOST_LOAD], kind=["bus", LOST_LOAD])
    if len(system.cables):
        network.add("Carrier", HUB_CABLE, kind="line")

    add_demand(network, system, settings)
    add_hubs(network, system, settings)
    add_sites(network, system, settings)
    components = Components()
    for plant in _plants(system, costs).itertuples():
        technology = costs.loc[plant.technology]
        if technology.kind == "thermal":
            add_thermal(components, system, plant, technology)
        elif technology.kind == "reservoir":
            add_reservoir(components, system, plant, technology)
        elif technology.kind == "storage":
            add_storage(components, system, plant, technology)
        else:
            add_renewable(components, system, plant, technology)
    require_technologies(costs[costs.kind == "line"], system.links.technology, "inputs.links")
    for _, link in system.links.iterrows():
        add_link(components, link, costs.loc[link.technology], settings)
    components.add_to(network)
    if settings.co2_share is not None:
        add_co2_budget(network, system, settings.co2_share)
    return network


def _plants(system: System, costs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each technology that exists or may be built at each bus, apart from sites and links."""
    national = costs[~costs.kind.isin(["offshore", "line"])]
    require_technologies(national, system.fleet.technology, "inputs.plants")
    all_pairs = pd.MultiIndex.from_product([system.buses.index, national.index], names=["bus", "technology"])
    plants = (
        system.fleet.drop(columns="country")
        .set_index(["bus", "technology"])
        .reindex(all_pairs)
        .astype(float)
        .reset_index()
    )
    plants = plants.fillna({"capacity_gw": 0.0, "max_gw": np.inf, "max_gwh": np.inf})
    stores_energy = plants.technology.map(costs.kind).isin(["storage", "reservoir"])
    incomplete = plants[stores_energy & (plants.capacity_gw > 0) & plants.storage_gwh.isna()]
    if not incomplete.empty:
        plant = incomplete.iloc[0]
        raise InputError(f"`inputs.plants` needs `storage_gwh` for {plant.technology} in {plant.bus}.")
    plants["name"] = plants.bus + " " + plants.technology
    buildable = plants.technology.map(costs.extendable) & (plants.max_gw > 0)
    return plants[(plants.capacity_gw > 0) | buildable].fillna({"storage_gwh": 0.0})


def _series_at_bus(series: pd.DataFrame | None, plant: Any, kind: str) -> pd.Series:
    """Return the series of the plant's bus, or raise an ``InputError`` that names the missing input."""
    if series is None or plant.bus not in series:
        raise InputError(
            f"{plant.bus} has {plant.technology}, which needs `inputs.weather` or a column in "
            f"`inputs.{_SERIES_KEYS[kind]}`."
        )
    return series[plant.bus]


def add_demand(network: pypsa.Network, system: System, settings: Sizing) -> None:
    """Add each bus, its load and its lost load (equation 4b).

    Lost load is a generator. It is capped at the load, so that its output cannot be exported or stored.
    """
    buses = system.buses
    load_gw = system.load_gw[buses.index]
    network.add("Bus", buses.index, x=buses.lon, y=buses.lat, carrier=ELECTRICITY, country=buses.country)
    network.add("Load", buses.index, bus=buses.index, p_set=load_gw, carrier=ELECTRICITY)
    network.add(
        "Generator",
        buses.index,
        suffix=f" {LOST_LOAD}",
        bus=buses.index,
        carrier=LOST_LOAD,
        p_nom=load_gw.max(),
        p_max_pu=(load_gw / load_gw.max()).fillna(0),
        marginal_cost=settings.lost_load_eur_per_mwh * MEUR_PER_GWH,
    )


def _add_generator(components: Components, plant: Any, technology: pd.Series, **attributes: Any) -> None:
    """Add one bus's plants of one technology as a generator, with any further PyPSA ``attributes``."""
    components.add(
        "Generator",
        plant.name,
        bus=plant.bus,
        carrier=plant.technology,
        marginal_cost=technology.marginal_cost,
        **capacity(plant.capacity_gw, plant.max_gw, technology.extendable, technology.capital_cost),
        **attributes,
    )


def add_renewable(components: Components, system: System, plant: Any, technology: pd.Series) -> None:
    """Add a generator whose output follows a series and may be curtailed (equation 4e)."""
    factors = _series_at_bus(system.factors.get(technology.kind), plant, technology.kind)
    _add_generator(components, plant, technology, p_max_pu=factors)


def add_thermal(components: Components, system: System, plant: Any, technology: pd.Series) -> None:
    """Add a generator with a minimum output, ramp limits and emissions (equations 4e to 4i)."""

    def ramp_limit(per_hour: float) -> float:
        # PyPSA's limit is per period. A limit that spans the whole range of output never binds, so it is left out.
        per_period = per_hour * system.step_hours
        return per_period if per_period < 1 - technology.min_output else np.nan

    _add_generator(
        components,
        plant,
        technology,
        efficiency=technology.efficiency,
        p_min_pu=technology.min_output,
        ramp_limit_up=ramp_limit(technology.ramp_up_per_hour),
        ramp_limit_down=ramp_limit(technology.ramp_down_per_hour),
    )


def add_reservoir(components: Components, system: System, plant: Any, technology: pd.Series) -> None:
    """Add a reservoir that fills by inflow, may spill and cannot pump. The inflow is already stated as electricity."""
    components.add(
        "StorageUnit",
        plant.name,
        bus=plant.bus,
        carrier=plant.technology,
        p_nom=plant.capacity_gw,
        p_min_pu=0,
        max_hours=plant.storage_gwh / plant.capacity_gw,
        inflow=_series_at_bus(system.inflow_gw, plant, "reservoir"),
        cyclic_state_of_charge=True,
        marginal_cost=technology.marginal_cost,
    )


def add_storage(components: Components, system: System, plant: Any, technology: pd.Series) -> None:
    """Add a store with its own energy rating, between a charging and a discharging link (equations 4k to 4o).

    Ratings and costs are on the grid's side. PyPSA states a link at its input, which for discharging is
    the store's side, so that link is scaled by the efficiency.
    """
    name = plant.name
    carrier = plant.technology
    efficiency = technology.efficiency
    extendable = technology.extendable
    bus = system.buses.loc[plant.bus]
    components.add("Bus", name, x=bus.lon, y=bus.lat, carrier=carrier, country=bus.country)
    components.add(
        "Store",
        name,
        bus=name,
        carrier=carrier,
        e_cyclic=True,
        e_min_pu=technology.min_level,
        standing_loss=technology.standing_loss_per_hour,
        **capacity(plant.storage_gwh, plant.max_gwh, extendable, technology.energy_capital_cost, "e_nom"),
    )
    components.add(
        "Link",
        f"{name} discharge",
        bus0=name,
        bus1=plant.bus,
        carrier=carrier,
        efficiency=efficiency,
        marginal_cost=technology.marginal_cost * efficiency,
        **capacity(
            plant.capacity_gw / efficiency,
            plant.max_gw / efficiency,
            extendable,
            technology.capital_cost * efficiency,
        ),
        **NOT_TIED,
    )
    components.add(
        "Link",
        f"{name} charge",
        bus0=plant.bus,
        bus1=name,
        carrier=carrier,
        efficiency=technology.charge_efficiency,
        marginal_cost=technology.marginal_cost,
        **capacity(plant.capacity_gw * technology.charge_ratio, np.inf, extendable, 0.0),
        **tied_to(f"{name} discharge", technology.charge_ratio * efficiency),
    )


def add_link(components: Components, link: pd.Series, technology: pd.Series, settings: Sizing) -> None:
    """Add the line between two buses (equations 4p and 4q)."""
    name = f"{link['from']}-{link['to']} {link.technology}"
    if pd.notna(link.max_gw):
        limit_gw = link.max_gw
    elif settings.link_limit is not None:
        limit_gw = settings.link_limit * link.capacity_gw
    else:
        limit_gw = np.inf
    efficiency = technology.efficiency ** (link.length_km / 1000) if settings.link_losses else 1.0
    capital_cost = technology.capital_cost * link.length_km + technology.terminal_capital_cost
    add_line(
        components,
        name,
        (link["from"], link["to"]),
        capacity(link.capacity_gw, limit_gw, technology.extendable, capital_cost),
        carrier=link.technology,
        length=link.length_km,
        efficiency=efficiency,
        marginal_cost=technology.marginal_cost,
    )


def add_co2_budget(network: pypsa.Network, system: System, share: float) -> None:
    """Limit emissions to a share of those of 1990, scaled to the hours of the run (equation 4r)."""
    budget_kt = share * emissions_of_1990_mt(system.buses) * 1000 * system.hours / HOURS_PER_YEAR
    network.add("GlobalConstraint", "co2_budget", carrier_attribute="co2_emissions", sense="<=", constant=budget_kt)
