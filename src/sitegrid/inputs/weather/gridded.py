"""Opening a netCDF file on a longitude-latitude grid, whatever its axes are called and however they are sorted."""

from pathlib import Path

import numpy as np
import xarray as xr

from sitegrid.core import containers
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import Grid

TOLERANCE_DEG = 1e-3
_AXES = {
    "x": ("longitude", "lon", "degrees_east"),
    "y": ("latitude", "lat", "degrees_north"),
}


def open_grid(path: str | Path, name: str | None = None) -> xr.Dataset:
    """Open a netCDF file without loading it. ``name`` stands for it in messages.

    The dimensions ``x`` and ``y`` of the result ascend, and ``x`` lies between -180 and 180. The coordinates
    ``position_x`` and ``position_y`` say where each column and row lies in the file.
    """
    name = name or str(path)
    kind = containers.sniff(path)
    if kind == containers.NETCDF:
        containers.check_classic_netcdf(path, name)
    try:
        opened = xr.open_dataset(path, engine="netcdf4", cache=False, decode_timedelta=False)
    except (OSError, ValueError, RuntimeError) as error:
        if kind == containers.NETCDF and not isinstance(error, ValueError):
            raise containers.damaged(name, getattr(error, "strerror", error)) from None
        reason = f"it is {kind}" if kind else error
        raise InputError(f"{name} is not a readable netCDF file: {reason}") from None
    try:
        dataset = _ascending(_with_axes(opened, name), name)
    except InputError:
        opened.close()
        raise
    dataset.set_close(opened.close)
    return dataset


def _with_axes(dataset: xr.Dataset, name: str) -> xr.Dataset:
    """Rename the longitude to ``x`` and the latitude to ``y``."""
    for axis, spellings in _AXES.items():
        found = []
        for key, variable in dataset.variables.items():
            labels = {str(key).lower(), str(variable.attrs.get("units"))}
            is_axis_or_scalar = variable.dims in ((key,), ())
            if is_axis_or_scalar and labels & {axis, *spellings}:
                found.append(str(key))
        if not found:
            raise InputError(f"{name} needs longitude and latitude as dimensions. Found: {listing(dataset.dims)}")
        # A dimension is preferred to a scalar, and a longitude or latitude to a bare x or y.
        key = max(found, key=lambda key: (key in dataset.dims, key != axis))
        if key != axis:
            dataset = dataset.drop_vars(axis, errors="ignore").rename({key: axis})
        if axis not in dataset.dims:
            # A file of a single cell holds its position as scalars.
            dataset = dataset.set_coords(axis).expand_dims(axis)
    return dataset


def _ascending(dataset: xr.Dataset, name: str) -> xr.Dataset:
    """Bring the longitudes to -180..180, and sort both axes."""
    x, y = (dataset[axis].to_numpy().astype(float) for axis in _AXES)
    if not (x.size and y.size and (np.abs(x) <= 360).all() and (np.abs(y) <= 90 + TOLERANCE_DEG).all()):
        raise InputError(f"The x and y of {name} are not longitude and latitude in degrees.")
    is_western = (x > 180) | (x.min() == 180 and len(x) > 1)
    dataset = dataset.assign_coords(x=np.where(is_western, x - 360, x), y=y)
    dataset = dataset.assign_coords(position_x=("x", np.arange(len(x))), position_y=("y", np.arange(len(y))))
    for axis in _AXES:
        index = dataset.indexes[axis]
        if not (index.is_monotonic_increasing and index.is_unique):
            dataset = dataset.isel({axis: np.unique(index, return_index=True)[1]})
    return dataset


def grid_of(dataset: xr.Dataset, name: str) -> Grid:
    """Return the grid of a dataset from ``open_grid``. Its coordinates must be evenly spaced."""
    x, y = dataset.x.to_numpy(), dataset.y.to_numpy()
    steps = []
    for axis, values in (("longitudes", x), ("latitudes", y)):
        # A single row or column states no spacing, so it takes ERA5's.
        step = (values[-1] - values[0]) / (len(values) - 1) if len(values) > 1 else 0.25
        if np.abs(values - values[0] - step * np.arange(len(values))).max() > TOLERANCE_DEG:
            message = f"The {axis} of {name} are not evenly spaced."
            if np.diff(values).max() > 180:
                message += " A region across the 180th meridian is not supported."
            raise InputError(message)
        steps.append(round(float(step), 6))
    return Grid(round(float(x[0]), 4), round(float(y[0]), 4), steps[0], steps[1], len(x), len(y))
