"""The one reader of series: from the cells of a table to checked hourly values in known units."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.gaps import without_gaps
from sitegrid.inputs.series.layout import Layout, Quantity, ValueColumn
from sitegrid.inputs.series.named_columns import comparable, count_named, named_layout
from sitegrid.inputs.series.steps import Steps, find_steps
from sitegrid.inputs.series.time_zones import to_utc
from sitegrid.inputs.series.timestamps import parse_times
from sitegrid.inputs.tables.cells import Cells, read_cells
from sitegrid.inputs.tables.sheets import Sheet, read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import UNITS, Unit, agreed_unit, find_unit, place_name, split_unit, title_unit

logger = logging.getLogger(__name__)

FACTOR = Quantity("a capacity factor from 0 to 1", UNITS["p.u."], high=1)
POWER = Quantity("a power in MW of 0 or more")
RIVER_FACTOR = replace(FACTOR, max_step_hours=168)
RIVER_POWER = replace(POWER, max_step_hours=168)
_ROUNDING = 1e-6


@dataclass(frozen=True)
class HourlyColumn:
    """The values of one column by hour in UTC, in the unit of its quantity. They may have gaps."""

    column: ValueColumn
    values: pd.Series
    written_unit: Unit
    unit_is_stated: bool


@dataclass(frozen=True)
class Reading:
    """The hourly values of a table, and how its times were understood."""

    columns: list[HourlyColumn]
    zone: str
    steps: Steps

    def by_name(self) -> dict[str, pd.Series]:
        """Return the values of each column under its name."""
        return {hourly.column.name: hourly.values for hourly in self.columns}


def read_series(
    file: TableFile,
    names: Sequence[str],
    hours: pd.DatetimeIndex,
    quantity: Quantity,
    max_gap_hours: int = 0,
    require_all: bool = True,
) -> pd.DataFrame:
    """Read a table with a column for each site or country. The result has a row for each of ``hours``.

    Finer steps are averaged and coarser ones held. Gaps of up to ``max_gap_hours`` are interpolated,
    and ``attrs["filled"]`` describes each. Any other missing hour is an error.
    """
    wanted = {comparable(name) for name in names}
    sheet = read_sheet(file, lambda row: count_named(row, wanted))
    layout = named_layout(sheet, names, quantity, require_all)
    reading = read_hourly(layout, read_cells(sheet, layout.times.positions, layout.value_positions))
    return without_gaps(str(file), reading.by_name(), hours, max_gap_hours, "time.max_demand_gap_hours")


def read_hourly(layout: Layout, cells: Cells) -> Reading:
    """Read the times, convert the units, check the values and average them to hours.

    The rows of a table without times are taken as hours in their order, from 1 January 1970.
    """
    file, lines = cells.sheet.file, cells.numbers.index
    if layout.times.date:
        is_blank = cells.numbers[layout.value_positions].isna().all(axis="columns").to_numpy()
        times, zone = to_utc(file, layout, parse_times(layout, cells), is_blank)
    else:
        times, zone = pd.date_range("1970-01-01", periods=len(lines), freq="h"), "UTC"
    steps = find_steps(file, times, lines, layout.stamp_share)
    if steps.usual > HOUR:
        logger.info("%s: each value is held for its step of %g h", file.path, steps.usual / HOUR)

    columns = []
    for column in layout.values:
        written = cells.numbers[column.position]
        stated = _stated_unit(cells.sheet, column)
        unit = stated or column.assumed_unit or column.quantity.unit
        values = _convert(file, column, written, unit, steps)
        _check(file, column, written, unit, values, steps)
        hourly = steps.hourly_means(values.clip(column.quantity.low, column.quantity.high))
        columns.append(HourlyColumn(column, hourly, unit, stated is not None))
    return Reading(columns, zone, steps)


def _stated_unit(sheet: Sheet, column: ValueColumn) -> Unit | None:
    """Return the unit that the header or the row of units gives. For power, the setting or the title may give it."""
    header, kind = sheet.header[column.position], column.quantity.unit.kind
    in_header = split_unit(header, kind)[1] or find_unit(header, kind)
    # The country GW and the site "Bank W" state no unit.
    if place_name(header).upper() == header.upper() == column.name.upper():
        in_header = None
    below = find_unit(sheet.units[column.position], kind)
    if kind != "power":
        return column.stated_unit or in_header or below
    setting = find_unit(sheet.file.unit or "", kind)
    return agreed_unit(sheet.file, header, column.stated_unit, in_header, below, setting) or title_unit(sheet.title)


def _convert(file: TableFile, column: ValueColumn, values: pd.Series, unit: Unit, steps: Steps) -> pd.Series:
    """Convert values to the unit of their quantity. An energy is the sum over one step."""
    factor = unit.factor / column.quantity.unit.factor
    if unit.is_energy:
        if steps.are_mixed:
            wanted = column.quantity.unit.symbol
            raise file.error(f"{column.name} is in {unit.symbol} over steps of different lengths; give it in {wanted}")
        factor *= HOUR / steps.usual
    return values * factor + unit.offset


def _check(
    file: TableFile, column: ValueColumn, written: pd.Series, unit: Unit, values: pd.Series, steps: Steps
) -> None:
    """Refuse a step that is too long for the quantity, and a value that the quantity cannot have."""
    quantity = column.quantity
    if steps.usual > quantity.max_step_hours * HOUR:
        raise file.error(
            f"the rows are {steps.usual / HOUR:g} h apart; at most {quantity.max_step_hours} h can be used"
        )
    outside = (values < quantity.low - quantity.tolerance) | (values > quantity.high + _ROUNDING)
    if outside.any():
        line = outside.idxmax()
        value = f"{written[line]:g}" if unit is UNITS["p.u."] else f"{written[line]:g} {unit.symbol}"
        raise file.error(f"{column.name} is {value}, but must be {quantity.description}", line)
