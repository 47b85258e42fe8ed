"""The series that a hybrid plant is sized on, and the headers that they go by."""

import re
import unicodedata
from dataclasses import dataclass

from sitegrid.inputs.series.layout import Quantity
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.units import UNITS, find_unit, split_unit

_LAST_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]\s*$"
_HEIGHT = r"(?:_?(?:at_)?(?P<height>\d+(?:_\d)?)_?m(?![a-z]|_s(?:_|$)))"
_LOAD = "(?:load|demand|consumption)"
_LOW_VOLTAGE = "(?:lv|low_voltage|220_380_?v|0_4_?kv)"
_MEDIUM_VOLTAGE = "(?:mv|medium_voltage|(?:6_10|6|10)_?kv)"


def header_words(text: str) -> str:
    """Return a header as a keyword, with ² as 2 and % as a word."""
    return keyword(unicodedata.normalize("NFKC", text).replace("%", " percent"))


def height_m(header: str) -> float | None:
    """Return the height in a header such as "Wind speed at 40 m"."""
    match = re.search(_HEIGHT, header_words(header))
    return float(match["height"].replace("_", ".")) if match else None


@dataclass(frozen=True)
class Measure:
    """One kind of series. ``names`` is a pattern for its header, as a keyword without the unit and the height."""

    names: str
    quantity: Quantity

    def without_unit(self, header: str) -> str:
        """Return a header as a keyword, without a unit of this measure."""
        return header_words(split_unit(header, self.quantity.unit.kind)[0])

    def is_unit(self, text: str) -> bool:
        """Tell whether the text spells a unit of this measure."""
        return find_unit(text, self.quantity.unit.kind) is not None

    def matches(self, header: str) -> bool:
        """Tell whether a header names this measure. A unit in brackets that is not known does not hide it."""
        stems = (self.without_unit(header), header_words(re.sub(_LAST_BRACKETS, "", header)))
        return any(re.fullmatch(f"(?:{self.names}){_HEIGHT}?", stem) for stem in stems)


_ADVICE = ". Check its unit, and leave a missing value blank"
# The load of a small site can really be zero, so zeros and spikes are only reported.
_POWER = Quantity("from 0 kW up" + _ADVICE, UNITS["kW"], max_step_hours=3, outliers="report")
_SPEED = Quantity("from 0 m/s to 75" + _ADVICE, UNITS["m/s"], high=75, max_step_hours=3)
_TEMPERATURE = Quantity("from -90 °C to 65" + _ADVICE, UNITS["°C"], low=-90, high=65, max_step_hours=3)
# Pyranometers and inverters read a little below zero at night.
_IRRADIANCE = Quantity("from -50 W/m2 to 1800" + _ADVICE, UNITS["W/m2"], high=1800, tolerance=50, max_step_hours=1)
_PV_OUTPUT = Quantity("from -50 W/kWp to 1500" + _ADVICE, UNITS["W/kWp"], high=1500, tolerance=50, max_step_hours=1)

MEASURES = {
    "load": Measure(
        f"(?:total_|electric(?:al|ity)?_)?{_LOAD}|{_LOW_VOLTAGE}(?:_{_LOAD})?|{_LOAD}_{_LOW_VOLTAGE}", _POWER
    ),
    "medium_voltage_load": Measure(f"{_MEDIUM_VOLTAGE}(?:_{_LOAD})?|{_LOAD}_{_MEDIUM_VOLTAGE}", _POWER),
    "wind_speed": Measure("wind_?speed|wind|speed|ws|wspd", _SPEED),
    "ghi": Measure(
        "ghi|g_h|allsky_sfc_sw_dwn|(?:global_)?(?:horizontal_|solar_)?(?:irradiance|radiation)", _IRRADIANCE
    ),
    "dni": Measure("dni|gb_n|allsky_sfc_sw_dni|direct_normal_irradiance", _IRRADIANCE),
    "dhi": Measure("dhi|gd_h|allsky_sfc_sw_diff|diffuse_(?:horizontal_)?(?:irradiance|radiation)", _IRRADIANCE),
    "poa": Measure("poa(?:_global|_irradiance)?|gti|g_i", _IRRADIANCE),
    "poa_direct": Measure("gb_i", _IRRADIANCE),
    "poa_diffuse": Measure("gd_i", _IRRADIANCE),
    "poa_reflected": Measure("gr_i", _IRRADIANCE),
    "temperature": Measure("temp_air|(?:air_|ambient_)?temp(?:erature)?|t2m", _TEMPERATURE),
    "pv_output": Measure("pv_(?:output|yield)|ppv1k", _PV_OUTPUT),
}
LOADS = ("load", "medium_voltage_load")
SUNLIGHT = ("ghi", "dni", "dhi", "poa", "pv_output")
POA_PARTS = ("poa_direct", "poa_diffuse", "poa_reflected")
"""PVGIS can give the light on the panels in these parts."""
