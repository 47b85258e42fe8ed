"""One year of hourly series, as 8,760 rows from midnight on 1 January."""

from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError, listing
from sitegrid.core.timeline import HOUR, standard_offset, study_hours
from sitegrid.inputs.series.reader import (
    FACTOR,
    POWER,
    Quantity,
    Timeline,
    blank_rows,
    column_unit,
    first_rows,
    without_gaps,
)
from sitegrid.inputs.series.time_columns import find_time_columns, names_time, time_text
from sitegrid.inputs.series.timestamps import STATED, read_times
from sitegrid.inputs.tables.sheets import Sheet, TableFile, keyword, read_sheet
from sitegrid.inputs.tables.units import split_unit

DEMAND, CHARGING, MARKET = "demand", "charging", "market_price"
_SHAPE = Quantity("0 or more")
_OPTIONAL = {CHARGING: _SHAPE, MARKET: _SHAPE}
_LEAP_DAY = range(59 * 24, 60 * 24)


def wanted_series(plants: pd.DataFrame) -> dict[str, Quantity]:
    """A profile that is scaled to `output_gwh` may be in any unit. Any other is output per MW."""
    scaled = plants.output_gwh.notna()
    wanted = {DEMAND: POWER} | dict.fromkeys(plants.heat_network, POWER) | dict.fromkeys(plants.profile, _SHAPE)
    wanted |= dict.fromkeys(plants.profile[~scaled & (plants.basin == "")], FACTOR)
    return {name: quantity for name, quantity in wanted.items() if name}


def read_hours(file: TableFile, wanted: Mapping[str, Quantity]) -> pd.DataFrame:
    """The ``wanted`` columns, and those of charging and the market if they are there. 29 February is left out."""
    known = {keyword(name) for name in (*wanted, *_OPTIONAL)}
    sheet = read_sheet(file, lambda row: len(known & {_bare(name) for name in row}))
    quantities = {name: kind for name, kind in _OPTIONAL.items() if name in map(_bare, sheet.header)} | dict(wanted)
    for name in _OPTIONAL.keys() - quantities.keys():
        if close := get_close_matches(name, set(map(_bare, sheet.header)) - known, n=1, cutoff=0.8):
            raise file.error(f"the column {close[0]!r} is not known. Did you mean `{name}`?")
    positions = [_position(sheet, name) for name in quantities]
    preview = first_rows(sheet)
    try:
        clock = find_time_columns(sheet, preview, set(positions))
    except InputError:
        clock = []
    counters = [] if clock else [p for p, name in enumerate(sheet.header) if names_time(name) and p not in positions]
    cells = sheet.cells([*clock, *counters, *positions])
    if clock:
        times, zone = read_times(file, time_text(sheet, cells, clock), blank_rows(cells, positions))
        hours = _year_of(file, times, file.timezone or zone)
    else:
        times, hours = _counted(sheet, cells, counters)
    columns = []
    for (name, quantity), position, values in zip(
        quantities.items(), positions, sheet.numbers(cells, positions), strict=True
    ):
        if not clock and values.isna().any():
            raise file.error(f"{name} has no value", values.isna().idxmax())
        rows, unit = Timeline(file, times, cells.index, quantity), column_unit(sheet, position, quantity)
        if quantity is _SHAPE:
            unit = column_unit(sheet, position, FACTOR)
        columns.append(rows.hourly(name, values * rows.scale(name, unit)))
    table = without_gaps(str(file), list(quantities), columns, hours.sort_values(), 0, "")
    table = table.loc[hours].reset_index(drop=True)
    for name in {DEMAND, CHARGING} & set(table):
        if not table[name].any():
            raise file.error(f"{name} is 0 in every hour")
    return table


def _bare(header: str) -> str:
    return keyword(split_unit(header)[0]).removesuffix("_eur_per").removesuffix("_eur").removesuffix("_eur_mwh")


def _position(sheet: Sheet, name: str) -> int:
    for spelling in (keyword, _bare):
        found = [position for position, header in enumerate(sheet.header) if spelling(header) == keyword(name)]
        if len(found) > 1:
            raise sheet.file.error(f"there are {len(found)} columns for {name}")
        if found:
            return found[0]
    raise sheet.file.error(f"there is no column for {name}. Found: {listing(sheet.header, 40)}")


def _without_leap_day(hours: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return hours.delete(_LEAP_DAY) if len(hours) > HOURS_PER_YEAR else hours


def _year_of(file: TableFile, times: pd.DatetimeIndex, zone: str) -> pd.DatetimeIndex:
    """The hours of the file's year in UTC. Days start at midnight of the zone's standard time."""
    dated = times.dropna()
    if (days := (dated.max() - dated.min()).days) > 368:
        raise file.error(f"the times span {days} days, but the series must be of one year")
    year = int(dated.year.value_counts().idxmax())
    if zone == STATED:
        # Each time states its own offset, so the first one is midnight.
        ahead = pd.Timestamp(year, 1, 1) - dated.min()
        ahead = ahead.ceil("h") if abs(ahead) <= 14 * HOUR else 0 * HOUR
    else:
        ahead = standard_offset(zone, year)
    hours = _without_leap_day(study_hours([year])) - ahead
    # A year in UTC, or in summer time, starts an hour or so apart from the local one. It is taken as a ring.
    length, start = len(study_hours([year])) * HOUR, dated.min().floor("h")
    return start + (hours - start) % length if abs(start - hours[0]) <= 14 * HOUR else hours


def _counted(sheet: Sheet, cells: pd.DataFrame, counters: list[int]) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Times for a table without any. Its rows are the hours in order."""
    if len(cells) not in (HOURS_PER_YEAR, HOURS_PER_YEAR + len(_LEAP_DAY)):
        raise sheet.file.error(
            f"no column holds times such as 2015-01-31 23:00, so it needs 8,760 or 8,784 rows, but has {len(cells):,}"
        )
    for position in counters:
        count = pd.to_numeric(cells[position], errors="coerce")
        if count.is_unique and count.notna().all() and (jumps := np.flatnonzero(np.diff(count) != 1)).size:
            raise sheet.file.error(f"{sheet.header[position]!r} does not rise by one", cells.index[jumps[0] + 1])
    times = study_hours([2015 if len(cells) == HOURS_PER_YEAR else 2016])
    return times, _without_leap_day(times)
