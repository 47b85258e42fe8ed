"""Finding the column of times in a table, or the columns that hold them together."""

import re
from collections.abc import Collection, Sequence

import pandas as pd

from sitegrid.inputs.series.timestamps import COMPACT, SERIAL_DAY, UNIX_TIME, from_serial
from sitegrid.inputs.tables.sheets import Sheet, keyword

_DATE = r"\w[-./ ] ?\w+[,.]?[-./ ] ?\d|\d{8}T"
_GROUPED_NUMBER = r"\d{1,3}(?:[ .]\d{3})+(?:[.,]\d+)?"
# A workbook may hold a time of day as a time on its first day.
_DAY_ZERO = r"^(?:1970-01-01|1899-12-3\d|1900-01-0\d)[T ]"
_CLOCK = rf"(?:{_DAY_ZERO[1:]})?\d\d?:\d\d.*"
_PAST_MIDNIGHT = r"[ T](?:0?[1-9]|[12]\d):\d\d|[ T]0?0:(?:0[1-9]|[1-5]\d)"
_UTC_NAME = r"(date_?)?(time_?)?(stamp_?)?utc(_date)?(_?time)?(stamp)?"
_HOUR_NAMES = ("hour", "hour_ending", "hour_utc", "he", "hr", "time", "stunde", "heure", "hora")


def names_time(name: str) -> bool:
    return bool(re.search(r"time|date|stamp|utc|^mtu|^snapshot|^period|^hour|^dat[aou]|zeit|fecha", keyword(name)))


def holds_dates(text: pd.Series) -> bool:
    return bool((text.str.contains(_DATE) & ~text.str.fullmatch(_GROUPED_NUMBER)).mean() >= 0.5)


def find_time_columns(sheet: Sheet, preview: pd.DataFrame, taken: Collection[int]) -> list[int]:
    """The first other column that holds dates, with the time of day if that stands apart."""
    names = {position: keyword(name) for position, name in enumerate(sheet.header) if position not in taken}
    dates = (
        position
        for position, name in names.items()
        if holds_dates(preview[position].head(10))
        or (names_time(name) and preview[position].str.fullmatch(f"{SERIAL_DAY}|{UNIX_TIME}|{COMPACT}").all())
    )
    positions = {name: position for position, name in reversed(names.items())}
    found = [first] if (first := next(dates, None)) is not None else []
    if found and (preview[first].is_unique or preview[first].str.contains(_PAST_MIDNIGHT).any()):
        if sheet.file.timezone or "utc" in names[found[0]]:
            return found
        return next(([other] for other in dates if re.fullmatch(_UTC_NAME, names[other])), found)
    if not found and not {"year", "month", "day"} <= set(positions):
        raise sheet.file.error("no column holds times such as 2015-01-31 23:00")
    found = found or [positions[name] for name in ("year", "month", "day")]
    clocks = [position for position in names if preview[position].str.fullmatch(_CLOCK).all()]
    clocks += [positions[name] for name in _HOUR_NAMES if name in positions]
    return found + [position for position in clocks if position not in found][:1]


def time_text(sheet: Sheet, cells: pd.DataFrame, positions: Sequence[int]) -> pd.Series:
    """The times as one column of text, under all that the header says of them."""
    columns = [cells[position] for position in positions]
    text = columns[0] if len(columns) < 3 else columns[0] + "-" + columns[1] + "-" + columns[2]
    if len(columns) in (2, 4):
        clock = (
            columns[-1].str.replace(_DAY_ZERO, "", regex=True).str.replace(r"\s*[-–]\s*\d\d?:\d\d.*", "", regex=True)
        )
        if clock.str.fullmatch(r"\d\d?").all():
            hours = clock.astype(int)
            if hours.min() > 0 and hours.max() < 24:
                raise sheet.file.error(f"the hours under {sheet.header[positions[-1]]!r} may count from 0 or from 1")
            clock = (hours - (hours.min() > 0)).astype(str) + ":00"
        text = from_serial(text).dt.strftime("%Y-%m-%d") if text.str.fullmatch(SERIAL_DAY).all() else text
        text = text.str.replace(r"[T ]0?0:00(?::00)?$", "", regex=True) + " " + clock
    return text.rename(" ".join(f"{sheet.header[position]} {sheet.units[position]}" for position in positions))
