"""Reading part of a GeoTIFF or of an ESRI ASCII grid, in longitude and latitude."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sitegrid.core import containers
from sitegrid.core.errors import InputError
from sitegrid.core.geometry import Bounds

_LON_LAT = "EPSG:4326"
# The last is the end-of-file mark of old Windows programs.
_PLAIN_CHARACTERS = str.maketrans({",": ".", ";": " ", "\u2212": "-", "\x1a": " "})


def read_raster(path: str | Path, bounds: Bounds) -> xr.DataArray:
    """Return the pixels that cover ``bounds`` by ``y`` and ``x`` in degrees, with NaN for missing data.

    The attributes are the file's own, its ``units``, and the width and height of a pixel as ``pixel_deg``.
    """
    # Imported late, since only these formats need GDAL's raster drivers.
    import rasterio
    from rasterio.errors import NotGeoreferencedWarning, RasterioError
    from rasterio.vrt import WarpedVRT

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning))
        try:
            if containers.sniff(path) == containers.TIFF:
                source = stack.enter_context(rasterio.open(Path(path), driver="GTiff"))
            else:
                plain = stack.enter_context(_plain_ascii_grid(Path(path)))
                source = stack.enter_context(rasterio.open(plain, driver="AAIGrid", DATATYPE="Float32"))
            _check_layout(source, path)
            in_degrees = source
            if source.crs and (source.crs.is_projected or not source.transform.is_rectilinear):
                in_degrees = stack.enter_context(WarpedVRT(source, crs=_LON_LAT, dtype="float32", nodata=np.nan))
            raster = _read_within(in_degrees, bounds, path)
        except RasterioError as error:
            raise containers.damaged(path, error.__cause__ or error) from None
        raster.data = raster.data * np.float32(source.scales[0]) + np.float32(source.offsets[0])
        raster.attrs |= source.tags() | source.tags(1)
        if source.units[0]:
            raster.attrs["units"] = source.units[0]
        return raster


def _check_layout(source: Any, path: str | Path) -> None:
    """Refuse a picture, and a raster that cannot be placed on the Earth."""
    if source.count > 2 and source.dtypes[0] == "uint8":
        raise InputError(f"{path} is a colour picture. Download the data as a grid of values instead.")
    if source.transform.is_identity:
        raise InputError(f"{path} does not state where it lies. Save it as a GeoTIFF with a coordinate system.")


def _read_within(source: Any, bounds: Bounds, path: str | Path) -> xr.DataArray:
    """Return the pixels of the first band that cover ``bounds``, from a raster in degrees."""
    transform = source.transform
    dx, dy = abs(transform.a), abs(transform.e)
    lon = transform.c + transform.a * (np.arange(source.width) + 0.5)
    lat = transform.f + transform.e * (np.arange(source.height) + 0.5)
    if np.abs(lon).max() > 360 + dx or np.abs(lat).max() > 90 + dy or max(dx, dy) > 10:
        raise InputError(
            f"The coordinates of {path} are not degrees, and it states no other coordinate system. An ASCII grid has "
            "its system in a .prj file of the same name."
        )
    lon = np.where(lon > 180, lon - 360, lon)
    west, south, east, north = bounds
    columns = np.flatnonzero((lon >= west - dx) & (lon <= east + dx))
    rows = np.flatnonzero((lat >= south - dy) & (lat <= north + dy))
    if not (len(rows) and len(columns)):
        rows, columns = rows[:0], columns[:0]
        values = np.empty((0, 0), np.float32)
    else:
        # With longitudes from 0 to 360, a region around Greenwich lies at both ends of the file.
        runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
        windows = [((rows[0], rows[-1] + 1), (run[0], run[-1] + 1)) for run in runs]
        blocks = [source.read(1, window=window, masked=True, out_dtype="float32") for window in windows]
        values = np.hstack([block.filled(np.nan) for block in blocks])
    return xr.DataArray(values, {"y": lat[rows], "x": lon[columns]}, ("y", "x"), attrs={"pixel_deg": (dx, dy)})


@contextmanager
def _plain_ascii_grid(path: Path) -> Iterator[Path]:
    """Yield a copy of an ASCII grid as GDAL needs it: in ASCII, with spaces between numbers and decimal points.

    GDAL reads a word as 0 and passes over values that are too many, so both are refused here.
    """
    with tempfile.TemporaryDirectory(prefix="sitegrid-") as folder, path.open("rb") as raw:
        encoding = "utf-16" if raw.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        raw.seek(0)
        copy = Path(folder) / "grid.asc"
        header: dict[str, str] = {}
        count = 0
        with copy.open("w", encoding="ascii") as target:
            for number, line in enumerate(io.TextIOWrapper(raw, encoding, errors="replace"), 1):
                words = _words(line)
                if len(words) == 2 and not count and words[0].lower() in containers.ASCII_GRID_KEYS:
                    _count_numbers(words[1:], path, number)
                    header[words[0].lower()] = words[1]
                elif words:
                    if not count and "nodata_value" not in header:
                        # ESRI's default, which GDAL does not apply.
                        target.write("nodata_value -9999\n")
                    count += _count_numbers(words, path, number)
                else:
                    continue
                target.write(" ".join(words).lower() + "\n")
        expected = float(header.get("ncols", 0)) * float(header.get("nrows", 0))
        if count != expected:
            raise containers.damaged(path, f"it holds {count:,} values, and `ncols` times `nrows` is {expected:,.0f}")
        for projection in (path.with_suffix(".prj"), path.with_suffix(".PRJ")):
            if projection.is_file():
                shutil.copyfile(projection, copy.with_suffix(".prj"))
        yield copy


def _words(line: str) -> list[str]:
    """Split a line at white space or semicolons. A comma is a decimal mark."""
    return line.translate(_PLAIN_CHARACTERS).split()


def _count_numbers(words: list[str], path: Path, line_number: int) -> int:
    """Return how many words a line has, once it is sure that all are numbers."""
    try:
        np.array(words, dtype=bytes).astype(np.float64)
    except ValueError:
        raise InputError(
            f"{path}, line {line_number}: an ASCII grid holds only numbers, with spaces between them. "
            f"Found: {' '.join(words)[:60]}"
        ) from None
    return len(words)
