"""Geography and demand that need no download: a coarse real coast, and made-up zones, depths, farms and load."""

from functools import cache
from importlib.resources import files

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import Bounds, Grid, outline_points, unit_vectors, widened
from sitegrid.datasets import public_files
from sitegrid.datasets.request import Request

EEZ_KM = 370
EARTH_RADIUS_KM = 6371
# Longitude, latitude and capacity in GW.
_FARMS = [
    (1.9, 53.9, 4.0),
    (-2.0, 56.5, 2.0),
    (6.5, 54.1, 4.0),
    (4.0, 52.6, 2.5),
    (7.6, 55.6, 1.0),
    (-3.0, 47.0, 0.5),
]


@cache
def coarse_land() -> gpd.GeoDataFrame:
    """Return Natural Earth's countries at 1:110 million, from the copy inside pyogrio."""
    shapes = gpd.read_file(str(files("pyogrio") / "tests/fixtures/naturalearth_lowres/naturalearth_lowres.shp"))
    country = shapes.iso_a3.map(find_country).fillna(shapes["name"].map(find_country)).fillna("--")
    return gpd.GeoDataFrame({"country": country}, geometry=shapes.geometry.make_valid())


def seaward_km(lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return each point's distance from the coarse coast: positive at sea, negative on land."""
    all_land = coarse_land().union_all()
    coast, _ = outline_points([all_land], (-180, -90, 180, 90), 0.1)
    coast_tree = KDTree(unit_vectors(coast[:, 0], coast[:, 1]))
    distance_km = coast_tree.query(unit_vectors(lon, lat))[0] * EARTH_RADIUS_KM
    return np.where(shapely.intersects_xy(all_land, lon, lat), -distance_km, distance_km)


def _bounds(request: Request) -> Bounds:
    if not request.bounds:
        raise InputError("Synthetic zones and depths need `bounds`.")
    return request.bounds


def land(request: Request) -> gpd.GeoDataFrame:
    """Return the coarse shapes of all countries."""
    request.notes.append("The coast is Natural Earth's coarsest (1:110 million, public domain), without small islands.")
    return coarse_land()


def eez(request: Request) -> gpd.GeoDataFrame:
    """Return made-up zones: the sea within 200 nautical miles, each part given to the nearest coast."""
    bounds = _bounds(request)
    west, south, east, north = bounds
    local_crs = f"+proj=laea +lon_0={(west + east) / 2} +lat_0={(south + north) / 2}"
    near = coarse_land().clip(widened(bounds, EEZ_KM), sort=True).segmentize(0.5).to_crs(local_crs)
    countries = coarse_land().country[near.index].to_numpy()
    # Each country is shrunk by 500 m, so that two countries share no point of a border.
    points, owner = shapely.get_coordinates(near.buffer(-500).segmentize(10_000), return_index=True)
    points, first = np.unique(points.round(), axis=0, return_index=True)
    all_land = near.union_all()
    within_eez_km = all_land.buffer(EEZ_KM * 1000)
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=within_eez_km, ordered=True)
    )
    zones = gpd.GeoDataFrame({"country": countries[owner[first]]}, geometry=cells, crs=local_crs).dissolve("country")
    zones.geometry = zones.intersection(within_eez_km).difference(all_land).segmentize(20_000)
    request.notes.append("The EEZs are synthetic: the sea is shared out to the nearest coast.")
    return zones.to_crs(4326).make_valid().clip(widened(bounds, 100), sort=True).to_frame("geometry").reset_index()


def depth(request: Request) -> xr.Dataset:
    """Return a made-up raster of elevation in metres, in which the sea deepens with the distance from shore."""
    grid = Grid.covering(widened(_bounds(request), 200), 0.125)
    lon, lat = grid.centres()
    offshore_km = seaward_km(lon, lat)
    # A shelf, and deep water in the far north and the south-west.
    steepness = 0.3 + 12 / (1 + np.exp(62 - lat)) + 10 / (1 + np.exp(lat - 46))
    elevation = np.where(offshore_km > 0, -10 - steepness * offshore_km, 50).reshape(grid.ny, grid.nx)
    request.notes.append("Depths are synthetic: they grow with the distance from shore.")
    return xr.Dataset(
        {"z": (("lat", "lon"), elevation.astype(np.float32), {"units": "m"})}, {"lat": grid.y, "lon": grid.x}
    )


def farms(request: Request) -> pd.DataFrame:
    """Return six made-up wind farms in the North Sea and the Bay of Biscay."""
    request.notes.append("The legacy farms are synthetic.")
    return pd.DataFrame(_FARMS, columns=["lon", "lat", "capacity_gw"])


def demand(request: Request) -> pd.DataFrame:
    """Return made-up hourly load in MW, with daily, weekly and seasonal cycles."""
    typical_twh = pd.read_csv(request.files[public_files.TYPICAL_DEMAND], index_col="country").demand_twh
    absent = [country for country in request.countries if country not in typical_twh]
    if absent:
        raise InputError(
            f"`inputs.demand`: synthetic load exists for {listing(typical_twh.index, 30)}, not {listing(absent)}."
        )
    hours = request.hours
    day = (hours - pd.Timestamp("2000-01-01")) / pd.Timedelta(days=1)
    seasonal = 0.14 * np.cos(2 * np.pi * (hours.day_of_year - 15) / 365.25)
    daily = -0.14 * np.cos(2 * np.pi * (hours.hour - 2) / 24)
    weekly = np.where(hours.day_of_week >= 5, 0.9, 1.04)
    shape = (1 + seasonal + daily) * weekly
    load = {}
    for country in request.countries:
        rng = np.random.default_rng(list(country.encode()))
        # Eight slow waves stand for warm and cold spells.
        periods_days = rng.uniform(4, 40, 8)
        phases = rng.uniform(0, 2 * np.pi, 8)
        spells = np.cos(np.outer(day, 2 * np.pi / periods_days) + phases).mean(axis=1)
        load[country] = typical_twh[country] * 1e6 / 8760 * np.asarray(shape) * (1 + 0.1 * spells)
    request.notes.append("Demand is synthetic: daily, weekly and seasonal cycles around a round yearly total.")
    return pd.DataFrame(load, hours).round(1)
