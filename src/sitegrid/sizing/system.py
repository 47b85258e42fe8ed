"""The power system that a run sizes, and the preparation of its plants, buses and links."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import EQUAL_AREA, distance_km
from sitegrid.resource.wakes import WakeModel

FLEET_COLUMNS = ["country", "technology", "capacity_gw", "storage_gwh", "max_gw", "max_gwh"]
LINK_COLUMNS = ["from", "to", "technology", "capacity_gw", "length_km", "max_gw"]


@dataclass(frozen=True)
class System:
    """All data of one sizing run. Each series has a row for each period, and a column for each country or site."""

    step_hours: int
    load_gw: pd.DataFrame
    buses: pd.DataFrame
    """A row for each country, with ``lon``, ``lat`` and ``co2_1990_mt``."""
    technologies: pd.DataFrame
    sites: pd.DataFrame
    """A row for each selected site, with ``country``, ``potential_gw``, ``legacy_gw`` and ``legacy``.

    Sites with their own costs also have ``annuity_eur_per_kw``, ``upkeep_eur_per_kw`` and ``export_loss``.
    """
    site_factors: pd.DataFrame
    """The capacity factors of the sites at their buses."""
    fleet: pd.DataFrame
    """The existing plants and the limits on new ones, in ``FLEET_COLUMNS``."""
    links: pd.DataFrame
    """The interconnectors, in ``LINK_COLUMNS``."""
    factors: Mapping[str, pd.DataFrame]
    """National capacity factors of the kinds onshore, pv and ror."""
    inflow_gw: pd.DataFrame
    """The inflow to each country's reservoirs, as electricity."""
    wakes: WakeModel | None = None
    """Gives the sites' factors at any capacities. With it, ``site_factors`` are those before wakes."""

    @property
    def site_buses(self) -> pd.Series:
        """The bus of each site."""
        return self.sites.country

    @property
    def existing_gw(self) -> pd.Series:
        """The capacity that each site starts with. Only legacy sites have any."""
        return self.sites.legacy_gw.where(self.sites.legacy, 0.0)

    def of_sites(self, positions: np.ndarray) -> "System":
        """Return the system with only the sites at ``positions``."""
        sites = self.sites.iloc[positions]
        wakes = self.wakes.of_sites(positions) if self.wakes else None
        return replace(self, sites=sites, site_factors=self.site_factors[sites.index].astype(float), wakes=wakes)

    @property
    def hours(self) -> int:
        """The length of the run."""
        return len(self.load_gw) * self.step_hours

    def at(self, positions: np.ndarray) -> "System":
        """Return the system over the periods at ``positions``, which then follow each other in that order."""
        index = pd.date_range(self.load_gw.index[0], periods=len(positions), freq=f"{self.step_hours}h")

        def take(series: pd.DataFrame) -> pd.DataFrame:
            return series.iloc[positions].set_axis(index)

        return replace(
            self,
            load_gw=take(self.load_gw),
            site_factors=take(self.site_factors),
            factors={kind: take(series) for kind, series in self.factors.items()},
            inflow_gw=take(self.inflow_gw),
            wakes=self.wakes.at(positions) if self.wakes else None,
        )


def national_fleet(plants: pd.DataFrame, countries: Sequence[str]) -> pd.DataFrame:
    """Sum plants by country and technology. A limit that no row states stays NaN."""
    groups = plants[plants.country.isin(countries)].groupby(["country", "technology"])
    for (country, technology), group in groups:
        blank = group[group.storage_gwh.isna() & (group.capacity_gw > 0)]
        if group.storage_gwh.notna().any() and not blank.empty:
            raise InputError(
                f"`inputs.plants`, line {blank.index[0]}: `storage_gwh` is empty, but other {technology} rows of "
                f"{country} have it."
            )
    fleet = groups[["capacity_gw", "storage_gwh", "max_gw", "max_gwh"]].sum(min_count=1).reset_index()
    for row in fleet.itertuples():
        if row.capacity_gw > row.max_gw or row.storage_gwh > row.max_gwh:
            raise InputError(f"`inputs.plants` gives {row.country} more {row.technology} than its limit allows.")
    return fleet


def place_buses(buses: pd.DataFrame, shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Put the buses that state no position at the centroid of their country's shape."""
    centres = shapes.to_crs(EQUAL_AREA).centroid.to_crs(4326)
    return buses.assign(lon=buses.lon.fillna(centres.x), lat=buses.lat.fillna(centres.y))


def measure_links(links: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Return the links among ``buses``. A link that states no length gets the distance between its two buses."""
    inside = links[links["from"].isin(buses.index) & links["to"].isin(buses.index)]
    start, end = buses.loc[inside["from"]], buses.loc[inside["to"]]
    straight_km = distance_km(start.lon, start.lat, end.lon, end.lat)
    return inside.assign(length_km=np.where(inside.length_km.isna(), straight_km, inside.length_km))
