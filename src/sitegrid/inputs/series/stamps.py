"""Deciding which moment of its step each time marks."""

import re

import pandas as pd

from sitegrid.core.timeline import HOUR
from sitegrid.inputs.tables.choices import chose, warn
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.table_file import TableFile

SHARES = {"start": 0.0, "middle": 0.5, "end": 1.0}
"""How far into its step a time lies."""
NO_TIME = pd.Timedelta(0).as_unit("us")
"""In nanoseconds, pandas' default, it could not be added to a time after the year 2262."""
_DAY = 24 * HOUR
_SECOND = pd.Timedelta(seconds=1)
_SAYS_END = r"(^|_)(end|ending|ended|ende|bis|fin|he|to)(_|$)|(hour|interval|period|time)end|end(time|date)"
_SAYS_START = r"start|begin|(^|_)(from|von)(_|$)"
_AEMO_HEADERS = ("settlementdate", "interval_datetime")
"""The Australian market operator stamps each interval with its end, under these headers."""


def stated_stamp(header: str, title: str) -> str | None:
    """Return "start" or "end" if the header of the times, or the text above it, says which of them they mark."""
    name = keyword(header)
    if re.search(_SAYS_START, name):
        return "start"
    if re.search(_SAYS_END, name) or name in _AEMO_HEADERS:
        return "end"
    says_end = re.search(r"(?i)\b(hour|interval|period)[ -]ending\b|\bend of (the|each) (hour|interval)", title)
    return "end" if says_end else None


def choose_stamp(file: TableFile, stated: str | None, implied: str | None, default: str) -> str:
    """Return the stamp from the setting, else from the file's words, else from its times, else the default."""
    if file.stamps and stated and file.stamps != stated:
        warn(
            file,
            f"The file says that its times mark the {stated} of their step, but {file.setting('stamps')} is "
            f"{file.stamps}. The setting is followed.",
        )
    reasons = {"from the setting": file.stamps, "as the file says": stated, "as the times imply": implied}
    reason, stamp = next(((reason, stamp) for reason, stamp in reasons.items() if stamp), ("assumed", default))
    chose("stamps", f"each time marks the {stamp} of its step ({reason})")
    return stamp


def shortest_step(clock: pd.DatetimeIndex) -> pd.Timedelta:
    """Return the shortest distance between times that is common. A file may change from 30 to 5 minutes."""
    counts = clock.unique().sort_values().diff().value_counts()
    if counts.empty:
        return HOUR
    is_common = (counts > 0.02 * counts.sum() + 2) | (counts == counts.max())
    return counts.index[is_common].min()


def rounded(clock: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Round times that are some seconds off the minute, as those are that a spreadsheet has added up."""
    to_minute = clock.round("min")
    offset = abs(clock - to_minute)
    if not (offset > pd.Timedelta(0)).any():
        return clock
    step = clock.unique().sort_values().diff().median()
    if step < 55 * _SECOND:
        return clock
    is_close = offset <= (29 if step > 290 * _SECOND else 2) * _SECOND
    if (is_close & (clock != to_minute)).any():
        chose("seconds", "times that are some seconds off the minute are rounded to it")
    return to_minute.where(is_close, clock)


def with_closing_midnights(clock: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Move 00:00 to the next day where it is written as the last row of its date, and so stands for 24:00."""
    times = clock.to_series(index=range(len(clock)))
    midnights = times[(times == times.dt.normalize()) & ~clock.duplicated(keep=False)]
    before, after = (times.shift(rows)[midnights.index] - midnights for rows in (1, -1))
    closes_day = before.between(23 * HOUR, _DAY, inclusive="left") & ~(after <= _DAY) & ~(after > _DAY + HOUR)
    # In a file in no order, a row may follow 23:00 by chance.
    if closes_day.sum() <= len(midnights) / 2:
        return clock
    chose("midnight", "00:00 in the last row of a date stands for 24:00")
    times[closes_day.index[closes_day]] += _DAY
    return pd.DatetimeIndex(times)


def implies_end(text: pd.Series, written: pd.DatetimeIndex, clock: pd.DatetimeIndex) -> bool:
    """Tell whether the times start after midnight, and either close their days or are all one second short."""
    first = clock.min()
    if first == first.normalize():
        return False
    moved = clock - written
    return bool(text.str.contains(r"[ T]24:00|\d{4}\S* 24$").any() or (moved == _DAY).any() or (moved == _SECOND).all())


def time_since_start(text: pd.Series, clock: pd.DatetimeIndex, stamp: str) -> pd.Timedelta:
    """Return how long after the start of its step each time lies."""
    if stamp == "start":
        return NO_TIME
    step = shortest_step(clock)
    # A week that ends on a date includes that day, and an hour that ends at 00:59 includes that minute.
    if stamp == "end" and step >= _DAY and ":" not in text.iloc[0]:
        return step - _DAY
    if stamp == "end" and (clock.minute % 5 == 4).all():
        return step - 60 * _SECOND
    return SHARES[stamp] * step
