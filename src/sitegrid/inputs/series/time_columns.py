"""Finding the column of times in a table, or the columns that hold them together."""

import re
from collections.abc import Collection

import pandas as pd

from sitegrid.inputs.series.layout import TimeColumns
from sitegrid.inputs.series.timestamps import COMPACT, DAY_ZERO, SERIAL_DAY, UNIX_TIME
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.sheets import Sheet

NO_TIMES = "no column holds times such as 2015-01-31 23:00"
_DATE = r"\w[-./ ] ?\w+[,.]?[-./ ] ?\d|\d{8}T"
_GROUPED_NUMBER = r"\d{1,3}(?:[ .]\d{3})+(?:[.,]\d+)?"
_TIME_OF_DAY = rf"(?:{DAY_ZERO})?\d\d?:\d\d.*"
_AFTER_MIDNIGHT = r"[ T](?:0?[1-9]|[12]\d):\d\d|[ T]0?0:(?:0[1-9]|[1-5]\d)"
_TIME_NAME = r"time|date|stamp|utc|^mtu|^snapshot|^period|^hour|^dat[aou]|zeit|fecha"
_UTC_NAME = r"(date_?)?(time_?)?(stamp_?)?utc(_date)?(_?time)?(stamp)?"
_HOUR_NAMES = ("hour", "hour_ending", "hour_utc", "he", "hr", "time", "stunde", "heure", "hora")


def names_time(header: str) -> bool:
    """Tell whether a header sounds like that of a column of times."""
    return bool(re.search(_TIME_NAME, keyword(header)))


def holds_dates(text: pd.Series) -> bool:
    """Tell whether at least half of the cells look like dates."""
    is_date = text.str.contains(_DATE) & ~text.str.fullmatch(_GROUPED_NUMBER)
    return bool(is_date.mean() >= 0.5)


def find_time_columns(sheet: Sheet, taken: Collection[int], required: bool = True) -> TimeColumns:
    """Find the first column of dates that is not ``taken``, and the time of day if that has a column of its own."""
    preview = sheet.preview
    names = {position: name for position, name in enumerate(sheet.keywords) if position not in taken}
    first_named = {name: position for position, name in reversed(names.items())}
    # A generator, because a table may have thousands of columns and the first is nearly always the one.
    dated = (position for position, name in names.items() if _holds_times(name, preview[position]))
    first = next(dated, None)

    date: tuple[int, ...]
    if first is not None:
        if preview[first].is_unique or preview[first].str.contains(_AFTER_MIDNIGHT).any():
            if not sheet.file.timezone and "utc" not in names[first]:
                first = next((other for other in dated if re.fullmatch(_UTC_NAME, names[other])), first)
            return TimeColumns((first,))
        date = (first,)
    elif {"year", "month", "day"} <= set(first_named):
        date = (first_named["year"], first_named["month"], first_named["day"])
    elif required:
        raise sheet.file.error(NO_TIMES)
    else:
        return TimeColumns()

    clocks = [position for position in names if preview[position].str.fullmatch(_TIME_OF_DAY).all()]
    clocks += [first_named[name] for name in _HOUR_NAMES if name in first_named]
    return TimeColumns(date, next((position for position in clocks if position not in date), None))


def _holds_times(name: str, text: pd.Series) -> bool:
    """Tell whether a column holds dates. Plain numbers count only under a header that names a time."""
    if holds_dates(text.head(10)):
        return True
    return bool(re.search(_TIME_NAME, name) and text.str.fullmatch(f"{SERIAL_DAY}|{UNIX_TIME}|{COMPACT}").all())
