"""The site-profile file, in which gridded weather and users' own series both end."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic
from sitegrid.core.store import open_dataset, stream_dataset
from sitegrid.core.timeline import to_periods

UNITS = {
    "lon": "degrees_east",
    "lat": "degrees_north",
    "potential_gw": "GW",
    "legacy_gw": "GW",
    "depth_m": "m",
    "shore_km": "km",
    "mean_speed_m_s": "m/s",
    "hub_height_m": "m",
    "mean_factor": "1",
}
_BLOCK_PERIODS = 1024


def write_profiles(
    sites: pd.DataFrame, hourly: Iterable[pd.DataFrame], step_hours: int, min_factor: float, path: str | Path
) -> None:
    """Write ``capacity_factor`` (time, site) from whole days of hourly factors, and each column of ``sites``."""
    total, counts = np.zeros(len(sites)), []

    def chunks() -> Iterator[xr.Dataset]:
        for frame in hourly:
            periods = to_periods(frame.where(frame > min_factor, 0), step_hours)
            total[:] += periods.to_numpy().sum(axis=0)
            counts.append(len(periods))
            yield xr.Dataset(
                {"capacity_factor": (("time", "site"), periods.to_numpy(np.float32), {"units": "1"})},
                {"time": periods.index.to_numpy(), "site": sites.index.to_numpy(str)},
                {"step_hours": step_hours},
            )

    with atomic(path) as scratch:
        stream_dataset(chunks(), scratch)
        described = sites.assign(mean_factor=total / sum(counts))
        variables = {
            name: ("site", np.array(column.tolist()), {"units": UNITS[name]} if name in UNITS else {})
            for name, column in described.items()
        }
        xr.Dataset(variables).to_netcdf(scratch, mode="a")


def profile_sites(path: str | Path) -> pd.DataFrame:
    """What the file says of each site."""
    with open_dataset(path) as dataset:
        return dataset.drop_dims("time").to_dataframe()


def profile_blocks(path: str | Path, years: Sequence[int] | None = None) -> Iterator[pd.DataFrame]:
    """The factors of every site, a bounded number of periods at a time."""
    with open_dataset(path, cache=False) as dataset:
        times = dataset.indexes["time"]
        rows = np.arange(len(times)) if years is None else np.flatnonzero(times.year.isin(years))
        for start in range(0, len(rows), _BLOCK_PERIODS):
            yield dataset.capacity_factor.isel(time=rows[start : start + _BLOCK_PERIODS]).to_pandas()


def profile_factors(path: str | Path, sites: Sequence[str], years: Sequence[int] | None = None) -> pd.DataFrame:
    """The factors of some sites."""
    return pd.concat([block[list(sites)] for block in profile_blocks(path, years)]).astype(float)
