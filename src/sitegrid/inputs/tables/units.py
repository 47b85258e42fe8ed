"""The units that a table may state, and their spellings."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from sitegrid.core.economics import HOURS_PER_YEAR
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


_IN_MW = {"kW": 1e-3, "MW": 1.0, "GW": 1e3, "W": 1e-6, "TW": 1e6}
_IN_HOURS = {"h": 1, "day": 24, "week": 168, "year": HOURS_PER_YEAR}
_IN_EUR = {"EUR": 1, "kEUR": 1e3, "MEUR": 1e6, "bnEUR": 1e9}


def _power_units() -> list[Unit]:
    """Return the units of power, of energy, and of energy per day, week or year. The base unit is MW."""
    units = []
    for watt, in_mw in _IN_MW.items():
        variants = (f"{watt}e", f"{watt}el", f"{watt}p", f"{watt}ac", f"{watt}med")
        # "We" is an English word.
        units.append(Unit(watt, "power", in_mw, other_spellings=() if watt == "W" else variants))
    for watt, in_mw in _IN_MW.items():
        units.append(Unit(f"{watt}h", "power", in_mw, is_energy=True, other_spellings=(f"{watt}he", f"{watt}hel")))
    for watt, in_mw in _IN_MW.items():
        for period, hours in _IN_HOURS.items():
            units.append(Unit(f"{watt}h/{period}", "power", in_mw / hours))
    for joule, in_mj in {"MJ": 1, "GJ": 1e3, "TJ": 1e6, "PJ": 1e9}.items():
        units.append(Unit(joule, "power", in_mj / 3600, is_energy=True))
    return units


def _cost_units() -> list[Unit]:
    """Return the units of euros per power, per power and year, and per energy."""
    units = []
    for euro, in_eur in _IN_EUR.items():
        for watt, in_mw in _IN_MW.items():
            units.append(Unit(f"{euro}/{watt}", "cost of power", in_eur / in_mw))
            units.append(Unit(f"{euro}/{watt}/year", "yearly cost of power", in_eur / in_mw))
            units.append(Unit(f"{euro}/{watt}h", "cost of energy", in_eur / in_mw))
    return units


_ALL_UNITS = (
    *_power_units(),
    *_cost_units(),
    Unit("p.u.", "share"),
    Unit("%", "share", 0.01, other_spellings=("pct",)),
    Unit("W/kWp", "share", 1e-3, other_spellings=("W/kW",)),
    Unit("kW/kWp", "share", other_spellings=("kW/kW", "MW/MW")),
    Unit("m/s", "speed", other_spellings=("m s-1", "mps")),
    Unit("km/h", "speed", 1 / 3.6, other_spellings=("km h-1", "kph", "kmph")),
    Unit("knots", "speed", 1852 / 3600, other_spellings=("knot", "kn", "kt", "kts")),
    Unit("mph", "speed", 0.44704, other_spellings=("miles/h", "mi/h")),
    Unit("ft/s", "speed", 0.3048),
    Unit("W/m2", "irradiance"),
    Unit("kW/m2", "irradiance", 1e3),
    Unit("Wh/m2", "irradiance", is_energy=True),
    Unit("kWh/m2", "irradiance", 1e3, is_energy=True),
    # NASA POWER writes MJ/hr for the sum on a square metre.
    Unit("MJ/m2", "irradiance", 1e6 / 3600, is_energy=True, other_spellings=("MJ/hr",)),
    Unit("kJ/m2", "irradiance", 1e3 / 3600, is_energy=True),
    Unit("J/m2", "irradiance", 1 / 3600, is_energy=True),
    Unit("J/cm2", "irradiance", 1e4 / 3600, is_energy=True),
    Unit("°C", "temperature", other_spellings=("Celsius", "centigrade")),
    Unit("°F", "temperature", 5 / 9, -160 / 9, other_spellings=("Fahrenheit",)),
    Unit("K", "temperature", 1, -273.15, other_spellings=("Kelvin",)),
    Unit("km", "length", 1e3),
    Unit("m", "length"),
    Unit("miles", "length", 1609.344, other_spellings=("mile", "mi")),
    Unit("nmi", "length", 1852, other_spellings=("nautical miles",)),
    Unit("ft", "length", 0.3048, other_spellings=("feet",)),
    Unit("Mt", "mass", 1e6, other_spellings=("MtCO2", "million t", "Tg")),
    Unit("kt", "mass", 1e3, other_spellings=("ktCO2", "thousand t", "Gg")),
    Unit("t", "mass", other_spellings=("tCO2",)),
    Unit("Gt", "mass", 1e9, other_spellings=("GtCO2",)),
    *(Unit(f"{prefix}{name}", "apparent or reactive power") for prefix in "kMG" for name in ("VA", "VAh", "var")),
)
UNITS = {unit.symbol: unit for unit in _ALL_UNITS}
KINDS = tuple(dict.fromkeys(unit.kind for unit in _ALL_UNITS))

_FILLERS = {"in", "per", "avg", "average", "mean", "actual", "total", "net", "gross", "load", "demand", "consumption"}
"""Words that may stand beside a unit without changing it."""
_SHORT_FORMS = {
    "kilo": "k",
    "mega": "m",
    "giga": "g",
    "tera": "t",
    "watts?": "w",
    "joules?": "j",
    "hours?|hrs?$|hr(?=m2)|stunden?": "h",
    "sec(ond)?s?": "s",
    "met(er|re)s?": "m",
    "tonnes?": "t",
    "(square|sq)m|msquared": "m2",
    "^deg(rees?)?": "",
    "euros?": "eur",
    "^(million|mio|mn)eur": "meur",
    "(?<=[wh])(annum|yr|a|y)$": "year",
    "(?<=wh)d$": "day",
    "^cent$": "percent",
}
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LONGEST_SPELLING = 40


@lru_cache(maxsize=4096)
def spelling_key(text: str) -> str:
    """Return what the spellings of one unit share: "wm2" for "W/m²", "W m**-2" and "watts per square metre"."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    words = re.findall(r"[^\W_]+", text.replace("%", " percent").replace("€", "eur"))
    key = "".join(word for word in words if word not in _FILLERS)
    for long_form, short_form in _SHORT_FORMS.items():
        key = re.sub(long_form, short_form, key)
    return key


