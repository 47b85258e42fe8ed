"""The site-profile file, in which gridded weather and users' own series both end."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic
from sitegrid.core.store import open_dataset, stream_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.resource.turbines import STEP_M_S, Floats

UNITS = {
    "lon": "degrees_east",
    "lat": "degrees_north",
    "potential_gw": "GW",
    "legacy_gw": "GW",
    "depth_m": "m",
    "shore_km": "km",
    "mean_speed_m_s": "m/s",
    "hub_height_m": "m",
    "rotor_diameter_m": "m",
    "rated_mw": "MW",
    "mean_factor": "1",
}
_BLOCK_PERIODS = 1024
_BLOCK_SPEEDS = 4_000_000


@dataclass(frozen=True)
class Profiles:
    """The output of the candidates before wakes, on its way into the file."""

    sites: pd.DataFrame
    hourly: Iterable[tuple[pd.DataFrame, Floats]]
    """Yields whole days of hourly factors, each with its wind speeds at the hub."""
    curves: Floats | None = None
    """Each site's farm curve, if the study has wakes. The speeds are written only then."""


def write_profiles(
    profiles: Profiles, step_hours: int, min_factor: float, siting_years: Sequence[int], path: str | Path
) -> None:
    """Write ``capacity_factor`` by time and site, and each column of the sites, to a netCDF file.

    Factors up to ``min_factor`` become 0, and the hours are then averaged to periods of ``step_hours``.
    ``mean_factor`` is over the ``siting_years``.
    """
    sites, curves = profiles.sites, profiles.curves
    # Summed while the chunks are written, so that the mean needs no second pass.
    total = np.zeros(len(sites))
    period_counts = []

    def chunks() -> Iterator[xr.Dataset]:
        for frame, speeds in profiles.hourly:
            periods = to_periods(frame.where(frame > min_factor, 0), step_hours)
            seen = periods.to_numpy()[periods.index.year.isin(siting_years)]
            total[:] += seen.sum(axis=0)
            period_counts.append(len(seen))
            chunk = xr.Dataset(
                {"capacity_factor": (("time", "site"), periods.to_numpy(np.float32), {"units": "1"})},
                {"time": periods.index.to_numpy(), "site": sites.index.to_numpy(str)},
                {"step_hours": step_hours},
            )
            if curves is not None:
                by_period = speeds.astype(np.float32).reshape(len(periods), step_hours, len(sites))
                chunk["wind_speed"] = (("time", "hour", "site"), by_period, {"units": "m/s"})
            yield chunk

    with atomic(path) as scratch:
        stream_dataset(chunks(), scratch)
        described = sites.assign(mean_factor=total / sum(period_counts))
        variables: dict[Hashable, Any] = {}
        for name, column in described.items():
            attributes = {"units": UNITS[name]} if name in UNITS else {}
            variables[name] = ("site", np.array(column.tolist()), attributes)
        if curves is not None:
            variables["speed"] = ("speed", STEP_M_S * np.arange(curves.shape[1]), {"units": "m/s"})
            variables["farm_curve"] = (("site", "speed"), curves, {"units": "1"})
        xr.Dataset(variables).to_netcdf(scratch, mode="a")


def profile_sites(path: str | Path) -> pd.DataFrame:
    """Return the table of sites in a profile file, with their position, potential and mean factor."""
    with open_dataset(path) as dataset:
        return dataset.drop_dims(["time", "speed"], errors="ignore").to_dataframe()


def profile_blocks(path: str | Path, years: Sequence[int] | None = None) -> Iterator[pd.DataFrame]:
    """Yield the capacity factors of all sites, a limited number of periods at a time."""
    with open_dataset(path, cache=False) as dataset:
        times = dataset.indexes["time"]
        rows = np.arange(len(times)) if years is None else np.flatnonzero(times.year.isin(years))
        for start in range(0, len(rows), _BLOCK_PERIODS):
            yield dataset.capacity_factor.isel(time=rows[start : start + _BLOCK_PERIODS]).to_pandas()


def profile_curves(path: str | Path) -> Floats:
    """Return each site's farm curve, from a profile file that was written for wakes."""
    with open_dataset(path) as dataset:
        return np.asarray(dataset.farm_curve.to_numpy())


def speed_blocks(path: str | Path, years: Sequence[int]) -> Iterator[Floats]:
    """Yield the wind speeds without wakes by period, hour and site, a limited number of periods at a time."""
    with open_dataset(path, cache=False) as dataset:
        rows = np.flatnonzero(dataset.indexes["time"].year.isin(years))
        length = max(1, _BLOCK_SPEEDS // (dataset.sizes["hour"] * dataset.sizes["site"]))
        for start in range(0, len(rows), length):
            yield dataset.wind_speed.isel(time=rows[start : start + length]).to_numpy()
