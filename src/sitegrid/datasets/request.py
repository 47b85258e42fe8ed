"""What an adapter is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from sitegrid.core.geometry import Bounds
from sitegrid.core.timeline import study_hours


@dataclass
class Request:
    """What an adapter is given: the paths of its files by name, and the study's countries, years and bounds.

    The adapter adds a sentence to ``notes`` for each stand-in or assumption. The report prints them.
    """

    files: Mapping[str, str]
    countries: Sequence[str] = ()
    years: Sequence[int] = ()
    bounds: Bounds | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def hours(self) -> pd.DatetimeIndex:
        """Every hour of the study's years."""
        return study_hours(self.years)

    def series(self, name: str, separator: str = ",") -> pd.DataFrame:
        """Read the CSV file of this name, whose first column is the time in UTC."""
        table = pd.read_csv(self.files[name], sep=separator, index_col=0)
        return table.set_axis(pd.to_datetime(table.index, utc=True).tz_localize(None))


def _is_leap_day(times: pd.DatetimeIndex) -> pd.Index:
    return (times.month == 2) & (times.day == 29)


def repeat_year(series: pd.Series, hours: pd.DatetimeIndex) -> pd.Series:
    """Repeat a series of one year over ``hours``, by month, day and hour. 29 February repeats 28 February."""

    def month_day_hour(times: pd.DatetimeIndex) -> pd.Index:
        day = times.day.where(~_is_leap_day(times), 28)
        return (times.month * 100 + day) * 100 + times.hour

    one_year = series[~_is_leap_day(series.index)]
    return one_year.set_axis(month_day_hour(one_year.index)).reindex(month_day_hour(hours)).set_axis(hours)
