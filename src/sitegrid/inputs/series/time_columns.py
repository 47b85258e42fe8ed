"""Finding the column of times in a table, or the columns that hold them together."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import islice

import pandas as pd

from sitegrid.inputs.series.layout import TimeColumns
from sitegrid.inputs.series.timestamps import COMPACT, DAY_ZERO, SERIAL_DAY, UNIX_TIME
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.sheets import Sheet

NO_TIMES = "no column holds times such as 2015-01-31 23:00"
_DATE = r"\w[-./ ] ?\w+[,.]?[-./ ] ?\d|\d{8}[T:]"
_GROUPED_NUMBER = r"\d{1,3}(?:[ .]\d{3})+(?:[.,]\d+)?"
_TIME_OF_DAY = rf"(?:{DAY_ZERO})?\d\d?:\d\d.*"
_AFTER_MIDNIGHT = r"[ T](?:0?[1-9]|[12]\d):\d\d|[ T]0?0:(?:0[1-9]|[1-5]\d)"
_ZONE_CELL = r"[A-Z]{3,4}|[+-]\d\d:?\d\d|[A-Z]\w+/[\w/+-]+"
_MOST_OTHER_COLUMNS = 30
"""Times are looked for among this many of the columns that hold no wanted values."""

# Patterns for headers as keywords.
_TIME_NAME = r"time|date|stamp|utc|^mtu|^snapshot|^period|^hour|^dat[aou]|zeit|fecha|^oper_?day|^interval"
_PUBLICATION_NAME = r"publish|update|creat|modif|issue"
_YEAR_NAMES = "year|yr|yyyy|jahr|ann[ée]e|a[nñ]o"
_MONTH_NAMES = "month|mo|mon|monat|mois|mes"
_DAY_NAMES = "day|dy|dd|tag|jour|d[ií]a"
_HOUR_NAMES = r"(opr_|delivery_|trading_)?(hour|hr)_?(end\w*|begin\w*|start\w*|number|of_day)?(_[a-z]{2}[ct])?|he"
_OTHER_HOUR_NAMES = "time|stunde|heures?|hora|ora"
_PERIOD_NAMES = r"(settlement|trading)?_?(period[eo]?|interval)_?(id|no|number)?|sp|tp|isp|ptu|half_?hour"
_MINUTE_NAMES = "minutes?|min|mn|mi"
_ZONE_NAMES = "time_?zone|tz|utc_offset"


def names_time(header: str) -> bool:
    """Tell whether a header sounds like that of a column of times."""
    return bool(re.search(_TIME_NAME, keyword(header)))


def holds_dates(text: pd.Series) -> bool:
    """Tell whether at least half of the cells look like dates."""
    is_date = text.str.contains(_DATE) & ~text.str.fullmatch(_GROUPED_NUMBER)
    return bool(is_date.mean() >= 0.5)


def find_time_columns(sheet: Sheet, taken: Collection[int], required: bool = True) -> TimeColumns:
    """Find the columns of the times among those that are not ``taken``."""
    preview = sheet.preview
    free = {position: name for position, name in enumerate(sheet.keywords) if position not in taken}
    # A table may have thousands of other columns of values. Their cells are not looked at.
    names = dict(islice(free.items(), _MOST_OTHER_COLUMNS))
    names |= {position: name for position, name in free.items() if not name or re.search(_TIME_NAME, name)}
    dated = [position for position, name in names.items() if _holds_times(name, preview[position])]
    dated = [position for position in dated if not re.search(_PUBLICATION_NAME, names[position])] or dated
    whole = [position for position in dated if _holds_whole_times(preview[position])]
    zone = _named(names, _ZONE_NAMES)
    if zone is not None and not preview[zone].str.fullmatch(_ZONE_CELL).all():
        zone = None

    date = tuple(dated[:1]) or _year_month_day(names)
    clock = _clock_column(names, preview, date)
    has_utc = any(_states_utc(sheet, position) for position in whole)
    if whole and (whole[0] == dated[0] or clock is None or (has_utc and not sheet.file.timezone)):
        return _choose_whole_times(sheet, whole, zone)
    if not date:
        if required:
            raise sheet.file.error(NO_TIMES)
        return TimeColumns()
    return TimeColumns(date, clock, _named(names, _MINUTE_NAMES), zone)


def _holds_times(name: str, text: pd.Series) -> bool:
    """Tell whether a column holds dates. Plain numbers count only under a header that names a time."""
    if holds_dates(text.head(10)):
        return True
    return bool(re.search(_TIME_NAME, name) and text.str.fullmatch(f"{SERIAL_DAY}|{UNIX_TIME}|{COMPACT}").all())


def _holds_whole_times(dates: pd.Series) -> bool:
    """Tell whether a column of dates needs no other column to tell its rows apart."""
    return bool(dates.nunique() > 0.6 * len(dates) or dates.str.contains(_AFTER_MIDNIGHT).any())


def _states_utc(sheet: Sheet, position: int) -> bool:
    """Tell whether a column of times is headed as UTC, or has an offset from UTC in its times."""
    has_offset = re.search(r":\d\d(Z|[+-]\d\d:\d\d)$", sheet.preview[position].iloc[0])
    return "utc" in sheet.keywords[position] or bool(has_offset)


def _named(names: Mapping[int, str], pattern: str) -> int | None:
    return next((position for position, name in names.items() if re.fullmatch(pattern, name)), None)


def _year_month_day(names: Mapping[int, str]) -> tuple[int, ...]:
    positions = [_named(names, pattern) for pattern in (_YEAR_NAMES, _MONTH_NAMES, _DAY_NAMES)]
    found = tuple(position for position in positions if position is not None)
    return found if len(found) == 3 else ()


def _clock_column(names: Mapping[int, str], preview: pd.DataFrame, date: Sequence[int]) -> int | None:
    """Return the column of the time of day, or else of the hour, or else of the period of the day."""
    others = {position: name for position, name in names.items() if position not in date}
    clocks = [position for position in others if preview[position].str.fullmatch(_TIME_OF_DAY).all()]
    by_name = [_named(others, pattern) for pattern in (_HOUR_NAMES, _OTHER_HOUR_NAMES, _PERIOD_NAMES)]
    return next((position for position in (*clocks, *by_name) if position is not None), None)


def _choose_whole_times(sheet: Sheet, whole: Sequence[int], zone: int | None) -> TimeColumns:
    """Choose the first column of whole times. Without the setting `timezone`, one in UTC is preferred."""
    in_utc = [position for position in whole if _states_utc(sheet, position)]
    chosen = in_utc[0] if in_utc and not sheet.file.timezone else whole[0]
    if chosen in in_utc:
        zone = None
    others = [sheet.keywords[position] for position in whole if position != chosen and position not in in_utc]
    has_local_times = bool(others) if chosen in in_utc else any("local" in name for name in others)
    return TimeColumns((chosen,), zone=zone, has_local_times=has_local_times)
