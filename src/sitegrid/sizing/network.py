"""Equation 4 as an ordinary PyPSA network, in GW, GWh, million EUR and kt of CO2."""

import math
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError, listing
from sitegrid.sizing.constraints import CREDIT, REQUIRED, TIE_RATIO, TIED_TO
from sitegrid.sizing.costs import MEUR_PER_GWH, model_costs, require_technologies
from sitegrid.sizing.system import System

ELECTRICITY = "AC"
LOST_LOAD = "lost_load"
_SERIES_KEYS = {
    "onshore": "onshore_series",
    "pv": "pv_series",
    "ror": "ror_series",
    "reservoir": "inflow_series",
}


def build_network(system: System, settings: Sizing) -> pypsa.Network:
    """The network carries all its data, so ``sitegrid.optimize`` can solve a saved one again."""
    costs = model_costs(system.technologies, settings, system.hours)
    network = pypsa.Network()
    network.meta = {"units": {"power": "GW", "energy": "GWh", "cost": "million EUR", "co2": "kt"}}
    network.set_snapshots(system.load_gw.index)
    network.snapshot_weightings.loc[:, :] = float(system.step_hours)
    network.add("Carrier", costs.index, co2_emissions=costs.co2_t_per_mwh_th, kind=costs.kind)
    network.add("Carrier", [ELECTRICITY, LOST_LOAD], kind=["bus", LOST_LOAD])

    add_demand(network, system, settings)
    add_sites(network, system, costs.loc["offshore"])
    for plant in _plants(system, costs).itertuples():
        technology = costs.loc[plant.technology]
        adder = {"thermal": add_thermal, "reservoir": add_reservoir, "storage": add_storage}
        adder.get(technology.kind, add_renewable)(network, system, plant, technology)
    require_technologies(costs[costs.kind == "line"], system.links.technology, "inputs.links")
    for _, link in system.links.iterrows():
        add_link(network, link, costs.loc[link.technology], settings)
    if settings.co2_share is not None:
        add_co2_budget(network, system, settings.co2_share)
    if settings.reserve_margin is not None:
        add_reserve_data(network, system, settings.reserve_margin, settings.peak_share)
    return network


def _plants(system: System, costs: pd.DataFrame) -> pd.DataFrame:
    """A row for everything that exists or may be built at each bus, apart from sites and links."""
    national = costs[~costs.kind.isin(["offshore", "line"])]
    require_technologies(national, system.fleet.technology, "inputs.plants")
    everything = pd.MultiIndex.from_product([system.buses.index, national.index], names=["country", "technology"])
    plants = system.fleet.set_index(["country", "technology"]).reindex(everything).astype(float).reset_index()
    plants = plants.fillna({"capacity_gw": 0.0, "max_gw": np.inf, "max_gwh": np.inf})
    stores = plants.technology.map(costs.kind).isin(["storage", "reservoir"])
    for plant in plants[stores & (plants.capacity_gw > 0) & plants.storage_gwh.isna()].itertuples():
        raise InputError(f"`inputs.plants` needs `storage_gwh` for {plant.technology} in {plant.country}.")
    plants["name"] = plants.country + " " + plants.technology
    buildable = plants.technology.map(costs.extendable) & (plants.max_gw > 0)
    return plants[(plants.capacity_gw > 0) | buildable].fillna({"storage_gwh": 0.0})


def _capacity(existing: Any, limit: Any, extendable: bool, cost: float, nominal: str = "p_nom") -> dict[str, Any]:
    """Existing capacity is both the start and the floor, so only new capacity is paid for (4d, 4j, 4o, 4q)."""
    bounds = {f"{nominal}_min": existing, f"{nominal}_max": limit, "capital_cost": cost} if extendable else {}
    return {nominal: existing, f"{nominal}_extendable": bool(extendable), **bounds}


def _tie(leader: str = "", ratio: float = np.nan) -> dict[str, Any]:
    return {TIED_TO: leader, TIE_RATIO: ratio}


def _national_series(series: pd.DataFrame | None, plant: Any, kind: str) -> pd.Series:
    if series is None or plant.country not in series:
        raise InputError(
            f"{plant.country} has {plant.technology}, which needs `inputs.weather` or a column in "
            f"`inputs.{_SERIES_KEYS[kind]}`."
        )
    return series[plant.country]


