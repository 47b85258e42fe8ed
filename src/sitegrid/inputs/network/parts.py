"""What siting needs from a user's network, in sitegrid's units: its buses, load, lines and candidates."""

from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd
import pypsa

from sitegrid.core.countries import NO_COUNTRY, code_of_country
from sitegrid.core.errors import InputError, listing

MW_PER_GW = 1000
_GRID_CARRIERS = ("ac", "dc", "electricity", "electric", "elec", "power", "")
_DISTRIBUTION_CARRIER = "low voltage"
_MOST_TIMES_THE_LOAD = 2
"""A candidate without a limit is compared with the others at the size that would yield this multiple of all load."""


def named_generators(network: pypsa.Network, carriers: Sequence[str]) -> pd.DataFrame:
    """Return the active generators whose carrier matches one of the patterns, in any case."""
    generators = network.generators[network.generators.active]
    patterns = [pattern.lower() for pattern in carriers]
    named = [name for name in generators.carrier.unique() if any(fnmatchcase(name.lower(), one) for one in patterns)]
    return generators[generators.carrier.isin(named)]


def existing_gw(generators: pd.DataFrame) -> pd.Series:
    """Return the capacity that each generator has, or that it must have."""
    required_mw = generators[["p_nom_min", "p_nom_set"]].max(axis=1).where(generators.p_nom_extendable, 0)
    return generators.p_nom.clip(lower=required_mw) / MW_PER_GW


def _code(country: object) -> str | None:
    if isinstance(country, str):
        with suppress(ValueError):
            return code_of_country(country)
    return None


def bus_table(network: pypsa.Network) -> pd.DataFrame:
    """Return every bus with its ``country``, ``lon`` and ``lat``. One that lacks them takes its `location`'s."""
    buses = network.buses
    has_position = ((buses.x != 0) | (buses.y != 0)) & buses.x.between(-180, 180) & buses.y.between(-90, 90)
    countries = buses.get("country", pd.Series(None, buses.index, object))
    table = pd.DataFrame({"country": countries.map(_code), "lon": buses.x, "lat": buses.y})
    table.loc[~has_position, ["lon", "lat"]] = np.nan
    table = table.fillna(table.reindex(buses.location).set_axis(buses.index))
    return table.assign(country=table.country.astype(object).fillna(NO_COUNTRY).astype(str)).rename_axis("bus")


def grid_buses(network: pypsa.Network) -> pd.DataFrame:
    """Return the buses of the electricity grid, as in ``bus_table``. Without any of a known carrier, return all."""
    is_grid = network.buses.carrier.str.lower().isin(_GRID_CARRIERS)
    return bus_table(network)[(is_grid | (not is_grid.any())).to_numpy()]


def landing_buses(network: pypsa.Network) -> pd.DataFrame:
    """Return the buses at which a site may land: the grid's AC buses that have a country and a position."""
    buses = grid_buses(network).dropna()
    buses = buses[buses.country != NO_COUNTRY]
    is_dc = (network.buses.carrier[buses.index].str.lower() == "dc").to_numpy()
    return buses if is_dc.all() else buses[~is_dc]


def load_gw(network: pypsa.Network) -> pd.DataFrame:
    """Return the fixed load of electricity, by snapshot and bus. What links draw for other sectors is not in it."""
    is_distribution = network.buses.carrier == _DISTRIBUTION_CARRIER
    buses = grid_buses(network).index.union(network.buses.index[is_distribution], sort=False)
    loads = network.loads[network.loads.active]
    load_mw = network.get_switchable_as_dense("Load", "p_set")[loads.index].fillna(0) * -loads.sign
    return load_mw.T.groupby(loads.bus).sum().T.reindex(columns=buses, fill_value=0.0) / MW_PER_GW


def existing_lines(network: pypsa.Network) -> pd.DataFrame:
    """Return the lines and links between two buses of the grid, with their existing capacity."""
    lines = network.lines.assign(technology="ac", capacity_gw=network.lines.s_nom / MW_PER_GW)
    links = network.links.assign(technology="dc", capacity_gw=network.links.p_nom / MW_PER_GW)
    table = pd.concat([lines, links]).rename(columns={"bus0": "from", "bus1": "to", "length": "length_km"})
    placed = grid_buses(network).dropna().index
    table = table[table.active.astype(bool) & table["from"].isin(placed) & table["to"].isin(placed)]
    return table[["from", "to", "technology", "capacity_gw", "length_km"]]


def candidate_generators(network: pypsa.Network, carriers: Sequence[str]) -> pd.Index:
    """Return the names of the extendable generators of these carriers, or raise an ``InputError`` if there are none."""
    named = named_generators(network, carriers)
    candidates = named[named.p_nom_extendable & (named.p_nom_max > 0)]
    if candidates.empty:
        generators = network.generators
        extendable = sorted(generators.carrier[generators.p_nom_extendable & generators.active].unique())
        choice = f"Its extendable generators have the carriers {listing(map(repr, extendable), 20)}"
        if not extendable:
            choice = "None of its generators is extendable"
        raise InputError(
            f"`inputs.network` has no candidates: no generator that may be built has a carrier like "
            f"{listing(carriers)}. {choice}. Name others in `siting.carriers`, or give `inputs.sites` or "
            "`inputs.weather`."
        )
    return candidates.index


def candidate_sites(network: pypsa.Network, carriers: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the candidates as a table of sites, and their capacity factors by snapshot."""
    names = candidate_generators(network, carriers)
    generators = network.generators.loc[names]
    factors = network.get_switchable_as_dense("Generator", "p_max_pu")[names]
    weights_h = network.snapshot_weightings.generators
    full_load_h = weights_h @ factors
    most_useful_gw = _MOST_TIMES_THE_LOAD * max(weights_h @ load_gw(network).sum(axis=1), 1) / full_load_h.clip(lower=1)
    has_limit = np.isfinite(generators.p_nom_max)
    legacy_gw = existing_gw(generators)

    sites = bus_table(network).loc[generators.bus].reset_index().set_axis(names.rename("site"))
    sites = sites.assign(
        carrier=generators.carrier,
        potential_gw=(generators.p_nom_max / MW_PER_GW).where(has_limit, most_useful_gw).clip(lower=legacy_gw),
        has_limit=has_limit,
        legacy_gw=legacy_gw,
        legacy=legacy_gw > 0,
        mean_factor=full_load_h / weights_h.sum(),
    )
    return sites, factors.rename_axis(columns="site")


def cost_per_mwh(network: pypsa.Network, factors: pd.DataFrame) -> pd.Series:
    """Return what a MWh of each of these generators costs in EUR, if all that it can give is used."""
    weights = network.snapshot_weightings
    fixed_eur_per_mw = network.components["Generator"].periodized_cost.to_pandas()[factors.columns]
    running_costs = network.get_switchable_as_dense("Generator", "marginal_cost")[factors.columns]
    return (fixed_eur_per_mw + weights.objective @ (running_costs * factors)) / (weights.generators @ factors)
