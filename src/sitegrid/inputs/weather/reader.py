"""Hourly weather in one or more files, read a few days at a time."""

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
from sitegrid.inputs.weather.gridded import TOLERANCE_DEG, grid_of, open_grid
from sitegrid.inputs.weather.parts import Part, Track, find_tracks, unpack

logger = logging.getLogger(__name__)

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
    """Files on one grid. Where two hold the same hour, final ERA5 counts before ERA5T, and then the first."""

    paths: tuple[str, ...]
    grid: Grid
    parts: tuple[Part, ...] = ()
    """The netCDF files behind ``paths``, where they are not the same."""

    @classmethod
    def open(cls, paths: Sequence[str | Path], folder: str | Path) -> "Weather":
        """Make sure that the files share a grid. Archives and GRIB are unpacked into ``folder``."""
        grids, others = {}, []
        for part in unpack(paths, Path(folder)):
            with open_grid(part[1], part[0]) as dataset:
                # The CDS adds wave fields on a grid of their own.
                if next(find_tracks(dataset, part), None):
                    grids[part] = grid_of(dataset, part[0])
                others += list(dataset.data_vars)
        if not grids:
            found = f" Found: {listing(others)}" if others else ""
            raise InputError(f"{listing(paths, 3)} lacks `wnd100m`. {era5.advice('wnd100m', ())}{found}")
        (first, _), grid = next(iter(grids.items()))
        for (name, _), other in grids.items():
            same_size = (other.nx, other.ny) == (grid.nx, grid.ny)
            if not same_size or not np.allclose(other.bounds, grid.bounds, rtol=0, atol=TOLERANCE_DEG):
                raise InputError(f"The weather files differ in grid. {first}: {grid}. {name}: {other}.")
        return cls(tuple(map(str, paths)), grid, tuple(grids))

    @classmethod
    def check(cls, paths: Sequence[str], hours: pd.DatetimeIndex, folder: str | Path = ".") -> "Weather":
        """Open the files, and make sure that they hold every one of ``hours``."""
        weather = cls.open(paths, folder)
        held = weather.times()
        gaps = spans(hours.difference(held))
        if gaps:
            step = usual_step(held)
            coarse = ""
            if step > HOUR:
                coarse = f" Its step is {describe_step(step)}: request ERA5's hourly data, at all 24 times."
            raise InputError(
                f"The weather ({listing(paths, 3)}) lacks {describe_span(*gaps[0])}, "
                f"which `time.years` and `time.months` ask for.{coarse}"
            )
        return weather

    def save(self, path: str | Path) -> None:
        write_json(asdict(self), path)

    @classmethod
    def load(cls, path: str | Path) -> "Weather":
        content = read_json(path)
        return cls(tuple(content["paths"]), Grid(**content["grid"]), tuple(map(tuple, content.get("parts", ()))))

    @cached_property
    def tracks(self) -> list[Track]:
        tracks: list[Track] = []
        for part in self.parts or zip(self.paths, self.paths, strict=True):
            with open_grid(part[1], part[0]) as dataset:
                tracks += find_tracks(dataset, part)
        # In monthly means, these add up over a day and not over an hour.
        monthly = usual_step(reduce(pd.Index.union, (pd.Index(track.records.time) for track in tracks))) > 24 * HOUR
        return [track for track in tracks if not (monthly and track.field in era5.ACCUMULATED)] or tracks

    @cached_property
    def records(self) -> dict[str, pd.DataFrame]:
        """For each field, the `track` and `row` that hold each time, and in which `turn` to try them."""
        pieces: dict[str, list[pd.DataFrame]] = {}
        for number, track in enumerate(self.tracks):
            pieces.setdefault(track.field, []).append(track.records.assign(track=number))
        tables = {field: pd.concat(found).sort_values(["time", "version", "track"]) for field, found in pieces.items()}
        return {
            field: table.assign(turn=table.groupby("time").cumcount()).set_index("time")
            for field, table in tables.items()
        }

    def _held(self, *fields: str) -> pd.DatetimeIndex:
        if not fields or not set(fields) <= set(self.records):
            return _NO_TIMES
        return reduce(pd.Index.intersection, (self.records[field].query("turn == 0").index for field in fields))

    def times(self, name: str | None = None) -> pd.DatetimeIndex:
        """The times at which the files give one of atlite's variables, or anything."""
        if name is None:
            return reduce(pd.Index.union, map(self._held, self.records))
        return self._held(name).union(self._held(*era5.VARIABLES[name].fields))

    def require(self, variables: Sequence[str], hours: pd.DatetimeIndex) -> None:
        """Refuse files that lack one of ``variables`` in any of ``hours``, and say what to request."""
        for name in variables:
            held = self.times(name)
            if name not in era5.SUN and (held.empty or not hours.isin(held).all()):
                lacking = hours.difference(held)
                when = "" if held.empty else f" from {describe_span(*spans(lacking)[0])}"
                fields = [field for field, table in self.records.items() if held.empty or lacking[0] in table.index]
                raise InputError(f"{listing(self.paths, 3)} lacks `{name}`{when}. {era5.advice(name, fields)}")

    def chunks(
        self, variables: Sequence[str], hours: pd.DatetimeIndex, cells: NDArray[np.int64]
    ) -> Iterator[xr.Dataset]:
        """Whole days of ``variables`` as (time, cell). ``cells`` count row by row from the south-west."""
        self.require(variables, hours)
        window = _Window(self, cells)
        place = {"lon": ("cell", window.lon), "lat": ("cell", window.lat)}
        for span in chunked(hours, window.size):
            with window.opened():
                values = {name: (("time", "cell"), window.whole(name, span)) for name in variables}
            yield xr.Dataset(values, {"time": span, **place})


