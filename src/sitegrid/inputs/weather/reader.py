"""Hourly weather in one or more files: opening it for a study, and reading it whole."""

import logging
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cached_property, reduce
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.core import limits
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import Paths, find_files, read_json, write_json
from sitegrid.core.geometry import Bounds, Grid
from sitegrid.core.timeline import HOUR, chunked, describe_span, describe_step, spans, usual_step
from sitegrid.inputs.weather import era5
from sitegrid.inputs.weather.chunks import Cells
from sitegrid.inputs.weather.fields import Field
from sitegrid.inputs.weather.gridded import TOLERANCE_DEG, grid_of, open_grid
from sitegrid.inputs.weather.parts import Part, unpack
from sitegrid.inputs.weather.tracks import Track, find_tracks
from sitegrid.inputs.weather.variables import VariableReader

logger = logging.getLogger(__name__)

# The variables that each conversion needs.
WIND = ("wnd100m", "roughness")
SOLAR = (
    "influx_toa",
    "influx_direct",
    "influx_diffuse",
    "albedo",
    "solar_altitude",
    "solar_azimuth",
    "temperature",
)
RUNOFF = ("runoff",)

_NO_TIMES = pd.DatetimeIndex([], dtype="datetime64[us]")
_LOADED_AT_ONCE = 500_000


