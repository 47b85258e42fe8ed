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
    """One field on one grid, as messages arrive."""

    def __init__(self, file: netCDF4.Dataset, field: str, units: str, lon: np.ndarray, lat: np.ndarray) -> None:
        self.file, self.field, self.shape = file, field, (len(lat), len(lon))
        self.waiting: list[tuple[int, int, np.ndarray]] = []
        for name, values in (("latitude", lat), ("longitude", lon)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        file.createDimension("time")
        file.createVariable("time", "i8", ("time",)).units = f"minutes since {_EPOCH:%Y-%m-%d}"
        file.createVariable("expver", "i4", ("time",))
        chunks = (min(max(1, _BUFFERED_VALUES // (len(lat) * len(lon))), 744), *self.shape)
        variable = file.createVariable(field, "f4", ("time", "latitude", "longitude"), chunksizes=chunks)
        variable.units = units
        variable.set_var_chunk_cache(size=8 * _BUFFERED_VALUES)
        self.batch = chunks[0]

    def add(self, minute: int, version: int, values: np.ndarray) -> None:
        self.waiting.append((minute, version, values.reshape(self.shape)))
        if len(self.waiting) == self.batch:
            self.flush()

    def flush(self) -> None:
        start = self.file.dimensions["time"].size
        for name, values in zip(("time", "expver", self.field), zip(*self.waiting, strict=True), strict=False):
            self.file[name][start : start + len(values)] = np.array(values)
        self.waiting = []


def _messages(eccodes: Any, path: Path) -> Iterator[int]:
    with path.open("rb") as stream:
        while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
            try:
                yield message
            finally:
                eccodes.codes_release(message)


def grib_to_netcdf(path: Path, name: str, stem: Path) -> list[Path]:
    """Write each field of use to a file of its own, whose name starts with ``stem``."""
    try:
        import eccodes
    except (ImportError, RuntimeError):
        raise InputError(
            f"{name} is a GRIB file, which needs ecCodes: install sitegrid with its extra `grib`, or ask the CDS for "
            "netCDF."
        ) from None
    get = eccodes.codes_get
    writers: dict[tuple[str, str], _Writer] = {}
    written = []
    with ExitStack() as stack:
        try:
            for message in _messages(eccodes, path):
                short = get(message, "shortName")
                if short in ("u", "v", "ws") and get(message, "typeOfLevel") == "heightAboveGround":
                    short += str(get(message, "level"))
                if not (field := era5.field_name(short)):
                    continue
                if (key := (field, get(message, "md5GridSection"))) not in writers:
                    if (grid := get(message, "gridType")) != "regular_ll" or get(message, "jPointsAreConsecutive"):
                        raise InputError(f"{name} is on the grid {grid}. Request one of longitude and latitude.")
                    shape = (get(message, "Nj"), get(message, "Ni"))
                    lon, lat = (eccodes.codes_get_array(message, k).reshape(shape) for k in ("longitudes", "latitudes"))
                    written.append(stem.with_name(f"{stem.name}-{len(writers)}-{field}.nc"))
                    file = stack.enter_context(netCDF4.Dataset(stack.enter_context(atomic(written[-1])), "w"))
                    writers[key] = _Writer(file, field, get(message, "units"), lon[0], lat[:, 0])
                if eccodes.codes_is_defined(message, "number") and get(message, "number"):
                    raise InputError(f"{name} holds an ensemble. Request the product type reanalysis.")
                day, clock = get(message, "validityDate"), get(message, "validityTime")
                time = datetime(day // 10_000, day // 100 % 100, day % 100, *divmod(clock, 100))
                preliminary = eccodes.codes_is_defined(message, "expver") and get(message, "expver") == "0005"
                eccodes.codes_set(message, "missingValue", 1e30)
                values = eccodes.codes_get_values(message).astype(np.float32)
                values[values > 1e29] = np.nan
                writers[key].add((time - _EPOCH) // timedelta(minutes=1), 5 if preliminary else 1, values)
        except eccodes.CodesInternalError as error:
            raise damaged(name, error) from None
        for writer in writers.values():
            writer.flush()
    return written
