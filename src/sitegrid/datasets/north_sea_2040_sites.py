"""The offshore areas, existing farms and hubs of the North Sea in 2040."""

import numpy as np
import pandas as pd

from sitegrid.core.countries import code_of_country
from sitegrid.core.errors import listing
from sitegrid.core.geometry import distance_km
from sitegrid.datasets import public_files
from sitegrid.datasets.north_sea_2040 import capacities, corridors, in_2008, nodes, zones
from sitegrid.datasets.request import Request

_NEW_AREA = "New_Offshore_Farms_2040"
_TOO_FAR_NORTH = "NO_D"
# Three new areas have the names of existing farms. The corridors know them by other names.
_AREAS_IN_CORRIDORS = {"UK_M": "UK_F", "UK_N": "UK_G", "UK_O": "UK_H"}
_NEAR_SHORE = {"depth_m": 20.0, "sea_km": 30.0, "inland_km": 0.0, "typical_farm_gw": 0.5}
"""What is assumed of the farms that the source lists under a zone, without a position."""
_NORTHERN_IRELAND = "UKNI"


def _farm_name(node: str) -> str:
    return f"{node} existing"


def _nearest(points: pd.DataFrame, others: pd.DataFrame, same_country: bool) -> pd.Series:
    """Return the name of the nearest of the ``others`` to each point."""
    names = {}
    for name, point in points.iterrows():
        choice = others[others.country == point.country] if same_country else others
        away_km = distance_km(np.full(len(choice), point.lon), np.full(len(choice), point.lat), choice.lon, choice.lat)
        names[name] = choice.index[np.argmin(away_km)]
    return pd.Series(names)


def _areas(request: Request) -> pd.DataFrame:
    table = nodes(request)
    return table[(table.kind == _NEW_AREA) & (table.node != _TOO_FAR_NORTH)].set_index("node").drop(columns="kind")


def _farms(request: Request) -> pd.DataFrame:
    """Return the nodes that have offshore wind, with its capacity."""
    table = nodes(request)
    table = table[table.kind != _NEW_AREA].set_index("node")
    table["legacy_gw"] = capacities(request).xs("Wind Offshore", level="Technology")
    return table[table.legacy_gw > 0]


def _cables(request: Request) -> pd.DataFrame:
    """Return the corridors from a node at sea to a zone, with the name of that node's site."""
    table, names = corridors(request), zones(request).index
    starts_on_land = table["from"].isin(names)
    table = table.assign(
        node=table["from"].mask(starts_on_land, table["to"]), bus=table["to"].mask(starts_on_land, table["from"])
    )
    table = table[table.bus.isin(names) & ~table.node.isin(names)]
    # The one corridor that uses the name UK_H for the new area is the one that has no capacity.
    is_farm = table.node.isin(_farms(request).index) & ((table.capacity_gw > 0) | (table.node != "UK_H"))
    site = table.node.replace(_AREAS_IN_CORRIDORS).mask(is_farm, table.node.map(_farm_name))
    return table.assign(site=site)[is_farm | site.isin(_areas(request).index)]


def _potentials_gw(request: Request, areas: pd.DataFrame, farms: pd.DataFrame) -> pd.Series:
    """Share TYNDP 2024's limits for 2040 among the areas, after taking off the existing farms."""
    places = pd.read_excel(request.files[public_files.TYNDP_NODES], index_col="OFFSHORE_NODE").rename(columns=str.lower)
    places = places[places.home_node != _NORTHERN_IRELAND]
    places["country"] = places.home_node.str[:2].map(code_of_country)
    limits = pd.read_excel(request.files[public_files.TYNDP_POTENTIALS], sheet_name="ZONE_POTENTIAL")
    limits = limits[(limits.YEAR == 2040) & (limits.SCENARIO == "National Trends")]
    limit_gw = limits.groupby("OFFSHORE_NODE").MAX_MW.sum().reindex(places.index) / 1000
    left_gw = limit_gw.sub(farms.legacy_gw.groupby(_nearest(farms, places, same_country=True)).sum(), fill_value=0)

    matched = _nearest(areas, places, same_country=True)
    potential_gw = matched.map(left_gw) / matched.map(matched.value_counts())
    unmatched = areas.country[potential_gw <= 0].unique()
    national_gw = areas.country.map(left_gw.groupby(places.country).sum()) / areas.country.map(
        areas.country.value_counts()
    )
    note = (
        "An area's potential is TYNDP 2024's limit for 2040 at its country's nearest offshore node, less the existing "
        "farms there, and shared equally among the areas at that node."
    )
    if len(unmatched):
        note += f" In {listing(unmatched)} that leaves some areas nothing, so they share the national total equally."
    request.notes.append(note)
    return potential_gw.mask(areas.country.isin(unmatched), national_gw)


def sites(request: Request) -> pd.DataFrame:
    """Return the areas that are open to choice, and the existing farms as legacy sites that cannot grow."""
    areas, farms = _areas(request), _farms(request)
    areas = areas.assign(potential_gw=_potentials_gw(request, areas, farms), legacy_gw=0.0)
    is_in_zone = farms.kind == "onshore"
    farms = farms.assign(potential_gw=farms.legacy_gw, bus=farms.index.where(is_in_zone))
    for column, value in _NEAR_SHORE.items():
        farms[column] = np.where(is_in_zone, value, np.nan)
    table = pd.concat([areas, farms.drop(columns="kind").rename(_farm_name)])

    cables = _cables(request)
    only_zone = cables.drop_duplicates("site", keep=False).set_index("site").bus
    table["bus"] = table.bus.fillna(only_zone)
    request.notes.append(
        f"The {len(areas)} offshore areas are the source's, without {_TOO_FAR_NORTH} at 71 degrees north. Each is one "
        "site with the depth and distance of its centre, however large it is, and lands where the source's corridors "
        f"lead. The {farms.legacy_gw.sum():.0f} GW of existing and planned farms count as built and cannot grow. Those "
        f"that the source lists under a zone are drawn at that zone, and are assumed to be farms of "
        f"{_NEAR_SHORE['typical_farm_gw']:g} GW that lie {_NEAR_SHORE['sea_km']:g} km out and cast no wakes on others."
    )
    return table.reset_index(names="site")


def site_series(request: Request) -> pd.DataFrame:
    """Return the hourly capacity factors of the areas, and of the existing farms from the nearest area."""
    areas = _areas(request)
    factors = in_2008(request, pd.read_csv(request.files[public_files.ZONE_OFFSHORE], index_col=0)[areas.index])
    nearest = _nearest(_farms(request), areas, same_country=False)
    request.notes.append(
        "The source scales each offshore series to its own maximum. Existing farms have no series, so each takes that "
        "of the nearest area. That overstates the output of older turbines, and of farms near the shore."
    )
    return pd.concat([factors, factors[nearest].set_axis(nearest.index.map(_farm_name), axis=1)], axis=1)


def hubs(request: Request) -> pd.DataFrame:
    """Return the cables of every site that has corridors to several zones."""
    cables = _cables(request)
    cables = cables.assign(max_gw=cables.capacity_gw.where(cables.technology == "ac"))
    groups = cables.groupby(["site", "bus"])
    table = groups[["capacity_gw"]].sum().assign(max_gw=groups.max_gw.agg(lambda limits: limits.sum(skipna=False)))
    table = table.reset_index()
    request.notes.append(
        "A site is a hub if the source has corridors from it to several zones. Its DC cables have no limit, where the "
        "source has 10 GW, and its AC cables cannot grow. Corridors between two places at sea are left out."
    )
    return table[table.site.duplicated(keep=False)]
