"""The site-profile file, in which gridded weather and users' own series both end."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic
from sitegrid.core.snapshots import Snapshots
from sitegrid.core.store import open_dataset, save_dataset, stream_dataset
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


_Block = tuple[pd.DataFrame, Floats, np.ndarray]
"""Some periods: their factors, their wind speeds by period, hour and site, and their weights."""


def _in_periods(profiles: Profiles, periods: int | Snapshots, min_factor: float) -> Iterator[_Block]:
    hourly = ((frame.where(frame > min_factor, 0), speeds) for frame, speeds in profiles.hourly)
    if isinstance(periods, Snapshots):
        for rows, factors, speeds in periods.regroup((frame.to_numpy(), speeds) for frame, speeds in hourly):
            yield pd.DataFrame(factors, periods.starts[rows]), speeds, periods.weights_h[rows]
        return
    for frame, speeds in hourly:
        by_period = speeds.reshape(-1, periods, len(profiles.sites))
        yield to_periods(frame, periods), by_period, np.ones(len(frame) // periods)


def _site_variables(sites: pd.DataFrame) -> dict[Hashable, Any]:
    variables: dict[Hashable, Any] = {}
    for name, column in sites.items():
        attributes = {"units": UNITS[name]} if name in UNITS else {}
        values = column.fillna("") if name == "bus" else column
        variables[name] = ("site", np.array(values.tolist()), attributes)
    return variables


def save_profiles(sites: pd.DataFrame, factors: pd.DataFrame, path: str | Path) -> None:
    """Write a profile file from factors that are already by period, and sites that have their ``mean_factor``."""
    variables = _site_variables(sites) | {"capacity_factor": (("time", "site"), factors.to_numpy(), {"units": "1"})}
    save_dataset(xr.Dataset(variables, {"time": factors.index.to_numpy(), "site": sites.index.to_numpy(str)}), path)


def write_profiles(
    profiles: Profiles, periods: int | Snapshots, min_factor: float, siting_years: Sequence[int], path: str | Path
) -> None:
    """Write ``capacity_factor`` by time and site, and each column of the sites, to a netCDF file.

    Factors up to ``min_factor`` become 0. The hours are then averaged to ``periods``: steps of so many hours, or the
    snapshots of a network. ``mean_factor`` is over the ``siting_years``.
    """
    sites, curves = profiles.sites, profiles.curves
    # Summed while the chunks are written, so that the mean needs no second pass.
    total = np.zeros(len(sites))
    weight_sums = []

    def chunks() -> Iterator[xr.Dataset]:
        for factors, speeds, weights in _in_periods(profiles, periods, min_factor):
            is_seen = factors.index.year.isin(siting_years)
            total[:] += (factors.to_numpy() * weights[:, None])[is_seen].sum(axis=0)
            weight_sums.append(weights[is_seen].sum())
            chunk = xr.Dataset(
                {"capacity_factor": (("time", "site"), factors.to_numpy(np.float32), {"units": "1"})},
                {"time": factors.index.to_numpy(), "site": sites.index.to_numpy(str)},
            )
            if curves is not None:
                chunk["wind_speed"] = (("time", "hour", "site"), speeds.astype(np.float32), {"units": "m/s"})
            yield chunk

    with atomic(path) as scratch:
        stream_dataset(chunks(), scratch)
        variables = _site_variables(sites.assign(mean_factor=total / sum(weight_sums)))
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
