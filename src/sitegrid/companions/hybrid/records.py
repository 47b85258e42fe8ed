"""Measured series: finding their columns and units in a table, and bringing them to hours."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.reader import Quantity, Timeline, blank_rows, first_rows
from sitegrid.inputs.series.time_columns import find_time_columns, holds_dates, names_time, time_text
from sitegrid.inputs.series.timestamps import read_times
from sitegrid.inputs.tables.sheets import Sheet, keyword, read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import agreed_unit, title_unit


@dataclass(frozen=True)
class Unit:
    """A value in it, times ``factor`` and plus ``offset``, is in the usual unit. An ``energy`` counts over one step."""

    spellings: str
    factor: float = 1
    offset: float = 0
    energy: bool = False


@dataclass(frozen=True)
class Measure:
    """``names`` is a pattern for the keyword of its header. The first of the ``units`` is the usual one."""

    names: str
    units: Mapping[str, Unit]
    low: float
    high: float
    max_step_hours: int = 3


_POWER = {
    "kW": Unit("kw"),
    "W": Unit("w", 1e-3),
    "MW": Unit("mw", 1e3),
    "GW": Unit("gw", 1e6),
    "kWh": Unit("kwhh?", energy=True),
    "Wh": Unit("wh", 1e-3, energy=True),
    "MWh": Unit("mwh", 1e3, energy=True),
}
_SPEED = {
    "m/s": Unit("m(per)?s(ec|1)?|mps"),
    "km/h": Unit("km(per)?h|kph", 1 / 3.6),
    "knots": Unit("kn|kts?|knots?", 1852 / 3600),
    "mph": Unit("mph", 0.44704),
}
_IRRADIANCE = {
    "W/m2": Unit("w(per)?m2"),
    "kW/m2": Unit("kw(per)?m2", 1e3),
    "Wh/m2": Unit("wh(per)?m2", energy=True),
    "kWh/m2": Unit("kwh(per)?m2", 1e3, energy=True),
    "MJ/m2": Unit("mj(per)?m2", 1e6 / 3600, energy=True),
}
_TEMPERATURE = {
    "°C": Unit("(deg)?c|celsius"),
    "°F": Unit("(deg)?f", 5 / 9, -160 / 9),
    "K": Unit("k|kelvin", 1, -273.15),
}
_YIELD = {"W/kWp": Unit("w(per)?kwp?"), "kW/kWp": Unit("kw(per)?kwp?|pu", 1e3), "%": Unit("percent", 10)}
_LOAD = "(?:load|demand|consumption)"
_LOW, _MEDIUM = "(?:lv|low_voltage|220_380_?v|0_4_?kv)", "(?:mv|medium_voltage|(?:6_10|6|10)_?kv)"


def _sun(names: str) -> Measure:
    # Pyranometers read a little below zero at night.
    return Measure(names, _IRRADIANCE, -50, 1800, 1)


MEASURES = {
    "load": Measure(f"(?:total_|electric(?:al|ity)?_)?{_LOAD}|{_LOW}(?:_{_LOAD})?|{_LOAD}_{_LOW}", _POWER, 0, np.inf),
    "medium_voltage_load": Measure(f"{_MEDIUM}(?:_{_LOAD})?|{_LOAD}_{_MEDIUM}", _POWER, 0, np.inf),
    "wind_speed": Measure("wind_?speed|wind|speed|ws|wspd", _SPEED, 0, 75),
    "ghi": _sun("ghi|(?:global_)?(?:horizontal_|solar_)?(?:irradiance|radiation)"),
    "dni": _sun("dni|direct_normal_irradiance"),
    "dhi": _sun("dhi|diffuse_(?:horizontal_)?(?:irradiance|radiation)"),
    "poa": _sun("poa(?:_global|_irradiance)?|gti"),
    "temperature": Measure("temp_air|(?:air_|ambient_)?temp(?:erature)?|t2m", _TEMPERATURE, -90, 65),
    "pv_output": Measure("pv_(?:output|yield)|ppv1k", _YIELD, -50, 1500, 1),
}
_HEIGHT = r"(?:_?(?:at_)?(?P<height>\d+(?:_\d)?)_?m(?![a-z]|_s(?:_|$)))"
_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]\s*$"
_YEAR_ROWS = (8760, 8784)


@dataclass
class Records:
    """``series`` are hourly, in UTC and in the usual units. If the file has no times, they are numbered from 0."""

    series: dict[str, pd.Series] = field(default_factory=dict)
    middle: pd.Timedelta = HOUR / 2
    """From an hour's label to the middle of the time that its value stands for."""
    wind_height_m: float | None = None
    notes: list[str] = field(default_factory=list)
    typical: bool = False
    """Whether they are of no real year."""


