"""The step of a series, and the way from its rows to hours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.table_file import TableFile

_RARE_SHARE = 0.02
"""A distance between rows that is rarer than this is a gap, and not a second step."""


@dataclass(frozen=True)
class Steps:
    """How the rows of a table fall into hours."""

    usual: pd.Timedelta
    """The most common distance between two rows."""
    counts: pd.Series
    """How often each distance occurs."""
    hours: pd.DatetimeIndex
    hour_of_row: np.ndarray
    """For each row, its position in ``hours``."""
    middle: pd.Timedelta
    """From the start of an hour to the middle of the time that its rows stand for."""

    @property
    def are_mixed(self) -> bool:
        """Whether the rows have steps of more than one length."""
        others = self.counts.drop(self.usual, errors="ignore")
        return bool((others > _RARE_SHARE * self.counts.sum()).any())

    def common(self) -> set[pd.Timedelta]:
        """Return the usual step, and any other that is too common to be a gap."""
        is_common = self.counts > _RARE_SHARE * self.counts.sum() + 2
        return {self.usual, *self.counts.index[is_common]}

    def hourly_means(self, values: pd.Series) -> pd.Series:
        """Return the mean of each hour that has a row. The value of a longer step is held for all its hours."""
        hourly = values.groupby(self.hour_of_row).mean().set_axis(self.hours)
        if self.usual <= HOUR:
            return hourly
        span = pd.date_range(self.hours[0], self.hours[-1] + self.usual - HOUR, freq="h")
        further_hours = self.usual // HOUR - 1
        return hourly.reindex(span, method="ffill", limit=further_hours or None)


def one_row_per_time(
    file: TableFile, times: pd.DatetimeIndex, numbers: pd.DataFrame
) -> tuple[pd.DatetimeIndex, pd.DataFrame]:
    """Drop the rows without a time, and those that repeat an earlier row. Repeats with other values are refused."""
    if times.hasnans:
        times, numbers = times.dropna(), numbers[times.notna()]
    if times.empty:
        raise file.error("has no rows with a time")
    is_repeat = times.duplicated()
    if not is_repeat.any():
        return times, numbers
    # A later download may have a value that the earlier one still lacked.
    first_values = numbers.groupby(times).transform("first")
    differs = ((numbers != first_values) & numbers.notna()).any(axis="columns").to_numpy()
    if differs.any():
        row = differs.argmax()
        earlier_line = numbers.index[times == times[row]][0]
        raise file.error(
            f"the time {times[row]:%Y-%m-%d %H:%M} UTC appears twice, with other values than in line {earlier_line}. "
            f"Check {file.setting('timezone')}, and that the file holds only one series for each column",
            numbers.index[row],
        )
    lines = listing(numbers.index[is_repeat], 4)
    warn(file, f"Repeated rows with the same time and values are dropped, {is_repeat.sum():,} in all: line {lines}.")
    return times[~is_repeat], first_values[~is_repeat]


def find_steps(starts: pd.DatetimeIndex) -> Steps:
    """Find the step of rows that start at these distinct times, and the hour that each falls into."""
    counts = starts.sort_values().diff().value_counts().sort_index()
    usual = counts.idxmax() if len(starts) > 1 else HOUR
    start_hours = starts.floor("h")
    hour_of_row, hours = start_hours.factorize(sort=True)
    middle = (starts - start_hours).mean() + min(usual, HOUR) / 2
    return Steps(usual, counts, hours, hour_of_row, middle)
