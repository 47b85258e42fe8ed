"""Opening netCDF grids with one set of names and ascending coordinates."""

from pathlib import Path

import numpy as np
import xarray as xr

from sitegrid.errors import InputError, listing

_NAMES = {"longitude": "x", "lon": "x", "latitude": "y", "lat": "y", "valid_time": "time"}


def open_grid(path: str | Path) -> xr.Dataset:
    """Open lazily with the dimensions x and y ascending, and x in -180..180."""
    try:
        opened = xr.open_dataset(path, engine="netcdf4", cache=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is not a readable netCDF file: {error}") from None
    names = {old: new for old, new in _NAMES.items() if old in opened.dims}
    dataset = opened.drop_vars([new for new in names.values() if new in opened.variables]).rename(names)
    if not {"x", "y"} <= set(dataset.indexes):
        opened.close()
        raise InputError(f"{path} needs longitude and latitude as dimensions. Found: {listing(dataset.dims)}")
    x = dataset.x.to_numpy().astype(float)
    dataset = dataset.assign_coords(x=np.where(x > 180, x - 360, x), y=dataset.y.to_numpy().astype(float))
    for name in ("x", "y"):
        index = dataset.indexes[name]
        if not (index.is_monotonic_increasing and index.is_unique):
            dataset = dataset.isel({name: np.unique(index, return_index=True)[1]})
    dataset.set_close(opened.close)
    return dataset
