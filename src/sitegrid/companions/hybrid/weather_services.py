"""What the hourly files of PVGIS, the NSRDB and NASA POWER say above their header about the site and the times."""

import re
from dataclasses import dataclass

from sitegrid.inputs.series.stated_zones import fixed_zone
from sitegrid.inputs.tables.sheets import Sheet

_NUMBER = r"-?\d+(?:[.,]\d+)?"
_LIMITS = {"latitude": 90, "longitude": 180, "time_zone": 14, "local_time_zone": 14}
NSRDB_WIND_HEIGHT_M = 2


@dataclass(frozen=True)
class Service:
    """The facts that a weather service gives for a whole file."""

    note: str
    latitude: float
    longitude: float
    zone: str
    site_offset_h: float | None = None
    """How far the site's winter time is ahead of UTC."""
    gives_instants: bool = False
    """Whether each value is for the moment of its time, and is not a mean over a step."""
    wind_height_m: float | None = None


def recognise_service(sheet: Sheet) -> Service | None:
    """Return the facts above the header, if they are in the form of one of the services."""
    if {"latitude", "longitude", "time_zone"} <= set(sheet.fields):
        return _nsrdb(sheet)
    if "Latitude (decimal degrees)" in sheet.title:
        return _pvgis(sheet)
    if "-END HEADER-" in sheet.title:
        return _nasa_power(sheet)
    return None


def _number(sheet: Sheet, name: str, text: str) -> float:
    """Read a coordinate or an offset from UTC, and refuse one that is missing or impossible."""
    value = float(text.replace(",", ".")) if re.fullmatch(rf"\+?{_NUMBER}", text) else None
    if value is None or abs(value) > _LIMITS[name]:
        raise sheet.file.error(f"the text above the header gives {text!r} as the {name.replace('_', ' ')}")
    return value


def _position_in_title(sheet: Sheet) -> tuple[float, float]:
    """Return the numbers that follow the words "latitude" and "longitude" above the header."""
    numbers = []
    for name in ("latitude", "longitude"):
        match = re.search(rf"(?i){name}[^\d\n-]*({_NUMBER})", sheet.title)
        numbers.append(_number(sheet, name, match[1] if match else ""))
    return numbers[0], numbers[1]


def _nsrdb(sheet: Sheet) -> Service:
    """The NSRDB has a row of names and a row of values. Its `Time Zone` is that of the rows, and not of the site."""
    facts = {name: _number(sheet, name, sheet.fields[name]) for name in _LIMITS if name in sheet.fields}
    zone = fixed_zone(facts["time_zone"])
    from_nsrdb = sheet.fields.get("source") == "NSRDB"
    return Service(
        f"The weather is in the layout of the NSRDB, with times in {zone}.",
        facts["latitude"],
        facts["longitude"],
        zone,
        facts.get("local_time_zone"),
        gives_instants=True,
        wind_height_m=NSRDB_WIND_HEIGHT_M if from_nsrdb else None,
    )


def _pvgis(sheet: Sheet) -> Service:
    note = "The weather is from PVGIS, whose times are in UTC."
    slope = re.search(rf"Slope:\W*?({_NUMBER})", sheet.title)
    if slope:
        note += f" Its light falls on a plane with a slope of {slope[1]}°, which takes the place of the panels' own."
    return Service(note, *_position_in_title(sheet), "UTC", gives_instants=True)


def _nasa_power(sheet: Sheet) -> Service:
    """NASA POWER gives local solar time unless UTC was asked for. That is one hour for each 15 degrees."""
    latitude, longitude = _position_in_title(sheet)
    in_utc = re.search(r"\bUTC\b", sheet.title) and not re.search(r"\bLST\b", sheet.title)
    zone = "UTC" if in_utc else fixed_zone(round(longitude / 15))
    clock = zone if in_utc else f"local solar time, {zone}"
    return Service(f"The weather is from NASA POWER, with times in {clock}.", latitude, longitude, zone)
