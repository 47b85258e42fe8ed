"""The depth of each site and the distances that its cables cover, where its row does not state them."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import EQUAL_AREA, distance_km, outline_points, unit_vectors, widened
from sitegrid.inputs.geography.depth import point_depth_m
from sitegrid.inputs.geography.shapes import country_shapes
from sitegrid.resource.plausible import site_values

_COAST_SPACING_DEG = 0.005
_FURTHEST_COAST_KM = 2000
# A coarse coast may be this far out. A site that states its depth and distance may lie within it.
_COAST_ERROR_KM = 25


def _nearest_points(points: np.ndarray, sites: pd.DataFrame) -> np.ndarray:
    """Return the longitude and latitude of the point nearest to each site."""
    tree = KDTree(unit_vectors(points[:, 0], points[:, 1]), balanced_tree=False)
    return np.asarray(points[tree.query(unit_vectors(sites.lon, sites.lat))[1]])


def _coast_near(shapes: np.ndarray, sites: pd.DataFrame) -> np.ndarray:
    """Return closely spaced points on the outlines of the shapes, as far as a cable from the sites could reach."""
    box = (sites.lon.min(), sites.lat.min(), sites.lon.max(), sites.lat.max())
    return outline_points(shapes, widened(box, _FURTHEST_COAST_KM), _COAST_SPACING_DEG)[0]


def refuse_sites_on_land(sites: pd.DataFrame, land: gpd.GeoSeries) -> None:
    """Raise an ``InputError`` for the first of the user's sites that lies on land. Legacy sites may."""
    states_both = sites.reindex(columns=["depth_m", "sea_km"]).notna().all(axis=1).to_numpy()
    on_land, shape = land.sindex.query(shapely.points(sites.lon, sites.lat), "within")
    for position, country in zip(on_land, land.index[shape], strict=True):
        site = sites.iloc[[position]]
        if site.legacy.item():
            continue
        shore = _nearest_points(_coast_near(land[[country]].to_numpy(), site), site)
        inland_km = distance_km(site.lon, site.lat, shore[:, 0], shore[:, 1]).item()
        is_near_shore = inland_km <= _COAST_ERROR_KM
        if is_near_shore and states_both[position]:
            continue
        remedy = " If that coast is too coarse, state the site's `depth_m` and `sea_km`." if is_near_shore else ""
        raise InputError(
            f"The site {site.index[0]} (longitude {site.lon.item():g}, latitude {site.lat.item():g}) is on land: "
            f"`inputs.land` puts it {inland_km:.0f} km inside {country}.{remedy}"
        )


def site_depths_m(sites: pd.DataFrame, raster: str | Path | None) -> np.ndarray:
    """Return each site's stated depth, or else the raster's. A site that states its CAPEX needs neither."""
    depth_m = site_values(sites, "depth_m", required=False).copy()
    is_unknown = np.isnan(depth_m)
    if raster and is_unknown.any():
        depth_m[is_unknown] = point_depth_m(raster, sites.lon.to_numpy()[is_unknown], sites.lat.to_numpy()[is_unknown])
    # A farm that exists stands in the sea, whatever a coarse raster says.
    depth_m[sites.legacy.to_numpy() & (depth_m < 0)] = 0
    needs_depth = np.isnan(site_values(sites, "capex_eur_per_kw", required=False))
    is_wrong = (depth_m < 0) | (np.isnan(depth_m) & needs_depth)
    if is_wrong.any():
        first = int(is_wrong.argmax())
        site = sites.iloc[first]
        place = f"The site {site.name} (longitude {site.lon:g}, latitude {site.lat:g})"
        if not raster:
            raise InputError(f"{place} has no depth. Give it `depth_m` or `capex_eur_per_kw`, or give `inputs.depth`.")
        if depth_m[first] < 0:
            raise InputError(f"{place} is on land: `inputs.depth` puts it {-depth_m[first]:.0f} m above the sea.")
        raise InputError(f"{place} is outside the raster of `inputs.depth`. Use a larger one, or give it `depth_m`.")
    return depth_m


def _land_with_grid(shape: shapely.Geometry, min_island_km2: float) -> np.ndarray:
    """Return a country's largest land mass and its large islands."""
    parts = gpd.GeoSeries(shapely.get_parts(shape), crs=4326)
    area_km2 = parts.to_crs(EQUAL_AREA).area / 1e6
    return np.asarray(parts[area_km2 >= min(min_island_km2, area_km2.max())])


class Routes:
    """The straight distances from sites to the shore, and from there to a bus.

    A cable lands at the nearest of the ``landfalls`` that name its bus, or else of those that name only the bus's
    country. Without any, it lands at the nearest point of that country's coast.
    """

    def __init__(
        self, land: gpd.GeoSeries, landfalls: pd.DataFrame, buses: pd.DataFrame, min_island_km2: float
    ) -> None:
        self.land = land
        self.landfalls = landfalls
        self.buses = buses
        self.min_island_km2 = min_island_km2
        self._nearest_coast: dict[tuple[str, bytes], np.ndarray] = {}

    def _landfalls(self, sites: pd.DataFrame, bus: str) -> np.ndarray:
        """Return the longitude and latitude of each site's landfall, which are NaN if the coast is out of reach."""
        country = self.buses.country[bus]
        national = self.landfalls[self.landfalls.country == country]
        for stated in (national[national.bus == bus], national[national.bus == ""]):
            if len(stated):
                return _nearest_points(stated[["lon", "lat"]].to_numpy(float), sites)
        key = (country, sites[["lon", "lat"]].to_numpy(float).tobytes())
        if key not in self._nearest_coast:
            shape = country_shapes(self.land, [country], None, "inputs.land").iloc[0]
            coast = _coast_near(_land_with_grid(shape, self.min_island_km2), sites)
            self._nearest_coast[key] = _nearest_points(coast, sites) if len(coast) else np.full((len(sites), 2), np.nan)
        return self._nearest_coast[key]

    def to_bus(self, sites: pd.DataFrame, bus: str) -> pd.DataFrame:
        """Return ``sea_km`` and ``inland_km`` from each site to one bus."""
        lon, lat = self._landfalls(sites, bus).T
        bus_lon, bus_lat = (np.full(len(sites), self.buses.at[bus, name]) for name in ("lon", "lat"))
        distances = {
            "sea_km": distance_km(sites.lon, sites.lat, lon, lat),
            "inland_km": distance_km(lon, lat, bus_lon, bus_lat),
        }
        return pd.DataFrame(distances, sites.index)

    def to_own_buses(self, sites: pd.DataFrame) -> pd.DataFrame:
        """Return ``sea_km`` and ``inland_km`` from each site to its ``bus``, unless its row states them."""
        derived = pd.DataFrame(np.nan, sites.index, ["sea_km", "inland_km"])
        for bus, own_sites in sites.groupby("bus"):
            derived.loc[own_sites.index] = self.to_bus(own_sites, str(bus))
        unreached = sites.bus[derived.sea_km.isna()]
        if len(unreached):
            country = self.buses.country[unreached.iloc[0]]
            raise InputError(
                f"The site {unreached.index[0]} is over {_FURTHEST_COAST_KM:,} km from the coast of {country}."
            )
        return sites.reindex(columns=derived.columns).fillna(derived)
