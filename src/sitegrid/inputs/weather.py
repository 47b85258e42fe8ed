"""Hourly weather in one or more atlite cutouts, read a few days at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.errors import InputError, listing
from sitegrid.files import read_json, write_json
from sitegrid.geometry import Grid
from sitegrid.inputs.gridded import open_grid
from sitegrid.timeline import chunked, describe_span, spans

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
_FEATURES = (
    dict.fromkeys(WIND, "wind") | dict.fromkeys(SOLAR, "influx") | {"temperature": "temperature", "runoff": "runoff"}
)
_TOLERANCE_DEG = 1e-3


@dataclass(frozen=True)
class Weather:
    """Cutouts on one grid. Where two hold the same hour, the first counts."""

    paths: tuple[str, ...]
    grid: Grid

    @classmethod
    def check(cls, paths: Sequence[str], hours: pd.DatetimeIndex) -> "Weather":
        """Make sure that the files share a grid and hold every one of ``hours``."""
        grids = [read_grid(path) for path in paths]
        for path, grid in zip(paths, grids, strict=True):
            if (grid.nx, grid.ny) != (grids[0].nx, grids[0].ny) or not np.allclose(
                grid.bounds, grids[0].bounds, rtol=0, atol=_TOLERANCE_DEG
            ):
                raise InputError(f"The weather files differ in grid. {paths[0]}: {grids[0]}. {path}: {grid}.")
        weather = cls(tuple(map(str, paths)), grids[0])
        weather._schedule(hours)
        return weather

    def save(self, path: str | Path) -> None:
        write_json(asdict(self), path)

    @classmethod
    def load(cls, path: str | Path) -> "Weather":
        content = read_json(path)
        return cls(tuple(content["paths"]), Grid(**content["grid"]))

    def chunks(
        self, variables: Sequence[str], hours: pd.DatetimeIndex, cells: NDArray[np.int64]
    ) -> Iterator[xr.Dataset]:
        """Whole days of ``variables`` as (time, cell). ``cells`` count row by row from the south-west."""
        schedule = self._schedule(hours)
        row, column = np.divmod(cells, self.grid.nx)
        box = {"y": slice(row.min(), row.max() + 1), "x": slice(column.min(), column.max() + 1)}
        inner = (slice(None), row - row.min(), column - column.min())
        place = {"lon": ("cell", self.grid.x[column]), "lat": ("cell", self.grid.y[row])}
        for span in chunked(hours, int((np.ptp(row) + 1) * (np.ptp(column) + 1))):
            values = {name: np.empty((len(span), len(cells)), np.float32) for name in variables}
            for path, rows in schedule.loc[span].groupby("path").row:
                with open_grid(path) as dataset:
                    for name in variables:
                        block = _variable(dataset, name, path).isel({"time": rows.to_numpy(), **box}).to_numpy()[inner]
                        if not np.isfinite(block).all():
                            hour, cell = np.argwhere(~np.isfinite(block))[0]
                            where = f"longitude {place['lon'][1][cell]:g}, latitude {place['lat'][1][cell]:g}"
                            raise InputError(f"{path} has no value of `{name}` at {where} on {rows.index[hour]}.")
                        values[name][span.get_indexer(rows.index)] = block
            yield xr.Dataset({name: (("time", "cell"), values[name]) for name in variables}, {"time": span, **place})

    def _schedule(self, hours: pd.DatetimeIndex) -> pd.DataFrame:
        """The file and the row in it for each hour."""
        parts = []
        for path in self.paths:
            with open_grid(path) as dataset:
                times = dataset.indexes.get("time")
            if not isinstance(times, pd.DatetimeIndex):
                raise InputError(f"{path} has no time dimension on the standard calendar.")
            parts.append(pd.DataFrame({"path": path, "row": np.arange(len(times))}, times))
        held = pd.concat(parts)
        held = held[~held.index.duplicated()]
        if gaps := spans(hours.difference(held.index)):
            raise InputError(
                f"The weather ({listing(self.paths, 3)}) lacks {describe_span(*gaps[0])}, "
                "which `time.years` and `time.months` ask for."
            )
        return held.loc[hours]


def read_grid(path: str | Path) -> Grid:
    with open_grid(path) as dataset:
        x, y = dataset.x.to_numpy(), dataset.y.to_numpy()
    steps = []
    for name, values in (("longitudes", x), ("latitudes", y)):
        # A single row or column states no spacing, so it takes ERA5's.
        step = (values[-1] - values[0]) / (len(values) - 1) if len(values) > 1 else 0.25
        if np.abs(values - values[0] - step * np.arange(len(values))).max() > _TOLERANCE_DEG:
            raise InputError(f"The {name} of {path} are not evenly spaced.")
        steps.append(round(float(step), 6))
    return Grid(round(float(x[0]), 4), round(float(y[0]), 4), steps[0], steps[1], len(x), len(y))


def _variable(dataset: xr.Dataset, name: str, path: str) -> xr.DataArray:
    if name not in dataset:
        raise InputError(f"{path} lacks `{name}`. It must be an atlite cutout with the feature {_FEATURES[name]!r}.")
    variable = dataset[name]
    if set(variable.dims) == {"x", "y"}:
        variable = variable.expand_dims(time=dataset.sizes["time"])
    if set(variable.dims) != {"time", "x", "y"}:
        raise InputError(f"`{name}` in {path} must vary by time, y and x only, not {listing(variable.dims)}.")
    return variable.transpose("time", "y", "x")
