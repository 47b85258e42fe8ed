"""The units that a table may state, and their spellings."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from sitegrid.inputs.tables.table_file import TableFile


@dataclass(frozen=True)
class Unit:
    """A value in this unit, times ``factor`` and plus ``offset``, is in the base unit of its ``kind``."""

    symbol: str
    kind: str
    factor: float = 1
    offset: float = 0
    is_energy: bool = False
    """Whether a value is a sum over time. ``factor`` then holds for a sum over one hour."""
    other_spellings: tuple[str, ...] = ()


_ALL_UNITS = (
    Unit("kW", "power", 1e-3),
    Unit("W", "power", 1e-6),
    Unit("MW", "power"),
    Unit("GW", "power", 1e3),
    Unit("TW", "power", 1e6),
    Unit("kWh", "power", 1e-3, is_energy=True, other_spellings=("kWh/h",)),
    Unit("Wh", "power", 1e-6, is_energy=True),
    Unit("MWh", "power", is_energy=True),
    Unit("GWh", "power", 1e3, is_energy=True),
    Unit("TWh", "power", 1e6, is_energy=True),
    Unit("p.u.", "share"),
    Unit("%", "share", 0.01),
    Unit("W/kWp", "share", 1e-3, other_spellings=("W/kW",)),
    Unit("kW/kWp", "share", other_spellings=("kW/kW",)),
    Unit("m/s", "speed", other_spellings=("m/sec", "m s-1", "mps")),
    Unit("km/h", "speed", 1 / 3.6, other_spellings=("kph",)),
    Unit("knots", "speed", 1852 / 3600, other_spellings=("knot", "kn", "kt", "kts")),
    Unit("mph", "speed", 0.44704),
    Unit("W/m2", "irradiance"),
    Unit("kW/m2", "irradiance", 1e3),
    Unit("Wh/m2", "irradiance", is_energy=True),
    Unit("kWh/m2", "irradiance", 1e3, is_energy=True),
    Unit("MJ/m2", "irradiance", 1e6 / 3600, is_energy=True),
    Unit("°C", "temperature", other_spellings=("degC", "Celsius")),
    Unit("°F", "temperature", 5 / 9, -160 / 9, other_spellings=("degF",)),
    Unit("K", "temperature", 1, -273.15, other_spellings=("Kelvin",)),
)
UNITS = {unit.symbol: unit for unit in _ALL_UNITS}
_LONGEST_SPELLING = 40


@lru_cache(maxsize=4096)
def _spelling_key(text: str) -> str:
    """Return what the spellings of one unit share: "wm2" for "W/m²", "in W per m2" and "[w_m2]"."""
    text = unicodedata.normalize("NFKC", text).lower().replace("%", " percent")
    words = re.findall(r"[^\W_]+", text)
    return "".join(word for word in words if word not in ("in", "per"))


_BY_SPELLING = {_spelling_key(text): unit for unit in _ALL_UNITS for text in (unit.symbol, *unit.other_spellings)}


def find_unit(text: str, *kinds: str) -> Unit | None:
    """Return the unit that the whole text spells, if it is of one of these kinds."""
    unit = _BY_SPELLING.get(_spelling_key(text))
    return unit if unit and unit.kind in kinds else None


def symbols_of(kind: str) -> list[str]:
    """Return the symbols of all units of one kind, for a message."""
    return [unit.symbol for unit in _ALL_UNITS if unit.kind == kind]


def split_unit(header: str, *kinds: str) -> tuple[str, Unit | None]:
    """Split a header such as "DE (GW)", "DE in GW" or "DE_gw" into its name and its unit of one of these kinds."""
    header = header.strip()
    for separator in re.compile(r"[\s_,/(\[]+").finditer(header, max(1, len(header) - _LONGEST_SPELLING)):
        unit = find_unit(header[separator.start() :], *kinds)
        # "Load (TW)" is the load of Taiwan.
        if unit and unit is not UNITS["TW"]:
            return header[: separator.start()], unit
    return header, None


def place_name(header: str) -> str:
    """Return the site or country in a header, without a unit of power or of a share. "DK W" is western Denmark."""
    if re.search(r"(?i)(?<!\bin)[\s_]w$", header):
        return header
    return split_unit(header, "power", "share")[0]


def title_unit(title: str) -> Unit | None:
    """Return the unit of power in a title such as "Load in GW" or "Load (GW)". "The 30 GW plan" states none."""
    found = set(re.findall(r"(?:[(\[]|\bin |\bunits?\W+)([kmg]wh?|twh)\b", title.lower()))
    return find_unit(found.pop(), "power") if len(found) == 1 else None


def agreed_unit(file: TableFile, header: str, *stated: Unit | None) -> Unit | None:
    """Return the first of the units that are stated for one column. They must all have the same scale."""
    units = list(dict.fromkeys(unit for unit in stated if unit))
    if len({unit.factor for unit in units}) > 1:
        both = " and in ".join(unit.symbol for unit in units)
        raise file.error(f"the column {header!r} is said to be in {both}; correct the file or {file.setting('unit')}")
    return units[0] if units else None
