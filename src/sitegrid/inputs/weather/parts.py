"""From weather files as they were downloaded to plain netCDF parts, and to the fields in each part."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.core import containers, limits
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import atomic
from sitegrid.inputs.weather import era5

Part = tuple[str, str]
"""A netCDF file: its name in messages, and its path."""

_LEVELS = ("height", "heightAboveGround", "lev", "level")
_WIND_BY_LEVEL = ("u", "v", "ws", "wind_speed", "windspeed")


def unpack(paths: Sequence[str | Path], folder: Path) -> list[Part]:
    """Return the netCDF files behind ``paths``. Zip archives and GRIB files are unpacked into ``folder``."""
    parts = []
    for number, path in enumerate(paths):
        limits.check_file(path, limits.WEATHER_BYTES, str(path))
        parts += _parts(Path(path), str(path), folder / str(number))
    return parts


def _parts(path: Path, name: str, stem: Path) -> list[Part]:
    """Return the netCDF files behind one file. The names of those that must be written start with ``stem``."""
    kind = containers.sniff(path)
    if kind == containers.GRIB:
        from sitegrid.inputs.weather.grib import grib_to_netcdf

        return [(name, str(part)) for part in grib_to_netcdf(path, name, stem)]
    if kind != containers.ZIP:
        return [(name, str(path))]
    parts = []
    with containers.open_archive(path, limits.WEATHER_BYTES, name) as archive:
        for number, member in enumerate(archive.infolist()):
            with archive.open(member) as stream:
                kind = containers.kind_of(stream.read(containers.START_BYTES))
                stream.seek(0)
                if kind == containers.ZIP and member.filename.lower().endswith((".zip", ".nc", ".grib")):
                    raise InputError(f"{name} holds another archive, {member.filename}. Unpack the outer one.")
                if kind not in (containers.NETCDF, containers.GRIB):
                    continue
                # The member's own name is not used, since it could point outside the folder.
                copy = stem.with_name(f"{stem.name}-{number}")
                with atomic(copy) as scratch, scratch.open("wb") as target:
                    shutil.copyfileobj(stream, target)
            parts += _parts(copy, f"{member.filename} in {name}", copy)
            if kind == containers.GRIB:
                copy.unlink()
        if not parts:
            raise InputError(f"{name} is a zip archive without weather. It holds: {listing(archive.namelist())}")
    return parts


@dataclass(frozen=True)
class Track:
    """A field of one part, along time, at one value of each further dimension such as `expver` or `step`."""

    field: str
    part: Part
    variable: str
    fixed: dict[str, int]
    along: str | None
    records: pd.DataFrame
    """The `time`, the `row` and the `version` of each."""

    def read(self, dataset: xr.Dataset, rows: NDArray[np.int64], box: dict[str, slice]) -> era5.Values:
        """By row, y and x, in ERA5's units."""
        variable = dataset[self.variable].variable.isel({**self.fixed, **box})
        try:
            if self.along:
                values = variable.isel({self.along: rows}).load().transpose(self.along, "y", "x").to_numpy()
            else:
                values = np.repeat(variable.load().transpose("y", "x").to_numpy()[None], len(rows), axis=0)
        except (RuntimeError, OSError) as error:
            raise containers.damaged(self.part[0], error) from None
        factor, offset = era5.conversion(variable.attrs.get("units"))
        return np.asarray(values if (factor, offset) == (1, 0) else values * factor + offset, np.float32)


def find_tracks(dataset: xr.Dataset, part: Part) -> Iterator[Track]:
    """Yield a track for each field of a netCDF file that sitegrid can use."""
    for key, variable in dataset.data_vars.items():
        level = next((name for name in _LEVELS if name in variable.coords), None)
        by_level = level and str(key).lower() in _WIND_BY_LEVEL and variable[level].attrs.get("units", "m") == "m"
        if not (by_level or era5.field_name(str(key))) or not {"x", "y"} <= set(variable.dims):
            continue
        clock = _clock(dataset, part[0])
        along = next((str(dim) for dim in clock.dims if dim in variable.dims), None)
        further = {str(dim): size for dim, size in variable.sizes.items() if dim not in ("x", "y", along)}
        allowed = ("expver", *clock.dims, level if by_level else None)
        if any(size > 1 and dim not in allowed for dim, size in further.items()):
            raise InputError(f"`{key}` in {part[0]} must vary by time, y and x only, not {listing(variable.dims)}.")
        for places in product(*map(range, further.values())):
            fixed = dict(zip(further, places, strict=True))
            here = dataset.isel(fixed)
            field = era5.field_name(f"{key}{float(here[level]):g}" if by_level else str(key))
            if not field:
                continue
            times = pd.DatetimeIndex(clock.isel(fixed, missing_dims="ignore").to_numpy().ravel()).round("min")
            version = np.char.strip(here["expver"].to_numpy().astype(str), "0. ") == "5" if "expver" in here else False
            records = pd.DataFrame({"time": times.as_unit("us"), "row": np.arange(len(times)), "version": version})
            track = Track(field, part, str(key), fixed, along, records.dropna())
            yield _without_padding(dataset, track) if clock.ndim > 1 and along else track


def _clock(dataset: xr.Dataset, name: str) -> xr.DataArray:
    """The time at which each value holds. From GRIB, `time` may be the start of a forecast."""
    clocks = [key for key, variable in dataset.variables.items() if variable.dtype.kind == "M"]
    clocks = [key for key in ("valid_time", "time") if key in clocks] or [key for key in clocks if key in dataset.dims]
    if not clocks or not dataset[clocks[0]].size:
        raise InputError(f"{name} has no time dimension on the standard calendar.")
    return dataset[clocks[0]]


def _without_padding(dataset: xr.Dataset, track: Track) -> Track:
    """Laid out by forecast and step, a span that starts or ends within a forecast is padded with blanks."""
    ends = np.unique(track.records.row.to_numpy()[[0, -1]])
    blank = ends[np.isnan(track.read(dataset, ends, {})).all(axis=(1, 2))]
    records = track.records[~track.records.row.isin(blank)]
    return Track(track.field, track.part, track.variable, track.fixed, track.along, records)
