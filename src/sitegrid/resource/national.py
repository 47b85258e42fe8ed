"""National series from gridded weather: onshore wind and PV through atlite, and runoff."""

from collections.abc import Callable, Sequence
from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from atlite.convert import convert_pv, convert_wind
from atlite.pv.orientation import get_orientation
from atlite.resource import get_solarpanelconfig, get_windturbineconfig
from scipy import sparse

from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.geography.shapes import cell_boxes
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, WIND, Weather
from sitegrid.resource.turbines import SMOOTH_SEA_M, load_turbine

# Far islands may lie outside the weather without stopping a study.
MIN_COVERED_SHARE = 0.98


def onshore_factors(weather: Weather, shapes: gpd.GeoSeries, hours: pd.DatetimeIndex, turbine: str) -> pd.DataFrame:
    """Return hourly capacity factors of turbines spread evenly over each country."""
    # Loaded only to refuse an unknown name with a clear message.
    load_turbine(turbine, "onshore.turbine")
    curve = get_windturbineconfig(turbine, add_cutout_windspeed=True)

    def convert(chunk: xr.Dataset) -> xr.DataArray:
        chunk["roughness"] = chunk.roughness.where(chunk.roughness > 0, SMOOTH_SEA_M)
        return xr.DataArray(convert_wind(chunk, curve, "logarithmic"))

    return _aggregate(weather, WIND, convert, _area_shares(weather, shapes), hours, shapes.index).clip(0, 1)


def pv_factors(weather: Weather, shapes: gpd.GeoSeries, hours: pd.DatetimeIndex, panel: str) -> pd.DataFrame:
    """Return hourly capacity factors of panels spread evenly over each country."""
    convert = partial(
        convert_pv,
        panel=get_solarpanelconfig(panel),
        orientation=get_orientation("latitude_optimal"),
        tracking=None,
    )
    return _aggregate(weather, SOLAR, convert, _area_shares(weather, shapes), hours, shapes.index).clip(0, 1)


def runoff_totals(
    weather: Weather, shapes: gpd.GeoSeries, hours: pd.DatetimeIndex
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the hourly runoff summed over the cells centred in each country.

    The first table is in metres (equation 8a), and the second in cubic metres (equations 9a and 9b).
    """
    _require_cover(weather, shapes)
    lon, lat = weather.grid.centres()
    inside = np.array([shapely.intersects_xy(shape, lon, lat) for shape in shapes], float).reshape(-1, len(lon))
    for country in np.flatnonzero(~inside.any(axis=1)):
        # A country smaller than a cell takes the cell that it lies in.
        point = shapes.iloc[country].representative_point()
        inside[country, np.hypot(lon - point.x, lat - point.y).argmin()] = 1
    # Both sums come from one pass over the weather: the first rows count cells, and the others weigh them in m2.
    weights = sparse.csr_array(np.vstack([inside, inside * weather.grid.area_km2(lat) * 1e6]))
    both = _aggregate(weather, RUNOFF, lambda chunk: chunk.runoff.clip(min=0), weights, hours, [*shapes.index] * 2)
    return both.iloc[:, : len(shapes)], both.iloc[:, len(shapes) :]


def _require_cover(weather: Weather, shapes: gpd.GeoSeries) -> None:
    """Refuse weather that leaves out more than a small share of a country."""
    extent = shapely.box(*weather.grid.bounds)
    for country, shape in shapes.items():
        share = shape.intersection(extent).area / shape.area
        if share < MIN_COVERED_SHARE:
            raise InputError(
                f"The weather ({listing(weather.paths, 1)}: {weather.grid}) covers only {share:.0%} of {country}. "
                "Use a larger cutout or narrower `bounds`."
            )


def _area_shares(weather: Weather, shapes: gpd.GeoSeries) -> sparse.csr_array:
    """Return the share of each country's area that lies in each cell, as a matrix of countries by cells."""
    _require_cover(weather, shapes)
    lon, lat = weather.grid.centres()
    boxes = cell_boxes(weather.grid, lon, lat)
    country, cell = shapely.STRtree(boxes).query(shapes.to_numpy(), predicate="intersects")
    overlap_deg2 = shapely.area(shapely.intersection(shapes.to_numpy()[country], boxes[cell]))
    # A square degree is smaller towards the poles, in step with the area of a cell.
    area = overlap_deg2 * weather.grid.area_km2(lat[cell])
    share = area / np.bincount(country, area, len(shapes))[country]
    return sparse.csr_array((share, (country, cell)), shape=(len(shapes), len(boxes)))


def _aggregate(
    weather: Weather,
    variables: Sequence[str],
    convert: Callable[[xr.Dataset], xr.DataArray],
    weights: sparse.csr_array,
    hours: pd.DatetimeIndex,
    names: Sequence[str],
) -> pd.DataFrame:
    """Convert the weather of each cell, and return one weighted sum for each row of ``weights``, by hour."""
    if not len(names):
        return pd.DataFrame(index=hours)
    cells = np.unique(weights.nonzero()[1]).astype(np.int64)
    used_weights = weights[:, cells]
    parts = []
    for chunk in weather.chunks(variables, hours, cells):
        converted = convert(chunk).transpose("cell", "time").to_numpy()
        parts.append((used_weights @ converted).T)
    return pd.DataFrame(np.vstack(parts), hours, list(names))