@dataclass(frozen=True)
class Weather:
    """Weather files on one grid. Their values are read only when asked for."""

    paths: tuple[str, ...]
    grid: Grid
    parts: tuple[Part, ...] = ()
    """The netCDF files behind ``paths``, where they are not the same."""

    @classmethod
    def open(cls, paths: Sequence[str | Path], folder: str | Path) -> "Weather":
        """Open files that share a grid. Archives and GRIB files are unpacked into ``folder``."""
        grids = {}
        variables_found = []
        for part in unpack(paths, Path(folder)):
            with open_grid(part.path, part.name) as dataset:
                # A file without a useful field is passed over: the CDS adds wave fields on a grid of their own.
                if next(find_tracks(dataset, part), None):
                    grids[part] = grid_of(dataset, part.name)
                variables_found += list(dataset.data_vars)
        if not grids:
            found = f" Found: {listing(variables_found)}" if variables_found else ""
            raise InputError(f"{listing(paths, 3)} lacks `wnd100m`. {era5.advice('wnd100m', ())}{found}")
        first, grid = next(iter(grids.items()))
        for part, other in grids.items():
            same_size = (other.nx, other.ny) == (grid.nx, grid.ny)
            if not same_size or not np.allclose(other.bounds, grid.bounds, rtol=0, atol=TOLERANCE_DEG):
                raise InputError(f"The weather files differ in grid. {first.name}: {grid}. {part.name}: {other}.")
        return cls(tuple(map(str, paths)), grid, tuple(grids))

    @classmethod
    def check(cls, paths: Sequence[str], hours: pd.DatetimeIndex, folder: str | Path = ".") -> "Weather":
        """Open the files, and refuse them unless they hold every one of ``hours``."""
        weather = cls.open(paths, folder)
        held = weather.times()
        gaps = spans(hours.difference(held))
        if gaps:
            message = (
                f"The weather ({listing(paths, 3)}) lacks {describe_span(*gaps[0])}, "
                "which `time.years` and `time.months` ask for."
            )
            step = usual_step(held)
            if step > HOUR:
                message += f" Its step is {describe_step(step)}: request ERA5's hourly data, at all 24 times."
            raise InputError(message)
        return weather

    def save(self, path: str | Path) -> None:
        """Write the paths and the grid to a JSON file, for later jobs."""
        write_json(asdict(self), path)

    @classmethod
    def load(cls, path: str | Path) -> "Weather":
        """Read what ``save`` wrote."""
        content = read_json(path)
        parts = tuple(Part(*part) for part in content.get("parts", ()))
        return cls(tuple(content["paths"]), Grid(**content["grid"]), parts)

    @cached_property
    def fields(self) -> dict[str, Field]:
        """Each of ERA5's fields and atlite's variables that the files hold."""
        tracks: dict[str, list[Track]] = {}
        for part in self.parts or [Part(path, path) for path in self.paths]:
            with open_grid(part.path, part.name) as dataset:
                for track in find_tracks(dataset, part):
                    tracks.setdefault(track.field, []).append(track)
        fields = {name: Field(name, found, self.grid) for name, found in tracks.items()}
        if usual_step(_all_times(fields)) > 24 * HOUR:
            # In monthly means, the accumulated fields are sums over a day and not over an hour.
            return {name: field for name, field in fields.items() if name not in era5.ACCUMULATED} or fields
        return fields

    @cached_property
    def warnings(self) -> list[str]:
        """What has been logged about these files so far."""
        return []

    def warn(self, message: str) -> None:
        """Log a warning about these files, once."""
        if message not in self.warnings:
            self.warnings.append(message)
            logger.warning("%s", message)

    def times(self, name: str | None = None) -> pd.DatetimeIndex:
        """Return the times at which the files give one of atlite's variables, or by default anything at all."""
        if name is None:
            return _all_times(self.fields)
        return self._shared_times([name]).union(self._shared_times(era5.VARIABLES[name].fields))

    def _shared_times(self, names: Sequence[str]) -> pd.DatetimeIndex:
        """Return the times at which the files hold all of these fields."""
        if not names or not set(names) <= set(self.fields):
            return _NO_TIMES
        return reduce(pd.Index.intersection, (self.fields[name].times for name in names))

    def fields_behind(self, variables: Sequence[str]) -> list[Field]:
        """Return the fields of the files that ``variables`` are read or made from."""
        names = [field for name in variables for field in (name, *era5.VARIABLES[name].fields)]
        return [self.fields[name] for name in dict.fromkeys(names) if name in self.fields]

    def gives(self, name: str, hours: pd.DatetimeIndex) -> bool:
        """Return whether the files give a variable in every one of ``hours``."""
        held = self.times(name)
        return not held.empty and bool(hours.isin(held).all())

    def require(self, variables: Sequence[str], hours: pd.DatetimeIndex) -> None:
        """Refuse files that lack one of ``variables`` in any of ``hours``, and say what to request."""
        for name in variables:
            if name in era5.SUN or self.gives(name, hours):
                continue
            when = ""
            present = list(self.fields)
            if not self.times(name).empty:
                first, last = spans(hours.difference(self.times(name)))[0]
                when = f" from {describe_span(first, last)}"
                present = [field for field in present if first in self.fields[field].times]
            raise InputError(f"{listing(self.paths, 3)} lacks `{name}`{when}. {era5.advice(name, present)}")

    def reader(self, cells: NDArray[np.int64], *, hour_starting: bool) -> VariableReader:
        """Return a reader for some cells, which are numbered row by row from the south-west."""
        return VariableReader(self.fields, Cells(self.grid, cells), self.warn, hour_starting=hour_starting)

    def chunks(
        self, variables: Sequence[str], hours: pd.DatetimeIndex, cells: NDArray[np.int64]
    ) -> Iterator[xr.Dataset]:
        """Yield ``variables`` by time and cell for a study, some whole days at a time.

        As everywhere in a study, a time is the start of its hour. Radiation and runoff are moved to fit.
        """
        self.require(variables, hours)
        reader = self.reader(cells, hour_starting=True)
        places = {"lon": ("cell", reader.cells.lon), "lat": ("cell", reader.cells.lat)}
        for span in chunked(hours, reader.cells.box_size):
            values = reader.read(variables, span, required=variables)
            yield xr.Dataset({name: (("time", "cell"), values[name]) for name in variables}, {"time": span, **places})

    def as_cutout(
        self, values: dict[str, era5.Values], times: pd.DatetimeIndex, x: NDArray[np.float64], y: NDArray[np.float64]
    ) -> xr.Dataset:
        """Return variables by time and cell, where the cells fill ``x`` and ``y``, in the form of an atlite cutout."""
        variables = {}
        for name, flat in values.items():
            attributes = {"units": era5.VARIABLES[name].units}
            # Kept so that SARAH's times are still understood if the result is saved and used in a study.
            if name in self.fields and self.fields[name].tracks[0].source:
                attributes["module"] = self.fields[name].tracks[0].source
            variables[name] = (("time", "y", "x"), flat.reshape(len(times), len(y), len(x)), attributes)
        coords = {"time": times.to_numpy("datetime64[ns]"), "y": y, "x": x, "lat": ("y", y), "lon": ("x", x)}
        return xr.Dataset(variables, coords, {"module": "era5"})


