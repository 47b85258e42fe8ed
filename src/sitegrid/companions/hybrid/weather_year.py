"""Typical weather years in TMY3, EPW and the CSV of PVGIS and the NSRDB, through pvlib's readers."""

import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
from pvlib import iotools

from sitegrid.companions.hybrid.measures import MEASURES
from sitegrid.companions.hybrid.records import Records
from sitegrid.companions.hybrid.weather_services import NSRDB_WIND_HEIGHT_M
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.tables.sheets import table_starts
from sitegrid.inputs.tables.table_file import TableFile

YEAR = pd.date_range("2001-01-01", periods=8760, freq="h")
"""The hours that a typical year is given."""
_SERIES = {"wind_speed": "wind_speed", "ghi": "ghi", "dni": "dni", "dhi": "dhi", "temp_air": "temperature"}


@dataclass(frozen=True)
class WeatherYear:
    """A typical year's series, and the site that they are for."""

    records: Records
    latitude: float
    longitude: float
    utc_offset_h: float | None
    """How far the site's winter time is ahead of UTC, if the file states it."""


@dataclass(frozen=True)
class _Parsed:
    """``data`` is labelled by the start of each hour, on a clock that is ``clock_h`` ahead of UTC."""

    data: pd.DataFrame
    place: dict[str, float]
    clock_h: float
    middle_h: float = 0.5
    wind_height_m: float = 10


def _tmy3(text: str) -> _Parsed:
    data, place = iotools.read_tmy3(io.StringIO(text), coerce_year=YEAR.year[0])
    return _Parsed(data.set_axis(data.index - HOUR), place, place["TZ"])


def _epw(text: str) -> _Parsed:
    # A leap year, since a file of a real year may hold 29 February.
    data, place = iotools.read_epw(io.StringIO(text), coerce_year=2004)
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(-?[\d.]+)", text[:5000])
    if offset or (place["city"], place["data_type"]) == ("unknown", "ECMWF/ERA"):
        # PVGIS writes its UTC hours whatever zone the header names, and counts the offset from the hour's end.
        return _Parsed(data, place, 0, 1 + float(offset[1]) if offset else 0)
    return _Parsed(data, place, place["TZ"])


def _pvgis(text: str) -> _Parsed | None:
    # Only a typical year lists the year that each month was taken from.
    if "month,year" not in text[:5000].lower():
        return None
    data, about = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")
    return _Parsed(data, about["inputs"], 0, about["inputs"].get("irradiance time offset", 0))


def _nsrdb(text: str) -> _Parsed | None:
    # A typical year has a row for each hour of one year, but its months are of different years.
    rows = text.splitlines()[3:]
    if len(rows) != len(YEAR) or len({row[:4] for row in rows[24:-24]}) == 1:
        return None
    data, place = iotools.read_nsrdb_psm4(io.StringIO(text))
    place["TZ"] = place["Local Time Zone"]
    return _Parsed(data, place, place["Time Zone"], data.index[0].minute / 60, NSRDB_WIND_HEIGHT_M)


_FORMATS: dict[str, tuple[str, Callable[[str], _Parsed | None]]] = {
    "TMY3": (r"\d{5,6},[^,]*,[A-Za-z]*(,-?[\d.]+){4}", _tmy3),
    "EPW": (r"LOCATION(,[^,]*){5}(,-?[\d.]+){4}", _epw),
    "PVGIS": (r"Latitude \(decimal degrees\):\s*-?[\d.]+", _pvgis),
    "NSRDB": (r"Source,Location ID,.*", _nsrdb),
}
"""For each format, a pattern for its first line, and its reader. That returns None for a file of real years."""


def _plain_line(row: Sequence[str]) -> str:
    """Write a row with commas and decimal points, since pvlib cannot read what a spreadsheet makes of these files."""
    cells = []
    for cell in row:
        has_decimal_comma = re.fullmatch(r"\s*-?\d+,\d+\s*", cell)
        cells.append(cell.replace(",", "." if has_decimal_comma else " ").strip())
    return ",".join(cells).rstrip(",")


def _format_of(row: Sequence[str]) -> str | None:
    line = _plain_line(row)
    return next((name for name, (first, _) in _FORMATS.items() if re.fullmatch(first, line)), None)


def read_weather_year(file: TableFile) -> WeatherYear | None:
    """Read a typical year, or return None if the file is not one."""
    start = next((start for start in table_starts(file) if _format_of(start.cells)), None)
    if start is None:
        return None
    name = str(_format_of(start.cells))
    _, parse = _FORMATS[name]
    lines = (_plain_line(row) for _, row in start.read_rows())
    text = "".join(f"{line}\n" for line in lines if line)
    try:
        parsed = parse(text)
        if parsed is None:
            return None
        table = parsed.data.filter(list(_SERIES)).astype(float).rename(columns=_SERIES)
    except (ValueError, KeyError, IndexError, AttributeError, TypeError) as error:
        detail = str(error).partition("\n")[0][:200]
        raise file.error(f"starts as a weather year in {name}, but pvlib cannot read it as one: {detail}") from None

    starts_utc = YEAR - parsed.clock_h * HOUR
    table = _in_order_of_year(file, table).set_axis(starts_utc.floor("h"))
    series = {key: _possible_values(key, table[key]) for key in table}
    middle = (math.ceil(parsed.clock_h) - parsed.clock_h + parsed.middle_h) * HOUR
    note = f"The weather is a typical year ({name}), matched to the load by date. It holds no extreme year's calms."
    records = Records(series, middle, parsed.wind_height_m, notes=[note], typical=True)
    return WeatherYear(records, parsed.place["latitude"], parsed.place["longitude"], parsed.place.get("TZ"))


def _in_order_of_year(file: TableFile, table: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each hour of ``YEAR``, matched by month, day and hour."""
    labels = table.index.strftime("%m-%d %H")
    wanted = YEAR.strftime("%m-%d %H")
    for faulty, fault in ((labels[labels.duplicated()], "two rows"), (wanted.difference(labels), "no row")):
        if len(faulty):
            raise file.error(f"is not a whole weather year: it has {fault} for the hour from {faulty[0]}:00")
    return table.set_axis(labels).loc[wanted]


def _possible_values(key: str, values: pd.Series) -> pd.Series:
    """Turn the codes for a missing value, such as 9999, into gaps."""
    quantity = MEASURES[key].quantity
    is_possible = values.between(quantity.low - quantity.tolerance, quantity.high)
    return values.where(is_possible).clip(lower=quantity.low)
