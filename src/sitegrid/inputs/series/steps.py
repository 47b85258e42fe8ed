"""The step of a series, and the way from its rows to hours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.timeline import HOUR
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
    has_time: np.ndarray
    hours: pd.DatetimeIndex
    hour_of_row: np.ndarray
    """For each row that has a time, its position in ``hours``."""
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
        hourly = values[self.has_time].groupby(self.hour_of_row).mean().set_axis(self.hours)
        if self.usual <= HOUR:
            return hourly
        span = pd.date_range(self.hours[0], self.hours[-1] + self.usual - HOUR, freq="h")
        further_hours = self.usual // HOUR - 1
        return hourly.reindex(span, method="ffill", limit=further_hours or None)


def find_steps(file: TableFile, times: pd.DatetimeIndex, lines: pd.Index, stamp_share: float) -> Steps:
    """Find the step of times in UTC, and the hour in which each row's step starts. A repeated time is refused."""
    has_time = times.notna()
    times = times[has_time]
    if times.empty:
        raise file.error("has no rows with a time")
    counts = times.sort_values().diff().value_counts().sort_index()
    if pd.Timedelta(0) in counts.index:
        row = times.duplicated().argmax()
        raise file.error(f"the time {times[row]:%Y-%m-%d %H:%M} UTC appears twice", lines[has_time][row])
    usual = counts.idxmax() if len(times) > 1 else HOUR
    starts = times - stamp_share * usual
    start_hours = starts.floor("h")
    hour_of_row, hours = start_hours.factorize(sort=True)
    middle = (starts - start_hours).mean() + min(usual, HOUR) / 2
    return Steps(usual, counts, has_time, hours, hour_of_row, middle)
