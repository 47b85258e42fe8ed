"""Reading times as they are written, in any of the usual spellings and without guessing."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow

from sitegrid.core import limits
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.series.layout import Layout, TimeColumns
from sitegrid.inputs.series.periods import counts_elapsed_time, period_length
from sitegrid.inputs.series.stamps import (
    NO_TIME,
    choose_stamp,
    implies_end,
    rounded,
    stated_stamp,
    time_since_start,
    with_closing_midnights,
)
from sitegrid.inputs.tables.cells import Cells
from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.table_file import TableFile

STATED = "as each time states"
SERIAL_DAY = r"[1-7]\d{4}(?:[.,]\d+)?"
"""A spreadsheet's count of days since 1900."""
UNIX_TIME = r"\d{9}|1\d{9}|1\d{12}"
COMPACT = r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[ T:]?(\d\d)(?::?(\d\d)(?::?\d\d)?)?)?"
DAY_ZERO = r"(?:1970-01-01|1899-12-3\d|1900-01-0\d)[T ]"
"""A workbook may hold a time of day as a time on the first day of its calendar."""

_OFFSET = r"(?i)\d:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:z|[+-]\d\d(?::?\d\d)?)$|\dT\d{2,6}(?:z|[+-]\d\d(?::?\d\d)?)$"
_ZONE_LABEL = r"\s*\(?\b(UTC|MES?Z|[A-Z]{1,3}[A-Z]T)\)?$"
_YEAR_LAST = r"^(\d{1,2})[./-] ?(\d{1,2})[./-] ?(\d{4}|\d{2})\b,?(.*)$"
_INTERVAL_END = r"(\d:\d\d\D*?)\s+[-–]\s+(?:\d.*)?\d:\d\d.*$"
_SPREADSHEET_EPOCH = pd.Timestamp("1899-12-30")
_BLOCK_ROWS = 8192
_POSSIBLE_TIMES = (pd.Timestamp("1000-01-01", tz="UTC"), pd.Timestamp("9900-01-01", tz="UTC"))
"""Outside this span, the arithmetic of time zones fails."""


@dataclass(frozen=True)
class WrittenTimes:
    """The times of a table's rows, before any time zone is applied."""

    text: pd.Series
    """The times as the file has them, by line."""
    header: str
    clock: pd.DatetimeIndex
    """The times on the file's own clock. Of an interval, this is its start."""
    labels: pd.Series
    """The abbreviation of a zone, such as CEST, by line, for the times that have one."""
    own_zone: str | None = None
    """The zone of Unix times and of times with an offset. Their ``clock`` is in UTC already."""
    are_intervals: bool = False
    since_start: pd.Timedelta = NO_TIME
    """How long after the start of its step each time lies."""
    midnights: pd.DatetimeIndex | None = None
    """For each row whose ``clock`` counts the time that has passed since local midnight, that midnight."""


def parse_times(layout: Layout, cells: Cells) -> WrittenTimes:
    """Read the time of each row from the columns that hold it, and decide which moment of its step it marks."""
    sheet, file, columns = cells.sheet, cells.sheet.file, layout.times
    chose("times", listing(repr(sheet.header[position]) for position in columns.positions))
    header = " ".join(f"{sheet.header[position]} {sheet.units[position]}" for position in columns.positions)
    stated = stated_stamp(header, sheet.title)
    text = _date_text(columns, cells)

    if columns.clock is not None:
        clock = _clock_text(cells.text[columns.clock])
        if clock.str.fullmatch("[0-9]{1,3}").all():
            numbers, minutes = clock.astype(int), _minutes(columns, cells)
            if minutes.isin(["00", "60"]).all():
                length = period_length(file, sheet.header[columns.clock], numbers, "end" in (stated, file.stamps))
                if length:
                    return _numbered_periods(_parse(file, text, header, layout), numbers, length)
            clock = _time_of_day(numbers, minutes)
        # Here 00:00-01:00 is an interval, and not a time with an offset.
        text = text + " " + clock.str.replace(r"\s*[-–]\s*(\d\d?:\d\d)", r" - \1", regex=True)
    if columns.zone is not None:
        zones = cells.text[columns.zone]
        if "/" not in zones.iloc[0]:
            text = text + " " + zones
        elif zones.nunique() == 1:
            header += f" {zones.iloc[0]}"

    times = _parse(file, text, header, layout)
    if times.are_intervals:
        chose("stamps", "each row gives its interval")
        return times
    clock_times = with_closing_midnights(rounded(times.clock))
    implied = "end" if implies_end(text, times.clock, clock_times) else None
    stamp = choose_stamp(file, stated, implied, layout.default_stamp)
    return replace(times, clock=clock_times, since_start=time_since_start(text, clock_times, stamp))


