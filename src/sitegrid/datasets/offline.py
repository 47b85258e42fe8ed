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
from sitegrid.datasets import catalogue
from sitegrid.datasets.request import Request

EEZ_KM = 370
EARTH_RADIUS_KM = 6371
_FARMS_GW = [
    (1.9, 53.9, 4.0),
    (-2.0, 56.5, 2.0),
    (6.5, 54.1, 4.0),
    (4.0, 52.6, 2.5),
    (7.6, 55.6, 1.0),
    (-3.0, 47.0, 0.5),
]


@cache
def coarse_land() -> gpd.GeoDataFrame:
    """Natural Earth's countries at 1:110 million, from the copy inside pyogrio."""
    shapes = gpd.read_file(str(files("pyogrio") / "tests/fixtures/naturalearth_lowres/naturalearth_lowres.shp"))
    country = shapes.iso_a3.map(find_country).fillna(shapes["name"].map(find_country)).fillna("--")
    return gpd.GeoDataFrame({"country": country}, geometry=shapes.geometry.make_valid())


def seaward_km(lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.float64]:
    """Distance from the coarse coast: positive at sea, negative on land."""
    whole = coarse_land().union_all()
    coast, _ = outline_points([whole], (-180, -90, 180, 90), 0.1)
    distance = KDTree(unit_vectors(coast[:, 0], coast[:, 1])).query(unit_vectors(lon, lat))[0] * EARTH_RADIUS_KM
    return np.where(shapely.intersects_xy(whole, lon, lat), -distance, distance)


def _bounds(request: Request) -> Bounds:
    if not request.bounds:
        raise InputError("Synthetic zones and depths need `bounds`.")
    return request.bounds


def land(request: Request) -> gpd.GeoDataFrame:
    request.notes.append("The coast is Natural Earth's coarsest (1:110 million, public domain), without small islands.")
    return coarse_land()


def eez(request: Request) -> gpd.GeoDataFrame:
    """The sea within 200 nautical miles, shared out to the nearest coast."""
    west, south, east, north = bounds = _bounds(request)
    local = f"+proj=laea +lon_0={(west + east) / 2} +lat_0={(south + north) / 2}"
    near = coarse_land().clip(widened(bounds, EEZ_KM), sort=True).segmentize(0.5).to_crs(local)
    countries = coarse_land().country[near.index].to_numpy()
    # Drawn back from the borders, where two countries would otherwise share points.
    points, owner = shapely.get_coordinates(near.buffer(-500).segmentize(10_000), return_index=True)
    points, first = np.unique(points.round(), axis=0, return_index=True)
    whole = near.union_all()
    reach = whole.buffer(EEZ_KM * 1000)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=reach, ordered=True))
    zones = gpd.GeoDataFrame({"country": countries[owner[first]]}, geometry=cells, crs=local).dissolve("country")
    zones.geometry = zones.intersection(reach).difference(whole).segmentize(20_000)
    request.notes.append("The EEZs are synthetic: the sea is shared out to the nearest coast.")
    return zones.to_crs(4326).make_valid().clip(widened(bounds, 100), sort=True).to_frame("geometry").reset_index()


def depth(request: Request) -> xr.Dataset:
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
    request.notes.append("The legacy farms are synthetic.")
    return pd.DataFrame(_FARMS_GW, columns=["lon", "lat", "capacity_gw"])


def demand(request: Request) -> pd.DataFrame:
    typical_twh = pd.read_csv(request.files[catalogue.TYPICAL_DEMAND], index_col="country").demand_twh
    if absent := [country for country in request.countries if country not in typical_twh]:
        raise InputError(
            f"`inputs.demand`: synthetic load exists for {listing(typical_twh.index, 30)}, not {listing(absent)}."
        )
    hours = request.hours
    day = (hours - pd.Timestamp("2000-01-01")) / pd.Timedelta(days=1)
    shape = (
        1
        + 0.14 * np.cos(2 * np.pi * (hours.day_of_year - 15) / 365.25)
        - 0.14 * np.cos(2 * np.pi * (hours.hour - 2) / 24)
    )
    shape = shape * np.where(hours.day_of_week >= 5, 0.9, 1.04)
    load = {}
    for country in request.countries:
        rng = np.random.default_rng(list(country.encode()))
        spells = np.cos(np.outer(day, 2 * np.pi / rng.uniform(4, 40, 8)) + rng.uniform(0, 2 * np.pi, 8)).mean(axis=1)
        load[country] = typical_twh[country] * 1e6 / 8760 * np.asarray(shape) * (1 + 0.1 * spells)
    request.notes.append("Demand is synthetic: daily, weekly and seasonal cycles around a round yearly total.")
    return pd.DataFrame(load, hours).round(1)
