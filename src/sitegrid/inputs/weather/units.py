"""The units of gridded files: converting any spelling, and the values that each quantity can have."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from math import inf
from typing import Any

from sitegrid.core.errors import InputError

_SECONDS_PER_HOUR = 3600
_WATER_KG_PER_M3 = 1000

# Spellings that files use, and that Pint does not know or takes for something else. They apply in this order.
_REWRITES = {
    "\u2212": "-",
    r"^\[(.*)\]$": r"\1",
    r"(?i)^(\(?0 ?(-|to|\.\.) ?1\)?|[-~]|dimensionless|unitless|none|fraction|proportion)$": "1",
    r"(?i)^(deg(rees?)?|°|o)?[ ._]*(c|celsius|centigrade)$": "degC",
    r"(?i)^(deg(rees?)?|°|o)?[ ._]*(f|fahrenheit)$": "degF",
    r"(?i)^(deg(rees?)?|°|o)?[ ._]*(k|kelvins?)$": "K",
    r"(?i)^degs?\.?$": "degree",
    r"(?i)^(kn|kts)$": "knot",
    r"(?i)^(kph|kmh|kmph)$": "km/h",
    r"(?i)^mps$": "m/s",
    r"(?i)[ _](of[ _]water.*|(above|below|relative)[ _].*|a\.?s\.?l\.?|a?msl)$": "",
    r"(?i)\bsq(?:uare|\.)? (\w+)": r"\1^2",
    r"(?i)\bw\b": "W",
    r"(?<=\W)M(?=\W|\d|$)": "m",
    # Missing spaces, as in ms-1 (which would be per millisecond), Wm-2 and kgm-2s-1.
    r"\b(k?m|mm|[kM]?[WJ]h?|kg)(?=(s|h|hr|m)(\*\*|\^)?-\d)": r"\1 ",
    r"(?<=-\d)(?=[a-z])": " ",
    # The CF conventions write a power without a sign, as in m2 and s-1, and a product with a dot or a hyphen.
    r"(?<=[A-Za-z])(?<!\d[eE])(?=-?\d)": "**",
    r"(?<=[A-Za-z\d])\.(?=[A-Za-z])|(?<=[A-Za-z])-(?=[A-Za-z])": " ",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """A physical quantity, with the unit in which sitegrid holds it and its possible values in that unit."""

    description: str
    unit: str
    low: float = -inf
    high: float = inf
    equivalents: Mapping[str, float] = field(default_factory=dict)
    """Units of another dimension in which the same quantity is given, and how much of ``unit`` each stands for."""


# The limits are wide. They catch a wrong unit or an unmarked missing value, and pass every storm and heat wave.
# They reach below zero where packing, or the difference of two measurements, leaves small negative values.
WIND_COMPONENT = Quantity("a wind speed", "m s**-1", -150, 150)
WIND_SPEED = Quantity("a wind speed", "m s**-1", -1, 150)
ROUGHNESS = Quantity("a roughness length", "m", -1, 20)
TEMPERATURE = Quantity("a temperature", "K", 150, 360)
IRRADIANCE = Quantity("solar radiation", "W m**-2", -500, 2000, {"J m**-2": 1 / _SECONDS_PER_HOUR})
HOURLY_IRRADIATION = Quantity(
    "the solar radiation of an hour",
    "J m**-2",
    IRRADIANCE.low * _SECONDS_PER_HOUR,
    IRRADIANCE.high * _SECONDS_PER_HOUR,
    {"W m**-2": _SECONDS_PER_HOUR},
)
HOURLY_RUNOFF = Quantity(
    "the runoff of an hour",
    "m",
    -0.01,
    0.5,
    {
        "m s**-1": _SECONDS_PER_HOUR,
        "kg m**-2": 1 / _WATER_KG_PER_M3,
        "kg m**-2 s**-1": _SECONDS_PER_HOUR / _WATER_KG_PER_M3,
    },
)
ALBEDO = Quantity("an albedo", "1")
ANGLE = Quantity("an angle", "rad")
EXPONENT = Quantity("an exponent", "1")
ELEVATION = Quantity("an elevation", "m", -11_500, 9_000)


@cache
def conversion(stated: str, quantity: Quantity, subject: str) -> tuple[float, float]:
    """Return the factor and the offset that bring values from the unit ``stated`` to that of ``quantity``.

    Values that state no unit are taken to be in that of ``quantity``. ``subject`` names them in a message.
    """
    if stated in ("", quantity.unit):
        return 1.0, 0.0
    _registry()  # Loaded here, so that a broken install is not reported as an unknown unit.
    for spelling in (stated, stated.lower()):
        for target, size in {quantity.unit: 1.0, **quantity.equivalents}.items():
            # For text that is no unit, Pint's parser raises errors of many kinds.
            with suppress(Exception):
                zero, one = _convert([0.0, 1.0], _respelled(spelling), target)
                if 0 < one - zero < inf:
                    return (one - zero) * size, zero * size
    raise InputError(
        f"{subject} is in {stated!r}, which is not a known unit of {quantity.description}. "
        f"Set its `units` attribute to one of the CF conventions, such as {quantity.unit!r}."
    )


def _convert(values: list[float], unit: str, target: str) -> list[float]:
    """Return values in the unit ``target``. ``unit`` may start with a factor, as "0.01 m/s" does."""
    scaled = re.fullmatch(r"([\d.]+(?:e-?\d+)?) +([^/*].*)", unit)
    factor, unit = (float(scaled[1]), scaled[2]) if scaled else (1.0, unit)
    return [float(_registry().Quantity(value * factor, unit).m_as(target)) for value in values]


@cache
def _registry() -> Any:
    """Return Pint's table of units. It is loaded late, since that takes time and most files are in ERA5's units."""
    import pint

    return pint.UnitRegistry()


def _respelled(unit: str) -> str:
    """Return a unit in a spelling that Pint reads as it is meant."""
    text = " ".join(unicodedata.normalize("NFKC", unit).split())
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    return text