def _all_times(fields: dict[str, Field]) -> pd.DatetimeIndex:
    return reduce(pd.Index.union, (field.times for field in fields.values()))


@contextmanager
def loose_weather(paths: Paths) -> Iterator[Weather]:
    """Open weather outside any study. Archives and GRIB files are unpacked into a temporary folder."""
    with tempfile.TemporaryDirectory(prefix="sitegrid-") as folder:
        yield Weather.open(find_files(paths), folder)


def read_grid(path: str | Path) -> Grid:
    """Return the grid of a weather file."""
    with loose_weather(path) as weather:
        return weather.grid


def read_weather(
    path: Paths,
    *,
    variables: Sequence[str] | None = None,
    bounds: Bounds | None = None,
    years: Sequence[int] | None = None,
) -> xr.Dataset:
    """Read gridded weather into memory, under the names and units of an atlite cutout.

    Parameters
    ----------
    path : str, path or list of them
        An atlite cutout, ERA5 in netCDF or GRIB, a zip archive of such files, or a pattern such as ``era5/*.nc``.
        All files must be on one regular grid. They may be split by time or by variable.
    variables : list of str, optional
        The variables to read, such as ``wnd100m`` [m/s], ``roughness`` [m], ``influx_direct``, ``influx_diffuse``
        and ``influx_toa`` [W/m2], ``albedo`` [0 to 1], ``solar_altitude`` and ``solar_azimuth`` [rad],
        ``temperature`` [K] and ``runoff`` [m in the hour]. By default, ``wnd100m`` and every other variable that
        the files give at the same times.
    bounds : tuple of float, optional
        West, south, east and north [degrees]. Only the cells that cover this box are read.
    years : list of int, optional
        Only these years are read.

    Returns
    -------
    xarray.Dataset
        The variables by ascending ``time`` [UTC], ``y`` [degrees north] and ``x`` [degrees east, -180 to 180].
        The times are those of the files: as in ERA5 and atlite, radiation and runoff belong to the hour that ends
        at their time. Stated units are converted, and ERA5-Land's daily sums are taken apart into hours.

    Raises
    ------
    InputError
        If a file cannot be read, does not cover ``bounds`` or ``years``, states a unit that is not known, or holds
        values that cannot be true in their unit. If a variable is missing, the message says what to request from the
        Climate Data Store.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import xarray as xr
    >>> import sitegrid
    >>> hours = pd.date_range("2019-01-01", periods=24, freq="h")
    >>> axes = {"valid_time": hours, "latitude": [55.25, 55.0], "longitude": [7.0, 7.25]}
    >>> ones = xr.DataArray(np.ones((24, 2, 2)), axes)
    >>> xr.Dataset({"u100": 6 * ones, "v100": 8 * ones}).to_netcdf("era5.nc")
    >>> weather = sitegrid.read_weather("era5.nc")
    >>> float(weather.wnd100m.mean())
    10.0
    >>> weather.y.values.tolist()
    [55.0, 55.25]
    """
    required = _required_variables(variables)
    with loose_weather(path) as weather:
        weather.require(required, _NO_TIMES)
        times = _chosen_times(weather, required, years)
        names = required if variables else _complete_variables(weather, times)
        columns, rows = _cells_covering(weather, bounds)
        cells = (rows[:, None] * weather.grid.nx + columns).ravel()
        size_bytes = 4 * len(names) * len(times) * len(cells)
        if size_bytes > limits.LOADED_WEATHER_BYTES:
            raise InputError(
                f"{listing(weather.paths, 3)} would take {limits.describe_size(size_bytes)} of memory, and the limit "
                f"is {limits.describe_size(limits.LOADED_WEATHER_BYTES)}. Choose a part with `variables`, `bounds` or "
                "`years`."
            )
        reader = weather.reader(cells, hour_starting=False)
        values = {name: np.empty((len(times), len(cells)), np.float32) for name in names}
        # A small share at a time, so that the working copies add little to the memory of the result.
        values_at_once = max(_LOADED_AT_ONCE, len(times) * len(cells) // 24)
        for span in chunked(times, len(cells), values_at_once):
            for name, block in reader.read(names, span, required).items():
                values[name][times.slice_indexer(span[0], span[-1])] = block
        dataset = weather.as_cutout(values, times, weather.grid.x[columns], weather.grid.y[rows])
    if "height" in names:
        dataset["height"] = dataset.height.isel(time=0, drop=True).copy()
    return dataset


def _required_variables(variables: Sequence[str] | None) -> list[str]:
    if variables is None:
        return ["wnd100m"]
    names = [variables] if isinstance(variables, str) else list(variables)
    if not names or set(names) - set(era5.VARIABLES):
        raise InputError(f"`variables` takes some of {listing(era5.VARIABLES, 20)}.")
    return names


def _chosen_times(weather: Weather, required: Sequence[str], years: Sequence[int] | None) -> pd.DatetimeIndex:
    """Return the times of the files within ``years``. One that lacks a required variable is refused, not skipped."""
    times = weather.times()
    files = listing(weather.paths, 3)
    if years is not None:
        years = [years] if isinstance(years, int) else years
        absent = set(years) - set(times.year)
        if absent or not years:
            held = describe_span(times[0], times[-1])
            raise InputError(f"{files} holds {held}, and nothing of `years` {sorted(absent)}.")
        times = times[times.year.isin(years)]
    weather.require(required, times)
    for field in weather.fields_behind(required):
        unknown = times.intersection(field.unknown_times())
        if not unknown.empty:
            weather.warn(
                f"{field.track_at(unknown[0])} adds up through each day, as in ERA5-Land. {listing(unknown, 3)} is "
                "left out, since the sum of the hour before is not there."
            )
            times = times.difference(unknown)
    if times.empty:
        raise InputError(f"{files} holds no hour of `years` that can be read.")
    step = usual_step(times)
    gaps = spans(pd.date_range(times[0], times[-1], freq="h").difference(times))
    if step > HOUR:
        weather.warn(f"{files}: the step is {describe_step(step)}. A study needs every hour.")
    elif gaps:
        weather.warn(f"{files} lacks {listing(describe_span(*gap) for gap in gaps)}.")
    return times


def _complete_variables(weather: Weather, times: pd.DatetimeIndex) -> list[str]:
    """Return the variables that the files give at all of ``times``, and warn of those that they give at some."""
    names = []
    for name in era5.VARIABLES:
        if weather.gives(name, times):
            names.append(name)
        elif times.isin(weather.times(name)).any():
            weather.warn(f"{listing(weather.paths, 3)} has `{name}` for only some of its times, so it is left out.")
    return names


def _cells_covering(weather: Weather, bounds: Bounds | None) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the columns and rows of the cells that cover ``bounds``."""
    grid = weather.grid
    if bounds is None:
        return np.arange(grid.nx), np.arange(grid.ny)
    if len(bounds) != 4 or bounds[0] > bounds[2] or bounds[1] > bounds[3]:
        raise InputError("`bounds` must be west, south, east, north.")
    west, south, east, north = grid.bounds
    if bounds[0] < west or bounds[1] < south or bounds[2] > east or bounds[3] > north:
        raise InputError(f"The weather ({listing(weather.paths, 1)}: {grid}) does not cover `bounds` {list(bounds)}.")
    columns, rows = grid.locate(bounds[::2], bounds[1::2])
    return np.arange(columns[0], min(columns[1] + 1, grid.nx)), np.arange(rows[0], min(rows[1] + 1, grid.ny))
