"""Reading a column of times as UTC, without guessing."""

import re
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from sitegrid.core import limits
from sitegrid.core.errors import InputError
from sitegrid.inputs.tables.table_file import TableFile

_OFFSET = r"(?i)\d:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:z|[+-]\d\d(?::?\d\d)?)$|\dT\d{4,6}(?:z|[+-]\d{4})$"
_LABEL = r"\s*\(?\b(UTC|GMT|[A-Z]{1,3}[A-Z]T)\)?$"
_YEAR_LAST = r"^(\d{1,2})[./-] ?(\d{1,2})[./-] ?(\d{4}|\d{2})\b,?(.*)$"
_INTERVAL_END = r"(\d:\d\d\D*?)\s+[-–]\s+\d.*\d:\d\d.*$"
# Only the abbreviations that mean one thing the world over. CST, IST and BST do not.
_HOURS_AHEAD = {
    **{"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "EDT": -4, "MDT": -6, "PDT": -7},
}
_CLOCKS = {"WET": "Europe/Lisbon", "CET": "Europe/Brussels", "EET": "Europe/Athens"}
_SPREADSHEET_EPOCH = pd.Timestamp("1899-12-30")
_BLOCK_ROWS = 8192
SERIAL_DAY = r"[1-7]\d{4}(?:[.,]\d+)?"
UNIX_TIME = r"\d{9}|1\d{9}|1\d{12}"
COMPACT = r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[ T]?(\d\d)(?::?(\d\d)(?::?\d\d)?)?)?"
STATED = "as each time states"


def read_times(
    file: TableFile, text: pd.Series, blank: pd.Series | None = None, usually_day_first: bool = False
) -> tuple[pd.DatetimeIndex, str]:
    """Times in UTC, and their zone: from the values, else from the setting, else from the header.

    An interval counts by its start. A ``blank`` row in the hour that the clocks skip gets no time.
    """
    if (wordy := ~text.str.contains(r"\d")).any():
        raise _not_a_time(file, text, wordy)
    if text.str.fullmatch(UNIX_TIME).all():
        seconds = text.str.replace(r"^(\d{10})\d{3}$", r"\1", regex=True).astype(np.int64)
        return pd.DatetimeIndex(pd.to_datetime(seconds, unit="s")).as_unit("us"), "UTC"
    times, labelled, intervals = _as_written(file, text, usually_day_first)
    if not labelled.hasnans:
        return labelled, STATED
    zone = file.timezone or _header_zone(str(text.name), intervals)
    if zone is None:
        raise file.error(f"the times state no zone; set {file.setting('timezone')}, for example to UTC")
    local = _from_clock(times, zone).where(labelled.isna(), labelled).as_unit("us")
    skipped = local.isna() if blank is None else local.isna() & ~blank.to_numpy()
    if skipped.any():
        line = text.index[skipped][0]
        raise file.error(
            f"the times do not follow the clock changes of {zone}, which skip {text[line]!r}; set "
            f"{file.setting('timezone')} to the right zone, such as Etc/GMT-1 for UTC+1 all year",
            line,
        )
    return local, zone


def _as_written(
    file: TableFile, text: pd.Series, usually_day_first: bool
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex, bool]:
    """The times on their own clock, those that state their zone in UTC, and whether any is an interval."""
    parts = pd.concat(map(_starts, _blocks(text)), ignore_index=True).set_axis(text.index)
    offset = parts.has_offset
    if offset.any() and not offset.all():
        line = text.index[offset != offset.iloc[0]][0]
        raise file.error(f"{text[line]!r} differs from the first time in whether it states a zone", line)
    times = _parse(file, parts.start, text, usually_day_first)
    labelled = times if offset.all() else times - parts.ahead.to_numpy()
    return times, labelled, bool(parts.is_interval.any())


def _blocks(text: pd.Series) -> list[pd.Series]:
    """Rewriting and parsing take several times the text's memory, so a long column goes in parts."""
    return [text.iloc[start : start + _BLOCK_ROWS] for start in range(0, len(text), _BLOCK_ROWS)]


def _starts(text: pd.Series) -> pd.DataFrame:
    """Each time without the end of its interval and the name of its zone, and what those said."""
    starts = text.str.replace(_INTERVAL_END, r"\1", regex=True)
    is_interval = starts != text
    starts = starts.str.replace(r"\s*(?:UTC|GMT)([+-]\d\d)", r"\1", regex=True)
    labels = starts[starts.str.contains(r"[A-Z]T\)?$|UTC\)?$")].str.extract(_LABEL)[0]
    ahead = pd.to_timedelta(labels.map(_HOURS_AHEAD).astype(float), unit="h").dt.as_unit("us").reindex(text.index)
    starts = starts.str.replace(_LABEL, "", regex=True) if len(labels) else starts
    starts = starts.str.replace(r"\s+(?:utc|gmt)$", "Z", regex=True)
    offset = starts.str.contains(_OFFSET)
    return pd.DataFrame({"start": starts, "is_interval": is_interval, "ahead": ahead, "has_offset": offset})


