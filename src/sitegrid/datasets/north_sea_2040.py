"""The load, plants and grid of the North Sea in 2040, from Utrecht University's Key-Infrastructure-North-Sea."""

import pandas as pd

from sitegrid.core.countries import code_of_country
from sitegrid.datasets import public_files
from sitegrid.datasets.request import Request

_TECHNOLOGIES = {
    "Gas": "ccgt",
    "Nuclear": "nuclear",
    "Coal & Lignite": "coal",
    "Oil": "oil",
    "Biofuels": "biomass",
    "Solar": "pv",
    "Wind Onshore": "onshore",
    "Hydro - Run of River (Turbine)": "ror",
    "Hydro - Reservoir (Turbine)": "reservoir",
    "Hydro - Pump Storage Open Loop (Turbine)": "reservoir",
    "Hydro - Pump Storage Closed Loop (Turbine)": "phs",
}
_POTENTIALS = {"RemainingPotential_Wind_on": "onshore", "RemainingPotential_PV": "pv"}


def nodes(request: Request) -> pd.DataFrame:
    """Return the source's nodes in the study's countries, with their ``kind``, ``country``, ``lon`` and ``lat``."""
    table = pd.read_excel(request.files[public_files.ZONE_NODES], sheet_name="Nodes_used")
    table = table.rename(columns={"Node": "node", "Type": "kind", "x": "lon", "y": "lat"})
    table["country"] = table.Country.map(code_of_country)
    return table.loc[table.country.isin(request.countries), ["node", "kind", "country", "lon", "lat"]]


def zones(request: Request) -> pd.DataFrame:
    """Return the zones on land, indexed by name."""
    return nodes(request).query("kind == 'onshore'").set_index("node").rename_axis("bus").drop(columns="kind")


def capacities(request: Request) -> pd.Series:
    """Return the installed GW or GWh by node and by the source's technology."""
    table = pd.read_csv(request.files[public_files.ZONE_CAPACITIES])
    return table.groupby(["Node", "Technology"])["Capacity our work"].sum() / 1000


def corridors(request: Request) -> pd.DataFrame:
    """Return the AC and DC corridors, on land and at sea, in the columns of `inputs.links`."""
    files = {"ac": public_files.ZONE_AC, "dc": public_files.ZONE_DC}
    table = pd.concat(pd.read_csv(request.files[name], sep=";").assign(technology=key) for key, name in files.items())
    names = {"node0": "from", "node1": "to", "s_nom": "capacity_gw", "length": "length_km", "s_nom_max": "max_gw"}
    return table.rename(columns=names)[["technology", *names.values()]].reset_index(drop=True)


def in_2008(request: Request, table: pd.DataFrame) -> pd.DataFrame:
    """Give the source's 8,760 numbered rows their times. They end on 30 December, which is repeated."""
    request.notes.append(
        "The series are of the climate year 2008, and end on 30 December. 31 December repeats that day."
    )
    return pd.concat([table, table.tail(24)]).set_axis(request.hours)


def _by_zone(request: Request, name: str) -> pd.DataFrame:
    return in_2008(request, pd.read_csv(request.files[name], index_col=0)[zones(request).index])


def demand(request: Request) -> pd.DataFrame:
    """Return the hourly load of each zone in MW."""
    request.notes.append(
        "The load is that of TYNDP's scenario National Trends for 2040. It does not respond to prices, and the zones "
        "trade with no country outside the study."
    )
    return _by_zone(request, public_files.ZONE_DEMAND)


def onshore_series(request: Request) -> pd.DataFrame:
    """Return the hourly capacity factors of onshore wind in each zone."""
    return _by_zone(request, public_files.ZONE_ONSHORE)


def pv_series(request: Request) -> pd.DataFrame:
    """Return the hourly capacity factors of PV in each zone."""
    return _by_zone(request, public_files.ZONE_PV)


def inflow_series(request: Request) -> pd.DataFrame:
    """Return the hourly inflow in MW to each zone's reservoirs and open-loop pumped storage."""
    table = pd.read_csv(request.files[public_files.ZONE_INFLOW], header=[0, 1], index_col=0)
    return in_2008(request, table.T.groupby(level=0).sum().T)


def buses(request: Request) -> pd.DataFrame:
    """Return the zones. The first of each country holds its emissions of 1990."""
    table = zones(request)
    emissions_mt = pd.read_csv(request.files[public_files.EMISSIONS], index_col="country").electricity
    request.notes.append("The 1990 emissions include public heat, which loosens the CO2 budget.")
    return table.assign(co2_1990_mt=table.country.map(emissions_mt).mask(table.country.duplicated())).reset_index()


def links(request: Request) -> pd.DataFrame:
    """Return the corridors between two zones."""
    table, names = corridors(request), zones(request).index
    request.notes.append(
        "The corridors between zones are links that carry any flow up to their capacity, without impedances. Each may "
        "grow to the source's limit. All DC corridors cost as much as submarine cables."
    )
    return table[table["from"].isin(names) & table["to"].isin(names)]


def plants(request: Request) -> pd.DataFrame:
    """Return each zone's plants, and its limits on onshore wind and PV."""
    names = zones(request).index
    installed = capacities(request).loc[names]
    table = installed.rename_axis(["bus", "source"]).reset_index(name="capacity_gw")
    stores = table.source.str.replace("(Turbine)", "(Energy)")
    table["storage_gwh"] = installed.reindex(list(zip(table.bus, stores, strict=True))).to_numpy()
    table["storage_gwh"] = table.storage_gwh.where(stores != table.source)
    table["technology"] = table.source.map(_TECHNOLOGIES)
    table = table[(table.capacity_gw > 0) & (table.storage_gwh != 0)]
    table = table.groupby(["bus", "technology"])[["capacity_gw", "storage_gwh"]].sum(min_count=1)

    remaining = pd.read_csv(request.files[public_files.ZONE_POTENTIALS], index_col="Node").rename(columns=_POTENTIALS)
    remaining_gw = remaining.loc[names, list(_POTENTIALS.values())].stack().rename_axis(table.index.names) / 1000
    table = table.reindex(table.index.union(remaining_gw.index)).fillna({"capacity_gw": 0.0})
    request.notes.append(
        "The plants are those that the source starts from, and none retires. All gas plants count as CCGT, and lignite "
        "as coal. Biofuel plants burn biomass without a limit or emissions, and nuclear plants follow the load freely. "
        "Open-loop pumped storage, which holds Norway's reservoirs, counts as reservoirs that cannot pump. Onshore "
        "wind and PV may grow by the source's remaining potentials, and more of either yields as much as what exists."
    )
    return table.assign(max_gw=table.capacity_gw + remaining_gw).reset_index()
