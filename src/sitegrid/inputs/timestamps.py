"""Reading a column of times as UTC, without guessing."""

import re

import pandas as pd

from sitegrid.inputs.sheets import TableFile

_ZONE = r"(?i)(?:\d:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:z|[+-]\d\d(?::?\d\d)?)|\b(?:utc|gmt))$"
_YEAR_LAST = r"^(\d{1,2})[./-](\d{1,2})[./-](\d{4}|\d{2})\b,?(.*)$"


def read_times(file: TableFile, text: pd.Series) -> pd.DatetimeIndex:
    """Times in UTC. The zone comes from the values, else from the setting, else from the header."""
    zoned = text.str.contains(_ZONE)
    if zoned.any() and not zoned.all():
        line = text.index[zoned != zoned.iloc[0]][0]
        raise file.error(f"{text[line]!r} differs from the first time in whether it states a zone", line)
    ordered = _year_first(file, text)
    times = pd.to_datetime(ordered, format="ISO8601", utc=True, errors="coerce")
    # Only spellings with a four-digit year and a day: the general parser would fill in the rest from today.
    spelt = times.isna() & ordered.str.contains(r"\d{4}\D+\d|\d\D+\d{4}")
    if spelt.any():
        rest = pd.to_datetime(ordered[spelt], format="mixed", utc=True, errors="coerce")
        times = pd.concat([times[~spelt].dt.as_unit("us"), rest.dt.as_unit("us")]).loc[text.index]
    if times.isna().any():
        line = text.index[times.isna()][0]
        raise file.error(f"{text[line]!r} is not a time such as 2015-01-31 23:00", line)
    naive = pd.DatetimeIndex(times).tz_localize(None)
    if zoned.all():
        return naive
    zone = file.timezone or ("UTC" if re.search(r"(?i)utc(?!\s*[+-])", str(text.name)) else None)
    if zone is None:
        raise file.error(f"the times state no zone; set `{file.key}.timezone`, for example to UTC")
    try:
        return naive.tz_localize(zone, ambiguous="infer").tz_convert(None)
    except ValueError as error:
        raise file.error(f"the times do not follow the clock changes of {zone}: {error}") from None


def _year_first(file: TableFile, text: pd.Series) -> pd.Series:
    """Rewrite dates such as 31/01/2015 as 2015-01-31."""
    if not text.str.match(_YEAR_LAST).any():
        return text
    parts = text.str.extract(_YEAR_LAST).dropna()
    day_first = file.day_first
    if day_first is None:
        first_is_day, second_is_day = (parts[side].astype(int).max() > 12 for side in (0, 1))
        if first_is_day == second_is_day:
            line = parts.index[0]
            raise file.error(f"{text[line]!r} may have the day or the month first; set `{file.key}.day_first`", line)
        day_first = first_is_day
    day, month = (parts[0], parts[1]) if day_first else (parts[1], parts[0])
    century = parts[2].astype(int).lt(69).map({True: "20", False: "19"})
    year = parts[2].where(parts[2].str.len() == 4, century + parts[2])
    return (year + "-" + month.str.zfill(2) + "-" + day.str.zfill(2) + parts[3]).reindex(text.index).fillna(text)
