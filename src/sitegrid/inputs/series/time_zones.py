"""Bringing times from the clock on which they are written to the start of their step in UTC."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.series.gaps import GapCause
from sitegrid.inputs.series.layout import Layout
from sitegrid.inputs.series.stated_zones import choose_zone, hours_ahead_of_utc, winter_zone
from sitegrid.inputs.series.timestamps import STATED, WrittenTimes
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.table_file import TableFile


@dataclass(frozen=True)
class UtcTimes:
    """The start of each row's step in UTC, and the zone that the file was written in."""

    starts: pd.DatetimeIndex
    """A row without values in the hour that the clocks skip in spring has no time."""
    zone: str
    gap_causes: list[GapCause] = field(default_factory=list)


def to_utc(sheet: Sheet, layout: Layout, times: WrittenTimes, is_blank: np.ndarray) -> UtcTimes:
    """Convert the times to UTC. An offset or an abbreviation in a time holds over any other statement of the zone."""
    file = sheet.file
    if times.own_zone:
        return UtcTimes(times.clock - times.since_start, times.own_zone)
    hours_ahead = hours_ahead_of_utc(times.labels, file.timezone or layout.default_zone, times.clock[0].year).dropna()
    if len(hours_ahead) == len(times.clock):
        return UtcTimes(_labelled_starts(times, hours_ahead), STATED)
    zone = choose_zone(sheet, layout, times)
    if zone is None:
        raise file.error(f"the times state no zone; set {file.setting('timezone')}, for example to UTC")
    starts = _local_starts(times, zone).as_unit("us")
    if len(hours_ahead):
        labelled = _labelled_starts(times, hours_ahead)
        starts = starts.where(labelled.isna(), labelled)
    is_skipped = starts.isna() & ~is_blank
    if is_skipped.any():
        raise _skipped_time(file, times, is_skipped.argmax(), zone)
    return UtcTimes(starts, zone, _missing_autumn_hours(file, starts, zone))


def _labelled_starts(times: WrittenTimes, hours_ahead: pd.Series) -> pd.DatetimeIndex:
    """Return the start of each step in UTC for the lines whose offset is known, and NaT for the others."""
    offsets = pd.to_timedelta(hours_ahead.reindex(times.text.index).to_numpy(), unit="h")
    return (times.clock - times.since_start - offsets).as_unit("us")


def _local_starts(times: WrittenTimes, zone: str) -> pd.DatetimeIndex:
    """Return the start of each step in UTC, from times on the clock of a zone."""
    clock_starts = times.clock - times.since_start if times.since_start else times.clock
    starts = _localise(clock_starts, zone)
    if times.since_start:
        # When the clocks change at 02:00, some operators call the end of the hour before "02:00", and others give
        # the new time. A day on which the first reading fails gets the second, if that works.
        others = _localise(times.clock, zone) - times.since_start
        days = clock_starts.normalize()
        failed = days[starts.isna() | starts.duplicated()].difference(days[others.isna() | others.duplicated()])
        starts = starts.where(~days.isin(failed), others)
    if times.midnights is not None:
        days = times.midnights
        counted = _start_of_day(days, zone) + (times.clock - days)
        counted = counted.where(counted < _start_of_day(days + 24 * HOUR, zone))
        starts = starts.where(days.isna(), counted)
    return starts


def _start_of_day(days: pd.DatetimeIndex, zone: str) -> pd.DatetimeIndex:
    """Return local midnight in UTC. In some zones the clocks change at midnight."""
    return days.tz_localize(zone, ambiguous=np.ones(len(days), bool), nonexistent="shift_forward").tz_convert(None)


def _localise(clock: pd.DatetimeIndex, zone: str) -> pd.DatetimeIndex:
    """Convert local times to UTC. Of two rows with a time that is repeated in autumn, the earlier is summer time."""
    newest_first = len(clock) > 1 and (np.diff(clock.asi8) < 0).mean() > 0.5
    is_ambiguous = clock.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna()
    repeated = clock[is_ambiguous].to_series()
    is_summer = np.zeros(len(clock), bool)
    # Downloads that overlap may hold the pair of rows more than once.
    is_summer[is_ambiguous] = repeated.groupby(level=0).cumcount(ascending=not newest_first) % 2 == 0
    return clock.tz_localize(zone, ambiguous=is_summer, nonexistent="NaT").tz_convert(None)


def _zone_advice(file: TableFile, zone: str, year: int) -> str:
    winter = winter_zone(zone, year) or "one without summer time"
    return f"set {file.setting('timezone')} to the right zone, such as {winter} for winter time all year"


def _skipped_time(file: TableFile, times: WrittenTimes, row: int, zone: str) -> InputError:
    return file.error(
        f"the times do not follow the clock changes of {zone}, which skip {times.text.iloc[row]!r}; "
        f"{_zone_advice(file, zone, times.clock[row].year)}. Or that row may be a filler: then delete it, or blank "
        "its values",
        times.text.index[row],
    )


def _missing_autumn_hours(file: TableFile, starts: pd.DatetimeIndex, zone: str) -> list[GapCause]:
    """Explain the gap that arises where a file has the hour that is repeated in autumn only once."""
    hours = pd.DatetimeIndex(np.unique(starts.to_numpy().astype("datetime64[h]"))).dropna().as_unit("us")
    absent = (hours + HOUR).difference(hours).tz_localize("UTC")
    on_clock = absent.tz_convert(zone).tz_localize(None)
    is_repeat = on_clock == (absent - HOUR).tz_convert(zone).tz_localize(None)
    causes = []
    for hour, local in zip(absent[is_repeat].tz_localize(None), on_clock[is_repeat], strict=True):
        text = (
            f"The clocks of {zone} go back on {local:%Y-%m-%d}, so the hour from {local:%H:%M} must appear twice. "
            f"If the file does not follow these clocks, {_zone_advice(file, zone, local.year)}"
        )
        causes.append(GapCause(pd.DatetimeIndex([hour]), text))
    return causes
