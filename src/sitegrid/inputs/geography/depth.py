"""Sea depth from an elevation raster."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import Grid
from sitegrid.inputs.weather.gridded import open_grid


def mean_depth_m(path: str | Path, grid: Grid) -> NDArray[np.float64]:
    """Return the mean depth of each cell, row by row from the south-west. It is NaN where the raster has no value."""
    west, south, east, north = grid.bounds
    with open_grid(path) as dataset:
        layers = [name for name, layer in dataset.data_vars.items() if set(layer.dims) == {"x", "y"}]
        layers = [name for name in layers if name in ("z", "elevation")] or layers
        if len(layers) != 1 or min(dataset.sizes["x"], dataset.sizes["y"]) < 2:
            found = listing(dataset.data_vars)
            raise InputError(f"{path} needs one raster of elevation, `z` or `elevation`. Found: {found}")
        dx, dy = (float(np.median(np.diff(dataset[name]))) for name in ("x", "y"))
        raster = dataset[layers[0]].sel(x=slice(west - dx, east + dx), y=slice(south - dy, north + dy))
        elevation = raster.transpose("y", "x").to_numpy().astype(np.float32)
    if elevation.size and not (elevation < 0).any():
        raise InputError(f"{path} has nothing below sea level here. It must hold elevation, negative at sea.")
    across = _overlap(grid.x, grid.dx, raster.x.to_numpy(), dx)
    along = _overlap(grid.y, grid.dy, raster.y.to_numpy(), dy)
    known = np.isfinite(elevation)
    total = along @ np.where(known, elevation, 0) @ across.T
    weight = along @ known.astype(np.float32) @ across.T
    return np.divide(-total, weight, out=np.full(total.shape, np.nan), where=weight > 0).ravel()


def _overlap(cells: NDArray[np.float64], size: float, pixels: NDArray[np.float64], pixel: float) -> sparse.csr_array:
    """Return the length that each cell shares with each pixel, along one axis."""
    high = np.minimum(cells[:, None] + size / 2, pixels + pixel / 2)
    low = np.maximum(cells[:, None] - size / 2, pixels - pixel / 2)
    return sparse.csr_array(np.where(high - low > 1e-9, high - low, 0).astype(np.float32))
