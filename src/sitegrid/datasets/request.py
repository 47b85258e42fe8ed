"""What an adapter is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from sitegrid.core.geometry import Bounds
from sitegrid.core.timeline import study_hours


@dataclass
class Request:
    """The study's scope and the paths of the adapter's files. It adds its stand-ins to ``notes``."""

    files: Mapping[str, str]
    countries: Sequence[str] = ()
    years: Sequence[int] = ()
    bounds: Bounds | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def hours(self) -> pd.DatetimeIndex:
        return study_hours(self.years)

    def series(self, name: str) -> pd.DataFrame:
        """A CSV file whose first column is the time in UTC."""
        table = pd.read_csv(self.files[name], index_col=0)
        return table.set_axis(pd.to_datetime(table.index, utc=True).tz_localize(None))


def repeat_year(series: pd.Series, hours: pd.DatetimeIndex) -> pd.Series:
    """Lay one year over ``hours`` by date. 29 February repeats 28 February."""

    def position(times: pd.DatetimeIndex) -> pd.Index:
        day = times.day - ((times.month == 2) & (times.day == 29))
        return (times.month * 100 + day) * 100 + times.hour

    one_year = series[~((series.index.month == 2) & (series.index.day == 29))]
    return one_year.set_axis(position(one_year.index)).reindex(position(hours)).set_axis(hours)
