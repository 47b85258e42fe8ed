"""Retrieving ERA5 from the Copernicus Climate Data Store, through atlite."""

import os
from pathlib import Path

import atlite
import pandas as pd

from sitegrid.core.errors import InputError
from sitegrid.core.files import atomic
from sitegrid.core.geometry import Grid


def retrieve_cutout(grid: Grid, hours: pd.DatetimeIndex, path: str | Path) -> None:
    """Retrieve a cutout on ``grid`` from the first to the last of ``hours``."""
    keyfile = Path(os.environ.get("CDSAPI_RC", "~/.cdsapirc")).expanduser()
    if not keyfile.exists() and not {"CDSAPI_URL", "CDSAPI_KEY"} <= set(os.environ):
        raise InputError(
            "`inputs.weather.cds_years` needs an account at https://cds.climate.copernicus.eu, with its key in "
            f"{keyfile}."
        )
    # atlite keeps the multiples of the step, counted from -180 and -90, that lie inside the slices.
    x = slice(grid.x[0] - grid.dx / 4, grid.x[-1] + grid.dx / 4)
    y = slice(grid.y[0] - grid.dy / 4, grid.y[-1] + grid.dy / 4)
    with atomic(path) as scratch:
        time = slice(str(hours[0]), str(hours[-1]))
        cutout = atlite.Cutout(scratch, module="era5", x=x, y=y, dx=grid.dx, dy=grid.dy, time=time)
        try:
            cutout.prepare(
                features=["wind", "influx", "temperature", "runoff"],
                tmpdir=scratch.parent,
                monthly_requests=True,
                compression={"zlib": True, "complevel": 1, "shuffle": True},
                show_progress=True,
            )
        except OSError as error:
            raise InputError(f"Retrieving ERA5 for {hours[0].year} from the CDS failed: {error}") from error
        cutout.data.close()