def from_serial(text: pd.Series) -> pd.Series:
    """A spreadsheet's days since 1900, to the minute."""
    return _SPREADSHEET_EPOCH + pd.to_timedelta((text.str.replace(",", ".").astype(float) * 1440).round(), unit="min")


def _not_a_time(file: TableFile, text: pd.Series, wrong: pd.Series) -> InputError:
    return file.error(f"{text[wrong.idxmax()]!r} is not a time such as 2015-01-31 23:00", wrong.idxmax())


def _header_zone(name: str, intervals: bool) -> str | None:
    if re.search(r"(?i)(?:utc|\bgmt)(?!\s*[+-]|\W*bst)", name):
        return "UTC"
    for winter, zone in _CLOCKS.items():
        # Alone, CET may or may not include summer time. In ENTSO-E's intervals it does.
        if re.search(rf"(?i){winter}[\W_]+{winter[:2]}ST", name) or (intervals and f"({winter})" in name.upper()):
            return zone
    named = re.search(r"[a-z]+/[\w/+-]+", name.lower())
    return next((zone for zone in available_timezones() if zone.lower() == named[0]), None) if named else None


def _from_clock(times: pd.DatetimeIndex, zone: str) -> pd.DatetimeIndex:
    """Of two rows with one time on the night that the clocks go back, the earlier is in summer time."""
    newest_first = (np.diff(times.asi8) < 0).mean() > 0.5 if len(times) > 1 else False
    summer = times.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()
    summer[summer] = ~times[summer].duplicated("last" if newest_first else "first")
    return times.tz_localize(zone, ambiguous=summer, nonexistent="NaT").tz_convert(None)


def _parse(file: TableFile, text: pd.Series, written: pd.Series, usually_day_first: bool) -> pd.DatetimeIndex:
    if text.str.fullmatch(SERIAL_DAY).all():
        return pd.DatetimeIndex(from_serial(text)).as_unit("us")
    blocks = _blocks(text)
    if text.str.fullmatch(COMPACT).all():
        rewritten = (_spread_out(block) for block in blocks)
    else:
        day_first = _is_day_first(file, blocks, usually_day_first)
        rewritten = (_year_first(block, day_first) for block in blocks)
    times = pd.concat(map(_parse_year_first, rewritten), ignore_index=True).set_axis(text.index)
    if times.isna().any():
        raise _not_a_time(file, written, times.isna())
    if times.max().year - times.min().year > limits.SERIES_YEARS:
        line = (times - times.median()).abs().idxmax()
        raise file.error(f"with {written[line]!r} the times span more than {limits.SERIES_YEARS} years", line)
    return pd.DatetimeIndex(times).tz_localize(None)


def _spread_out(compact: pd.Series) -> pd.Series:
    parts = compact.str.extract(COMPACT).fillna("00")
    return parts[0] + "-" + parts[1] + "-" + parts[2] + " " + parts[3] + ":" + parts[4]


def _parse_year_first(text: pd.Series) -> pd.Series:
    midnight = text.str.contains("[ T]24:00")
    text = text.str.replace("[ T]24:00", " 00:00", regex=True) if midnight.any() else text
    times = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce").dt.as_unit("us")
    # Only spellings with a year and a day: the general parser would fill in the rest from today.
    spelt = times.isna() & text.str.contains(r"\d{4}\D+\d|\d\D+\d{4}|^\d\d?-[A-Za-z]{3}-\d\d\b")
    if spelt.any():
        rest = pd.to_datetime(text[spelt], format="mixed", utc=True, errors="coerce")
        times = pd.concat([times[~spelt], rest.dt.as_unit("us")]).loc[text.index]
    return (times + pd.to_timedelta(midnight.to_numpy(int), unit="D")).dt.as_unit("us")


def _part(dated: pd.Series, number: int) -> pd.Series:
    return dated.str.replace(_YEAR_LAST, rf"\{number}", regex=True)


def _is_day_first(file: TableFile, blocks: list[pd.Series], usually: bool) -> bool:
    """Of dates that end in the year."""
    if file.day_first is not None:
        return file.day_first
    above_12, example = np.zeros(2, bool), None
    for block in blocks:
        if len(dated := block[block.str.match(_YEAR_LAST)]):
            above_12 |= [max(map(int, _part(dated, number).unique())) > 12 for number in (1, 2)]
            example = example or (dated.iloc[0], dated.index[0])
    first_is_day, second_is_day = above_12
    if example and first_is_day == second_is_day and (first_is_day or not usually):
        reason = f"{example[0]!r} may have the day or the month first; set {file.setting('day_first')}"
        raise file.error(reason, example[1])
    return not second_is_day


def _year_first(text: pd.Series, day_first: bool) -> pd.Series:
    """Rewrite dates such as 31/01/2015 as 2015-01-31."""
    dated = text.str.match(_YEAR_LAST)
    if not dated.any():
        return text
    first, second, year, rest = (_part(text[dated], number) for number in range(1, 5))
    day, month = (first, second) if day_first else (second, first)
    year = year.where(year.str.len() == 4, ("20" + year).where(year < "69", "19" + year))
    return text.mask(dated, year + "-" + month.str.pad(2, fillchar="0") + "-" + day.str.pad(2, fillchar="0") + rest)
