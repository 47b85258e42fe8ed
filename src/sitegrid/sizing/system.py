"""The power system that a run sizes, and the tables that lead to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import EQUAL_AREA, distance_km

FLEET_COLUMNS = ["country", "technology", "capacity_gw", "storage_gwh", "max_gw", "max_gwh"]
LINK_COLUMNS = ["from", "to", "technology", "capacity_gw", "length_km", "max_gw"]


@dataclass(frozen=True)
class System:
    """Series are (period, name) frames on one index."""

    step_hours: int
    load_gw: pd.DataFrame
    buses: pd.DataFrame
    """By country: lon, lat, co2_1990_mt."""
    technologies: pd.DataFrame
    sites: pd.DataFrame
    """The selected sites: country, potential_gw, legacy_gw, legacy."""
    site_factors: pd.DataFrame
    fleet: pd.DataFrame
    links: pd.DataFrame
    factors: Mapping[str, pd.DataFrame]
    """National capacity factors of the kinds onshore, pv and ror."""
    inflow_gw: pd.DataFrame

    @property
    def hours(self) -> int:
        return len(self.load_gw) * self.step_hours

    def at(self, positions: np.ndarray) -> "System":
        """The system over some of its periods, which then follow each other in the order given."""
        index = pd.date_range(self.load_gw.index[0], periods=len(positions), freq=f"{self.step_hours}h")

        def taken(series: pd.DataFrame) -> pd.DataFrame:
            return series.iloc[positions].set_axis(index)

        return replace(
            self,
            load_gw=taken(self.load_gw),
            site_factors=taken(self.site_factors),
            factors={kind: taken(series) for kind, series in self.factors.items()},
            inflow_gw=taken(self.inflow_gw),
        )


def national_fleet(plants: pd.DataFrame, countries: Sequence[str]) -> pd.DataFrame:
    """Sum plants by country and technology. A limit that no row states stays NaN."""
    groups = plants[plants.country.isin(countries)].groupby(["country", "technology"])
    for (country, technology), group in groups:
        if group.storage_gwh.notna().any() and len(blank := group[group.storage_gwh.isna() & (group.capacity_gw > 0)]):
            raise InputError(
                f"`inputs.plants`, line {blank.index[0]}: `storage_gwh` is empty, but other {technology} rows of "
                f"{country} have it."
            )
    fleet = groups[FLEET_COLUMNS[2:]].sum(min_count=1).reset_index()
    for row in fleet.itertuples():
        if row.capacity_gw > row.max_gw or row.storage_gwh > row.max_gwh:
            raise InputError(f"`inputs.plants` gives {row.country} more {row.technology} than its limit allows.")
    return fleet


def place_buses(buses: pd.DataFrame, shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Put the buses that state no position at the centroid of their country's shape."""
    centres = shapes.to_crs(EQUAL_AREA).centroid.to_crs(4326)
    return buses.assign(lon=buses.lon.fillna(centres.x), lat=buses.lat.fillna(centres.y))


def measure_links(links: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """The links among ``buses``. One that states no length gets the geodesic between its buses."""
    inside = links[links["from"].isin(buses.index) & links["to"].isin(buses.index)]
    start, end = buses.loc[inside["from"]], buses.loc[inside["to"]]
    geodesic = distance_km(start.lon, start.lat, end.lon, end.lat)
    return inside.assign(length_km=np.where(inside.length_km.isna(), geodesic, inside.length_km))
