"""Sea depth from a raster in netCDF, GeoTIFF or ESRI's ASCII grid."""

from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from sitegrid.core import containers, limits
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import Bounds, Grid, widened
from sitegrid.inputs.geography.rasters import read_raster
from sitegrid.inputs.weather import units
from sitegrid.inputs.weather.gridded import open_grid
from sitegrid.inputs.weather.tracks import stated_unit

# In a file with several rasters, the first of these names is used.
_LAYER_NAMES = ("z", "elevation", "depth", "bathymetry", "deptho")
# So much is read around points, so that a point on land is not taken for a raster with the wrong sign.
_MARGIN_KM = 100


def _read_elevation_m(path: str | Path, bounds: Bounds) -> tuple[xr.DataArray, NDArray[np.float32]]:
    """Return the part of the raster that covers ``bounds``, and its values in metres above sea level."""
    limits.check_file(path, limits.WEATHER_BYTES, str(path))
    if containers.sniff(path) in (containers.TIFF, containers.ASCII_GRID):
        raster = read_raster(path, bounds)
    else:
        raster = _read_netcdf(path, bounds)
    return raster, _elevation_m(raster, path)


def point_depth_m(path: str | Path, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the depth at each point, interpolated between those of the four nearest pixels that are sea.

    It is negative if all four are land, and NaN if the raster does not cover the point.
    """
    raster, elevation = _read_elevation_m(path, widened((lon.min(), lat.min(), lon.max(), lat.max()), _MARGIN_KM))
    if not elevation.size:
        return np.full(len(lon), np.nan)
    dx, dy = raster.attrs["pixel_deg"]
    columns, across = _two_nearest(lon, raster.x.to_numpy(), dx)
    rows, along = _two_nearest(lat, raster.y.to_numpy(), dy)
    corners_m = elevation[rows[:, :, None], columns[:, None, :]].reshape(-1, 4)
    weights = (along[:, :, None] * across[:, None, :]).reshape(-1, 4)

    def mean_depth(counts: NDArray[np.bool_]) -> NDArray[np.float64]:
        weight = (weights * counts).sum(axis=1)
        total = -(weights * np.where(counts, corners_m, 0)).sum(axis=1)
        return np.divide(total, weight, out=np.full(len(lon), np.nan), where=weight > 0)

    at_sea = mean_depth(corners_m < 0)
    return np.where(np.isnan(at_sea), mean_depth(np.isfinite(corners_m)), at_sea)


def _two_nearest(
    points: NDArray[np.float64], pixels: NDArray[np.float64], size: float
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return, along one axis, the pixels on both sides of each point and their weights. Outside, the weights are 0."""
    order = np.argsort(pixels)
    above = np.searchsorted(pixels[order], points)
    nearest = order[np.clip(np.column_stack([above - 1, above]), 0, len(pixels) - 1)]
    weights = np.maximum(1 - np.abs(pixels[nearest] - points[:, None]) / size, 0)
    return nearest, np.where(weights.max(axis=1, keepdims=True) > 0.499, weights, 0)


def mean_depth_m(path: str | Path, grid: Grid) -> NDArray[np.float64]:
    """Return the mean depth of each cell, row by row from the south-west. It is NaN where the raster has no value."""
    raster, elevation = _read_elevation_m(path, grid.bounds)
    dx, dy = raster.attrs["pixel_deg"]
    across = _overlap(grid.x, grid.dx, raster.x.to_numpy(), dx)
    along = _overlap(grid.y, grid.dy, raster.y.to_numpy(), dy)
    known = np.isfinite(elevation)
    total = along @ np.where(known, elevation, 0) @ across.T
    weight = along @ known.astype(np.float32) @ across.T
    return np.divide(-total, weight, out=np.full(total.shape, np.nan), where=weight > 0).ravel()


def _read_netcdf(path: str | Path, bounds: Bounds) -> xr.DataArray:
    """Return the part of a netCDF raster that covers ``bounds``, in the form that ``read_raster`` gives."""
    kind = containers.sniff(path)
    if kind != containers.NETCDF:
        advice = " Unpack it first." if kind == containers.ZIP else ""
        reason = f": it is {kind}" if kind else ""
        raise InputError(f"{path} is not a raster in netCDF, GeoTIFF or ESRI's ASCII grid{reason}.{advice}")
    west, south, east, north = bounds
    with open_grid(path) as dataset:
        layers = {str(name).lower(): layer.squeeze() for name, layer in dataset.data_vars.items()}
        layers = {name: layer for name, layer in layers.items() if set(layer.dims) == {"x", "y"}}
        names = [name for name in _LAYER_NAMES if name in layers][:1] or list(layers)
        if len(names) != 1:
            found = listing(dataset.data_vars)
            raise InputError(f"{path} needs one raster named `z`, `elevation` or `depth`. Found: {found}")
        dx, dy = (float(np.median(np.diff(dataset[axis]))) for axis in ("x", "y"))
        raster = layers[names[0]].sel(x=slice(west - dx, east + dx), y=slice(south - dy, north + dy))
        try:
            return raster.transpose("y", "x").load().assign_attrs(pixel_deg=(dx, dy))
        except (RuntimeError, OSError) as error:
            raise containers.damaged(path, error) from None


def _elevation_m(raster: xr.DataArray, path: str | Path) -> NDArray[np.float32]:
    """Return a raster as metres above sea level, whichever unit and direction it states."""
    unit = stated_unit(raster)
    factor, _ = units.conversion(unit, units.ELEVATION, str(path))
    values = raster.to_numpy().astype(np.float32)
    is_depth = _is_positive_down(raster, values, path)
    elevation = values * np.float32(-factor if is_depth else factor)
    impossible = (elevation < units.ELEVATION.low) | (elevation > units.ELEVATION.high)
    if impossible.any():
        raise InputError(
            f"{path} has the value {values[impossible][0]:g}, which cannot be a depth or an elevation in "
            f"{unit or 'm'}. Correct its unit, or declare the value as the one that marks missing data."
        )
    if np.isfinite(elevation).any() and not (elevation < 0).any():
        if is_depth:
            raise InputError(f"{path} has nothing below sea level here. It states `positive: down`, so sea is above 0.")
        raise InputError(
            f"{path} has nothing below sea level here. It must hold elevation, negative at sea, or else have the "
            "attribute `positive: down`."
        )
    return elevation


def _is_positive_down(raster: xr.DataArray, values: NDArray[np.float32], path: str | Path) -> bool:
    """Return whether the values are depths, positive at sea, and not elevations."""
    attributes = {key.lower(): str(value).strip().lower() for key, value in raster.attrs.items()}
    if attributes.get("positive") in ("up", "down"):
        return attributes["positive"] == "down"
    # Some publishers call a raster depth and still fill it with elevations, so the name counts only if the sign fits.
    is_mostly_positive = (values > 0).sum() > (values < 0).sum()
    if is_mostly_positive and "depth" in attributes.get("standard_name", ""):
        return True
    if is_mostly_positive and str(raster.name).lower().startswith("depth"):
        raise InputError(
            f"`{raster.name}` in {path} is mostly above 0, and does not say whether that is sea or land. Give it the "
            "attribute `positive: down` for depths, or `positive: up` for elevations."
        )
    return False


def _overlap(cells: NDArray[np.float64], size: float, pixels: NDArray[np.float64], pixel: float) -> sparse.csr_array:
    """Return the length that each cell shares with each pixel, along one axis."""
    high = np.minimum(cells[:, None] + size / 2, pixels + pixel / 2)
    low = np.maximum(cells[:, None] - size / 2, pixels - pixel / 2)
    return sparse.csr_array(np.where(high - low > 1e-9, high - low, 0).astype(np.float32))