def _words(text: str) -> str:
    return keyword(unicodedata.normalize("NFKC", text).replace("%", " percent"))


def _unit_named(measure: Measure, text: str) -> str | None:
    bare = _words(text).removeprefix("in_").replace("_", "")
    return next((name for name, unit in measure.units.items() if re.fullmatch(unit.spellings, bare)), None)


def _unit_in(measure: Measure, header: str) -> tuple[str, str | None]:
    """The header's keyword without the unit at its end, and that unit."""
    words = _words(header).split("_")
    for cut in range(len(words)):
        if unit := _unit_named(measure, "_".join(words[cut:])):
            return "_".join(words[:cut]), unit
    return "_".join(words), None


def _is_for(measure: Measure, header: str) -> bool:
    """A unit in brackets that is not known must not hide the column."""
    stems = (_unit_in(measure, header)[0], _words(re.sub(_BRACKETS, "", header)))
    return any(re.fullmatch(f"(?:{measure.names}){_HEIGHT}?", stem) for stem in stems)


def _matches(key: str, header: Sequence[str], chosen: Mapping[str, str | None]) -> list[int]:
    if name := chosen.get(key):
        exact = [position for position, cell in enumerate(header) if _words(cell) == _words(name)]
        return exact or [p for p, cell in enumerate(header) if _unit_in(MEASURES[key], cell)[0] == _words(name)]
    taken = {_words(name) for name in chosen.values() if name}
    return [p for p, cell in enumerate(header) if _words(cell) not in taken and _is_for(MEASURES[key], cell)]


def _positions(sheet: Sheet, keys: Sequence[str], chosen: Mapping[str, str | None]) -> dict[str, int]:
    found = {}
    for key in keys:
        positions, setting = _matches(key, sheet.header, chosen), f"`hybrid.columns.{key}`"
        if len(positions) > 1:
            names = listing(repr(sheet.header[position]) for position in positions)
            raise sheet.file.error(f"{names} may each be the {key.replace('_', ' ')}; name one in {setting}")
        if chosen.get(key) and not positions:
            raise sheet.file.error(f"there is no column {chosen[key]!r} ({setting}). Found: {listing(sheet.header)}")
        if positions:
            found[key] = positions[0]
    return found


def _only_other_column(sheet: Sheet) -> dict[str, int]:
    """Beside the times, a single column can only be the load."""
    preview = first_rows(sheet)
    others = [p for p, name in enumerate(sheet.header) if not (names_time(name) or holds_dates(preview[p]))]
    if len(others) != 1 or not re.search(r"[^\W\d]", sheet.header[others[0]]):
        raise sheet.file.error(
            f"no column is known to be the load. Head it `load_kw`, or name it in `hybrid.columns.load`. Found: "
            f"{listing(sheet.header)}"
        )
    return {"load": others[0]}


def _stated_unit(sheet: Sheet, position: int, measure: Measure) -> str | None:
    header, below = sheet.header[position], sheet.units[position]
    unit = _unit_in(measure, header)[1]
    bracket = re.search(_BRACKETS, header)
    doubtful = "" if unit or not bracket or re.fullmatch(r"[\d.]+ ?m", bracket[1]) else bracket[1]
    if unknown := doubtful or (not _unit_named(measure, below) and _words(below) and below):
        raise sheet.file.error(f"the unit {unknown!r} of {header!r} is not one of {listing(measure.units)}")
    stated = [name for name in (unit, _unit_named(measure, below)) if name]
    if measure.units is not _POWER:
        return next(iter(stated), None)
    return _unit_named(
        measure, agreed_unit(sheet.file, header, *stated, sheet.file.unit) or title_unit(sheet.source.title)
    )


