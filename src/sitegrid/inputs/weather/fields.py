"""One field across all files: which file holds each time, and its values for one hour each, in sitegrid's unit."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.weather import era5, units
from sitegrid.inputs.weather.chunks import Cells, TrackReader
from sitegrid.inputs.weather.era5 import Values
from sitegrid.inputs.weather.tracks import Track

_SAMPLE_HOURS = 49
_SAMPLE_CELLS = 400
# Over a whole day within 60 degrees of the equator, even the darkest sky gives more at some hour.
_DIMMEST_DAY_W_PER_M2 = 0.5
# Runoff of over a metre a day, on average over all cells and hours, is runoff in mm.
_WETTEST_MEAN_M = 0.05


class Field:
    """The tracks of one field. Where two hold the same time, final ERA5 counts before ERA5T, and then the first."""

    def __init__(self, name: str, tracks: Sequence[Track], grid: Grid) -> None:
        self.name = name
        self.tracks = tracks
        self.grid = grid
        records = pd.concat(track.records.assign(track=number) for number, track in enumerate(tracks))
        records = records.sort_values(["time", "preliminary", "track"])
        self.records = records.assign(priority=records.groupby("time").cumcount()).set_index("time")
        """By time, the `track` and `row` of each value. Those of `priority` 0 are used first."""
        self._first_track = self.records.track[self.records.priority == 0]
        self.times = pd.DatetimeIndex(self._first_track.index)

    def track_at(self, time: pd.Timestamp) -> Track:
        """Return the track that is used first at one of ``times``."""
        return self.tracks[self._first_track[time]]

    def centre_minutes(self, times: pd.DatetimeIndex) -> NDArray[np.float64]:
        """Return the minutes from each time to the middle of its value's hour, or NaN where there is no value."""
        by_track = pd.Series([track.centre_minutes for track in self.tracks])
        return self._first_track.reindex(times).map(by_track).to_numpy(float)

    def conversion(self, track: Track) -> tuple[float, float]:
        """Return the factor and the offset that bring a track's values to sitegrid's unit."""
        if track.stated_unit == era5.MISLABELLED_BY_ATLITE.get(self.name):
            return 1.0, 0.0
        return units.conversion(track.stated_unit, era5.QUANTITIES[self.name], str(track))

    @cached_property
    def is_daily_sum(self) -> bool:
        """Whether the values add up from 00:00 UTC through each day, as in ERA5-Land.

        No attribute says so, so two days at the start, the middle and the end of the files decide.
        """
        if self.name not in (*era5.ACCUMULATED, "runoff") or all(track.source for track in self.tracks):
            return False
        count = self.grid.nx * self.grid.ny
        cells = Cells(self.grid, np.unique(np.linspace(0, count - 1, _SAMPLE_CELLS).astype(np.int64)))
        reader = FieldReader(self, cells)
        last_start = max(len(self.times) - _SAMPLE_HOURS, 0)
        examples = {}
        try:
            for start in sorted({0, last_start // 2, last_start}):
                times = self.times[start : start + _SAMPLE_HOURS]
                examples[_adds_up_daily(reader.stored(times), times)] = self.track_at(times[len(times) // 2])
        finally:
            cells.close_files()
        if True in examples and False in examples:
            raise InputError(
                f"{examples[True]} adds up through each day, as in ERA5-Land, but {examples[False]} holds each hour "
                "alone, as in ERA5. Use files of one kind."
            )
        return True in examples

    def unknown_times(self) -> pd.DatetimeIndex:
        """Return the times whose own hour cannot be told from a daily sum, since the hour before is missing."""
        if not self.is_daily_sum:
            return self.times[:0]
        return self.times[(self.times.hour != 1) & ~(self.times - HOUR).isin(self.times)]


def _adds_up_daily(values: Values, times: pd.DatetimeIndex) -> bool | None:
    """Return whether values by time and cell never fall, except that they start again at 01:00.

    Return None if they show neither, as when they are all zero.
    """
    values = np.nan_to_num(values)
    # Packing can make a constant sum fall a little from one file to the next.
    noise = 1e-3 * np.abs(values).max()
    change = np.diff(values, axis=0)
    follows = (times[1:] - times[:-1]) == HOUR
    within_day = follows & (times[1:].hour != 1)
    new_day = follows & (times[1:].hour == 1)
    if (change[within_day] < -noise).any():
        return False
    rising_hours = (change[within_day] > noise).any(axis=1).sum()
    total = values.sum(axis=1)
    if new_day.any():
        starts_again = (total[1:][new_day] < total[:-1][new_day] / 2).any()
        return True if starts_again and rising_hours >= 3 else None
    # A single day from 01:00 shows no new start, but grows to many times its first hour.
    return True if times[0].hour == 1 and rising_hours >= 6 and total[0] < total[-1] / 5 else None


class FieldReader:
    """Reads one field at some cells."""

    def __init__(self, field: Field, cells: Cells) -> None:
        self.field = field
        self.cells = cells
        self._readers: dict[int, TrackReader] = {}

    def read(self, times: pd.DatetimeIndex) -> Values:
        """Return the checked values by time and cell, or NaN where the files have none. ``times`` must ascend."""
        values = self._hourly_amounts(times) if self.field.is_daily_sum else self.stored(times)
        self._refuse_impossible(values, times)
        return values

    def stored(self, times: pd.DatetimeIndex) -> Values:
        """Return the values as the files hold them, in sitegrid's unit. ``times`` must ascend."""
        values = np.full((len(times), len(self.cells)), np.nan, np.float32)
        records = self.field.records.loc[times[0] : times[-1]]
        records = records.assign(position=times.get_indexer(records.index))
        records = records[records.position >= 0]
        # The readers of files that the study has passed are dropped, and with them what they hold in memory.
        self._readers = {
            number: self._readers.get(number) or TrackReader(self.field.tracks[number], self.cells)
            for number in records.track.unique()
        }
        for (priority, number), found in records.groupby(["priority", "track"]):
            if priority > 0:
                found = found[np.isnan(values[found.position]).any(axis=1)]
            if found.empty:
                continue
            factor, offset = self.field.conversion(self.field.tracks[number])
            block = self._readers[number].read(found.row.to_numpy())
            if (factor, offset) != (1, 0):
                block = block * factor + offset
            positions = found.position.to_numpy()
            if priority > 0:
                block = np.where(np.isnan(values[positions]), block, values[positions])
            values[positions] = block
        return values

    def _hourly_amounts(self, times: pd.DatetimeIndex) -> Values:
        """Return each hour's own part of a daily sum. The sum at 00:00 closes the day before."""
        needed = times.union(times - HOUR)
        sums = self.stored(needed)
        before = sums[needed.get_indexer(times - HOUR)]
        before[times.hour == 1] = 0
        amounts = sums[needed.get_indexer(times)] - before
        is_blank = np.isnan(sums).all(axis=0)
        if era5.QUANTITIES[self.field.name] is units.HOURLY_RUNOFF and not is_blank.all():
            # ERA5-Land leaves the sea blank, where ERA5 has no runoff.
            amounts[np.ix_(~np.isnan(amounts).all(axis=1), is_blank)] = 0
        return amounts

    def _refuse_impossible(self, values: Values, times: pd.DatetimeIndex) -> None:
        """Refuse values that cannot be true, and name one of them in the unit that its file states."""
        quantity = era5.QUANTITIES[self.field.name]
        suspects = self._impossible(values, times, quantity)
        if not suspects.any():
            return
        hour, cell = np.unravel_index(np.where(suspects, np.abs(values), -1).argmax(), values.shape)
        track = self.field.track_at(times[hour])
        factor, offset = self.field.conversion(track)
        stated_value = (float(values[hour, cell]) - offset) / factor
        unit = f"in its stated unit {track.stated_unit}"
        if not track.stated_unit:
            unit = f"in {quantity.unit}, which is assumed since it states no unit"
        raise InputError(
            f"{track} has the value {stated_value:.5g} at longitude {self.cells.lon[cell]:g}, latitude "
            f"{self.cells.lat[cell]:g} on {times[hour]}. That cannot be {quantity.description} {unit}. "
            "Correct its `units` attribute, or its `_FillValue` if the value marks a gap."
        )

    def _impossible(self, values: Values, times: pd.DatetimeIndex, quantity: units.Quantity) -> NDArray[np.bool_]:
        """Return which values are out of range, or are too large or too small when taken together."""
        out_of_range = (values < quantity.low) | (values > quantity.high)
        known_times = times[~np.isnan(values).all(axis=1)]
        if out_of_range.any() or known_times.empty:
            return out_of_range
        has_daylight = known_times.hour.nunique() == 24 and (np.abs(self.cells.lat) < 60).any()
        if quantity is units.ALBEDO:
            # Single values prove nothing, since at night atlite's albedo can be the ratio of two rounding errors.
            is_plausible = (values > 0) & (values <= 1)
            if has_daylight and not is_plausible.any():
                return values > 1
        if quantity is units.HOURLY_RUNOFF and np.nanmean(values) > _WETTEST_MEAN_M:
            return values > _WETTEST_MEAN_M
        if self.field.name in ("ssrd", "tisr", "influx_toa") and has_daylight:
            dimmest = _DIMMEST_DAY_W_PER_M2 * quantity.equivalents.get("W m**-2", 1)
            if np.nanmax(values) < dimmest:
                return values > 0
        return out_of_range
