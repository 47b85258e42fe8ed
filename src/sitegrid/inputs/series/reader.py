"""Tables of time series, brought to the study's hours."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.countries import ALIASES, find_country
from sitegrid.core.errors import InputError, listing
from sitegrid.core.timeline import HOUR, describe_span, spans
from sitegrid.inputs.series.time_columns import find_time_columns, time_text
from sitegrid.inputs.series.timestamps import read_times
from sitegrid.inputs.tables.sheets import Sheet, TableFile, read_sheet, tidy
from sitegrid.inputs.tables.units import IN_MW, agreed_unit, spelt, split_unit, title_unit

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Quantity:
    """What a series measures: its upper limit, and the longest step that a value may be held for."""

    description: str
    high: float = np.inf
    max_step_hours: int = 24


FACTOR = Quantity("a capacity factor from 0 to 1", high=1)
POWER = Quantity("a power in MW of 0 or more")
RIVER_FACTOR = Quantity(FACTOR.description, high=1, max_step_hours=168)
RIVER_POWER = Quantity(POWER.description, max_step_hours=168)
_ROUNDING = 1e-6
_LONGEST_MARGIN_HOURS = 8784


def read_series(
    file: TableFile,
    names: Sequence[str],
    hours: pd.DatetimeIndex,
    quantity: Quantity,
    max_gap_hours: int = 0,
    require_all: bool = True,
) -> pd.DataFrame:
    """A column for each name and a row for each hour.

    Finer steps are averaged and coarser ones held. Gaps of up to ``max_gap_hours`` are interpolated,
    and ``attrs["filled"]`` describes each; any other missing hour is an error.
    """
    wanted = {_plain(name) for name in names}
    sheet = read_sheet(file, lambda row: len(wanted & {spelling for name in row for spelling in _spellings(name)}))
    columns: dict[str, list[int]] = {}
    for position, name in enumerate(sheet.header):
        for spelling in _spellings(name):
            columns.setdefault(spelling, []).append(position)
    if not require_all:
        names = [name for name in names if _plain(name) in columns] or names
    positions = [_position(sheet, name, columns.get(_plain(name), [])) for name in names]
    clock = find_time_columns(sheet, first_rows(sheet), set(positions))
    cells = sheet.cells(clock, positions)
    times, _ = read_times(file, time_text(sheet, cells, clock), blank_rows(cells, positions))
    rows = Timeline(file, times, cells.index, quantity)
    series = (
        rows.hourly(name, values * rows.scale(name, column_unit(sheet, position, quantity)))
        for name, position, values in zip(names, positions, sheet.numbers(cells, positions), strict=True)
    )
    return without_gaps(str(file), names, series, hours, max_gap_hours, "time.max_demand_gap_hours")


def _plain(name: str) -> str:
    upper = tidy(name).upper().replace("’", "'")
    return ALIASES.get(upper, upper)


def _spellings(name: str) -> set[str]:
    """What a header may stand for: itself, itself without a unit, or the country that it names."""
    bare = _plain(split_unit(name)[0])
    return {_plain(name), bare, (len(bare) > 2 and bare[0].isalpha() and find_country(bare)) or bare}


def _position(sheet: Sheet, name: str, positions: Sequence[int]) -> int:
    for same in (str, _plain):
        positions = [position for position in positions if same(sheet.header[position]) == same(name)] or positions
    if not positions:
        raise sheet.file.error(f"there is no column for {name}. Found: {listing(sheet.header)}")
    if len(positions) > 1:
        raise sheet.file.error(f"there are {len(positions)} columns for {name}")
    return positions[0]


def first_rows(sheet: Sheet) -> pd.DataFrame:
    if (preview := sheet.preview()).empty:
        raise sheet.file.error("has no rows below the header")
    return preview


def blank_rows(cells: pd.DataFrame, positions: Sequence[int]) -> pd.Series:
    blank = pd.Series(True, cells.index)
    for position in positions:
        column = cells[position]
        if not (blank := blank & (column.isna() if column.dtype == float else ~column.str.contains(r"\d"))).any():
            break
    return blank


def column_unit(sheet: Sheet, position: int, quantity: Quantity, stated: str = "") -> str:
    """The unit that the header, the row of units, the setting or else the title gives. Empty if none does."""
    name = sheet.header[position]
    units = [stated, split_unit(name)[1], sheet.units[position]]
    if quantity.high == 1:
        return "%" if "%" in units else ""
    powers = [unit for unit in units if unit.removesuffix("h") in IN_MW]
    return agreed_unit(sheet.file, name, *powers, sheet.file.unit) or title_unit(sheet.source.title)


class Timeline:
    """The times of a table's rows, and the way from them to hours."""

    def __init__(self, file: TableFile, times: pd.DatetimeIndex, lines: pd.Index, quantity: Quantity) -> None:
        self.file, self.quantity, self.timed = file, quantity, times.notna()
        times = times.dropna()
        if times.empty:
            raise file.error("has no rows with a time")
        self.steps = times.sort_values().diff().value_counts().sort_index()
        if pd.Timedelta(0) in self.steps.index:
            row = times.duplicated().argmax()
            raise file.error(f"the time {times[row]:%Y-%m-%d %H:%M} UTC stands twice", lines[self.timed][row])
        self.step = self.steps.idxmax() if len(times) > 1 else HOUR
        if self.step > quantity.max_step_hours * HOUR:
            most = quantity.max_step_hours
            raise file.error(f"the rows are {self.step / HOUR:g} h apart; at most {most} h can be used")
        if self.step > HOUR:
            logger.info("%s: each value is held for its step of %g h", file.path, self.step / HOUR)
        self.slot, self.hours = times.floor("h").factorize(sort=True)

    def scale(self, name: str, unit: str) -> float:
        """The factor to MW, or from per cent. Energy counts over one step."""
        if not unit.endswith("h"):
            return 0.01 if unit == "%" else IN_MW[unit or "mw"]
        if (self.steps.drop(self.step, errors="ignore") > 0.02 * self.steps.sum()).any():
            raise self.file.error(f"{name} is in {spelt(unit)} over steps of different lengths; give it in MW")
        return IN_MW[unit.removesuffix("h")] * (HOUR / self.step)

    def hourly(self, name: str, values: pd.Series) -> pd.Series:
        """The mean of each hour that has a row. A longer step is held."""
        outside = (values < -_ROUNDING) | (values > self.quantity.high + _ROUNDING)
        if outside.any():
            line = outside.idxmax()
            raise self.file.error(f"{name} is {values[line]:g}, but must be {self.quantity.description}", line)
        hourly = values[self.timed].clip(0, self.quantity.high).groupby(self.slot).mean().set_axis(self.hours)
        if self.step <= HOUR:
            return hourly
        span = pd.date_range(self.hours[0], self.hours[-1] + self.step - HOUR, freq="h")
        return hourly.reindex(span, method="ffill", limit=self.step // HOUR - 1 or None)


def without_gaps(
    origin: str, names: Sequence[str], series: Iterable[pd.Series], hours: pd.DatetimeIndex, longest: int, setting: str
) -> pd.DataFrame:
    """Each series on ``hours``. Gaps up to the ``longest`` that ``setting`` allows are interpolated and logged."""
    margin = (min(longest, _LONGEST_MARGIN_HOURS) + 1) * HOUR
    span = pd.date_range(hours[0] - margin, hours[-1] + margin, freq="h")
    values, filled = np.empty((len(names), len(hours))), []
    for row, (name, hourly) in enumerate(zip(names, series, strict=True)):
        whole = hourly.reindex(span)
        known = span[whole.notna()]
        for first, last in spans(span[whole.isna()]):
            needed = hours[hours.slice_indexer(first, last)]
            if needed.empty:
                continue
            # At either end of the file, only the hours that the study needs count as the gap.
            if not known.empty and (first < known[0] or last > known[-1]):
                first, last = (needed[0], last) if first < known[0] else (first, needed[-1])
            if known.empty or (last - first) // HOUR >= longest:
                limit = f", longer than `{setting}` ({longest})" if longest else ""
                raise InputError(f"{origin}: {name} has no values from {describe_span(needed[0], needed[-1])}{limit}")
            filled.append(f"{name} from {describe_span(first, last)}")
            logger.warning("%s: filled the gap in %s", origin, filled[-1])
        values[row] = whole.interpolate(limit_direction="both").reindex(hours)
    result = pd.DataFrame(values.T, hours, list(names), copy=False)
    result.attrs["filled"] = filled
    return result
