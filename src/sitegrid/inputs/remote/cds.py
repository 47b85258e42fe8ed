"""Retrieving ERA5 from the Copernicus Climate Data Store (CDS) month by month, and joining it into one cutout."""

import logging
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.core.errors import InputError
from sitegrid.core.files import atomic
from sitegrid.core.geometry import Grid
from sitegrid.core.store import stream_dataset
from sitegrid.core.timeline import chunked
from sitegrid.inputs.remote.cds_client import Queue, TooLarge
from sitegrid.inputs.weather import era5
from sitegrid.inputs.weather.gridded import TOLERANCE_DEG
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, WIND, Weather

logger = logging.getLogger(__name__)

VARIABLES = (*WIND, *SOLAR, *RUNOFF)
FIELDS = tuple(dict.fromkeys(field for name in VARIABLES for field in era5.VARIABLES[name].fields))
_COMPRESSION = {"zlib": True, "complevel": 1, "shuffle": True}


def retrieve_cutout(
    grid: Grid,
    hours: pd.DatetimeIndex,
    path: str | Path,
    progress: Callable[[str], None] = logger.info,
    pause_s: float = 2,
) -> None:
    """Write ERA5 for ``grid`` and ``hours`` to ``path``, in the form of an atlite cutout.

    Each finished month is kept in a folder beside ``path`` until all are there, so that a second call continues
    where the first stopped. ``progress`` is told the state of each request. ``pause_s`` is the first pause after a
    failure.
    """
    queue = Queue(progress, pause_s)
    folder = Path(path).with_name(f"{Path(path).stem}-months")
    months = hours.to_period("M")
    month_paths = []
    for month in months.unique():
        month_path = folder / f"{month}.nc"
        if not month_path.exists():
            _retrieve_month(queue, grid, hours[months == month], month_path)
        month_paths.append(month_path)
    _write_cutout(Weather.open(month_paths, folder), hours, Path(path))
    shutil.rmtree(folder)


def _retrieve_month(queue: Queue, grid: Grid, hours: pd.DatetimeIndex, path: Path) -> None:
    """Write the cutout of one month. If the CDS finds a month too large, each field is requested alone."""

    def download(fields: Sequence[str], suffix: str) -> Path:
        target = path.with_name(f"{path.stem}{suffix}.grib")
        if not target.exists():
            queue.retrieve(_request(grid, hours, fields), target, f"ERA5 {target.stem}")
        return target

    try:
        downloads = [download(FIELDS, "")]
    except TooLarge:
        queue.progress(f"ERA5 {path.stem}: too large for one request, so each variable is requested alone")
        downloads = [download([field], f"-{field}") for field in FIELDS]
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as unpacked:
            weather = Weather.open(downloads, unpacked)
            _check_delivery(weather, grid, hours)
            _write_cutout(weather, hours, path)
    except InputError as error:
        # They would otherwise be taken for finished at the next run.
        _delete(downloads)
        raise InputError(f"What the CDS sent for {path.stem} cannot be used. {error}") from None
    _delete(downloads)


def _delete(paths: Sequence[Path]) -> None:
    for path in paths:
        path.unlink()


def _request(grid: Grid, hours: pd.DatetimeIndex, fields: Sequence[str]) -> dict[str, Any]:
    """Return the request for some hours of one month. It asks for GRIB, of which the CDS allows more than netCDF."""
    return {
        "product_type": ["reanalysis"],
        "variable": [era5.CDS_NAMES[field] for field in fields],
        "year": [f"{hours[0]:%Y}"],
        "month": [f"{hours[0]:%m}"],
        "day": list(hours.strftime("%d").unique()),
        "time": sorted(hours.strftime("%H:00").unique()),
        "area": [float(edge) for edge in (grid.y[-1], grid.x[0], grid.y[0], grid.x[-1])],
        "grid": f"{grid.dx}/{grid.dy}",
        "data_format": "grib",
        "download_format": "unarchived",
    }


def _check_delivery(weather: Weather, grid: Grid, hours: pd.DatetimeIndex) -> None:
    """Refuse weather on another grid or with missing hours. The CDS leaves out, unasked, what it does not have yet."""
    for sent, asked in ((weather.grid.x, grid.x), (weather.grid.y, grid.y)):
        if len(sent) != len(asked) or not np.allclose(sent, asked, rtol=0, atol=TOLERANCE_DEG):
            raise InputError(f"Its grid is {weather.grid}, but {grid} was requested.")
    missing = hours.difference(weather.times())
    if not missing.empty:
        raise InputError(f"It lacks {missing[0]} and {len(missing) - 1} more hours. ERA5 appears about five days late.")
    weather.require(VARIABLES, hours)


def _write_cutout(weather: Weather, hours: pd.DatetimeIndex, path: Path) -> None:
    """Write the weather under atlite's names and with ERA5's own times, a few days at a time."""
    grid = weather.grid
    reader = weather.reader(np.arange(grid.nx * grid.ny), hour_starting=False)

    def spans() -> Iterator[xr.Dataset]:
        for span in chunked(hours, grid.nx * grid.ny, 2_000_000):
            cutout = weather.as_cutout(reader.read(VARIABLES, span, required=VARIABLES), span, grid.x, grid.y)
            yield cutout.assign_attrs(prepared_features=["wind", "influx", "temperature", "runoff"])

    with atomic(path) as scratch:
        stream_dataset(spans(), scratch, dict.fromkeys(VARIABLES, _COMPRESSION))
