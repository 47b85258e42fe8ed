"""The one reader of series: from the cells of a table to checked hourly values in known units."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.gaps import GapCause, GapRules, without_gaps
from sitegrid.inputs.series.layout import Layout, Quantity, ValueColumn
from sitegrid.inputs.series.named_columns import comparable, count_named, named_layout
from sitegrid.inputs.series.outliers import Outliers, screen_load
from sitegrid.inputs.series.stated_units import stated_unit
from sitegrid.inputs.series.steps import Steps, find_steps, one_row_per_time
from sitegrid.inputs.series.time_zones import UtcTimes, to_utc
from sitegrid.inputs.series.timestamps import parse_times
from sitegrid.inputs.tables.cells import Cells, read_cells
from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.sheets import read_sheet
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import UNITS, Unit

logger = logging.getLogger(__name__)

FACTOR = Quantity("a capacity factor from 0 to 1", UNITS["p.u."], high=1)
POWER = Quantity("a power in MW of 0 or more")
LOAD = replace(POWER, outliers="remove")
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
    outliers: list[Outliers]
    gap_causes: list[GapCause]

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
    reading = read_named_columns(file, names, quantity, require_all)
    rules = GapRules(file, max_gap_hours, "time.max_demand_gap_hours", reading.gap_causes)
    return without_gaps(reading.by_name(), hours, rules)


def read_named_columns(file: TableFile, names: Sequence[str], quantity: Quantity, require_all: bool = True) -> Reading:
    """Read the hourly values of these sites or countries, with their gaps."""
    wanted = {comparable(name) for name in names}
    sheet = read_sheet(file, lambda row: count_named(row, wanted, file.column))
    layout = named_layout(sheet, names, quantity, require_all)
    return read_hourly(layout, read_cells(sheet, layout.times.positions, layout.value_positions))


def read_hourly(layout: Layout, cells: Cells) -> Reading:
    """Read the times, convert the units, check the values and average them to hours.

    The rows of a table without times are taken as hours in their order, from 1 January 1970.
    """
    sheet, file = cells.sheet, cells.sheet.file
    numbers = _without_missing_code(cells.numbers[list(dict.fromkeys(layout.value_positions))], sheet.title)
    if numbers.empty:
        raise file.error("has no rows below the header")
    if layout.times.date:
        is_blank = numbers.isna().all(axis="columns").to_numpy()
        times = to_utc(sheet, layout, parse_times(layout, cells), is_blank)
    else:
        times = UtcTimes(pd.date_range("1970-01-01", periods=len(numbers), freq="h"), "UTC")
    starts, numbers = one_row_per_time(file, times.starts, numbers)
    steps = find_steps(starts)
    if steps.usual > HOUR:
        logger.info("%s: each value is held for its step of %g h", file.path, steps.usual / HOUR)

    columns = []
    outliers: list[Outliers] = []
    for column in layout.values:
        quantity, written = column.quantity, numbers[column.position]
        stated = stated_unit(sheet, column)
        unit = stated or column.assumed_unit or quantity.unit
        chose("columns", f"{sheet.header[column.position]!r} in {unit.symbol} as {column.name}")
        values = _convert(file, column, written, unit, steps)
        _check(file, column, written, unit, values, steps)
        values = values.clip(quantity.low, quantity.high)
        if quantity.outliers != "ignore":
            keep = quantity.outliers == "report" if file.keep_outliers is None else file.keep_outliers
            values, found = screen_load(file, column.name, values, starts, steps.usual, keep)
            outliers += found
        columns.append(HourlyColumn(column, steps.hourly_means(values), unit, stated is not None))
    causes = times.gap_causes + [found.as_cause() for found in outliers if found.are_removed]
    return Reading(columns, times.zone, steps, outliers, causes)


def _without_missing_code(numbers: pd.DataFrame, title: str) -> pd.DataFrame:
    """Blank the number that the text above the header declares as missing, as in "Missing values: -999"."""
    code = re.search(r"(?i)\b(?:missing|no ?data|fill value)\b[^\n\d]{0,200}?(-9{2,}(?:\.\d+)?|9{4,})", title)
    if code is None:
        return numbers
    chose("missing", f"{code[1]} stands for a missing value")
    return numbers.mask(numbers == float(code[1]))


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