class _Window:
    """Some cells of the weather, read through the smallest box that holds them."""

    def __init__(self, weather: Weather, cells: NDArray[np.int64]) -> None:
        row, column = np.divmod(cells, weather.grid.nx)
        self.weather, self.lon, self.lat = weather, weather.grid.x[column], weather.grid.y[row]
        self.box = {"y": slice(row.min(), row.max() + 1), "x": slice(column.min(), column.max() + 1)}
        self.inner = (slice(None), row - row.min(), column - column.min())
        self.size = int((np.ptp(row) + 1) * (np.ptp(column) + 1))
        self.datasets: dict[Part, xr.Dataset] = {}

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Files stay open only within this, so that their caches cannot pile up."""
        try:
            yield
        finally:
            while self.datasets:
                self.datasets.popitem()[1].close()

    def _field(self, field: str, times: pd.DatetimeIndex) -> era5.Values:
        values = np.full((len(times), len(self.lon)), np.nan, np.float32)
        if field not in self.weather.records:
            return values
        records = self.weather.records[field].loc[times[0] : times[-1]]
        records = records.assign(slot=times.get_indexer(records.index))
        for (turn, number), found in records[records.slot >= 0].groupby(["turn", "track"]):
            found = found[np.isnan(values[found.slot]).any(axis=1)] if turn else found
            if found.empty:
                continue
            track = self.weather.tracks[number]
            if track.part not in self.datasets:
                self.datasets[track.part] = open_grid(track.part[1], track.part[0])
            block = track.read(self.datasets[track.part], found.row.to_numpy(), self.box)[self.inner]
            slots = found.slot.to_numpy()
            values[slots] = np.where(np.isnan(values[slots]), block, values[slots]) if turn else block
        return values

    def read(self, name: str, times: pd.DatetimeIndex) -> era5.Values:
        """One of atlite's variables by time and cell, as the files hold it or else from ERA5's fields."""
        values, variable = self._field(name, times), era5.VARIABLES[name]
        absent = np.isnan(values).all(axis=1)
        if absent.any() and name in era5.SUN:
            values[absent] = era5.sun_position(name, times[absent], self.lon, self.lat)
        elif absent.any() and variable.fields:
            values[absent] = variable.formula(*(self._field(field, times[absent]) for field in variable.fields))
        return values

    def whole(self, name: str, times: pd.DatetimeIndex) -> era5.Values:
        values = self.read(name, times)
        if not np.isfinite(values).all():
            hour, cell = np.argwhere(~np.isfinite(values))[0]
            fields, time = (name, *era5.VARIABLES[name].fields), times[hour]
            tracks = [t for t in self.weather.tracks if t.field in fields and (t.records.time == time).any()]
            raise InputError(
                f"{listing(dict.fromkeys(track.part[0] for track in tracks))} has no value of `{name}` at longitude "
                f"{self.lon[cell]:g}, latitude {self.lat[cell]:g} on {time}."
            )
        return values


@contextmanager
def loose_weather(paths: Paths) -> Iterator[Weather]:
    """Weather outside any study, unpacked into a temporary folder."""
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
        at their time.

    Raises
    ------
    InputError
        If a file cannot be read, or does not cover ``bounds`` or ``years``. If a variable is missing, the message
        says what to request from the Climate Data Store.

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
    needed = ["wnd100m"] if variables is None else [variables] if isinstance(variables, str) else list(variables)
    if not needed or set(needed) - set(era5.VARIABLES):
        raise InputError(f"`variables` takes some of {listing(era5.VARIABLES, 20)}.")
    with loose_weather(path) as weather:
        weather.require(needed, _NO_TIMES)
        times = _times(weather, needed, years)
        names = needed if variables else [name for name in era5.VARIABLES if _is_whole(weather, name, times)]
        columns, rows = _within(weather, bounds)
        size = 4 * len(names) * len(times) * len(rows) * len(columns)
        if size > limits.LOADED_WEATHER_BYTES:
            raise InputError(
                f"{listing(weather.paths, 3)} would take {limits.describe_size(size)} of memory, and the limit is "
                f"{limits.describe_size(limits.LOADED_WEATHER_BYTES)}. Choose a part with `variables`, `bounds` or "
                "`years`."
            )
        window = _Window(weather, (rows[:, None] * weather.grid.nx + columns).ravel())
        values = {name: np.empty((len(times), window.size), np.float32) for name in names}
        # Months at a time, as files are chunked, but not so much that the working copies count.
        most = max(_LOADED_AT_ONCE, len(times) * window.size // 24)
        for span in chunked(times, window.size, most):
            with window.opened():
                for name in names:
                    block = (window.whole if name in needed else window.read)(name, span)
                    values[name][times.slice_indexer(span[0], span[-1])] = block
    x, y, shape = weather.grid.x[columns], weather.grid.y[rows], (len(times), len(rows), len(columns))
    dataset = xr.Dataset(
        {n: (("time", "y", "x"), values[n].reshape(shape), {"units": era5.VARIABLES[n].units}) for n in names},
        {"time": times.to_numpy("datetime64[ns]"), "y": y, "x": x, "lat": ("y", y), "lon": ("x", x)},
        {"module": "era5"},
    )
    return dataset.assign(height=dataset.height.isel(time=0, drop=True).copy()) if "height" in names else dataset


def _times(weather: Weather, needed: Sequence[str], years: Sequence[int] | None) -> pd.DatetimeIndex:
    """Every time of the files, so that one which lacks a needed variable is refused and not skipped."""
    times = weather.times()
    if years is not None:
        years = [years] if isinstance(years, int) else years
        if (absent := set(years) - set(times.year)) or not years:
            held = describe_span(times[0], times[-1])
            raise InputError(f"{listing(weather.paths, 3)} holds {held}, and nothing of `years` {sorted(absent)}.")
        times = times[times.year.isin(years)]
    weather.require(needed, times)
    step = usual_step(times)
    if step > HOUR:
        logger.warning("%s: the step is %s. A study needs every hour.", listing(weather.paths, 3), describe_step(step))
    elif gaps := spans(pd.date_range(times[0], times[-1], freq="h").difference(times)):
        logger.warning("%s lacks %s.", listing(weather.paths, 3), listing(describe_span(*gap) for gap in gaps))
    return times


def _is_whole(weather: Weather, name: str, times: pd.DatetimeIndex) -> bool:
    held = times.isin(weather.times(name))
    if held.any() and not held.all():
        logger.warning("%s has `%s` for only some of its times, so it is left out.", listing(weather.paths, 3), name)
    return bool(held.all())


def _within(weather: Weather, bounds: Bounds | None) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The columns and rows of the cells that cover ``bounds``."""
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
