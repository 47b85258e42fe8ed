"""The preparation of the buses, links and plants of a study's tables."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import EQUAL_AREA, distance_km

_AMOUNTS = ["capacity_gw", "storage_gwh", "max_gw", "max_gwh"]


def _summed(plants: pd.DataFrame) -> pd.DataFrame:
    groups = plants.groupby(["country", "bus", "technology"])
    for (_, bus, technology), group in groups:
        blank = group[group.storage_gwh.isna() & (group.capacity_gw > 0)]
        if group.storage_gwh.notna().any() and not blank.empty:
            raise InputError(
                f"`inputs.plants`, line {blank.index[0]}: `storage_gwh` is empty, but other {technology} rows of "
                f"{bus} have it."
            )
    return groups[_AMOUNTS].sum(min_count=1).reset_index()


def _shared_among_zones(plants: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Replace each row for a whole country by a row for each of its zones."""
    national = plants[plants.bus == ""].drop(columns="bus")
    zones = buses[["country", "share"]].rename_axis("bus").reset_index()
    shared = national.reset_index(names="line").merge(zones, on="country").set_index("line")
    unweighted = shared[shared.share.isna()]
    if len(unweighted):
        row = unweighted.iloc[0]
        raise InputError(
            f"`inputs.plants`, line {row.name}: this {row.technology} is in {row.country}, which has the zones "
            f"{listing(buses.index[buses.country == row.country])}. Name its `bus`, or state their `weight` in "
            "`inputs.buses`."
        )
    shared[_AMOUNTS] = shared[_AMOUNTS].mul(shared.share.to_numpy(), axis=0)
    return pd.concat([plants[plants.bus != ""], shared.drop(columns="share")])


def fleet_by_bus(plants: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Sum the plants of these buses by bus and technology. A limit that no row states stays NaN."""
    fleet = _summed(_shared_among_zones(plants[plants.country.isin(buses.country)], buses))
    for row in fleet.itertuples():
        if row.capacity_gw > row.max_gw or row.storage_gwh > row.max_gwh:
            raise InputError(f"`inputs.plants` gives {row.bus} more {row.technology} than its limit allows.")
    return fleet


def countries_to_place(buses: pd.DataFrame) -> Sequence[str]:
    """Return the countries whose only bus states no position. A zone must state its own."""
    unplaced = buses[buses.lon.isna()]
    zones = unplaced.index[unplaced.country.map(buses.country.value_counts()) > 1]
    if len(zones):
        raise InputError(f"`inputs.buses` needs `lon` and `lat` for the zones {listing(zones)}.")
    return list(unplaced.country)


def place_buses(buses: pd.DataFrame, shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Put the buses that state no position at the centroid of their country's shape."""
    centres = shapes.to_crs(EQUAL_AREA).centroid.to_crs(4326)
    lon, lat = buses.country.map(centres.x), buses.country.map(centres.y)
    return buses.assign(lon=buses.lon.fillna(lon), lat=buses.lat.fillna(lat))


def measure_links(links: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Return the links among ``buses``. A link that states no length gets the distance between its two buses."""
    inside = links[links["from"].isin(buses.index) & links["to"].isin(buses.index)]
    start, end = buses.loc[inside["from"]], buses.loc[inside["to"]]
    straight_km = distance_km(start.lon, start.lat, end.lon, end.lat)
    return inside.assign(length_km=np.where(inside.length_km.isna(), straight_km, inside.length_km))


def emissions_of_1990_mt(buses: pd.DataFrame) -> float:
    """Return the sum over the buses, or raise an ``InputError`` that names the countries which state none."""
    unknown = buses.country[buses.co2_1990_mt.isna()].unique()
    if len(unknown):
        raise InputError(f"`sizing.co2_share` needs `co2_1990_mt` for {listing(unknown)} in `inputs.buses`.")
    return float(buses.co2_1990_mt.sum())
