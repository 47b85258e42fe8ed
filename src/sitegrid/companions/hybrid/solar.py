"""The capacity factor of each solar panel (cfP), from the irradiance, with pvlib."""

import numpy as np
import pandas as pd
import pvlib

from sitegrid.companions.hybrid.config import Array
from sitegrid.core.errors import InputError

ASSUMED_AIR_C = 20
"""The air temperature that is used if the weather has none."""
_MAX_SHARE_AT_NIGHT = 0.03
"""The share of the year's light that may fall while the sun is down. A clock error of one hour stays below it."""


def plane_irradiance(weather: pd.DataFrame, latitude: float, longitude: float, array: Array) -> pd.DataFrame:
    """Return the irradiance on the panels (``poa``) and the part that passes their glass (``effective``), in W/m2.

    ``weather`` has ``ghi``, or at least two of ``ghi``, ``dni`` and ``dhi``. Its column ``moment`` is the time in UTC
    at which the position of the sun is taken.
    """
    moments = pd.DatetimeIndex(weather.moment, tz="UTC")
    sun = pvlib.solarposition.get_solarposition(moments, latitude, longitude).reset_index(drop=True)
    given = {name: weather[name].reset_index(drop=True) for name in ("ghi", "dni", "dhi") if name in weather}
    light = _complete_components(given, sun.zenith, moments)
    measured = given["ghi" if "ghi" in given else "dhi"]
    at_night = measured[sun.elevation < -4].sum() / measured.sum()
    if at_night > _MAX_SHARE_AT_NIGHT:
        raise InputError(
            f"`hybrid.inputs.weather`: {at_night:.0%} of the sunlight falls while the sun is down at latitude "
            f"{latitude:g}, longitude {longitude:g}. Check the position, and the `timezone` of the file."
        )
    tilt = abs(latitude) if array.tilt_deg is None else array.tilt_deg
    towards_equator = 180 if latitude >= 0 else 0
    azimuth = towards_equator if array.azimuth_deg is None else array.azimuth_deg
    geometry = (tilt, azimuth, sun.apparent_zenith, sun.azimuth)
    plane = pvlib.irradiance.get_total_irradiance(
        *geometry,
        light.dni,
        light.ghi,
        light.dhi,
        dni_extra=pvlib.irradiance.get_extra_radiation(moments).to_numpy(),
        albedo=array.albedo,
        model="haydavies",
    )
    effective = plane.poa_direct * pvlib.iam.physical(pvlib.irradiance.aoi(*geometry)) + plane.poa_diffuse
    return pd.DataFrame({"poa": plane.poa_global, "effective": effective}).set_axis(weather.index)


def _complete_components(given: dict[str, pd.Series], zenith: pd.Series, moments: pd.DatetimeIndex) -> pd.DataFrame:
    """Return ``ghi``, ``dni`` and ``dhi``. Missing ones are derived, by the Erbs model if only ``ghi`` is given."""
    if len(given) == 1:
        split = pvlib.irradiance.erbs(given["ghi"], zenith, moments.day_of_year.to_numpy())
        return pd.DataFrame(given | {"dni": split["dni"], "dhi": split["dhi"]})
    # When the sun is at the horizon, pvlib gives NaN for the direct irradiance.
    light = pd.DataFrame(given) if len(given) == 3 else pvlib.irradiance.complete_irradiance(zenith, **given)
    return light.fillna(0).clip(lower=0)


def panel_output(row: pd.Series, plane: pd.DataFrame, air_c: pd.Series | float, array: Array) -> np.ndarray:
    """Return the capacity factor of a panel by the PVWatts model, at the cell temperature that its NOCT gives."""
    cell_c = pvlib.temperature.ross(plane.poa, air_c, noct=row.noct_c)
    output = pvlib.pvsystem.pvwatts_dc(plane.effective, cell_c, 1, row.power_change_per_k)
    return np.asarray(output * (1 - array.loss_share))
