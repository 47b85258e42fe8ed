"""Making atlite's variables from the fields of the files, for some cells and one span of time."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.timeline import HOUR
from sitegrid.inputs.weather import era5, units
from sitegrid.inputs.weather.chunks import Cells
from sitegrid.inputs.weather.era5 import Values
from sitegrid.inputs.weather.fields import Field, FieldReader
from sitegrid.inputs.weather.sun import is_misplaced, sun_position
from sitegrid.inputs.weather.tracks import HOUR_ENDING

# The sun must fit the radiation, so the first of these fields that the files hold gives its timing.
_TIMING_OF_SUN = ("influx_direct", "fdir", "ssrd", *era5.SUN)


class VariableReader:
    """Reads atlite's variables at some cells, one span of time after another.

    With ``hour_starting``, each time gets the radiation and runoff of the hour that starts then, as a study needs.
    Otherwise it gets the values that the files hold at that time. ``warn`` takes what the user should know.
    """

    def __init__(
        self, fields: Mapping[str, Field], cells: Cells, warn: Callable[[str], None], *, hour_starting: bool
    ) -> None:
        self.fields = fields
        self.cells = cells
        self.warn = warn
        self.hour_starting = hour_starting
        self._readers = {name: FieldReader(field, cells) for name, field in fields.items()}
        self._span_values: dict[str, Values] = {}

    def read(self, names: Sequence[str], times: pd.DatetimeIndex, required: Sequence[str]) -> dict[str, Values]:
        """Return each variable by time and cell. Those in ``required`` must have every value."""
        try:
            sun = self._sun(times) if set(names) & set(era5.SUN) else {}
            variables = {name: sun[name] if name in sun else self._variable(name, times) for name in names}
        finally:
            self._span_values = {}
            self.cells.close_files()
        for name in required:
            self._refuse_gaps(name, variables[name], times)
        return variables

    def _variable(self, name: str, times: pd.DatetimeIndex) -> Values:
        """Return a variable as the files hold it, and at other times as it follows from ERA5's fields."""
        variable = era5.VARIABLES[name]
        values = self._field(name, times)
        absent = np.isnan(values).all(axis=1)
        if absent.any() and variable.fields and set(variable.fields) <= set(self.fields):
            values[absent] = variable.formula(*(self._field(field, times)[absent] for field in variable.fields))
        return values

    def _field(self, name: str, times: pd.DatetimeIndex) -> Values:
        """Return a field, which is read once for each span however many variables need it."""
        if name not in self.fields:
            return np.full((len(times), len(self.cells)), np.nan, np.float32)
        if name not in self._span_values:
            stamps = _stamps_of_hours(self.fields[name], times) if self.hour_starting else times
            if stamps.equals(times):
                self._span_values[name] = self._readers[name].read(times)
            else:
                ascending = stamps.unique().sort_values()
                self._span_values[name] = self._readers[name].read(ascending)[ascending.get_indexer(stamps)]
        return self._span_values[name]

    def _sun(self, times: pd.DatetimeIndex) -> dict[str, Values]:
        """Return the stored position of the sun if it is complete and right, and else work it out."""
        instants = self._sun_instants(times)
        stored = {name: self._field(name, times) for name in era5.SUN}
        if any(name in self.fields for name in era5.SUN):
            # Opposite corners show a wrong clock as well as a wrong or mirrored axis.
            corners = [0, -1]
            true = sun_position(instants, self.cells.lon[corners], self.cells.lat[corners])
            if is_misplaced({name: values[:, corners] for name, values in stored.items()}, true):
                self.warn(
                    f"The position of the sun stored in {self._files(era5.SUN, times)} does not fit the times and "
                    "places, so it is worked out again."
                )
            elif all(np.isfinite(values).all() for values in stored.values()):
                return stored
        return sun_position(instants, self.cells.lon, self.cells.lat)

    def _sun_instants(self, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """Return, for each time, the middle of its radiation's hour. The sun's position is wanted for that instant."""
        minutes = np.full(len(times), np.nan)
        for name in _TIMING_OF_SUN:
            if name in self.fields:
                minutes = np.where(np.isnan(minutes), self.fields[name].centre_minutes(times), minutes)
        minutes = np.nan_to_num(minutes, nan=HOUR_ENDING)
        if self.hour_starting:
            minutes[minutes == HOUR_ENDING] += 60
        return times + pd.to_timedelta(minutes, "min")

    def _refuse_gaps(self, name: str, values: Values, times: pd.DatetimeIndex) -> None:
        if np.isfinite(values).all():
            return
        hour, cell = np.argwhere(~np.isfinite(values))[0]
        files = self._files((name, *era5.VARIABLES[name].fields), times[[hour]])
        raise InputError(
            f"{files} has no value of `{name}` at longitude {self.cells.lon[cell]:g}, latitude "
            f"{self.cells.lat[cell]:g} on {times[hour]}."
        )

    def _files(self, fields: Sequence[str], times: pd.DatetimeIndex) -> str:
        """Return the names of the files that hold any of ``fields`` at any of ``times``, for a message."""
        names = []
        for field in fields:
            if field in self.fields:
                tracks = self.fields[field].tracks
                names += [track.part.name for track in tracks if track.records.time.isin(times).any()]
        return listing(dict.fromkeys(names))


def _stamps_of_hours(field: Field, hours: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the time at which the files hold a field's value for each hour that starts at ``hours``.

    ERA5 puts an hour's sum at its end, so files that end at 23:00 lack their last hour. Radiation then repeats the
    same hour of the day before, when the sun stood at the same place. Runoff repeats the hour before.
    """
    is_runoff = era5.QUANTITIES[field.name] is units.HOURLY_RUNOFF
    ends = hours + HOUR
    stand_ins = ends - (HOUR if is_runoff else 24 * HOUR)
    ends = ends.where(ends.isin(field.times), stand_ins)
    return ends.where(field.centre_minutes(hours) == HOUR_ENDING, hours)
