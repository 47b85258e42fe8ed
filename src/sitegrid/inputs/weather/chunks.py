"""Reading some cells of a netCDF file along its chunks.

A compressed file is stored in chunks, and a chunk is unpacked whole however little of it is wanted. A chunk often
spans months, while a study reads days. So a chunk's whole span is read at once, and kept until the study is past it.
"""

from math import ceil, isqrt

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from sitegrid.core.geometry import Grid
from sitegrid.inputs.weather.era5 import Values
from sitegrid.inputs.weather.gridded import open_grid
from sitegrid.inputs.weather.parts import Part
from sitegrid.inputs.weather.tracks import Track

KEPT_VALUES = 24_000_000
"""The most values of one field that are kept at a time (96 MB). A longer chunk is read in several equal spans."""
# Small chunks are read together up to this size, since each read has a cost of its own.
_VALUES_PER_READ = 500_000


class Cells:
    """Some cells of a grid, numbered row by row from the south-west, and the files that are open to read them."""

    def __init__(self, grid: Grid, numbers: NDArray[np.int64]) -> None:
        self.row, self.column = np.divmod(numbers, grid.nx)
        self.lon = grid.x[self.column]
        self.lat = grid.y[self.row]
        self.box_size = int((np.ptp(self.row) + 1) * (np.ptp(self.column) + 1))
        """The number of cells in the smallest box that holds them."""
        self._open_files: dict[Part, xr.Dataset] = {}

    def __len__(self) -> int:
        return len(self.row)

    def dataset(self, part: Part) -> xr.Dataset:
        """Return a file, which stays open until ``close_files``."""
        if part not in self._open_files:
            self._open_files[part] = open_grid(part.path, part.name)
        return self._open_files[part]

    def close_files(self) -> None:
        """Close the files, which frees the memory that the netCDF library holds for each."""
        while self._open_files:
            self._open_files.popitem()[1].close()

    def read(self, track: Track, rows: NDArray[np.int64] | slice, members: NDArray[np.int64] | slice) -> Values:
        """Return a track's values by row and cell for some of the cells, through the smallest box around them."""
        row, column = self.row[members], self.column[members]
        box = {"y": slice(row.min(), row.max() + 1), "x": slice(column.min(), column.max() + 1)}
        return track.read(self.dataset(track.part), rows, box)[:, row - row.min(), column - column.min()]


class TrackReader:
    """Reads one track at some cells. If the rows are asked for in order, each chunk is unpacked once."""

    def __init__(self, track: Track, cells: Cells) -> None:
        self.track = track
        self.cells = cells
        self._span: Values | None = None
        self._span_number = -1

    def read(self, rows: NDArray[np.int64]) -> Values:
        """Return the values in the stated unit, by row and cell."""
        if self.track.time_dimension not in self.track.chunk_shape:
            return self.cells.read(self.track, rows, slice(None))
        length = self._span_length()
        span_of_row, row_in_span = np.divmod(rows, length)
        values = np.empty((len(rows), len(self.cells)), np.float32)
        for number in np.unique(span_of_row).tolist():
            if self._span is None or number != self._span_number:
                self._span = None  # Freed first, so that two spans are never held.
                self._span = self._read_span(number * length, length)
                self._span_number = number
            wanted = span_of_row == number
            values[wanted] = self._span[row_in_span[wanted]]
        return values

    def _span_length(self) -> int:
        """Return how many rows to read at once: some whole chunks, or an equal part of one that is too large."""
        chunk_rows = self.track.chunk_shape[str(self.track.time_dimension)]
        width = len(self.cells) * self.track.siblings
        parts = ceil(chunk_rows * width / KEPT_VALUES)
        if parts > 1:
            return ceil(chunk_rows / parts)
        return chunk_rows * max(1, _VALUES_PER_READ // (chunk_rows * width))

    def _read_span(self, start: int, length: int) -> Values:
        """Return the rows from ``start`` for all cells. Chunks that hold none of the cells are not read."""
        dataset = self.cells.dataset(self.track.part)
        stop = min(start + length, dataset.sizes[str(self.track.time_dimension)])
        chunk_y, chunk_x = self.track.chunk_shape["y"], self.track.chunk_shape["x"]
        chunks_per_side = max(1, isqrt(_VALUES_PER_READ // (length * chunk_y * chunk_x)))
        # Chunks are counted in the file's own order, in which latitudes often descend.
        tile_y = dataset.position_y.to_numpy()[self.cells.row] // (chunk_y * chunks_per_side)
        tile_x = dataset.position_x.to_numpy()[self.cells.column] // (chunk_x * chunks_per_side)
        values = np.empty((stop - start, len(self.cells)), np.float32)
        for members in pd.Series(tile_y).groupby([tile_y, tile_x]).indices.values():
            values[:, members] = self.cells.read(self.track, slice(start, stop), members)
        return values
