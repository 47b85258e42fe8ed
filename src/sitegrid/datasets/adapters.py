"""Running the adapter of a built-in input, and writing its result in the format that users supply."""

import shutil
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic
from sitegrid.datasets.catalogue import find_adapter
from sitegrid.datasets.request import Request


def run_adapter(dataset: str, key: str, request: Request) -> pd.DataFrame | xr.Dataset | Path:
    """Return ``inputs.KEY`` of a data set: a table, shapes, a raster, or the path of a file that needs no change."""
    adapter = find_adapter(dataset, key)
    function = getattr(import_module(adapter.module_name), adapter.function)
    return function(request)


def prepare(dataset: str, key: str, request: Request, path: str | Path) -> None:
    """Write ``inputs.KEY`` of a data set to ``path``."""
    content = run_adapter(dataset, key, request)
    with atomic(path) as scratch:
        if isinstance(content, Path):
            shutil.copyfile(content, scratch)
        elif isinstance(content, xr.Dataset):
            content.to_netcdf(scratch)
        elif isinstance(content, gpd.GeoDataFrame):
            content.to_file(scratch)
        else:
            is_series = isinstance(content.index, pd.DatetimeIndex)
            content.to_csv(scratch, index=is_series, index_label="time_utc", float_format="%.8g")