def _clock(sheet: Sheet, positions: Sequence[int], may_lack: bool) -> list[int]:
    preview = first_rows(sheet)
    try:
        return find_time_columns(sheet, preview, set(positions))
    except InputError as error:
        if not may_lack:
            raise
        if (rows := len(sheet.cells(positions))) not in _YEAR_ROWS:
            raise InputError(f"{error}. Without times it needs a row for each hour of a year, not {rows:,}.") from None
        return []


def _row_of_units(sheet: Sheet, found: Mapping[str, int]) -> list[str]:
    """Units of weather under the header, such as knots, are not among those that every table may have."""
    below = first_rows(replace(sheet, units=[""] * len(sheet.units))).iloc[0].tolist()
    return below if any(_unit_named(MEASURES[key], below[position]) for key, position in found.items()) else []


def read_records(file: TableFile, keys: Sequence[str], chosen: Mapping[str, str | None], stamp: float = 0) -> Records:
    """Those of the measures ``keys`` that the file has. A time lies this share, ``stamp``, into its interval."""

    def score(row: Sequence[str]) -> int:
        filled = [cell for cell in row if cell.strip()]
        timed = len(filled) > 1 and any(map(names_time, filled))
        return 2 * sum(bool(_matches(key, filled, chosen)) for key in keys) + timed

    sheet = read_sheet(file, score)
    found = _positions(sheet, keys, chosen) or (_only_other_column(sheet) if "load" in keys else {})
    if not found:
        return Records()
    if units := _row_of_units(sheet, found):
        sheet = replace(sheet, units=units)
    positions = list(found.values())
    clock = _clock(sheet, positions, may_lack="load" in keys)
    cells = sheet.cells([*clock, *positions])
    if clock:
        times = read_times(file, time_text(sheet, cells, clock), blank_rows(cells, positions))[0]
    else:
        times = pd.date_range(0, periods=len(cells), freq="h")
    step = Timeline(file, times, cells.index, Quantity("")).step
    starts = times - stamp * step
    records = Records(middle=(starts - starts.floor("h")).mean() + min(step, HOUR) / 2)
    for (key, position), values in zip(found.items(), sheet.numbers(cells, positions), strict=True):
        rows = Timeline(file, starts, cells.index, Quantity("", max_step_hours=MEASURES[key].max_step_hours))
        hourly, note = _hourly(sheet, position, key, values, rows)
        records.series[key] = hourly if clock else hourly.reset_index(drop=True)
        records.notes.append(note)
    if "wind_speed" in found and (height := re.search(_HEIGHT, _words(sheet.header[found["wind_speed"]]))):
        records.wind_height_m = float(height["height"].replace("_", "."))
    unused = [name for position, name in enumerate(sheet.header) if name and position not in (*clock, *positions)]
    said = f"{listing(records.notes)}{f'. Not used: {listing(unused)}' if unused else ''}"
    records.notes = [f"Read from `{file.key}`: {said}."]
    return records


def _hourly(sheet: Sheet, position: int, key: str, values: pd.Series, rows: Timeline) -> tuple[pd.Series, str]:
    measure, header = MEASURES[key], sheet.header[position]
    stated, usual = _stated_unit(sheet, position, measure), next(iter(measure.units))
    name = stated or ("kW/kWp" if key == "pv_output" and values.max() <= 1.5 else usual)
    unit = measure.units[name]
    converted = values * unit.factor * (rows.scale(header, "mwh") if unit.energy else 1) + unit.offset
    if (outside := (converted < measure.low) | (converted > measure.high)).any():
        line, top = outside.idxmax(), "up" if np.isinf(measure.high) else f"to {measure.high:g}"
        reason = f"{header!r} is {values[line]:g} {name}, but must be from {measure.low:g} {usual} {top}"
        raise sheet.file.error(f"{reason}. Check its unit, and leave a missing value blank", line)
    if measure.max_step_hours == 1 and converted.max() < 150:
        reason = f"{header!r} never exceeds {values.max():g} {name}, which is too little for a year's sun"
        raise sheet.file.error(f"{reason}. Put its unit in the header: one of {listing(measure.units)}")
    # A Timeline takes nothing negative.
    floor = measure.low if key == "temperature" else 0
    hourly = rows.hourly(header, (converted - floor).clip(lower=0)) + floor
    return hourly, f"{header!r} as {key} in {name}{'' if stated else ' (unit assumed)'}"
