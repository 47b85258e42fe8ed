"""Finding the fields in a netCDF file, and what the file states about their times, units and storage."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import prod

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.core import containers
from sitegrid.core.errors import InputError, listing
from sitegrid.inputs.weather import era5
from sitegrid.inputs.weather.parts import Part

# The minutes from a value's time to the middle of the hour that it stands for.
HOUR_ENDING = -30
INSTANT = 0
HOUR_STARTING = 30

_LEVELS = ("height", "heightAboveGround", "lev", "level")
_WIND_BY_LEVEL = ("u", "v", "ws", "wind_speed", "windspeed")


@dataclass(frozen=True, eq=False)
class Track:
    """One field of one file along time, at one value of each further dimension such as `expver` or `step`."""

    field: str
    part: Part
    variable: str
    """The name of the field in the file."""
    fixed: dict[str, int]
    """The position on each further dimension."""
    time_dimension: str | None
    """None for a field that is the same at all times."""
    records: pd.DataFrame
    """For each `row` along the time dimension, its `time`, and whether it is `preliminary` ERA5T."""
    stated_unit: str
    source: str
    """The data set that an atlite cutout took the field from, such as "era5" or "sarah". Empty for other files."""
    centre_minutes: int
    """HOUR_ENDING, INSTANT or HOUR_STARTING."""
    chunk_shape: dict[str, int]
    """The size of the file's chunks along each dimension. Empty if the field is stored in one piece."""
    siblings: int
    """How many tracks the variable has."""

    def __str__(self) -> str:
        return f"`{self.variable}` in {self.part.name}"

    def read(self, dataset: xr.Dataset, rows: NDArray[np.int64] | slice, box: dict[str, slice]) -> era5.Values:
        """Return the values in the stated unit, by row, y and x. ``dataset`` is the open file."""
        variable = dataset[self.variable].variable.isel({**self.fixed, **box})
        try:
            if self.time_dimension:
                variable = variable.isel({self.time_dimension: rows}).load()
                values = variable.transpose(self.time_dimension, "y", "x").to_numpy()
            else:
                constant = variable.load().transpose("y", "x").to_numpy()
                values = np.repeat(constant[None], np.size(rows), axis=0)  # type: ignore[arg-type]
        except (RuntimeError, OSError) as error:
            raise containers.damaged(self.part.name, error) from None
        return np.asarray(values, np.float32)


def find_tracks(dataset: xr.Dataset, part: Part) -> Iterator[Track]:
    """Yield the tracks of each field that sitegrid can use in a file from ``open_grid``."""
    for key, variable in dataset.data_vars.items():
        name = str(key)
        level = _height_coordinate(variable)
        if not (level or era5.field_name(name)) or not {"x", "y"} <= set(variable.dims):
            continue
        clock = _valid_times(dataset, part.name)
        time_dimension = next((str(dim) for dim in clock.dims if dim in variable.dims), None)
        further = {str(dim): size for dim, size in variable.sizes.items() if dim not in ("x", "y", time_dimension)}
        if any(size > 1 and dim not in ("expver", *clock.dims, level) for dim, size in further.items()):
            raise InputError(f"`{name}` in {part.name} must vary by time, y and x only, not {listing(variable.dims)}.")
        for positions in product(*map(range, further.values())):
            fixed = dict(zip(further, positions, strict=True))
            layer = dataset.isel(fixed)
            field = era5.field_name(f"{name}{float(layer[level]):g}" if level else name)
            if not field:
                continue
            source = _source(dataset, variable, field)
            track = Track(
                field=field,
                part=part,
                variable=name,
                fixed=fixed,
                time_dimension=time_dimension,
                records=_records(layer, clock.isel(fixed, missing_dims="ignore")),
                stated_unit=stated_unit(variable),
                source=source,
                centre_minutes=_centre_minutes(dataset, clock, field, source),
                chunk_shape=_chunk_shape(variable),
                siblings=prod(further.values()),
            )
            yield _without_padding(dataset, track) if clock.ndim > 1 and time_dimension else track


