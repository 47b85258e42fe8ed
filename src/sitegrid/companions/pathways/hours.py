"""Finding a year of series in a table, and arranging it as 8,760 hours from midnight on 1 January."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR, standard_offset, study_hours
from sitegrid.inputs.series.gaps import GapRules, without_gaps
from sitegrid.inputs.series.layout import Layout, Quantity, ValueColumn
from sitegrid.inputs.series.named_columns import chosen_position, count_named
from sitegrid.inputs.series.reader import FACTOR, POWER, Reading, read_hourly
from sitegrid.inputs.series.time_columns import NO_TIMES, find_time_columns, names_time
from sitegrid.inputs.series.timestamps import STATED
from sitegrid.inputs.tables.cells import Cells, read_cells
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.sheets import Sheet, read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import UNITS, split_unit

DEMAND, CHARGING, MARKET = "demand", "charging", "market_price"
_ANY_UNIT = Quantity("0 or more", UNITS["p.u."])
"""For a series that is taken as it is written, or of which only the shape matters."""
_OPTIONAL = (CHARGING, MARKET)
_LEAP_DAY = range(59 * 24, 60 * 24)
_LARGEST_UTC_OFFSET = 14 * HOUR


def wanted_series(plants: pd.DataFrame) -> dict[str, Quantity]:
    """Return the columns that the plants need, and what each measures.

    A profile that is scaled to `output_gwh`, or that feeds a basin, may be in any unit. Any other is output per MW.
    """
    is_factor = plants.output_gwh.isna() & (plants.basin == "")
    wanted = {DEMAND: replace(POWER, outliers="report")}
    wanted |= dict.fromkeys(plants.heat_network, POWER)
    wanted |= dict.fromkeys(plants.profile, _ANY_UNIT)
    wanted |= dict.fromkeys(plants.profile[is_factor], FACTOR)
    wanted.pop("", None)
    return wanted


def read_hours(file: TableFile, wanted: Mapping[str, Quantity]) -> pd.DataFrame:
    """Read the ``wanted`` columns, and those of charging and the market if they are there. 29 February is left out."""
    known = {keyword(name) for name in (*wanted, *_OPTIONAL)}
    sheet = read_sheet(
        file, lambda row: len(known & {_without_unit(header) for header in row}) + count_named(row, set(), file.column)
    )
    quantities = _optional_series(sheet, known) | dict(wanted)
    columns = [ValueColumn(name, _position(sheet, name), quantity) for name, quantity in quantities.items()]
    positions = [column.position for column in columns]
    layout = Layout(find_time_columns(sheet, positions, required=False), columns)

    if layout.times.date:
        reading = read_hourly(layout, read_cells(sheet, layout.times.positions, positions))
        hours = _hours_of_year(file, reading)
    else:
        counters = [place for place, header in enumerate(sheet.header) if names_time(header) and place not in positions]
        cells = read_cells(sheet, counters, positions)
        _check_counted_rows(cells, columns)
        reading = read_hourly(layout, cells)
        hours = _without_leap_day(reading.steps.hours)

    for found in reading.outliers:
        found.report(reading.steps.hours, dated=bool(layout.times.date))
    table = without_gaps(reading.by_name(), hours.sort_values(), GapRules(file, causes=reading.gap_causes))
    table = table.loc[hours].reset_index(drop=True)
    for name in (DEMAND, CHARGING):
        if name in table and not table[name].any():
            raise file.error(f"{name} is 0 in every hour")
    return table


def _without_unit(header: str) -> str:
    """Return a header as a keyword, without a unit of power, of a share or of a price."""
    name = keyword(split_unit(header, "power", "share", "cost of energy")[0])
    return name.removesuffix("_eur")


def _optional_series(sheet: Sheet, known: set[str]) -> dict[str, Quantity]:
    """Return the optional series that the table has, and refuse a header that looks like a misspelling of one."""
    names = {_without_unit(header) for header in sheet.header}
    for name in _OPTIONAL:
        similar = get_close_matches(name, names - known, n=1, cutoff=0.8)
        if similar and name not in names:
            raise sheet.file.error(f"the column {similar[0]!r} is not known. Did you mean `{name}`?")
    return {name: _ANY_UNIT for name in _OPTIONAL if name in names}


def _position(sheet: Sheet, name: str) -> int:
    if name == DEMAND and sheet.file.column:
        return chosen_position(sheet, sheet.file.column)
    for spelling in (keyword, _without_unit):
        found = [position for position, header in enumerate(sheet.header) if spelling(header) == keyword(name)]
        if len(found) > 1:
            raise sheet.file.error(f"there are {len(found)} columns for {name}")
        if found:
            return found[0]
    raise sheet.file.error(f"there is no column for {name}. Found: {listing(sheet.header, 40)}")


def _check_counted_rows(cells: Cells, columns: Sequence[ValueColumn]) -> None:
    """Check that a table without times has a value for every hour, and that any column of hours counts them."""
    sheet, lines = cells.sheet, cells.numbers.index
    if len(lines) not in (HOURS_PER_YEAR, HOURS_PER_YEAR + len(_LEAP_DAY)):
        raise sheet.file.error(f"{NO_TIMES}, so it needs 8,760 or 8,784 rows, but has {len(lines):,}")
    for position in cells.text:
        count = pd.to_numeric(cells.text[position], errors="coerce")
        jumps = np.flatnonzero(np.diff(count) != 1)
        if count.is_unique and count.notna().all() and jumps.size:
            raise sheet.file.error(f"{sheet.header[position]!r} does not rise by one", lines[jumps[0] + 1])
    for column in columns:
        is_missing = cells.numbers[column.position].isna()
        if is_missing.any():
            raise sheet.file.error(f"{column.name} has no value", is_missing.idxmax())


def _without_leap_day(hours: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return hours.delete(_LEAP_DAY) if len(hours) > HOURS_PER_YEAR else hours


def _hours_of_year(file: TableFile, reading: Reading) -> pd.DatetimeIndex:
    """Return the hours of the file's year in UTC. Its days start at midnight of the zone's standard time."""
    first, last = reading.steps.hours[0], reading.steps.hours[-1]
    if (last - first).days > 368:
        raise file.error(f"the times span {(last - first).days} days, but the series must be of one year")
    year = int(reading.steps.hours.year.value_counts().idxmax())
    zone = file.timezone or reading.zone
    if zone == STATED:
        # Each time states its own offset, so the first time is taken to be midnight.
        ahead = pd.Timestamp(year, 1, 1) - first
        if abs(ahead) > _LARGEST_UTC_OFFSET:
            ahead = pd.Timedelta(0)
    else:
        ahead = standard_offset(zone, year)
    whole_year = study_hours([year])
    hours = _without_leap_day(whole_year) - ahead
    if abs(first - hours[0]) > _LARGEST_UTC_OFFSET:
        return hours
    # A year in UTC starts some hours before or after the local one. The hours that it lacks come from its other end.
    return first + (hours - first) % (len(whole_year) * HOUR)
