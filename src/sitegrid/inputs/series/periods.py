"""Reading a column that numbers the hours or the settlement periods of each day."""

import re

import pandas as pd

from sitegrid.core.timeline import HOUR, describe_step
from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.table_file import TableFile

_PERIODS_PER_HOUR = (1, 2, 4, 12)


def period_length(file: TableFile, header: str, numbers: pd.Series, marks_end: bool) -> pd.Timedelta | None:
    """Return the length of periods that are numbered from 1 each day, or None for hours of the clock from 0 to 23."""
    lowest, highest = numbers.min(), numbers.max()
    names_hours = not re.search(r"(?i)period|interval|half|^(i?sp|tp|ptu)$", header)
    if lowest == 0 and highest <= 24:
        return None
    # On the days of the clock changes there are 23 and 25 hours.
    lengths = [HOUR / count for count in _PERIODS_PER_HOUR if 23 * count <= highest <= 25 * count]
    if names_hours and highest < 24:
        if file.stamps == "start":
            return None
        if not marks_end:
            raise file.error(f"the hours under {header!r} may count from 0 or from 1; set {file.setting('stamps')}")
        lengths = [HOUR]
    if not lengths and highest <= 50 and re.search(r"(?i)settlement|half", header):
        lengths = [HOUR / 2]
    if not lengths or lowest == 0:
        raise file.error(
            f"{header!r} runs from {lowest} to {highest}, but the periods of a day run from 1 to 24, 48, 96 or 288"
        )
    chose("periods", f"{header!r} numbers periods of {describe_step(lengths[0])} from local midnight")
    return lengths[0]


def counts_elapsed_time(days: pd.DatetimeIndex, numbers: pd.Series, length: pd.Timedelta) -> pd.Series:
    """Tell for each row whether its number counts the time since midnight, and does not name an hour of the clock.

    The two differ on the days of the clock changes. Hours of the clock then skip or repeat a number, and end at 24.
    """
    if length < HOUR:
        return pd.Series(True, numbers.index)
    by_day = numbers.groupby(days)
    highest = by_day.transform("max")
    return (highest != 24) & (highest == by_day.transform("size"))
