"""Made-up weather in the form of an atlite ERA5 cutout.

Each field is a sum of plane waves that drift east, so it is correlated in space and time. It depends only on
the seed, the place and the hour: not on the grid, the span or the chunks in which it is made.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.core.files import atomic
from sitegrid.core.geometry import Grid, unit_vectors
from sitegrid.core.store import stream_dataset
from sitegrid.core.timeline import HOUR, chunked
from sitegrid.datasets.catalogue import SYNTHETIC_WEATHER
from sitegrid.datasets.offline import EARTH_RADIUS_KM, seaward_km
from sitegrid.inputs.weather.era5 import VARIABLES

_WAVES = 96
_DRIFT_KM_PER_H = 25
_SOLAR_CONSTANT_W_PER_M2 = 1361
# The step in which each variable is stored as a 16-bit integer, which halves the file.
_PRECISION = {
    "wnd100m": 0.01,
    "roughness": 1e-4,
    "influx_toa": 0.1,
    "influx_direct": 0.1,
    "influx_diffuse": 0.1,
    "solar_altitude": 1e-4,
    "solar_azimuth": 2e-4,
    "temperature": 0.02,
    "runoff": 1e-7,
}


class RandomField:
    """A random field with mean 0 and variance 1. Call it with hours to get its values by hour and cell."""

    def __init__(self, rng: np.random.Generator, grid: Grid, length_km: float, duration_h: float) -> None:
        # Waves of mixed scales give a correlation that falls fast at first and then slowly.
        scale = rng.lognormal(0, 0.5, _WAVES)
        wave_vectors = rng.normal(size=(_WAVES, 3)) * scale[:, None] / length_km
        positions_km = EARTH_RADIUS_KM * unit_vectors(*grid.centres())
        phase = wave_vectors @ positions_km.T + rng.uniform(0, 2 * np.pi, (_WAVES, 1))
        self.pattern = (np.vstack([np.cos(phase), np.sin(phase)]) * np.sqrt(2 / _WAVES)).astype(np.float32)
        if np.isfinite(duration_h):
            drift = wave_vectors[:, 1] * _DRIFT_KM_PER_H
            self.frequency = drift + rng.normal(size=_WAVES) * scale / duration_h
        else:
            self.frequency = np.zeros(_WAVES)

    def __call__(self, hours: pd.DatetimeIndex) -> NDArray[np.float32]:
        angle = np.outer((hours - pd.Timestamp("2000-01-01")) / HOUR, self.frequency)
        return np.asarray(np.hstack([np.cos(angle), np.sin(angle)]).astype(np.float32) @ self.pattern)


def write_cutout(grid: Grid, hours: pd.DatetimeIndex, seed: int, path: str | Path) -> None:
    """Write made-up weather for these cells and hours to a netCDF file."""
    encoding = {
        name: {"dtype": "int16", "scale_factor": np.float32(step), "_FillValue": -32768}
        for name, step in _PRECISION.items()
    }
    with atomic(path) as scratch:
        stream_dataset(_chunks(grid, hours, seed), scratch, encoding)


def _chunks(grid: Grid, hours: pd.DatetimeIndex, seed: int) -> Iterator[xr.Dataset]:
    """Yield the cutout, some days at a time."""
    rng = np.random.default_rng(seed)
    east, north, cloud = (RandomField(rng, grid, 600, 40) for _ in range(3))
    rain, terrain = RandomField(rng, grid, 3000, 200), RandomField(rng, grid, 400, np.inf)
    lon, lat = (values.astype(np.float32) for values in grid.centres())
    offshore_km = seaward_km(*grid.centres())
    storm_track = 0.8 + 0.2 * np.exp(-(((lat - 57) / 10) ** 2))
    exposure = (0.84 + 0.2 * np.tanh(offshore_km / 70)) * storm_track * (1 + 0.04 * terrain(hours[:1])[0])
    for span in chunked(hours, len(lon), 2_000_000):
        winter = np.cos(2 * np.pi * (span.day_of_year.to_numpy(np.float32)[:, None] - 15) / 365.25)
        altitude, azimuth = _sun(span, lon, lat)
        top = _SOLAR_CONSTANT_W_PER_M2 * np.maximum(np.sin(altitude), 0)
        clearness = 0.45 + 0.25 * np.tanh(cloud(span) - 0.3 * winter)
        diffuse_share = np.clip(1.3 - 1.5 * clearness, 0.2, 1)
        runoff_m = np.minimum(5e-5 * np.exp(0.5 * rain(span) + 0.2 * winter), 3e-3)
        fields = {
            "wnd100m": np.hypot(3.5 + 7.4 * east(span), 7.4 * north(span)) * exposure * (1 + 0.18 * winter),
            "roughness": np.tile(np.where(offshore_km > 0, 2e-4, 0.2), (len(span), 1)),
            "influx_toa": top,
            "influx_direct": top * clearness * (1 - diffuse_share),
            "influx_diffuse": top * clearness * diffuse_share,
            "solar_altitude": altitude,
            "solar_azimuth": azimuth,
            "temperature": 283 - 0.6 * (lat - 52) - 8 * winter + 4 * np.sin(altitude),
            "runoff": np.where(offshore_km < 30, runoff_m, 0),
        }
        variables = {}
        for name, values in fields.items():
            gridded = values.astype(np.float32).reshape(len(span), grid.ny, grid.nx)
            variables[name] = (("time", "y", "x"), gridded, {"units": VARIABLES[name].units})
        coords = {"time": span, "y": grid.y, "x": grid.x, "lon": ("x", grid.x), "lat": ("y", grid.y)}
        attrs = {
            "module": "era5",
            "prepared_features": ["wind", "influx", "temperature", "runoff"],
            "comment": SYNTHETIC_WEATHER,
        }
        albedo = np.full((grid.ny, grid.nx), 0.2, np.float32)
        yield xr.Dataset(variables, coords, attrs).assign(albedo=(("y", "x"), albedo))


def _sun(hours: pd.DatetimeIndex, lon: NDArray[np.float32], lat: NDArray[np.float32]) -> tuple[np.ndarray, np.ndarray]:
    """Return the sun's rough altitude and azimuth (clockwise from north) in radians, by hour and cell.

    As in atlite's ERA5 cutouts, the position is that of the middle of the hour that ends at each time.
    """
    day, hour = (values.to_numpy(np.float32)[:, None] for values in (hours.day_of_year, hours.hour))
    declination = -0.4091 * np.cos(2 * np.pi * (day + 10) / 365.25)
    angle, phi = np.radians(15 * (hour - 12.5) + lon), np.radians(lat)
    up = np.sin(declination) * np.sin(phi) + np.cos(declination) * np.cos(phi) * np.cos(angle)
    northward = np.sin(declination) * np.cos(phi) - np.cos(declination) * np.sin(phi) * np.cos(angle)
    return np.arcsin(np.clip(up, -1, 1)), np.arctan2(-np.cos(declination) * np.sin(angle), northward) % (2 * np.pi)
