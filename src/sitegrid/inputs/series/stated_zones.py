"""Finding the time zone of a table, wherever the file or the user states it."""

import re
from functools import cache
from zoneinfo import available_timezones

import pandas as pd

from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.layout import Layout
from sitegrid.inputs.series.timestamps import WrittenTimes
from sitegrid.inputs.tables.choices import chose, warn
from sitegrid.inputs.tables.sheets import Sheet

# Only the abbreviations that mean one thing all over the world. CST, IST and BST do not.
_HOURS_AHEAD_OF_UTC = {
    **{"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "MEZ": 1, "MESZ": 2},
    **{"JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "EDT": -4, "MDT": -6, "PDT": -7},
}
_PAIRS = {
    ("WET", "WEST"): "Europe/Lisbon",
    ("CET", "CEST"): "Europe/Brussels",
    ("MEZ", "MESZ"): "Europe/Berlin",
    ("EET", "EEST"): "Europe/Athens",
    ("GMT", "BST"): "Europe/London",
    ("EST", "EDT"): "America/New_York",
    ("CST", "CDT"): "America/Chicago",
    ("MST", "MDT"): "America/Denver",
    ("PST", "PDT"): "America/Los_Angeles",
    ("AEST", "AEDT"): "Australia/Sydney",
}
"""The abbreviations of winter and summer time, which together name a zone."""
_NAMED_ZONES = {
    **{"EPT": "America/New_York", "CPT": "America/Chicago", "MPT": "America/Denver", "PPT": "America/Los_Angeles"},
    **{"JST": "Asia/Tokyo", "KST": "Asia/Seoul", "AEST": "Australia/Brisbane"},
}


def choose_zone(sheet: Sheet, layout: Layout, times: WrittenTimes) -> str | None:
    """Return the zone of the times that carry none themselves, or None if nothing gives it.

    It comes from the file's format, else from the setting, else from the header or the text above it, else from the
    layout's default. The setting does not apply to a column in UTC beside a column of local times.
    """
    file = sheet.file
    stated = layout.zone or _zone_in(times.header, times.are_intervals) or _title_zone(sheet.title, times.header)
    is_certain = layout.zone or (stated == "UTC" and layout.times.has_local_times)
    sources = {
        "the file": stated if is_certain or not file.timezone else None,
        "the setting": file.timezone,
        "the site": layout.default_zone,
    }
    source, zone = next(((source, zone) for source, zone in sources.items() if zone), ("", None))
    if stated and file.timezone and not layout.times.has_local_times:
        year = times.clock[0].year
        if seasonal_offsets(stated, year) != seasonal_offsets(file.timezone, year):
            warn(
                file,
                f"The file states the zone {stated}, but {file.setting('timezone')} is {file.timezone}. The times are "
                f"read in {zone}.",
            )
    if zone:
        chose("zone from", source)
    return zone


def hours_ahead_of_utc(labels: pd.Series, zone: str | None, year: int) -> pd.Series:
    """Return the offset that each abbreviation stands for, or NaN where that is not certain.

    One with several meanings, such as CST, is known from the ``zone``, or from its partner CDT in the same file.
    """
    present = set(labels.dropna().unique())
    zones = [zone for pair, zone in _PAIRS.items() if set(pair) <= present]
    offsets: dict[str, float] = {}
    for name in [*zones, zone] if zone else zones:
        for month in (1, 7):
            moment = pd.Timestamp(year, month, 15, 12, tz=name)
            offsets[moment.tzname()] = moment.utcoffset() / HOUR
    return labels.map(offsets | _HOURS_AHEAD_OF_UTC).astype(float)


def seasonal_offsets(zone: str, year: int) -> list[pd.Timedelta]:
    """Return how far a zone is ahead of UTC in winter and in summer."""
    return sorted(pd.Timedelta(pd.Timestamp(year, month, 15, 12, tz=zone).utcoffset()) for month in (1, 7))


def fixed_zone(hours_ahead: float) -> str:
    """Return a name that pandas understands for a fixed offset from UTC."""
    hours, minutes = divmod(round(abs(hours_ahead) * 60), 60)
    return f"UTC{'-' if hours_ahead < 0 else '+'}{hours:02}:{minutes:02}" if hours_ahead else "UTC"


def winter_zone(zone: str, year: int) -> str | None:
    """Return a zone that keeps this zone's winter time all year, as a user would write it in the setting."""
    offset = seasonal_offsets(zone, year)[0]
    if offset % HOUR == pd.Timedelta(0):
        # The names of these zones have the opposite sign.
        return f"Etc/GMT{-(offset // HOUR):+d}" if offset else "UTC"
    names = sorted(name for name in _zones_by_capitals().values() if "/" in name)
    return next((name for name in names if seasonal_offsets(name, year) == [offset, offset]), None)


@cache
def _zones_by_capitals() -> dict[str, str]:
    return {zone.upper(): zone for zone in available_timezones()}


def _zone_in(text: str, are_intervals: bool = False) -> str | None:
    """Return the zone that a header or a few words name, if they name one."""
    text = text.upper().replace("−", "-")
    for name in re.findall(r"[A-Z]+/[\w/+-]+", text):
        if name in _zones_by_capitals():
            return _zones_by_capitals()[name]
    for (winter, summer), zone in _PAIRS.items():
        # CET alone may or may not include summer time. In ENTSO-E's intervals it does.
        if re.search(rf"(?<![A-Z]){winter}[\W_]+{summer}", text):
            return zone
        if are_intervals and winter in ("WET", "CET", "EET") and f"({winter})" in text:
            return zone
    offset = re.search(r"(?:UTC|GMT)\s*([+-])\s*(0?\d|1[0-4])(?::?([0-5]\d))?(?![\d.,/])", text)
    if offset:
        hours = int(offset[2]) + int(offset[3] or 0) / 60
        return fixed_zone(hours if offset[1] == "+" else -hours)
    if re.search(r"(?:UTC|(?<![A-Z])GMT)(?!\s*[+-])", text):
        return "UTC"
    return next((_NAMED_ZONES[word] for word in re.findall("[A-Z]+", text) if word in _NAMED_ZONES), None)


def _title_zone(title: str, header: str) -> str | None:
    """Return the zone that the text above the header gives for the times, as in "time in UTC" or "Time zone: UTC"."""
    subjects = [re.escape(header.strip()), "time[ _]?zone"]
    if "local" not in header.lower():
        subjects.append("times?|time ?stamps?|dates|hours")
    for subject in filter(None, subjects):
        # "Export time (UTC): 2024-01-31" is not about the rows.
        pattern = (
            rf"(?i)(?<!\w)(?:{subject})\W+(?:(?:are|is|given|in) )*+([a-z][\w/+:-]*+(?: ?[+-]\d[\d:]*+)?)(?![ ):]+\d)"
        )
        for words in re.findall(pattern, title):
            zone = _zone_in(words)
            if zone:
                return zone
    return None
