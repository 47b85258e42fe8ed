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
    """Write ``capacity_factor`` by time and site, and each column of ``sites``, to a netCDF file.

    ``hourly`` yields whole days of hourly factors. Factors up to ``min_factor`` become 0, and the hours are then
    averaged to periods of ``step_hours``.
    """
    # Summed while the chunks are written, so that the mean needs no second pass.
    total = np.zeros(len(sites))
    period_counts = []

    def chunks() -> Iterator[xr.Dataset]:
        for frame in hourly:
            periods = to_periods(frame.where(frame > min_factor, 0), step_hours)
            total[:] += periods.to_numpy().sum(axis=0)
            period_counts.append(len(periods))
            yield xr.Dataset(
                {"capacity_factor": (("time", "site"), periods.to_numpy(np.float32), {"units": "1"})},
                {"time": periods.index.to_numpy(), "site": sites.index.to_numpy(str)},
                {"step_hours": step_hours},
            )

    with atomic(path) as scratch:
        stream_dataset(chunks(), scratch)
        described = sites.assign(mean_factor=total / sum(period_counts))
        variables = {}
        for name, column in described.items():
            attributes = {"units": UNITS[name]} if name in UNITS else {}
            variables[name] = ("site", np.array(column.tolist()), attributes)
        xr.Dataset(variables).to_netcdf(scratch, mode="a")


def profile_sites(path: str | Path) -> pd.DataFrame:
    """Return the table of sites in a profile file, with their position, potential and mean factor."""
    with open_dataset(path) as dataset:
        return dataset.drop_dims("time").to_dataframe()


def profile_blocks(path: str | Path, years: Sequence[int] | None = None) -> Iterator[pd.DataFrame]:
    """Yield the capacity factors of all sites, a limited number of periods at a time."""
    with open_dataset(path, cache=False) as dataset:
        times = dataset.indexes["time"]
        rows = np.arange(len(times)) if years is None else np.flatnonzero(times.year.isin(years))
        for start in range(0, len(rows), _BLOCK_PERIODS):
            yield dataset.capacity_factor.isel(time=rows[start : start + _BLOCK_PERIODS]).to_pandas()


def profile_factors(path: str | Path, sites: Sequence[str], years: Sequence[int] | None = None) -> pd.DataFrame:
    """Return the capacity factors of the named sites, by period and site."""
    return pd.concat([block[list(sites)] for block in profile_blocks(path, years)]).astype(float)