def stated_unit(variable: xr.DataArray) -> str:
    """Return the unit in a variable's attributes, or "" if it states none."""
    # xarray moves a unit of time from the attributes to the encoding.
    attributes = {key.lower(): str(value).strip() for key, value in (variable.encoding | variable.attrs).items()}
    unit = attributes.get("units") or attributes.get("unit") or attributes.get("grib_units", "")
    # ecCodes and CDO write this for a field that is not in their tables.
    return "" if unit.lower() == "unknown" else unit


def _height_coordinate(variable: xr.DataArray) -> str | None:
    """Return the coordinate that gives the height in metres, for wind whose name does not give it."""
    if str(variable.name).lower() not in _WIND_BY_LEVEL:
        return None
    for name in _LEVELS:
        if name in variable.coords and variable[name].attrs.get("units", "m") == "m":
            return name
    return None


def _valid_times(dataset: xr.Dataset, name: str) -> xr.DataArray:
    """Return the time at which each value holds. In a file made from GRIB, `time` may be the start of a forecast."""
    dated = [key for key, variable in dataset.variables.items() if variable.dtype.kind == "M"]
    candidates = [key for key in ("valid_time", "time") if key in dated] + [key for key in dated if key in dataset.dims]
    if not candidates or not dataset[candidates[0]].size:
        raise InputError(f"{name} has no time dimension on the standard calendar.")
    return dataset[candidates[0]]


def _records(layer: xr.Dataset, clock: xr.DataArray) -> pd.DataFrame:
    """Return the time of each row, and whether the row is preliminary ERA5T (`expver` 5)."""
    times = pd.DatetimeIndex(clock.to_numpy().ravel()).round("min").as_unit("us")
    records = pd.DataFrame({"time": times, "row": np.arange(len(times)), "preliminary": False})
    if "expver" in layer:
        # The version is written as 5, 5.0 or "0005".
        versions = np.char.strip(layer["expver"].to_numpy().astype(str), "0. ")
        records["preliminary"] = versions == "5"
    return records.dropna()


def _source(dataset: xr.Dataset, variable: xr.DataArray, field: str) -> str:
    """Return the data set behind a variable of an atlite cutout, which atlite calls its module."""
    if "module" in variable.attrs:
        return str(variable.attrs["module"]).lower()
    modules = str(dataset.attrs.get("module", "")).lower()
    if "sarah" in modules:
        return "sarah" if field in era5.FROM_SARAH else "era5"
    return modules


def _centre_minutes(dataset: xr.Dataset, clock: xr.DataArray, field: str, source: str) -> int:
    """Return where the middle of a value's hour lies. Without a statement in the file, ERA5's convention holds."""
    # atlite averages SARAH's images at 0 and 30 minutes past, and gives them the time and the sun of the first.
    if field not in era5.OVER_AN_HOUR or source == "sarah":
        return INSTANT
    bounds_name = clock.attrs.get("bounds") or clock.encoding.get("bounds")
    if bounds_name in dataset.variables and dataset[bounds_name].dtype.kind == "M":
        start, end = np.sort(dataset[bounds_name].to_numpy().ravel()[:2])
        if start == clock.to_numpy().flat[0] < end:
            return HOUR_STARTING
    return HOUR_ENDING


def _chunk_shape(variable: xr.DataArray) -> dict[str, int]:
    sizes = variable.encoding.get("chunksizes") or ()
    if len(sizes) != variable.ndim:
        return {}
    return {str(dim): int(size) for dim, size in zip(variable.dims, sizes, strict=True)}


def _without_padding(dataset: xr.Dataset, track: Track) -> Track:
    """Drop the blank first and last row that a file by forecast and step has if its span cuts through a forecast."""
    ends = np.unique(track.records.row.to_numpy()[[0, -1]])
    is_blank = np.isnan(track.read(dataset, ends, {})).all(axis=(1, 2))
    return replace(track, records=track.records[~track.records.row.isin(ends[is_blank])])
