"""Build the sizing model (equation 4) as an ordinary PyPSA network, in GW, GWh, million EUR and kt of CO2."""

import math
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError, listing
from sitegrid.sizing.components import Components
from sitegrid.sizing.constraints import CAPACITY_CREDIT, REQUIRED_FIRM_GW, TIE_RATIO, TIED_TO
from sitegrid.sizing.costs import MEUR_PER_GWH, model_costs, require_technologies, site_capital_costs
from sitegrid.sizing.system import System

ELECTRICITY = "AC"
LOST_LOAD = "lost_load"
_NOT_TIED: dict[str, Any] = {TIED_TO: "", TIE_RATIO: np.nan}
_SERIES_KEYS = {
    "onshore": "onshore_series",
    "pv": "pv_series",
    "ror": "ror_series",
    "reservoir": "inflow_series",
}


def build_network(system: System, settings: Sizing) -> pypsa.Network:
    """Return the unsolved network. It holds all its data, so ``sitegrid.optimize`` can solve a saved copy again."""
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

    add_demand(network, system, settings)
    add_sites(network, system, costs.loc["offshore"], settings)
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
    if settings.reserve_margin is not None:
        add_reserve_data(network, system, settings.reserve_margin, settings.peak_share)
    return network


def _plants(system: System, costs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each technology that exists or may be built in each country, apart from sites and links."""
    national = costs[~costs.kind.isin(["offshore", "line"])]
    require_technologies(national, system.fleet.technology, "inputs.plants")
    all_pairs = pd.MultiIndex.from_product([system.buses.index, national.index], names=["country", "technology"])
    plants = system.fleet.set_index(["country", "technology"]).reindex(all_pairs).astype(float).reset_index()
    plants = plants.fillna({"capacity_gw": 0.0, "max_gw": np.inf, "max_gwh": np.inf})
    stores_energy = plants.technology.map(costs.kind).isin(["storage", "reservoir"])
    incomplete = plants[stores_energy & (plants.capacity_gw > 0) & plants.storage_gwh.isna()]
    if not incomplete.empty:
        plant = incomplete.iloc[0]
        raise InputError(f"`inputs.plants` needs `storage_gwh` for {plant.technology} in {plant.country}.")
    plants["name"] = plants.country + " " + plants.technology
    buildable = plants.technology.map(costs.extendable) & (plants.max_gw > 0)
    return plants[(plants.capacity_gw > 0) | buildable].fillna({"storage_gwh": 0.0})


def _capacity(existing: Any, limit: Any, extendable: bool, cost: Any, nominal: str = "p_nom") -> dict[str, Any]:
    """Return PyPSA's attributes for a component's capacity (equations 4d, 4j, 4o and 4q).

    Existing capacity cannot be removed, and only new capacity is paid for.
    """
    attributes = {nominal: existing, f"{nominal}_extendable": bool(extendable)}
    if extendable:
        attributes |= {f"{nominal}_min": existing, f"{nominal}_max": limit, "capital_cost": cost}
    return attributes


def _tied_to(other_link: str, ratio: float) -> dict[str, Any]:
    """Return the attributes that hold a link's capacity at ``ratio`` times that of another link."""
    return {TIED_TO: other_link, TIE_RATIO: ratio}


def _national_series(series: pd.DataFrame | None, plant: Any, kind: str) -> pd.Series:
    """Return the series of the plant's country, or raise an ``InputError`` that names the missing input."""
    if series is None or plant.country not in series:
        raise InputError(
            f"{plant.country} has {plant.technology}, which needs `inputs.weather` or a column in "
            f"`inputs.{_SERIES_KEYS[kind]}`."
        )
    return series[plant.country]


def add_demand(network: pypsa.Network, system: System, settings: Sizing) -> None:
    """Add each country's bus, load and lost load (equation 4b).

    Lost load is a generator. It is capped at the load, so that its output cannot be exported or stored.
    """
    countries = system.buses.index
    load_gw = system.load_gw[countries]
    network.add("Bus", countries, x=system.buses.lon, y=system.buses.lat, carrier=ELECTRICITY, country=countries)
    network.add("Load", countries, bus=countries, p_set=load_gw, carrier=ELECTRICITY)
    network.add(
        "Generator",
        countries,
        suffix=f" {LOST_LOAD}",
        bus=countries,
        carrier=LOST_LOAD,
        p_nom=load_gw.max(),
        p_max_pu=(load_gw / load_gw.max()).fillna(0),
        marginal_cost=settings.lost_load_eur_per_mwh * MEUR_PER_GWH,
    )


def site_generator(site: str) -> str:
    """Return the name of a site's generator in the network."""
    return f"offshore {site}"


def add_sites(network: pypsa.Network, system: System, offshore: pd.Series, settings: Sizing) -> None:
    """Add a generator for each selected site (equations 4c and 4d). Only legacy sites start with capacity."""
    sites = system.sites.rename(site_generator)
    network.add(
        "Generator",
        sites.index,
        bus=system.site_buses.set_axis(sites.index),
        carrier="offshore",
        p_max_pu=system.site_factors[system.sites.index].set_axis(sites.index, axis=1),
        marginal_cost=offshore.marginal_cost,
        **_capacity(
            system.existing_gw.set_axis(sites.index),
            sites.potential_gw,
            offshore.extendable,
            site_capital_costs(sites, offshore, settings, system.hours),
        ),
    )


def _add_generator(components: Components, plant: Any, technology: pd.Series, **attributes: Any) -> None:
    """Add one country's plants of one technology as a generator, with any further PyPSA ``attributes``."""
    components.add(
        "Generator",
        plant.name,
        bus=plant.country,
        carrier=plant.technology,
        marginal_cost=technology.marginal_cost,
        **_capacity(plant.capacity_gw, plant.max_gw, technology.extendable, technology.capital_cost),
        **attributes,
    )


def add_renewable(components: Components, system: System, plant: Any, technology: pd.Series) -> None:
    """Add a generator whose output follows a national series and may be curtailed (equation 4e)."""
    factors = _national_series(system.factors.get(technology.kind), plant, technology.kind)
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
        bus=plant.country,
        carrier=plant.technology,
        p_nom=plant.capacity_gw,
        p_min_pu=0,
        max_hours=plant.storage_gwh / plant.capacity_gw,
        inflow=_national_series(system.inflow_gw, plant, "reservoir"),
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
    bus = system.buses.loc[plant.country]
    components.add("Bus", name, x=bus.lon, y=bus.lat, carrier=carrier, country=plant.country)
    components.add(
        "Store",
        name,
        bus=name,
        carrier=carrier,
        e_cyclic=True,
        e_min_pu=technology.min_level,
        standing_loss=technology.standing_loss_per_hour,
        **_capacity(plant.storage_gwh, plant.max_gwh, extendable, technology.energy_capital_cost, "e_nom"),
    )
    components.add(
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
        **_NOT_TIED,
    )
    components.add(
        "Link",
        f"{name} charge",
        bus0=plant.country,
        bus1=name,
        carrier=carrier,
        efficiency=technology.charge_efficiency,
        marginal_cost=technology.marginal_cost,
        **_capacity(plant.capacity_gw * technology.charge_ratio, np.inf, extendable, 0.0),
        **_tied_to(f"{name} discharge", technology.charge_ratio * efficiency),
    )


def add_link(components: Components, link: pd.Series, technology: pd.Series, settings: Sizing) -> None:
    """Add the interconnector between two countries (equations 4p and 4q).

    A two-way link with losses or a running cost would create energy or money in reverse. It then becomes
    two one-way links that share one capacity, paid once.
    """
    name = f"{link['from']}-{link['to']} {link.technology}"
    if pd.notna(link.max_gw):
        limit_gw = link.max_gw
    elif settings.link_limit is not None:
        limit_gw = settings.link_limit * link.capacity_gw
    else:
        limit_gw = np.inf
    efficiency = technology.efficiency ** (link.length_km / 1000) if settings.link_losses else 1.0
    two_way = efficiency == 1 and technology.marginal_cost == 0
    capital_cost = technology.capital_cost * link.length_km + technology.terminal_capital_cost
    common = {"carrier": link.technology, "length": link.length_km, "efficiency": efficiency}
    components.add(
        "Link",
        name,
        bus0=link["from"],
        bus1=link["to"],
        p_min_pu=-1.0 if two_way else 0.0,
        marginal_cost=technology.marginal_cost,
        **common,
        **_capacity(link.capacity_gw, limit_gw, technology.extendable, capital_cost),
        **_NOT_TIED,
    )
    if not two_way:
        components.add(
            "Link",
            f"{name} reverse",
            bus0=link["to"],
            bus1=link["from"],
            marginal_cost=technology.marginal_cost,
            **common,
            **_capacity(link.capacity_gw, np.inf, technology.extendable, 0.0),
            **_tied_to(name, 1.0),
        )


def add_co2_budget(network: pypsa.Network, system: System, share: float) -> None:
    """Limit emissions to a share of those of 1990, scaled to the hours of the run (equation 4r)."""
    emissions_mt = system.buses.co2_1990_mt
    unknown = list(emissions_mt.index[emissions_mt.isna()])
    if unknown:
        raise InputError(f"`sizing.co2_share` needs `co2_1990_mt` for {listing(unknown)} in `inputs.buses`.")
    budget_kt = share * emissions_mt.sum() * 1000 * system.hours / HOURS_PER_YEAR
    network.add("GlobalConstraint", "co2_budget", carrier_attribute="co2_emissions", sense="<=", constant=budget_kt)


def peak_periods(load_gw: pd.Series, share: float) -> pd.Index:
    """Return the given share of all periods that has the highest load."""
    # Without rounding first, a product such as 0.07 * 100 = 7.000000000000001 would give one period too many.
    count = math.ceil(round(share * len(load_gw), 9))
    return load_gw.nlargest(count).index


def add_reserve_data(network: pypsa.Network, system: System, margin: float, peak_share: float) -> None:
    """Add the data of equation 4s: the firm capacity that each bus needs, and each plant's capacity credit.

    A generator's credit is its mean capacity factor over the peak periods of its country.
    """
    load_gw = system.load_gw
    network.buses[REQUIRED_FIRM_GW] = ((1 + margin) * load_gw.max()).reindex(network.buses.index, fill_value=0.0)
    peaks = {country: peak_periods(load_gw[country], peak_share) for country in load_gw}
    available = network.get_switchable_as_dense("Generator", "p_max_pu")
    generators = network.generators
    credits = pd.Series(0.0, generators.index)
    for bus, names in generators.groupby("bus").groups.items():
        credits[names] = available.loc[peaks[bus], names].mean()
    generators[CAPACITY_CREDIT] = np.where(generators.carrier == LOST_LOAD, 0.0, credits)
    network.storage_units[CAPACITY_CREDIT] = 1.0
