"""From sunlight to the output of each panel, cfP, with pvlib."""

import numpy as np
import pandas as pd
import pvlib

from sitegrid.companions.hybrid.config import Array
from sitegrid.core.errors import InputError

ASSUMED_AIR_C = 20
_MOST_AT_NIGHT = 0.03
"""The share of the year's light that may fall while the sun is down. A clock that is an hour off stays below it."""


def plane_irradiance(weather: pd.DataFrame, latitude: float, longitude: float, array: Array) -> pd.DataFrame:
    """The light that reaches the panels, ``poa``, and that which passes their glass, ``effective``, in W/m2.

    The weather has ``ghi``, or any two of it, ``dni`` and ``dhi``, and the ``moment`` in UTC of each row's sun.
    """
    moments = pd.DatetimeIndex(weather.moment, tz="UTC")
    sun = pvlib.solarposition.get_solarposition(moments, latitude, longitude).reset_index(drop=True)
    given = {name: weather[name].reset_index(drop=True) for name in ("ghi", "dni", "dhi") if name in weather}
    light = _components(given, sun.zenith, moments)
    measured = given["ghi" if "ghi" in given else "dhi"]
    if (at_night := measured[sun.elevation < -4].sum() / measured.sum()) > _MOST_AT_NIGHT:
        raise InputError(
            f"`hybrid.inputs.weather`: {at_night:.0%} of the sunlight falls while the sun is down at latitude "
            f"{latitude:g}, longitude {longitude:g}. Check the position, and the `timezone` of the file."
        )
    tilt = abs(latitude) if array.tilt_deg is None else array.tilt_deg
    azimuth = 180 * (latitude >= 0) if array.azimuth_deg is None else array.azimuth_deg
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


def _components(given: dict[str, pd.Series], zenith: pd.Series, moments: pd.DatetimeIndex) -> pd.DataFrame:
    if len(given) == 1:
        split = pvlib.irradiance.erbs(given["ghi"], zenith, moments.day_of_year.to_numpy())
        return pd.DataFrame(given | {"dni": split["dni"], "dhi": split["dhi"]})
    # pvlib gives no direct light, as NaN, for a sun at the horizon.
    light = pd.DataFrame(given) if len(given) == 3 else pvlib.irradiance.complete_irradiance(zenith, **given)
    return light.fillna(0).clip(lower=0)


def panel_output(row: pd.Series, plane: pd.DataFrame, air_c: pd.Series | float, array: Array) -> np.ndarray:
    """Output over rating: PVWatts, at the cell temperature that the panel's NOCT gives."""
    cell_c = pvlib.temperature.ross(plane.poa, air_c, noct=row.noct_c)
    output = pvlib.pvsystem.pvwatts_dc(plane.effective, cell_c, 1, row.power_change_per_k)
    return np.asarray(output * (1 - array.loss_share))
