"""The data of the reserve margin (equation 4s): what each country needs, and what each plant counts for."""

import math

import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.sizing.constraints import CAPACITY_CREDIT, REQUIRED_FIRM_GW, RESERVE_AREA
from sitegrid.sizing.offshore import cable_name
from sitegrid.sizing.system import NetworkSystem, SitedSystem

LOST_LOAD = "lost_load"
_SHEDDING_CARRIERS = (LOST_LOAD, "load", "load_shedding", "shedding", "unserved_energy", "voll")


def is_load_shedding(carriers: pd.Series) -> pd.Series:
    """Return whether each generator stands for unserved load, by the carriers that PyPSA's models use for that."""
    return carriers.str.lower().str.replace(r"[ -]", "_", regex=True).isin(_SHEDDING_CARRIERS)


def peak_periods(load_gw: pd.Series, share: float) -> pd.Index:
    """Return the given share of all periods that has the highest load."""
    # Without rounding first, a product such as 0.07 * 100 = 7.000000000000001 would give one period too many.
    count = math.ceil(round(share * len(load_gw), 9))
    return load_gw.nlargest(count).index


def reserve_areas(system: SitedSystem) -> pd.Series:
    """Return the area within which each bus pools its firm capacity: its country. A hub is an area of its own."""
    supplied = system.load_gw.columns.union(system.buses.index.intersection(system.sites.bus), sort=False)
    countries = system.buses.country[supplied]
    return pd.concat([countries, system.hubs.index.to_series()]).astype(str)


def add_reserve_data(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> None:
    """Add the firm capacity that each bus needs at its country's peak, and each plant's capacity credit.

    A generator's credit is its mean capacity factor over the peak periods of its country.
    """
    if settings.reserve_margin is None:
        return
    areas = reserve_areas(system)
    loads_gw = {bus: system.country_load_gw(bus) for bus in areas.index}
    at_peak_gw = pd.Series({bus: load_gw[loads_gw[bus].idxmax()] for bus, load_gw in system.load_gw.items()})
    required = (1 + settings.reserve_margin) * at_peak_gw * system.units.per_gw
    network.buses[REQUIRED_FIRM_GW] = required.reindex(network.buses.index, fill_value=0.0)
    network.buses[RESERVE_AREA] = areas.reindex(network.buses.index, fill_value="")

    available = network.get_switchable_as_dense("Generator", "p_max_pu")
    generators = network.generators
    credits = pd.Series(0.0, generators.index)
    for bus, names in generators[generators.bus.isin(areas.index)].groupby("bus").groups.items():
        credits[names] = available.loc[peak_periods(loads_gw[bus], settings.peak_share), names].mean()
    generators[CAPACITY_CREDIT] = (credits * generators.sign).mask(is_load_shedding(generators.carrier), 0.0)
    network.storage_units[CAPACITY_CREDIT] = 1.0

    _add_link_credits(network, system, areas)


def _add_link_credits(network: pypsa.Network, system: SitedSystem, areas: pd.Series) -> None:
    links = network.links
    credits = pd.Series(0.0, links.index)
    if isinstance(system, NetworkSystem):
        # A sector-coupled network has its power plants as links from their fuels.
        is_plant = links.bus1.isin(areas.index) & ~links.bus0.isin(areas.index)
        credits[is_plant] = links.efficiency * links.p_max_pu
    home_cables = system.cables[system.cables.bus.map(system.buses.country) == system.cables.country]
    # All of a hub's cables count with the loss of its worst, so that only the sum of their firm flows matters.
    for site, cables in home_cables.groupby("site"):
        credits[[cable_name(str(site), bus) for bus in cables.bus]] = 1 - cables.loss.max()
    if credits.any():
        links[CAPACITY_CREDIT] = credits
