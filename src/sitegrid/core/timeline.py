"""The hours that a study covers, and their grouping into periods. All times are UTC, without a zone."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

HOUR = pd.Timedelta(hours=1)
ALL_MONTHS = tuple(range(1, 13))


def study_hours(years: Sequence[int], months: Sequence[int] = ALL_MONTHS) -> pd.DatetimeIndex:
    """Return every hour of the given months of the given years, 29 February included."""
    hours = pd.date_range(f"{min(years)}-01-01", f"{max(years)}-12-31 23:00", freq="h", name="time")
    return hours[hours.year.isin(years) & hours.month.isin(months)]


def to_periods(hourly: pd.DataFrame, step_hours: int) -> pd.DataFrame:
    """Average whole days of hourly rows to periods, each labelled by its start."""
    values = hourly.to_numpy().reshape(len(hourly) // step_hours, step_hours, hourly.shape[1])
    return pd.DataFrame(values.mean(axis=1), hourly.index[::step_hours], hourly.columns)


def chunked(hours: pd.DatetimeIndex, width: int, most_values: int = 4_000_000) -> Iterator[pd.DatetimeIndex]:
    """Cut hours into runs of whole days. With ``width`` values an hour, a run holds at most ``most_values``."""
    size = 24 * max(1, most_values // (24 * max(width, 1)))
    for start in range(0, len(hours), size):
        yield hours[start : start + size]


def spans(times: pd.DatetimeIndex) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """Return the first and last hour of each unbroken run of hours."""
    if times.empty:
        return []
    breaks = np.flatnonzero((times[1:] - times[:-1]) != HOUR)
    return list(zip(times[np.r_[0, breaks + 1]], times[np.r_[breaks, len(times) - 1]], strict=True))


def describe_span(first: pd.Timestamp, last: pd.Timestamp) -> str:
    """Describe the hours from ``first`` to ``last``, both included."""
    return f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC ({(last - first) // HOUR + 1} h)"


def usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """Return the most common distance between sorted times."""
    return times.to_series().diff().mode().iloc[0] if len(times) > 1 else HOUR


def describe_step(step: pd.Timedelta) -> str:
    """Describe a step as "15 min", "3 h" or "a month"."""
    if 28 <= step.days <= 31:
        return "a month"
    return f"{step / HOUR:g} h" if step >= HOUR else f"{60 * step / HOUR:g} min"


def standard_offset(zone: str, year: int) -> pd.Timedelta:
    """Return how far a zone's winter time is ahead of UTC, rounded up to a whole hour."""
    # Winter is in January or in July, depending on the hemisphere.
    offsets = [pd.Timestamp(year, month, 15, 12, tz=zone).utcoffset() for month in (1, 7)]
    return pd.Timedelta(min(offsets)).ceil("h")
