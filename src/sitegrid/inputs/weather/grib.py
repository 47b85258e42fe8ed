"""Rewriting GRIB as netCDF, which can be read a few days at a time. Needs the extra ``grib``."""

from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from sitegrid.core.containers import damaged
from sitegrid.core.errors import InputError
from sitegrid.core.files import atomic
from sitegrid.inputs.weather import era5

_EPOCH = datetime(1970, 1, 1)
_BUFFERED_VALUES = 250_000


class _Writer:
    """Writes the messages of one field on one grid to a netCDF file, some hours at a time."""

    def __init__(self, file: netCDF4.Dataset, field: str, units: str, lon: np.ndarray, lat: np.ndarray) -> None:
        self.file, self.field, self.shape = file, field, (len(lat), len(lon))
        self.waiting: list[tuple[int, int, np.ndarray]] = []
        for name, values in (("latitude", lat), ("longitude", lon)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        file.createDimension("time")
        file.createVariable("time", "i8", ("time",)).units = f"minutes since {_EPOCH:%Y-%m-%d}"
        file.createVariable("expver", "i4", ("time",))
        self.batch_hours = int(np.clip(_BUFFERED_VALUES // (len(lat) * len(lon)), 1, 31 * 24))
        chunks = (self.batch_hours, *self.shape)
        variable = file.createVariable(field, "f4", ("time", "latitude", "longitude"), chunksizes=chunks)
        variable.units = units
        variable.set_var_chunk_cache(size=8 * _BUFFERED_VALUES)

    def add(self, minute: int, version: int, values: np.ndarray) -> None:
        """Take one message, and write the batch if it is full."""
        self.waiting.append((minute, version, values.reshape(self.shape)))
        if len(self.waiting) == self.batch_hours:
            self.flush()

    def flush(self) -> None:
        """Write the messages that are waiting."""
        if not self.waiting:
            return
        minutes, versions, values = zip(*self.waiting, strict=True)
        start = self.file.dimensions["time"].size
        rows = slice(start, start + len(minutes))
        self.file["time"][rows] = np.array(minutes)
        self.file["expver"][rows] = np.array(versions)
        self.file[self.field][rows] = np.array(values)
        self.waiting = []


def _messages(eccodes: Any, path: Path) -> Iterator[int]:
    """Yield the ecCodes handle of each message in a file."""
    with path.open("rb") as stream:
        for message in iter(lambda: eccodes.codes_grib_new_from_file(stream), None):
            try:
                yield message
            finally:
                eccodes.codes_release(message)


def grib_to_netcdf(path: Path, name: str, stem: Path) -> list[Path]:
    """Write each field that sitegrid can use to a netCDF file whose name starts with ``stem``. Return the paths."""
    try:
        import eccodes
    except (ImportError, RuntimeError):
        raise InputError(
            f"{name} is a GRIB file, which needs ecCodes: install sitegrid with its extra `grib`, or ask the CDS for "
            "netCDF."
        ) from None
    writers: dict[tuple[str, str], _Writer] = {}
    written = []
    with ExitStack() as stack:
        try:
            for message in _messages(eccodes, path):
                field = _field_name(eccodes, message)
                if not field:
                    continue
                key = (field, eccodes.codes_get(message, "md5GridSection"))
                if key not in writers:
                    lon, lat = _axes(eccodes, message, name)
                    target = stem.with_name(f"{stem.name}-{len(writers)}-{field}.nc")
                    scratch = stack.enter_context(atomic(target))
                    file = stack.enter_context(netCDF4.Dataset(scratch, "w"))
                    writers[key] = _Writer(file, field, eccodes.codes_get(message, "units"), lon, lat)
                    written.append(target)
                writers[key].add(*_contents(eccodes, message, name))
        except eccodes.CodesInternalError as error:
            raise damaged(name, error) from None
        for writer in writers.values():
            writer.flush()
    return written


def _field_name(eccodes: Any, message: int) -> str | None:
    """Return ERA5's short name for the field of a message, or None if sitegrid has no use for it."""
    short_name = eccodes.codes_get(message, "shortName")
    if short_name in ("u", "v", "ws") and eccodes.codes_get(message, "typeOfLevel") == "heightAboveGround":
        short_name += str(eccodes.codes_get(message, "level"))
    return era5.field_name(short_name)


def _axes(eccodes: Any, message: int, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Return the longitudes and latitudes of a message."""
    grid_type = eccodes.codes_get(message, "gridType")
    if grid_type != "regular_ll" or eccodes.codes_get(message, "jPointsAreConsecutive"):
        raise InputError(f"{name} is on the grid {grid_type}. Request one of longitude and latitude.")
    shape = (eccodes.codes_get(message, "Nj"), eccodes.codes_get(message, "Ni"))
    lon = eccodes.codes_get_array(message, "longitudes").reshape(shape)
    lat = eccodes.codes_get_array(message, "latitudes").reshape(shape)
    return lon[0], lat[:, 0]


def _contents(eccodes: Any, message: int, name: str) -> tuple[int, int, np.ndarray]:
    """Return a message's time in minutes since 1970, its version (1 for ERA5, 5 for ERA5T) and its values."""
    if eccodes.codes_is_defined(message, "number") and eccodes.codes_get(message, "number"):
        raise InputError(f"{name} holds an ensemble. Request the product type reanalysis.")
    date = eccodes.codes_get(message, "validityDate")
    clock = eccodes.codes_get(message, "validityTime")
    time = datetime.strptime(f"{date:08d} {clock:04d}", "%Y%m%d %H%M")
    preliminary = eccodes.codes_is_defined(message, "expver") and eccodes.codes_get(message, "expver") == "0005"
    eccodes.codes_set(message, "missingValue", 1e30)
    values = eccodes.codes_get_values(message).astype(np.float32)
    values[values > 1e29] = np.nan
    return (time - _EPOCH) // timedelta(minutes=1), 5 if preliminary else 1, values
