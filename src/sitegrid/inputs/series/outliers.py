"""Finding the values in a series of load that are faults of measurement: zeros and spikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR, describe_span, spans
from sitegrid.inputs.series.gaps import GapCause
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.table_file import TableFile

_NEAR_HOURS, _NEAR_RATIO = 3, 2
"""A spike is above twice, or below half, the median of the three hours on either side."""
_WEEK_HOURS, _WEEK_RATIO = 84, 5
"""A longer spike is above five times, or below a fifth, of the median of the week around it."""
_DOUBTFUL_RATIO = 1.5
"""A smaller jump may be real, so it is only reported."""
_USUAL_CHANGES = 5
"""A spike must also be this many times the series' usual change from row to row."""
_RARE_SHARE = 0.02
"""Peaks that are more common than this are the pattern of the load."""


@dataclass(frozen=True)
class Outliers:
    """The hours in which one series has one kind of suspect value."""

    file: TableFile
    name: str
    kind: str
    hours: pd.DatetimeIndex
    are_removed: bool

    def report(self, used_hours: pd.DatetimeIndex, dated: bool = True) -> None:
        """Warn of those that lie in the hours that are used. A table that is not ``dated`` has only rows."""
        hours = self.hours.intersection(used_hours)
        if hours.empty:
            return
        where = listing((describe_span(*span) for span in spans(hours)), 3)
        if not dated:
            where = f"hour {listing(used_hours.get_indexer(hours) + 1)} of the file"
        fate = "They are used as they are."
        if self.are_removed:
            fate = f"They count as gaps; set {self.file.setting('keep_outliers')} to use them."
        warn(self.file, f"{self.name} has {self.kind} in {len(hours):,} h: {where}. {fate}")

    def as_cause(self) -> GapCause:
        """Explain a gap that these values leave."""
        text = (
            f"It has {self.kind} there, which count as gaps. If they are real, set {self.file.setting('keep_outliers')}"
        )
        return GapCause(self.hours, text, self.name)


def screen_load(
    file: TableFile, name: str, load: pd.Series, times: pd.DatetimeIndex, step: pd.Timedelta, keep: bool
) -> tuple[pd.Series, list[Outliers]]:
    """Return the load with its zeros and spikes as NaN, unless they are to be kept, and where they are."""
    is_zero = (load == 0).to_numpy()
    rows = np.argsort(times)
    rows = rows[(load > 0).to_numpy()[rows]]
    positive = pd.Series(load.to_numpy()[rows], rows)
    least_change = _USUAL_CHANGES * positive.diff().abs().quantile(0.75)
    near = _ratio_to_median(positive, max(3, _NEAR_HOURS * HOUR // step), least_change)
    weekly = _ratio_to_median(positive, max(3, _WEEK_HOURS * HOUR // step), least_change)
    rare_rows = max(_RARE_SHARE * len(positive), _NEAR_HOURS * HOUR / step, 3)
    most_short, most_long = (min(count, len(positive) / 4) for count in (rare_rows, 4 * rare_rows))
    spikes = _if_rare(near > _NEAR_RATIO, most_short).union(_if_rare(weekly > _WEEK_RATIO, most_long))
    jumps = _if_rare(near > _DOUBTFUL_RATIO, most_short).difference(spikes)

    # A bus without any load is no fault of measurement.
    remove = not keep and len(positive) > 0
    found = []
    for kind, where, removed in (
        ("zeros", is_zero, remove),
        ("spikes", spikes, remove),
        ("sudden jumps", jumps, False),
    ):
        hours = times[where].floor("h").unique().sort_values()
        if len(hours):
            found.append(Outliers(file, name, kind, hours, removed))
    if remove:
        load = load.mask(is_zero)
        load.iloc[spikes] = np.nan
    return load, found


def _ratio_to_median(load: pd.Series, rows_each_side: int, least_change: float) -> pd.Series:
    """Return the factor by which a value is above or below the median around it, for those that are far from it."""
    median = load.rolling(2 * rows_each_side + 1, center=True, min_periods=4).median()
    is_far = (load - median).abs() > least_change
    ratio = load[is_far] / median[is_far]
    return np.maximum(ratio, 1 / ratio)


def _if_rare(is_outlier: pd.Series, most_rows: float) -> pd.Index:
    """Return the rows of the outliers, or none if there are more than ``most_rows``."""
    rows = is_outlier.index[is_outlier]
    return rows if len(rows) <= most_rows else rows[:0]