def add_demand(network: pypsa.Network, system: System, settings: Sizing) -> None:
    """Buses and load (4b). Lost load is capped at the load, so that it cannot be exported or stored."""
    countries, load = system.buses.index, system.load_gw[system.buses.index]
    network.add("Bus", countries, x=system.buses.lon, y=system.buses.lat, carrier=ELECTRICITY, country=countries)
    network.add("Load", countries, bus=countries, p_set=load, carrier=ELECTRICITY)
    network.add(
        "Generator",
        countries,
        suffix=f" {LOST_LOAD}",
        bus=countries,
        carrier=LOST_LOAD,
        p_nom=load.max(),
        p_max_pu=(load / load.max()).fillna(0),
        marginal_cost=settings.lost_load_eur_per_mwh * MEUR_PER_GWH,
    )


def site_generator(site: str) -> str:
    return f"offshore {site}"


def add_sites(network: pypsa.Network, system: System, offshore: pd.Series) -> None:
    """One generator for each selected site (4c, 4d). Only legacy sites start with capacity."""
    sites = system.sites.rename(site_generator)
    network.add(
        "Generator",
        sites.index,
        bus=sites.country,
        carrier="offshore",
        p_max_pu=system.site_factors[system.sites.index].set_axis(sites.index, axis=1),
        marginal_cost=offshore.marginal_cost,
        **_capacity(
            sites.legacy_gw.where(sites.legacy, 0.0),
            sites.potential_gw,
            offshore.extendable,
            offshore.capital_cost,
        ),
    )


def _add_generator(network: pypsa.Network, plant: Any, technology: pd.Series, **attributes: Any) -> None:
    capacity = _capacity(plant.capacity_gw, plant.max_gw, technology.extendable, technology.capital_cost)
    place = {"bus": plant.country, "carrier": plant.technology}
    network.add("Generator", plant.name, marginal_cost=technology.marginal_cost, **place, **capacity, **attributes)


def add_renewable(network: pypsa.Network, system: System, plant: Any, technology: pd.Series) -> None:
    """Curtailable output along a national series (4e)."""
    factors = _national_series(system.factors.get(technology.kind), plant, technology.kind)
    _add_generator(network, plant, technology, p_max_pu=factors)


def add_thermal(network: pypsa.Network, system: System, plant: Any, technology: pd.Series) -> None:
    """Output between a minimum and the capacity, with ramps and emissions (4e to 4i)."""

    def ramp(per_hour: float) -> float:
        # PyPSA's limit is per period. One that spans the whole range of output would only add rows.
        per_period = per_hour * system.step_hours
        return per_period if per_period < 1 - technology.min_output else np.nan

    _add_generator(
        network,
        plant,
        technology,
        efficiency=technology.efficiency,
        p_min_pu=technology.min_output,
        ramp_limit_up=ramp(technology.ramp_up_per_hour),
        ramp_limit_down=ramp(technology.ramp_down_per_hour),
    )


def add_reservoir(network: pypsa.Network, system: System, plant: Any, technology: pd.Series) -> None:
    """A store that fills by inflow, spills freely and does not pump. Inflow is already electricity."""
    network.add(
        "StorageUnit",
        plant.name,
        bus=plant.country,
        carrier=plant.technology,
        p_nom=plant.capacity_gw,
        p_min_pu=0,
        max_hours=plant.storage_gwh / plant.capacity_gw,
        inflow=_national_series(system.inflow_gw, plant, "reservoir"),
        cyclic_state_of_charge=True,
        marginal_cost=technology.marginal_cost,
    )


