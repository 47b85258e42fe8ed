"""The files in which stages meet: CSV tables and netCDF series that sitegrid itself wrote."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic

NAME_COLUMNS = (
    "site",
    "country",
    "bus",
    "technology",
    "weather_year",
    "from",
    "to",
    "kind",
    "run",
    "region",
    "source",
    "basin",
    "design",
)
# A spreadsheet runs a cell that starts like a formula. An apostrophe keeps it text, and is itself
# escaped so that loading gives back every name exactly.
_RISKY_START = r"^(?=[=+\-@\t\r'])"
_EPOCH = pd.Timestamp("1970-01-01")


def save_table(table: pd.DataFrame, path: str | Path, float_format: str | None = None) -> None:
    """Write a table's columns as CSV in which text stays text."""
    text = [name for name in table if pd.api.types.infer_dtype(table[name]) == "string"]
    safe = table.assign(**{name: table[name].str.replace(_RISKY_START, "'", regex=True) for name in text})
    safe.columns = safe.columns.astype(str).str.replace(_RISKY_START, "'", regex=True)
    with atomic(path) as scratch:
        safe.to_csv(scratch, index=False, float_format=float_format, lineterminator="\n")


def load_table(path: str | Path, index: str | None = None) -> pd.DataFrame:
    """Read what ``save_table`` wrote. ``NA`` stays a country and ``007`` stays a name."""
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(NAME_COLUMNS, str),
        keep_default_na=False,
        na_values=[""],
    )
    table.columns = table.columns.str.removeprefix("'")
    for name in table.select_dtypes("str"):
        table[name] = table[name].str.removeprefix("'")
    return table.set_index(index) if index else table


def by_country(frame: pd.DataFrame, units: str) -> xr.DataArray:
    """Label a (time, country) frame for a netCDF file."""
    coords = {"time": frame.index.to_numpy(), "country": frame.columns.to_numpy(str)}
    return xr.DataArray(frame.to_numpy(float), coords, ("time", "country"), attrs={"units": units})


def by_bus(frame: pd.DataFrame, units: str) -> xr.DataArray:
    """Label a (time, bus) frame for a netCDF file."""
    return by_country(frame, units).rename(country="bus")


def save_dataset(dataset: xr.Dataset, path: str | Path) -> None:
    with atomic(path) as scratch:
        dataset.to_netcdf(scratch)


def open_dataset(path: str | Path, **options: Any) -> xr.Dataset:
    # Left to guess the engine, xarray imports every reader that is installed, ecCodes among them.
    return xr.open_dataset(path, engine="netcdf4", **options)


def load_series(path: str | Path, variable: str) -> pd.DataFrame:
    with open_dataset(path) as dataset:
        return dataset[variable].to_pandas()


def stream_dataset(
    chunks: Iterable[xr.Dataset], path: Path, encoding: Mapping[str, Mapping[str, Any]] | None = None
) -> None:
    """Write consecutive spans of time to one file, holding only one in memory."""
    stream = iter(chunks)
    clock = {"units": f"hours since {_EPOCH:%Y-%m-%d}", "dtype": "int64"}
    first = next(stream)
    varying = [name for name, variable in first.data_vars.items() if "time" in variable.dims]
    layout = {
        name: {"chunksizes": (min(24, first.sizes["time"]), *first[name].shape[1:])}
        | dict((encoding or {}).get(str(name), {}))
        for name in varying
    }
    first.to_netcdf(path, unlimited_dims=["time"], encoding={"time": clock, **layout})
    del first
    for chunk in stream:
        # Reopened for each span, so that the library's write cache cannot grow with the file.
        with netCDF4.Dataset(path, "a") as file:
            start = file.dimensions["time"].size
            span = slice(start, start + chunk.sizes["time"])
            file["time"][span] = np.asarray((chunk.indexes["time"] - _EPOCH) // pd.Timedelta(hours=1))
            for name in varying:
                file[str(name)][span] = chunk[name].to_numpy()
