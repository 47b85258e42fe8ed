"""Typical weather years in TMY3, EPW and PVGIS's CSV, through pvlib's readers."""

import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd
from pvlib import iotools

from sitegrid.companions.hybrid.records import MEASURES, Records
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.tables.rows import find_rows
from sitegrid.inputs.tables.table_file import TableFile

YEAR = pd.date_range("2001-01-01", periods=8760, freq="h")
"""The year in which a typical one is set."""
_SERIES = {"wind_speed": "wind_speed", "ghi": "ghi", "dni": "dni", "dhi": "dhi", "temp_air": "temperature"}


@dataclass(frozen=True)
class WeatherYear:
    records: Records
    latitude: float
    longitude: float
    utc_offset_h: float | None
    """Of the site's winter time, if the file says it."""


@dataclass(frozen=True)
class _Parsed:
    """``data`` is labelled by the start of each hour, on a clock that is ``clock_h`` ahead of UTC."""

    data: pd.DataFrame
    place: dict[str, float]
    clock_h: float
    middle_h: float = 0.5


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


def _pvgis(text: str) -> _Parsed:
    data, about = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")
    return _Parsed(data, about["inputs"], 0, about["inputs"].get("irradiance time offset", 0))


_FORMATS: dict[str, tuple[str, Callable[[str], _Parsed]]] = {
    "TMY3": (r"\d{5,6},[^,]*,[A-Za-z]*(,-?[\d.]+){4}", _tmy3),
    "EPW": (r"LOCATION(,[^,]*){5}(,-?[\d.]+){4}", _epw),
    "PVGIS": (r"Latitude \(decimal degrees\):\s*-?[\d.]+", _pvgis),
}
"""The first line of each, and its reader."""


def _plain_line(row: Sequence[str]) -> str:
    """pvlib reads only the files as they are published, not what a spreadsheet makes of them."""
    cells = (cell.replace(",", "." if re.fullmatch(r"\s*-?\d+,\d+\s*", cell) else " ").strip() for cell in row)
    return ",".join(cells).rstrip(",")


def _format_of(row: Sequence[str]) -> str | None:
    line = _plain_line(row)
    return next((name for name, (first, _) in _FORMATS.items() if re.fullmatch(first, line)), None)


def read_weather_year(file: TableFile) -> WeatherYear | None:
    """None if the file is in none of the formats. A value that stands for a missing one becomes a gap."""
    source = find_rows(file, lambda row: bool(_format_of(row)))[0]
    if not (name := _format_of(next(source.rows())[1])):
        return None
    text = "".join(f"{line}\n" for _, row in source.rows() if (line := _plain_line(row)))
    try:
        parsed = _FORMATS[name][1](text)
        table = parsed.data[list(_SERIES)].astype(float).rename(columns=_SERIES)
    except (ValueError, KeyError, IndexError, AttributeError, TypeError) as error:
        detail = str(error).partition("\n")[0][:200]
        raise file.error(f"starts as a weather year in {name}, but pvlib cannot read it as one: {detail}") from None
    labels = table.index.strftime("%m-%d %H")
    wanted = YEAR.strftime("%m-%d %H")
    for faulty, fault in ((labels[labels.duplicated()], "twice"), (wanted.difference(labels), "no row")):
        if len(faulty):
            raise file.error(f"is not a whole weather year: it has {fault} for the hour from {faulty[0]}:00")
    starts = YEAR - parsed.clock_h * HOUR
    table = table.set_axis(labels).loc[wanted].set_axis(starts.floor("h"))
    series = {key: values.where(values.between(MEASURES[key].low, MEASURES[key].high)) for key, values in table.items()}
    series |= {key: series[key].clip(lower=0) for key in ("ghi", "dni", "dhi")}
    middle = (math.ceil(parsed.clock_h) - parsed.clock_h + parsed.middle_h) * HOUR
    note = f"The weather is a typical year ({name}), matched to the load by date. It holds no extreme year's calms."
    place, records = parsed.place, Records(series, middle, 10, [note], typical=True)
    return WeatherYear(records, place["latitude"], place["longitude"], place.get("TZ"))
