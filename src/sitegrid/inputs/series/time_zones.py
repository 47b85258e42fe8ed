"""Bringing times from the clock on which they are written to UTC."""

import re
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from sitegrid.inputs.series.layout import Layout
from sitegrid.inputs.series.timestamps import STATED, WrittenTimes
from sitegrid.inputs.tables.table_file import TableFile

# Only the abbreviations that mean one thing all over the world. CST, IST and BST do not.
_HOURS_AHEAD_OF_UTC = {
    **{"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "EDT": -4, "MDT": -6, "PDT": -7},
}
_EUROPEAN_ZONES = {"WET": "Europe/Lisbon", "CET": "Europe/Brussels", "EET": "Europe/Athens"}


def to_utc(file: TableFile, layout: Layout, times: WrittenTimes, is_blank: np.ndarray) -> tuple[pd.DatetimeIndex, str]:
    """Return the times in UTC, and the name of the zone that they were written in.

    The zone comes from the times themselves, else from the setting, else from the header. A row without values in
    the hour that the clocks skip in spring gets no time.
    """
    if times.own_zone:
        return times.clock, times.own_zone
    hours_ahead = times.labels.map(_HOURS_AHEAD_OF_UTC).astype(float)
    labelled = (times.clock - pd.to_timedelta(hours_ahead.to_numpy(), unit="h")).as_unit("us")
    if not labelled.hasnans:
        return labelled, STATED
    zone = layout.zone or file.timezone or _header_zone(times)
    if zone is None:
        raise file.error(f"the times state no zone; set {file.setting('timezone')}, for example to UTC")
    utc = _localise(times.clock, zone).where(labelled.isna(), labelled).as_unit("us")
    skipped = times.text[utc.isna() & ~is_blank]
    if len(skipped):
        raise file.error(
            f"the times do not follow the clock changes of {zone}, which skip {skipped.iloc[0]!r}; set "
            f"{file.setting('timezone')} to the right zone, such as Etc/GMT-1 for UTC+1 all year",
            skipped.index[0],
        )
    return utc, zone


def _header_zone(times: WrittenTimes) -> str | None:
    """Return the zone that the header of the times names, if it names one."""
    header = times.header.upper()
    if re.search(r"(?:UTC|\bGMT)(?!\s*[+-]|\W*BST)", header):
        return "UTC"
    for winter, zone in _EUROPEAN_ZONES.items():
        # CET alone may or may not include summer time. In ENTSO-E's intervals it does.
        if re.search(rf"{winter}[\W_]+{winter[:2]}ST", header) or (times.are_intervals and f"({winter})" in header):
            return zone
    named = re.search(r"[A-Z]+/[\w/+-]+", header)
    if not named:
        return None
    return next((zone for zone in available_timezones() if zone.upper() == named[0]), None)


def _localise(clock: pd.DatetimeIndex, zone: str) -> pd.DatetimeIndex:
    """Convert local times to UTC. Of two rows with a time that is repeated in autumn, the earlier is summer time."""
    newest_first = len(clock) > 1 and (np.diff(clock.asi8) < 0).mean() > 0.5
    is_ambiguous = clock.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()
    is_summer = np.zeros(len(clock), bool)
    is_summer[is_ambiguous] = ~clock[is_ambiguous].duplicated("last" if newest_first else "first")
    return clock.tz_localize(zone, ambiguous=is_summer, nonexistent="NaT").tz_convert(None)
