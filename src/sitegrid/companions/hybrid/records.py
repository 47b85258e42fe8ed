"""Finding the measured load and weather in a table, for the series reader to read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from sitegrid.companions.hybrid.measures import MEASURES, POA_PARTS, SUNLIGHT, header_words, height_m
from sitegrid.companions.hybrid.weather_services import Service, recognise_service
from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.gaps import GapCause
from sitegrid.inputs.series.layout import Layout, ValueColumn
from sitegrid.inputs.series.named_columns import chosen_position, count_named
from sitegrid.inputs.series.reader import HourlyColumn, read_hourly
from sitegrid.inputs.series.time_columns import NO_TIMES, find_time_columns, holds_dates, names_time
from sitegrid.inputs.tables.cells import Cells, read_cells
from sitegrid.inputs.tables.sheets import Sheet, read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import UNITS, symbols_of

ChosenHeaders = Mapping[str, str | None]
"""The headers that `hybrid.columns` gives, by measure."""

_YEAR_ROWS = (8760, 8784)
_LOWEST_PEAK_OF_SUN = 150
"""In W/m2 or W/kWp. A series that stays below it is in another unit."""
_HIGHEST_KW_PER_KWP = 1.5


@dataclass
class Records:
    """Hourly series by measure, in UTC and in the measure's unit. Without times, their rows are numbered from 0."""

    series: dict[str, pd.Series] = field(default_factory=dict)
    middle: pd.Timedelta = HOUR / 2
    """From an hour's label to the middle of the time that its value stands for."""
    wind_height_m: float | None = None
    notes: list[str] = field(default_factory=list)
    typical: bool = False
    """Whether the series are of a typical year, and not of a real one."""
    service: Service | None = None
    gap_causes: list[GapCause] = field(default_factory=list)


def read_records(
    file: TableFile, keys: Sequence[str], chosen: ChosenHeaders, stamp: str = "start", site_zone: str | None = None
) -> Records:
    """Read those of the measures ``keys`` that the file has.

    ``stamp`` and ``site_zone`` hold where neither the file nor its own settings give them.
    """
    sheet = read_sheet(file, lambda row: _header_score(row, keys, chosen) + 2 * count_named(row, set(), file.column))
    if file.column and keys:
        header = sheet.header[chosen_position(sheet, file.column)]
        chosen = {**chosen, _measure_of_column(sheet, header, keys): header}
    positions = _find_measures(sheet, keys, chosen)
    if not positions and "load" in keys:
        positions = {"load": _only_other_column(sheet)}
    if not positions:
        return Records()
    sheet = _with_row_of_units(sheet, positions)
    times = find_time_columns(sheet, positions.values(), required="load" not in keys)
    cells = read_cells(sheet, times.positions, list(positions.values()))
    if not times.date and len(cells.numbers) not in _YEAR_ROWS:
        raise file.error(
            f"{NO_TIMES}. Without times it needs a row for each hour of a year, not {len(cells.numbers):,}."
        )
    columns = [_value_column(cells, key, position) for key, position in positions.items()]
    service = recognise_service(sheet)
    if service:
        layout = Layout(times, columns, zone=service.zone)
    else:
        layout = Layout(times, columns, default_zone=site_zone, default_stamp=stamp)
    reading = read_hourly(layout, cells)

    records = Records(middle=reading.steps.middle, service=service)
    if service:
        records.notes.append(service.note)
    if service and service.gives_instants:
        records.middle -= min(reading.steps.usual, HOUR) / 2
    for found in reading.outliers:
        found.report(reading.steps.hours, dated=bool(times.date))
    records.gap_causes = reading.gap_causes
    by_key = dict(zip(positions, reading.columns, strict=True))
    for key, hourly in by_key.items():
        if key in SUNLIGHT:
            _check_sunlight(cells, hourly)
        records.series[key] = hourly.values if times.date else hourly.values.reset_index(drop=True)
    if set(POA_PARTS) <= set(positions):
        records.series.setdefault("poa", sum(records.series.pop(key) for key in POA_PARTS))
    if "wind_speed" in positions:
        records.wind_height_m = height_m(sheet.header[positions["wind_speed"]])
    records.notes.append(_describe(sheet, by_key, used=[*times.positions, *positions.values()]))
    return records


def _header_score(row: Sequence[str], keys: Sequence[str], chosen: ChosenHeaders) -> int:
    headers = [cell for cell in row if cell.strip()]
    score = 2 * sum(bool(_positions_of(key, headers, chosen)) for key in keys)
    if len(headers) > 1 and any(map(names_time, headers)):
        score += 1
    return score


