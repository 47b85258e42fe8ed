"""ERA5's fields under the names that files give them, and atlite's variables made from them."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sitegrid.inputs.weather import units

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
"""The name in a request to the Climate Data Store for each of ERA5's short names."""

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


@dataclass(frozen=True)
class Variable:
    """One of atlite's variables. Where a file does not hold it, ``formula`` makes it from ERA5's ``fields``."""

    quantity: units.Quantity
    feature: str
    """The feature of an atlite cutout that holds it."""
    fields: tuple[str, ...] = ()
    formula: Callable[..., Values] = np.asarray

    @property
    def units(self) -> str:
        """The unit in which the variable is returned."""
        return self.quantity.unit


def _albedo(down: Values, net: Values) -> Values:
    """Return the reflected share of the radiation, from the downward and the net radiation in J/m2."""
    # At night, packed files hold a trace of either sign in place of 0.
    is_night = down < 100
    return np.clip(np.divide(down - net, down, out=np.zeros_like(down), where=~is_night), 0, 1)


def _mean_flux(energy: Values) -> Values:
    """Return the mean W/m2 of an hour from its J/m2."""
    return np.asarray(np.maximum(energy, 0) / 3600, np.float32)


def _diffuse_flux(total: Values, direct: Values) -> Values:
    return _mean_flux(total - direct)


VARIABLES = {
    "wnd100m": Variable(units.WIND_SPEED, "wind", ("u100", "v100"), np.hypot),
    "wnd10m": Variable(units.WIND_SPEED, "wind", ("u10", "v10"), np.hypot),
    "wnd_azimuth": Variable(units.ANGLE, "wind"),
    "wnd_shear_exp": Variable(units.EXPONENT, "wind"),
    "roughness": Variable(units.ROUGHNESS, "wind", ("fsr",)),
    "influx_toa": Variable(units.IRRADIANCE, "influx", ("tisr",), _mean_flux),
    "influx_direct": Variable(units.IRRADIANCE, "influx", ("fdir",), _mean_flux),
    "influx_diffuse": Variable(units.IRRADIANCE, "influx", ("ssrd", "fdir"), _diffuse_flux),
    "albedo": Variable(units.ALBEDO, "influx", ("ssrd", "ssr"), _albedo),
    "solar_altitude": Variable(units.ANGLE, "influx"),
    "solar_azimuth": Variable(units.ANGLE, "influx"),
    "temperature": Variable(units.TEMPERATURE, "temperature", ("t2m",)),
    "soil temperature": Variable(units.TEMPERATURE, "temperature"),
    "dewpoint temperature": Variable(units.TEMPERATURE, "temperature"),
    "runoff": Variable(units.HOURLY_RUNOFF, "runoff", ("ro",)),
    "height": Variable(units.ELEVATION, "height"),
}
QUANTITIES = {
    **dict.fromkeys(("u100", "v100", "u10", "v10"), units.WIND_COMPONENT),
    **dict.fromkeys(("ssrd", "ssr", "fdir", "tisr"), units.HOURLY_IRRADIATION),
    "fsr": units.ROUGHNESS,
    "t2m": units.TEMPERATURE,
    "ro": units.HOURLY_RUNOFF,
    **{name: variable.quantity for name, variable in VARIABLES.items()},
}
"""What each of ERA5's fields and atlite's variables measures."""

SUN = ("solar_altitude", "solar_azimuth")
ACCUMULATED = ("ssrd", "ssr", "fdir", "tisr", "ro")
"""ERA5's fields that are sums over the hour before their time."""
OVER_AN_HOUR = (*ACCUMULATED, "influx_toa", "influx_direct", "influx_diffuse", "albedo", *SUN, "runoff")
"""Those fields, and atlite's variables that belong to the same hour. The others hold at an instant."""
FROM_SARAH = ("influx_direct", "influx_diffuse", *SUN)
"""The variables that atlite takes from SARAH in a cutout of SARAH and ERA5."""
MISLABELLED_BY_ATLITE = {"wnd_azimuth": "m s**-1", "wnd_shear_exp": "m s**-1", "height": "m**2 s**-2"}
"""Some cutouts give these variables the unit of the field that they were made from."""


def field_name(written: str) -> str | None:
    """Return atlite's or ERA5's short name for a variable in a file, or None if sitegrid has no use for it."""
    name = re.sub(r"_gds\d.*", "", written.lower())
    if name in _SPELLINGS or name in QUANTITIES:
        return _SPELLINGS.get(name, name)
    for pattern, short in _WIND_SPELLINGS.items():
        match = re.fullmatch(pattern, name)
        if match:
            return short.format(match[match.lastindex or 1])
    return None


def advice(name: str, held: Collection[str]) -> str:
    """Return a sentence on how to get the variable ``name``, for files that hold only the fields ``held``."""
    variable = VARIABLES[name]
    cutout = f"an atlite cutout with the feature {variable.feature!r}"
    if not variable.fields:
        return f"Use {cutout}."
    lacking = [field for field in variable.fields if field not in held] or variable.fields
    text = f"Request {' and '.join(CDS_NAMES[field] for field in lacking)} from the CDS, or use {cutout}."
    wind_fields = [re.fullmatch(r"(?:u|v|wnd)(\d+)m?", field) for field in held]
    heights = sorted({int(match[1]) for match in wind_fields if match})
    if name == "wnd100m" and heights and 100 not in heights:
        return f"Wind is there at {' and '.join(map(str, heights))} m, but not at 100 m. {text}"
    return text
