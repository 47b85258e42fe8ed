"""Tables of time series, brought to the study's hours."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.config.base import COUNTRY_ALIASES
from sitegrid.errors import listing
from sitegrid.inputs.sheets import Sheet, TableFile, read_sheet, tidy
from sitegrid.inputs.timestamps import read_times
from sitegrid.timeline import HOUR, describe_span, spans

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
    sheet = read_sheet(file, lambda row: len(wanted & set(map(_plain, row))))
    if not require_all:
        names = [name for name in names if _plain(name) in map(_plain, sheet.cells)] or names
    positions = [_position(sheet, name) for name in names]
    if sheet.cells.empty:
        raise file.error("has no rows below the header")
    values = sheet.numbers(positions).set_axis(list(names), axis=1)
    outside = (values < -_ROUNDING) | (values > quantity.high + _ROUNDING)
    if outside.any(axis=None):
        name = outside.any().idxmax()
        line = outside[name].idxmax()
        raise file.error(f"{name} is {values.loc[line, name]:g}, but must be {quantity.description}", line)
    times = read_times(file, _time_column(sheet, positions))
    if times.has_duplicates:
        row = times.duplicated().argmax()
        raise file.error(f"the time {times[row]:%Y-%m-%d %H:%M} UTC stands twice", values.index[row])
    hourly = _hourly(file, values.clip(0, quantity.high).set_axis(times).sort_index(), quantity)
    return _without_gaps(file, hourly, hours, max_gap_hours)


def _plain(name: str) -> str:
    upper = tidy(name).upper()
    return COUNTRY_ALIASES.get(upper, upper)


def _position(sheet: Sheet, name: str) -> int:
    header = list(sheet.cells)
    positions = [position for position, found in enumerate(header) if found == name]
    positions = positions or [position for position, found in enumerate(header) if _plain(found) == _plain(name)]
    if not positions:
        raise sheet.file.error(f"there is no column for {name}. Found: {listing(header)}")
    if len(positions) > 1:
        raise sheet.file.error(f"there are {len(positions)} columns for {name}")
    return positions[0]


def _time_column(sheet: Sheet, taken: Sequence[int]) -> pd.Series:
    """The first other column that holds dates."""
    for position in range(sheet.cells.shape[1]):
        text = sheet.cells.iloc[:, position]
        if position not in taken and text.head(10).str.contains(r"\w[-./ ]\w+,?[-./ ]\d|\d{8}T").any():
            return text
    raise sheet.file.error("no column holds times such as 2015-01-31 23:00")


def _hourly(file: TableFile, values: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    step = values.index.to_series().diff().mode().iloc[0] if len(values) > 1 else HOUR
    if step > quantity.max_step_hours * HOUR:
        raise file.error(f"the rows are {step / HOUR:g} h apart; at most {quantity.max_step_hours} h can be used")
    hourly = values.groupby(values.index.floor("h")).mean()
    if step <= HOUR:
        return hourly
    logger.info("%s: each value is held for its step of %g h", file.path, step / HOUR)
    span = pd.date_range(hourly.index[0], hourly.index[-1] + step - HOUR, freq="h")
    return hourly.reindex(span, method="ffill", limit=step // HOUR - 1 or None)


def _without_gaps(file: TableFile, hourly: pd.DataFrame, hours: pd.DatetimeIndex, longest: int) -> pd.DataFrame:
    whole = hourly.reindex(pd.date_range(hours[0] - (longest + 1) * HOUR, hours[-1] + (longest + 1) * HOUR, freq="h"))
    filled = []
    for name in whole:
        known = whole[name].dropna().index
        for first, last in spans(whole.index[whole[name].isna()]):
            needed = hours[hours.slice_indexer(first, last)]
            if needed.empty:
                continue
            # At either end of the file, only the hours that the study needs count as the gap.
            if not known.empty and (first < known[0] or last > known[-1]):
                first, last = (needed[0], last) if first < known[0] else (first, needed[-1])
            if known.empty or (last - first) // HOUR >= longest:
                limit = f", longer than `time.max_demand_gap_hours` ({longest})" if longest else ""
                raise file.error(f"{name} has no values from {describe_span(needed[0], needed[-1])}{limit}")
            filled.append(f"{name} from {describe_span(first, last)}")
            logger.warning("%s: filled the gap in %s", file.path, filled[-1])
    result = whole.interpolate(limit_direction="both").reindex(hours)
    result.attrs["filled"] = filled
    return result
