"""ERA5's fields under the names that files give them, and atlite's variables made from them."""

import re
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

Values = NDArray[np.float32]

CDS_NAMES = {
    "u100": "100m_u_component_of_wind",
    "v100": "100m_v_component_of_wind",
    "u10": "10m_u_component_of_wind",
    "v10": "10m_v_component_of_wind",
    "fsr": "forecast_surface_roughness",
    "ssrd": "surface_solar_radiation_downwards",
    "ssr": "surface_net_solar_radiation",
    "fdir": "total_sky_direct_solar_radiation_at_surface",
    "tisr": "toa_incident_solar_radiation",
    "t2m": "2m_temperature",
    "ro": "runoff",
}
_SECONDS = 3600
_WIND_SPELLINGS = {
    r"(?:wnd|si|ws|wspd|wind_?speed)_?(\d+)m?|(\d+)si|(\d+)m_wind_speed": "wnd{}m",
    r"u(?:grd|_component_of_wind)?_?(\d+)m?(?:aboveground)?|(\d+)u": "u{}",
    r"v(?:grd|_component_of_wind)?_?(\d+)m?(?:aboveground)?|(\d+)v": "v{}",
}
# As the CDS, ecCodes and CDO spell them.
_SPELLINGS = {long: short for short, long in CDS_NAMES.items()} | {
    "runoff": "runoff",
    "2t": "t2m",
    "var165": "u10",
    "var166": "v10",
    "var167": "t2m",
    "var246": "u100",
    "var247": "v100",
}
_CONVERSIONS = {
    **dict.fromkeys(("km/h", "km h-1", "km h**-1"), (1 / 3.6, 0.0)),
    **dict.fromkeys(("kt", "kn", "knot", "knots"), (1852 / 3600, 0.0)),
    **dict.fromkeys(("degc", "°c", "celsius", "c"), (1.0, 273.15)),
    "mm": (1e-3, 0.0),
}


@dataclass(frozen=True)
class Variable:
    """One of atlite's variables, and how ERA5's ``fields`` give it where a file does not hold it ready."""

    units: str
    feature: str
    fields: tuple[str, ...] = ()
    formula: Callable[..., Values] = np.asarray


def _albedo(down: Values, net: Values) -> Values:
    # At night, packed files hold a trace of either sign in place of 0.
    return np.clip(np.divide(down - net, down, out=np.zeros_like(down), where=~(down < 100)), 0, 1)


def _flux(energy: Values, less: Values | float = 0) -> Values:
    return np.maximum(energy - less, 0) / np.float32(_SECONDS)


VARIABLES = {
    "wnd100m": Variable("m s**-1", "wind", ("u100", "v100"), np.hypot),
    "wnd10m": Variable("m s**-1", "wind", ("u10", "v10"), np.hypot),
    "wnd_azimuth": Variable("rad", "wind"),
    "wnd_shear_exp": Variable("1", "wind"),
    "roughness": Variable("m", "wind", ("fsr",)),
    "influx_toa": Variable("W m**-2", "influx", ("tisr",), _flux),
    "influx_direct": Variable("W m**-2", "influx", ("fdir",), _flux),
    "influx_diffuse": Variable("W m**-2", "influx", ("ssrd", "fdir"), _flux),
    "albedo": Variable("1", "influx", ("ssrd", "ssr"), _albedo),
    "solar_altitude": Variable("rad", "influx"),
    "solar_azimuth": Variable("rad", "influx"),
    "temperature": Variable("K", "temperature", ("t2m",)),
    "soil temperature": Variable("K", "temperature"),
    "dewpoint temperature": Variable("K", "temperature"),
    "runoff": Variable("m", "runoff", ("ro",)),
    "height": Variable("m", "height"),
}
SUN = ("solar_altitude", "solar_azimuth")
ACCUMULATED = ("ssrd", "ssr", "fdir", "tisr", "ro")


def field_name(written: str) -> str | None:
    """Return atlite's or ERA5's short name for a variable in a file, or None if sitegrid has no use for it."""
    name = re.sub(r"_gds\d.*", "", written.lower())
    if name in _SPELLINGS or name in VARIABLES or name in CDS_NAMES:
        return _SPELLINGS.get(name, name)
    for pattern, short in _WIND_SPELLINGS.items():
        match = re.fullmatch(pattern, name)
        if match:
            return short.format(match[match.lastindex or 1])
    return None


def conversion(units: object) -> tuple[float, float]:
    """The factor and the offset that bring values to ERA5's units."""
    return _CONVERSIONS.get(str(units).strip().lower(), (1.0, 0.0))


def sun_position(name: str, times: pd.DatetimeIndex, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> Values:
    """As atlite has it for ERA5: in the middle of the hour that ends at each time. By time and place."""
    from atlite.pv.solar_position import SolarPosition

    places = xr.Dataset(coords={"time": times.to_numpy(), "lon": ("cell", lon), "lat": ("cell", lat)})
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        sun = SolarPosition(places, time_shift=pd.Timedelta(minutes=-30))
    return sun[name.removeprefix("solar_")].transpose("time", "cell").to_numpy().astype(np.float32)


def advice(name: str, held: Collection[str]) -> str:
    """Return a sentence on how to get the variable ``name``, for files that hold only the fields ``held``."""
    variable = VARIABLES[name]
    cutout = f"an atlite cutout with the feature {variable.feature!r}"
    if not variable.fields:
        return f"Use {cutout}."
    lacking = [field for field in variable.fields if field not in held] or variable.fields
    text = f"Request {' and '.join(CDS_NAMES[field] for field in lacking)} from the CDS, or use {cutout}."
    heights = sorted({int(match[1]) for field in held if (match := re.fullmatch(r"(?:u|v|wnd)(\d+)m?", field))})
    if name == "wnd100m" and heights and 100 not in heights:
        return f"Wind is there at {' and '.join(map(str, heights))} m, but not at 100 m. {text}"
    if name == "roughness":
        return f"{text} Offshore sites need none if `offshore.hub_height_m` is 100."
    return text