def _index_by_spelling() -> dict[str, list[Unit]]:
    index: dict[str, list[Unit]] = {}
    for unit in _ALL_UNITS:
        for text in (unit.symbol, *unit.other_spellings):
            index.setdefault(spelling_key(text), []).append(unit)
    return index


_BY_SPELLING = _index_by_spelling()


def find_unit(text: str, *kinds: str) -> Unit | None:
    """Return the unit that the whole text spells, if it is of one of these kinds."""
    if len(text) > _LONGEST_SPELLING or not re.search(r"[^\W\d_]|%", text):
        return None
    return next((unit for unit in _BY_SPELLING.get(spelling_key(text), ()) if unit.kind in kinds), None)


def symbols_of(kind: str) -> list[str]:
    """Return the symbols of all units of one kind, for a message."""
    return [unit.symbol for unit in _ALL_UNITS if unit.kind == kind]


def in_brackets(header: str) -> list[str]:
    """Return the text inside each pair of brackets."""
    return _BRACKETS.findall(header)


def without_brackets(header: str) -> str:
    """Return a header without its brackets and the text inside them."""
    return _BRACKETS.sub(" ", header).strip()


def split_unit(header: str, *kinds: str) -> tuple[str, Unit | None]:
    """Split a header into its name and its unit of one of these kinds.

    The unit may be in brackets anywhere, as in "Load [MWh] hourly", or at the end, as in "DE in GW" and "LoadMW".
    """
    header = header.strip()
    for brackets in _BRACKETS.finditer(header):
        for part in brackets[1].split(","):
            unit = find_unit(part, *kinds)
            if unit and brackets.start() > 0:
                return f"{header[: brackets.start()].rstrip(' _,/')} {header[brackets.end() :]}".strip(), unit
    separators = re.compile(r"[\s_,/]+|(?=%)|(?<=[a-z])(?<![kgm])(?=[kMG]W)|(?<=[a-z])(?=[MG]W)")
    for separator in separators.finditer(header, max(1, len(header) - _LONGEST_SPELLING)):
        name, tail = header[: separator.start()], header[separator.start() :]
        first_word = re.split(r"[\W_]+", tail.lower().strip(" _,/"))[0]
        # The end of "(thousand MWh)" is not the unit, and "load" in "Total load MW" belongs to the name.
        if len(re.findall(r"[(\[]", name)) > len(re.findall(r"[)\]]", name)) or first_word in _FILLERS - {"in"}:
            continue
        unit = find_unit(tail, *kinds)
        if unit:
            return name, unit
    return header, None


def place_name(header: str) -> str:
    """Return the site or country in a header, without a unit of power or of a share.

    "DK W" is western Denmark, and "Load (TW)" is the load of Taiwan.
    """
    name, unit = split_unit(header, "power", "share")
    if unit is UNITS["TW"] or re.search(r"(?i)(?<!\bin)[\s_]w$", header):
        return header
    return name


def agreed_unit(file: TableFile, header: str, *stated: Unit | None) -> Unit | None:
    """Return the first of the units that are stated for one column. They must all have the same scale."""
    units = list(dict.fromkeys(unit for unit in stated if unit))
    if len({(unit.factor, unit.offset) for unit in units}) > 1:
        both = " and in ".join(unit.symbol for unit in units)
        remedy = f"the file or {file.setting('unit')}" if units[0].kind == "power" else "the file"
        raise file.error(f"the column {header!r} is said to be in {both}; correct {remedy}")
    return units[0] if units else None