def _measure_of_column(sheet: Sheet, header: str, keys: Sequence[str]) -> str:
    """Return the measure that the setting `column` is for: the one that its header names, or the only one needed."""
    named = [key for key in keys if MEASURES[key].matches(header)]
    if named or len(keys) == 1 or "load" in keys:
        return (named or keys)[0]
    raise sheet.file.error(
        f"{header!r} does not say what it measures. Name it in `hybrid.columns`, not in {sheet.file.setting('column')}"
    )


def _positions_of(key: str, headers: Sequence[str], chosen: ChosenHeaders) -> list[int]:
    """Return the columns that may hold a measure: those with the chosen header, or else with a usual one."""
    measure = MEASURES[key]
    name = header_words(chosen.get(key) or "")
    if name:
        exact = [position for position, header in enumerate(headers) if header_words(header) == name]
        return exact or [position for position, header in enumerate(headers) if measure.without_unit(header) == name]
    taken = {header_words(header) for header in chosen.values() if header}
    free = {position: header for position, header in enumerate(headers) if header_words(header) not in taken}
    return [position for position, header in free.items() if measure.matches(header)]


def _find_measures(sheet: Sheet, keys: Sequence[str], chosen: ChosenHeaders) -> dict[str, int]:
    found = {}
    for key in keys:
        positions = _positions_of(key, sheet.header, chosen)
        setting = f"`hybrid.columns.{key}`"
        if len(positions) > 1:
            names = listing(repr(sheet.header[position]) for position in positions)
            raise sheet.file.error(f"{names} may each be the {key.replace('_', ' ')}; name one in {setting}")
        if positions:
            found[key] = positions[0]
        elif chosen.get(key):
            raise sheet.file.error(f"there is no column {chosen[key]!r} ({setting}). Found: {listing(sheet.header)}")
    return found


def _only_other_column(sheet: Sheet) -> int:
    """Return the position of the one column beside the times, which can only be the load."""
    others = [
        position
        for position, header in enumerate(sheet.header)
        if not names_time(header) and not holds_dates(sheet.preview[position])
    ]
    if len(others) != 1 or not re.search(r"[^\W\d]", sheet.header[others[0]]):
        raise sheet.file.error(
            f"no column is known to be the load. Head it `load_kw`, or name it in `hybrid.columns.load`. Found: "
            f"{listing(sheet.header)}"
        )
    return others[0]


def _with_row_of_units(sheet: Sheet, positions: Mapping[str, int]) -> Sheet:
    """Recognise a row with units of weather, such as K. In other tables such a cell could be a name."""
    first_row = replace(sheet, units=[""] * len(sheet.units)).preview.iloc[0].tolist()
    if any(MEASURES[key].is_unit(first_row[position]) for key, position in positions.items()):
        return replace(sheet, units=first_row)
    return sheet


def _value_column(cells: Cells, key: str, position: int) -> ValueColumn:
    measure = MEASURES[key]
    assumed_unit = None
    if key == "pv_output" and cells.numbers[position].max() <= _HIGHEST_KW_PER_KWP:
        assumed_unit = UNITS["kW/kWp"]
    return ValueColumn(repr(cells.sheet.header[position]), position, measure.quantity, assumed_unit=assumed_unit)


def _check_sunlight(cells: Cells, hourly: HourlyColumn) -> None:
    if hourly.values.max() < _LOWEST_PEAK_OF_SUN:
        peak = f"{cells.numbers[hourly.column.position].max():g} {hourly.written_unit.symbol}"
        raise cells.sheet.file.error(
            f"{hourly.column.name} never exceeds {peak}, which is too little for a year's sun. Put its unit in the "
            f"header: one of {listing(symbols_of(hourly.written_unit.kind))}"
        )


def _describe(sheet: Sheet, columns: Mapping[str, HourlyColumn], used: Sequence[int]) -> str:
    """Say for the report which column was read as what, and which were not used."""
    parts = []
    for key, hourly in columns.items():
        remark = "" if hourly.unit_is_stated else " (unit assumed)"
        parts.append(f"{hourly.column.name} as {key} in {hourly.written_unit.symbol}{remark}")
    note = f"Read from `{sheet.file.key}`: {listing(parts)}."
    unused = [header for position, header in enumerate(sheet.header) if header and position not in used]
    return f"{note} Not used: {listing(unused)}." if unused else note