def _date_text(columns: TimeColumns, cells: Cells) -> pd.Series:
    """Return the dates as one column of text, ready for a time of day to be added if that has its own column."""
    date = cells.text[columns.date[0]]
    if len(columns.date) == 3:
        year, month, day = (_without_point(cells.text[position]) for position in columns.date)
        date = year + "-" + month + "-" + day
    if columns.clock is None:
        return date
    if date.str.fullmatch(SERIAL_DAY).all():
        return _from_serial_days(date).dt.strftime("%Y-%m-%d")
    return date.str.replace(r"[T ](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? AM)$", "", regex=True)


def _clock_text(text: pd.Series) -> pd.Series:
    """Return a column of hours or times of day in plain form: 7 for HE07 or 7.0, and 7:30 for 730."""
    text = _without_point(text.str.replace(f"^(?:{DAY_ZERO}|HE? ?)", "", regex=True))
    if text.str.fullmatch("[0-9]{1,4}").all() and (text.str.len() == 4).any():
        return text.str.pad(4, fillchar="0").str.replace(r"(\d\d)(\d\d)", r"\1:\2", regex=True)
    return text


def _without_point(text: pd.Series) -> pd.Series:
    """Write whole numbers such as 12.0 as 12."""
    return text.str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)


def _minutes(columns: TimeColumns, cells: Cells) -> pd.Series:
    """Return the minutes in two digits. Without a column of minutes they are 00."""
    if columns.minute is None:
        return pd.Series("00", cells.text.index)
    return _without_point(cells.text[columns.minute]).str.pad(2, fillchar="0")


def _time_of_day(hours: pd.Series, minutes: pd.Series) -> pd.Series:
    """Join hours and minutes as 23:30. Where 24:30 occurs, the hours count from 1."""
    if ((hours == 24) & (minutes != "00")).any():
        hours = hours - 1
    return hours.astype(str).str.pad(2, fillchar="0") + ":" + minutes


def _numbered_periods(days: WrittenTimes, numbers: pd.Series, length: pd.Timedelta) -> WrittenTimes:
    """Return the start of each period, from its day and its number."""
    starts = days.clock + pd.TimedeltaIndex((numbers - 1) * length)
    is_counted = counts_elapsed_time(days.clock, numbers, length)
    text = days.text + ", period " + numbers.astype(str)
    return replace(days, text=text, clock=starts, midnights=days.clock.where(is_counted.to_numpy()))


def _parse(file: TableFile, text: pd.Series, header: str, layout: Layout) -> WrittenTimes:
    """Parse one column of text that holds whole times."""
    has_no_digit = ~text.str.contains(r"\d")
    if has_no_digit.any():
        raise _not_a_time(file, text, has_no_digit)
    if text.str.fullmatch(UNIX_TIME).all():
        seconds = text.str.replace(r"^(\d{10})\d{3}$", r"\1", regex=True).astype(np.int64)
        clock = pd.DatetimeIndex(pd.to_datetime(seconds, unit="s")).as_unit("us")
        return WrittenTimes(text, header, clock, pd.Series(dtype=str), own_zone="UTC")

    parts = pd.concat(map(_split_times, _blocks(text)), ignore_index=True).set_axis(text.index)
    differs = parts.has_offset != parts.has_offset.iloc[0]
    if differs.any():
        line = differs.idxmax()
        raise file.error(f"{text[line]!r} differs from the first time in whether it states a zone", line)
    clock = _parse_starts(file, parts.start, text, layout.usually_day_first)
    own_zone = STATED if parts.has_offset.all() else None
    times = WrittenTimes(text, header, clock, parts.label.dropna(), own_zone, parts.is_interval.any())
    # Arrow, which holds pandas' text, would keep the memory of the rewritten times from the later steps.
    del parts
    pyarrow.default_memory_pool().release_unused()
    return times


def _blocks(text: pd.Series) -> list[pd.Series]:
    """Cut a long column into parts, because rewriting and parsing take several times the memory of the text."""
    return [text.iloc[start : start + _BLOCK_ROWS] for start in range(0, len(text), _BLOCK_ROWS)]


def _split_times(text: pd.Series) -> pd.DataFrame:
    """Take the end of an interval and the abbreviation of a zone off each time, and record what they were."""
    starts = text.str.replace(_INTERVAL_END, r"\1", regex=True)
    is_interval = starts != text
    starts = starts.str.replace(r"\s*(?:UTC|GMT)([+-]\d\d)", r"\1", regex=True)
    labels = starts[starts.str.contains(r"(?:[A-Z]T|UTC|MES?Z)\)?$")].str.extract(_ZONE_LABEL)[0]
    if len(labels):
        starts = starts.str.replace(_ZONE_LABEL, "", regex=True)
    starts = starts.str.replace(r"\s+(?:utc|gmt)$", "Z", regex=True)
    has_offset = starts.str.contains(_OFFSET)
    return pd.DataFrame(
        {"start": starts, "is_interval": is_interval, "label": labels, "has_offset": has_offset}, text.index
    )


