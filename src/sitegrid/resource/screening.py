"""From grid cells to candidate sites: zones, filters, potentials and legacy farms."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sitegrid.config.stages import Candidates
from sitegrid.core.errors import InputError
from sitegrid.core.geometry import Bounds, Grid, distance_km, outline_points, unit_vectors, widened
from sitegrid.inputs.geography.depth import mean_depth_m
from sitegrid.inputs.geography.shapes import country_shapes

COLUMNS = ["country", "lon", "lat", "potential_gw", "legacy_gw", "legacy"]
_COAST_SPACING_DEG = 0.005


def is_legacy(legacy_gw: pd.Series, legacy_min_mw: float) -> pd.Series:
    """Return whether each site's existing capacity makes it a legacy site, which every scheme must select."""
    # Rounded, so that farms of 30 and 70 MW make 100.
    return (legacy_gw * 1000).round(6) >= legacy_min_mw


def screen_cells(
    lattice: Grid,
    eez: gpd.GeoSeries,
    land: gpd.GeoSeries,
    depth: str | Path,
    farms: pd.DataFrame,
    countries: Sequence[str],
    bounds: Bounds | None,
    settings: Candidates,
) -> pd.DataFrame:
    """Return the cells that may hold a farm, with their potential, existing capacity, depth and shore distance.

    The cells are those of ``lattice``, extended over the zones of ``countries``. A legacy cell passes the limits
    on latitude, shore distance and depth whatever its values.
    """
    zones = country_shapes(eez, countries, bounds, "inputs.eez")
    # Farms near the shore lie in cells whose centre is outside every zone.
    grid = lattice.extended_to(widened(tuple(zones.total_bounds), 120 * lattice.dy))
    lon, lat = grid.centres()
    cells = pd.DataFrame({"country": _country_at(eez, lon, lat), "lon": lon, "lat": lat})

    farms = farms[grid.holds(farms.lon, farms.lat)]
    column, row = grid.locate(farms.lon, farms.lat)
    farms = farms.assign(cell=row * grid.nx + column)
    cells["legacy_gw"] = farms.groupby("cell").capacity_gw.sum().reindex(cells.index, fill_value=0.0)
    cells["legacy"] = is_legacy(cells.legacy_gw, settings.legacy_min_mw)
    # A legacy cell outside every zone goes to the country nearest to its largest farm.
    outside_zones = cells.index[cells.legacy & (cells.country == "")]
    largest_farms = farms.sort_values("capacity_gw").groupby("cell").last().loc[outside_zones]
    cells.loc[outside_zones, "country"] = _nearest_country(pd.concat([eez, land]), largest_farms, grid.dy)
    cells["depth_m"] = mean_depth_m(depth, grid)

    wanted = cells.country.isin(countries) & (cells.legacy | (cells.lat.abs() <= settings.max_latitude))
    if bounds:
        wanted &= cells.lon.between(bounds[0], bounds[2]) & cells.lat.between(bounds[1], bounds[3])
    cells = cells[wanted].copy()
    reach = widened(grid.bounds, settings.max_shore_km)
    cells["shore_km"] = shore_distance_km(land, cells.lon.to_numpy(), cells.lat.to_numpy(), reach)
    cells = cells[cells.legacy | cells.shore_km.between(settings.min_shore_km, settings.max_shore_km, "left")]
    without_depth = cells[cells.depth_m.isna() & ~cells.legacy]
    if len(without_depth):
        first = without_depth.iloc[0]
        raise InputError(f"{depth} has no depth at longitude {first.lon:g}, latitude {first.lat:g} ({first.country}).")
    cells = cells[cells.legacy | (cells.depth_m < settings.max_depth_m)]

    potential_gw = grid.area_km2(cells.lat) * settings.density_mw_per_km2 * settings.usable_share / 1000
    cells = cells.assign(potential_gw=np.maximum(potential_gw, cells.legacy_gw))
    cells.index = pd.Index([_site_name(*cell) for cell in cells[["country", "lon", "lat"]].to_numpy()], name="site")
    return cells.sort_values(["country", "lat", "lon"])[[*COLUMNS, "depth_m", "shore_km"]]


def shore_distance_km(
    land: gpd.GeoSeries, lon: NDArray[np.float64], lat: NDArray[np.float64], reach: Bounds
) -> NDArray[np.float64]:
    """Return the geodesic distance to the nearest land of any country within ``reach``. It is 0 on land."""
    coast, _ = outline_points(land, reach, _COAST_SPACING_DEG)
    if not len(coast):
        raise InputError("`inputs.land` has no coast near the zones of `inputs.eez`.")
    tree = KDTree(unit_vectors(coast[:, 0], coast[:, 1]), compact_nodes=True, balanced_tree=False)
    nearest = coast[tree.query(unit_vectors(lon, lat))[1]]
    return np.where(_country_at(land, lon, lat) == "", distance_km(lon, lat, nearest[:, 0], nearest[:, 1]), 0)


def _country_at(shapes: gpd.GeoSeries, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.object_]:
    """Return the country whose shape holds each point, or "". A point on a border goes to the first country."""
    owner = np.full(len(lon), "", object)
    for country, shape in shapes.iloc[::-1].items():
        shapely.prepare(shape)
        owner[shapely.intersects_xy(shape, lon, lat)] = country
    return owner


def _nearest_country(shapes: gpd.GeoSeries, points: pd.DataFrame, within_deg: float) -> NDArray[np.object_]:
    """Return the country nearest to each point, or "" if none is within ``within_deg``."""
    owner = np.full(len(points), "", object)
    found, shape = shapely.STRtree(shapes.to_numpy()).query_nearest(
        shapely.points(points.lon, points.lat), max_distance=within_deg, all_matches=False
    )
    owner[found] = shapes.index[shape]
    return owner


def _site_name(country: str, lon: float, lat: float) -> str:
    """Return a name such as "DK 55.5N 7.25E"."""
    north_south = "S" if lat < 0 else "N"
    east_west = "W" if lon < 0 else "E"
    return f"{country} {abs(lat):.7g}{north_south} {abs(lon):.7g}{east_west}"