def add_storage(network: pypsa.Network, system: System, plant: Any, technology: pd.Series) -> None:
    """A store with its own energy rating, between a charging and a discharging link (4k to 4o).

    Ratings and costs are on the grid's side. PyPSA states a link at its input, which for discharging is
    the store's side, so that link is scaled by the efficiency.
    """
    name, carrier, efficiency = plant.name, plant.technology, technology.efficiency
    extendable, ratio = technology.extendable, technology.charge_ratio
    bus = system.buses.loc[plant.country]
    network.add("Bus", name, x=bus.lon, y=bus.lat, carrier=carrier, country=plant.country)
    network.add(
        "Store",
        name,
        bus=name,
        carrier=carrier,
        e_cyclic=True,
        e_min_pu=technology.min_level,
        standing_loss=technology.standing_loss_per_hour,
        **_capacity(plant.storage_gwh, plant.max_gwh, extendable, technology.energy_capital_cost, "e_nom"),
    )
    network.add(
        "Link",
        f"{name} discharge",
        bus0=name,
        bus1=plant.country,
        carrier=carrier,
        efficiency=efficiency,
        marginal_cost=technology.marginal_cost * efficiency,
        **_capacity(
            plant.capacity_gw / efficiency,
            plant.max_gw / efficiency,
            extendable,
            technology.capital_cost * efficiency,
        ),
        **_tie(),
    )
    network.add(
        "Link",
        f"{name} charge",
        bus0=plant.country,
        bus1=name,
        carrier=carrier,
        efficiency=technology.charge_efficiency,
        marginal_cost=technology.marginal_cost,
        **_capacity(plant.capacity_gw * ratio, np.inf, extendable, 0.0),
        **_tie(f"{name} discharge", ratio * efficiency),
    )


def add_link(network: pypsa.Network, link: pd.Series, technology: pd.Series, settings: Sizing) -> None:
    """One corridor (4p, 4q).

    A two-way link with losses or a running cost would create energy or money in reverse. It then becomes
    two one-way links that share one capacity, paid once.
    """
    name = f"{link['from']}-{link['to']} {link.technology}"
    by_setting = np.inf if settings.link_limit is None else settings.link_limit * link.capacity_gw
    limit = by_setting if pd.isna(link.max_gw) else link.max_gw
    efficiency = technology.efficiency ** (link.length_km / 1000) if settings.link_losses else 1.0
    two_way = efficiency == 1 and technology.marginal_cost == 0
    common = {"carrier": link.technology, "length": link.length_km, "efficiency": efficiency}
    network.add(
        "Link",
        name,
        bus0=link["from"],
        bus1=link["to"],
        p_min_pu=-1.0 if two_way else 0.0,
        marginal_cost=technology.marginal_cost,
        **common,
        **_capacity(link.capacity_gw, limit, technology.extendable, technology.capital_cost * link.length_km),
        **_tie(),
    )
    if not two_way:
        network.add(
            "Link",
            f"{name} reverse",
            bus0=link["to"],
            bus1=link["from"],
            marginal_cost=technology.marginal_cost,
            **common,
            **_capacity(link.capacity_gw, np.inf, technology.extendable, 0.0),
            **_tie(name, 1.0),
        )


def add_co2_budget(network: pypsa.Network, system: System, share: float) -> None:
    """Equation 4r, for the hours of the run."""
    emissions_mt = system.buses.co2_1990_mt
    if unknown := list(emissions_mt.index[emissions_mt.isna()]):
        raise InputError(f"`sizing.co2_share` needs `co2_1990_mt` for {listing(unknown)} in `inputs.buses`.")
    budget_kt = share * emissions_mt.sum() * 1000 * system.hours / HOURS_PER_YEAR
    network.add("GlobalConstraint", "co2_budget", carrier_attribute="co2_emissions", sense="<=", constant=budget_kt)


def peak_periods(load_gw: pd.Series, share: float) -> pd.Index:
    return load_gw.nlargest(math.ceil(round(share * len(load_gw), 9))).index


def add_reserve_data(network: pypsa.Network, system: System, margin: float, peak_share: float) -> None:
    """What equation 4s needs: each bus's firm requirement and each plant's capacity credit."""
    load = system.load_gw
    network.buses[REQUIRED] = ((1 + margin) * load.max()).reindex(network.buses.index, fill_value=0.0)
    peaks = {country: peak_periods(load[country], peak_share) for country in load}
    available = network.get_switchable_as_dense("Generator", "p_max_pu")
    generators = network.generators
    credits = [available.loc[peaks[bus], name].mean() for name, bus in generators.bus.items()]
    generators[CREDIT] = np.where(generators.carrier == LOST_LOAD, 0.0, credits)
    network.storage_units[CREDIT] = 1.0