def _parse_starts(file: TableFile, starts: pd.Series, written: pd.Series, usually_day_first: bool) -> pd.DatetimeIndex:
    if starts.str.fullmatch(SERIAL_DAY).all():
        return pd.DatetimeIndex(_from_serial_days(starts)).as_unit("us")
    blocks = _blocks(starts)
    if starts.str.fullmatch(COMPACT).all():
        rewritten = (_compact_to_iso(block) for block in blocks)
    else:
        day_first = _is_day_first(file, blocks, usually_day_first)
        if blocks[0].str.match(_YEAR_LAST).any():
            chose("dates", "day first" if day_first else "month first")
        rewritten = (_year_last_to_iso(block, day_first) for block in blocks)
    times = pd.concat(map(_parse_iso, rewritten), ignore_index=True).set_axis(starts.index)
    is_wrong = ~times.between(*_POSSIBLE_TIMES)
    if is_wrong.any():
        raise _not_a_time(file, written, is_wrong)
    if times.max().year - times.min().year > limits.SERIES_YEARS:
        line = (times - times.median()).abs().idxmax()
        raise file.error(f"with {written[line]!r} the times span more than {limits.SERIES_YEARS} years", line)
    return pd.DatetimeIndex(times).tz_localize(None)


def _not_a_time(file: TableFile, text: pd.Series, wrong: pd.Series) -> InputError:
    line = wrong.idxmax()
    return file.error(f"{text[line]!r} is not a time such as 2015-01-31 23:00", line)


def _from_serial_days(text: pd.Series) -> pd.Series:
    """Convert a spreadsheet's days since 1900 to times, rounded to the minute."""
    days = text.str.replace(",", ".").astype(float)
    return _SPREADSHEET_EPOCH + pd.to_timedelta((days * 24 * 60).round(), unit="min")


def _compact_to_iso(text: pd.Series) -> pd.Series:
    """Rewrite times such as 201501312300 as 2015-01-31 23:00."""
    parts = text.str.extract(COMPACT).fillna("00")
    return parts[0] + "-" + parts[1] + "-" + parts[2] + " " + parts[3] + ":" + parts[4]


def _date_part(dates: pd.Series, number: int) -> pd.Series:
    """Return the first or second number of dates that end in the year, the year (3), or what follows it (4)."""
    return dates.str.replace(_YEAR_LAST, rf"\{number}", regex=True)


def _is_day_first(file: TableFile, blocks: list[pd.Series], usually: bool) -> bool:
    """Decide whether dates that end in the year start with the day. Only a day can be above 12."""
    if file.day_first is not None:
        return file.day_first
    first_is_day = second_is_day = False
    examples = []
    for block in blocks:
        dates = block[block.str.match(_YEAR_LAST)]
        first_is_day |= any(int(number) > 12 for number in _date_part(dates, 1).unique())
        second_is_day |= any(int(number) > 12 for number in _date_part(dates, 2).unique())
        examples += list(dates.head(1).items())
    is_open = not first_is_day and not second_is_day and not usually
    if examples and (is_open or (first_is_day and second_is_day)):
        line, example = examples[0]
        raise file.error(f"{example!r} may have the day or the month first; set {file.setting('day_first')}", line)
    return not second_is_day


def _year_last_to_iso(text: pd.Series, day_first: bool) -> pd.Series:
    """Rewrite dates such as 31/01/2015 as 2015-01-31, and leave other spellings as they are."""
    is_year_last = text.str.match(_YEAR_LAST)
    if not is_year_last.any():
        return text
    first, second, year, rest = (_date_part(text[is_year_last], number) for number in (1, 2, 3, 4))
    day, month = (first, second) if day_first else (second, first)
    with_century = ("20" + year).where(year < "69", "19" + year)
    year = year.where(year.str.len() == 4, with_century)
    iso = year + "-" + month.str.pad(2, fillchar="0") + "-" + day.str.pad(2, fillchar="0") + rest
    return text.mask(is_year_last, iso)


def _parse_iso(text: pd.Series) -> pd.Series:
    """Parse times that start with the year or spell out the month. What cannot be parsed becomes NaT."""
    ends_day = text.str.contains(r"[ T]24:00|-\d\d[ T]24$")
    if ends_day.any():
        text = text.mask(ends_day, text.str.replace("[ T]24(?::00|$)", " 00:00", regex=True))
    times = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce").dt.as_unit("us")
    # The general parser gets only spellings with a year and a day. It would fill in a missing part from today.
    is_other = times.isna() & text.str.contains(r"\d{4}\D+\d|\d\D+\d{4}|^\d\d?-[A-Za-z]{3}-\d\d\b")
    if is_other.any():
        others = pd.to_datetime(text[is_other], format="mixed", utc=True, errors="coerce")
        times = pd.concat([times[~is_other], others.dt.as_unit("us")]).loc[text.index]
    return (times + pd.to_timedelta(ends_day.to_numpy(int), unit="D")).dt.as_unit("us")
