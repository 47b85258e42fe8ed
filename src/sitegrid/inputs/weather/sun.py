"""The position of the sun: working it out, and checking one that a file stores."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.inputs.weather.era5 import Values

# The sun moves 0.12 rad or more in half an hour. Rough formulas for its position err by up to 0.08 rad.
_TOLERANCE_RAD = 0.1
# Near the zenith and the nadir, a small error in the position is a large one in the azimuth.
_STEEP_RAD = 1.3


def sun_position(times: pd.DatetimeIndex, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> dict[str, Values]:
    """Return ``solar_altitude`` and ``solar_azimuth`` in radians, by time and place, as atlite works them out."""
    from atlite.pv.solar_position import SolarPosition

    places = xr.Dataset(coords={"time": times.to_numpy(), "lon": ("cell", lon), "lat": ("cell", lat)})
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        sun = SolarPosition(places, time_shift=pd.Timedelta(0))
    sun = sun.transpose("time", "cell").astype(np.float32).compute(scheduler="synchronous")
    return {"solar_altitude": sun.altitude.to_numpy(), "solar_azimuth": sun.azimuth.to_numpy()}


def is_misplaced(stored: dict[str, Values], true: dict[str, Values]) -> bool:
    """Return whether a stored position is anywhere far from the true one. Missing values are passed over."""
    altitude = true["solar_altitude"]
    altitude_error = np.abs(stored["solar_altitude"] - altitude)
    azimuth_error = 2 * np.abs(np.sin((stored["solar_azimuth"] - true["solar_azimuth"]) / 2)) * np.cos(altitude)
    azimuth_error[np.abs(altitude) > _STEEP_RAD] = 0
    return bool((altitude_error > _TOLERANCE_RAD).any() or (azimuth_error > _TOLERANCE_RAD).any())
