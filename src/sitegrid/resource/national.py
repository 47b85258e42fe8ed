"""National series from gridded weather: onshore wind and PV through atlite, and runoff."""

from collections.abc import Callable, Sequence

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
# With this much at the top of the atmosphere, some light reaches the ground under any sky.
_DAYLIGHT_W_PER_M2 = 100


def onshore_factors(weather: Weather, shapes: gpd.GeoSeries, hours: pd.DatetimeIndex, turbine: str) -> pd.DataFrame:
    """Return hourly capacity factors of turbines spread evenly over each country."""
    # Loaded only to refuse an unknown name with a clear message.
    load_turbine(turbine, "onshore.turbine")
    curve = get_windturbineconfig(turbine, add_cutout_windspeed=True)

    def convert(chunk: xr.Dataset) -> xr.DataArray:
        chunk["roughness"] = chunk.roughness.where(chunk.roughness > 0, SMOOTH_SEA_M)
        return xr.DataArray(convert_wind(chunk, curve, "logarithmic"))

    (factors,) = _aggregate(weather, WIND, [convert], _area_shares(weather, shapes), hours, shapes.index)
    return factors.clip(0, 1)


def pv_factors(weather: Weather, shapes: gpd.GeoSeries, hours: pd.DatetimeIndex, panel: str) -> pd.DataFrame:
    """Return hourly capacity factors of panels spread evenly over each country.

    Cells for which the weather has no light are left out, with a warning. atlite's SARAH cutouts hold zeros where
    the satellite does not see, which is beyond 65 degrees.
    """
    panel_config = get_solarpanelconfig(panel)
    orientation = get_orientation("latitude_optimal")

    def convert(chunk: xr.Dataset) -> xr.DataArray:
        return convert_pv(chunk, panel=panel_config, orientation=orientation, tracking=None)

    shares = _area_shares(weather, shapes)
    factors, unlit = _aggregate(weather, SOLAR, [convert, _is_unlit], shares, hours, shapes.index)
    for country in shapes.index[unlit.max() > 0]:
        where = f"The weather ({listing(weather.paths, 1)}) has no light"
        reason = "SARAH has none beyond 65 degrees; a cutout of ERA5 does."
        if unlit[country].max() > 1 - 1e-6:
            raise InputError(f"{where} in {country} on {unlit[country].idxmax():%Y-%m-%d}. {reason}")
        weather.warn(
            f"{where} in up to {unlit[country].max():.0%} of {country}, whose PV is the mean of the rest. {reason}"
        )
    return (factors / (1 - unlit)).clip(0, 1)


def _is_unlit(chunk: xr.Dataset) -> xr.DataArray:
    """Return 1 by hour and cell if no light reaches the ground on that whole day although the sun rises, else 0."""
    day = chunk.indexes["time"].floor("D")
    ground = (chunk.influx_direct + chunk.influx_diffuse).to_pandas().groupby(day).transform("max")
    top = chunk.influx_toa.to_pandas().groupby(day).transform("max")
    is_unlit = (ground <= 0) & (top > _DAYLIGHT_W_PER_M2)
    return xr.DataArray(is_unlit.to_numpy(np.float32), dims=("time", "cell"))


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
    (both,) = _aggregate(weather, RUNOFF, [lambda chunk: chunk.runoff.clip(min=0)], weights, hours, [*shapes.index] * 2)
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
    conversions: Sequence[Callable[[xr.Dataset], xr.DataArray]],
    weights: sparse.csr_array,
    hours: pd.DatetimeIndex,
    names: Sequence[str],
) -> list[pd.DataFrame]:
    """Return one table for each conversion of the weather: by hour, its sum over cells for each row of ``weights``."""
    if not len(names):
        return [pd.DataFrame(index=hours) for _ in conversions]
    cells = np.unique(weights.nonzero()[1]).astype(np.int64)
    used_weights = weights[:, cells]
    sums: list[list[np.ndarray]] = [[] for _ in conversions]
    for chunk in weather.chunks(variables, hours, cells):
        for parts, convert in zip(sums, conversions, strict=True):
            converted = convert(chunk).transpose("cell", "time").to_numpy()
            parts.append((used_weights @ converted).T)
    return [pd.DataFrame(np.vstack(parts), hours, list(names)) for parts in sums]
