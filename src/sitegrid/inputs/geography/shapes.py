"""Shapes by country, and exclusion zones."""

import json
import logging
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from sitegrid.config.base import country_code
from sitegrid.core import containers, limits
from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import Bounds, Grid, widened

logger = logging.getLogger(__name__)

NO_COUNTRY = "--"
# As Natural Earth, Marine Regions, GADM and Eurostat call it. Natural Earth's ISO_A2 lacks France and Norway.
_COUNTRY_ATTRIBUTES = (
    "country",
    "iso_a2_eh",
    "iso_ter1",
    "gid_0",
    "cntr_id",
    "iso2",
    "iso3",
    "iso",
    "iso_a2",
    "iso_a3",
)
_SUFFIXES = (".shp", ".gpkg", ".geojson")
_POLYGON_TYPES = ("Polygon", "MultiPolygon", "GeometryCollection")
_EDGE_M = 5000
_TILE_DEG = 5


def _datasets(path: str | Path) -> list[str]:
    """Return the paths for GDAL to open: the file itself, or each file of shapes in an archive."""
    if Path(path).is_dir():
        return [str(path)]
    limits.check_file(path, limits.SHAPES_BYTES, str(path))
    kind = containers.sniff(path)
    if kind in (containers.WEB_PAGE, containers.EMPTY):
        raise InputError(f"{path} is not a readable file of shapes: it is {kind}.")
    if kind != containers.ZIP:
        return [str(path)]
    with containers.open_archive(path, limits.SHAPES_BYTES, str(path)) as archive:
        names = [name for name in archive.namelist() if name.lower().endswith(_SUFFIXES) and "__MACOSX" not in name]
    return [f"/vsizip/{{{Path(path).resolve()}}}/{name}" for name in names] or [str(path)]


@contextmanager
def _opened(path: str | Path) -> Iterator[tuple[list[str], int]]:
    """Yield the paths for GDAL to open, and how many shapes the file lists if it is GeoJSON, or else 0.

    GDAL reads GeoJSON only in UTF-8, so a file that Windows saved in another encoding is copied first.
    """
    datasets = _datasets(path)
    start = b""
    if Path(path).is_file():
        with Path(path).open("rb") as stream:
            start = stream.read(containers.START_BYTES)
    if not start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        yield datasets, 0
        return
    content = Path(path).read_bytes()
    encoding: str = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        encoding = "cp1252"
        text = content.decode(encoding, errors="replace")
    listed = len(re.findall(r'"geometry"\s*:\s*\{', text))
    with tempfile.TemporaryDirectory(prefix="sitegrid-") as folder:
        if not encoding.startswith("utf-8"):
            copy = Path(folder) / Path(path).name
            copy.write_text(text, encoding="utf-8")
            datasets = [str(copy)]
        del content, text
        yield datasets, listed


def _layers(path: str | Path, only: str | None = None, attributes: bool = True) -> Iterator[gpd.GeoDataFrame]:
    """Yield each layer that has shapes, or ``only`` one. The names of its attributes are in lower case."""
    try:
        with _opened(path) as (datasets, listed):
            layers = [(data, name) for data in datasets for name, kind in pyogrio.list_layers(data) if kind]
            chosen = [(data, name) for data, name in layers if only in (None, name)]
            if not chosen:
                found = f" {only!r}. Found: {listing(name for _, name in layers)}" if layers else " of shapes."
                raise InputError(f"{path} has no layer{found}")
            for data, name in chosen:
                columns: list[str] | None = None if attributes else []
                with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                    frame = gpd.read_file(data, layer=name, columns=columns, force_2d=True, on_invalid="fix")
                if data == str(path) and Path(path).suffix.lower() == ".shp":
                    _check_shapefile_length(Path(path))
                if len(frame) < listed:
                    logger.warning(
                        '%s: %d shapes are left out, since their `type` is not "Feature".', path, listed - len(frame)
                    )
                frame.columns = frame.columns.str.strip().str.lower()
                yield _with_shapes(frame.loc[:, ~frame.columns.duplicated()], path, name)
    except UnicodeError:
        raise InputError(f"{path} has attributes that are not in the encoding it states. Save it as UTF-8.") from None
    except (DataSourceError, DataLayerError) as error:
        raise InputError(f"{path} is not a readable file of shapes: {error}") from None


def _with_shapes(frame: gpd.GeoDataFrame, path: str | Path, layer: str) -> gpd.GeoDataFrame:
    """Drop the features that have no shape, with a warning."""
    shapeless = frame.geometry.isna() | frame.is_empty
    if shapeless.any():
        if shapeless.all():
            raise InputError(f"{path}: no feature of the layer {layer!r} has a shape that can be read.")
        logger.warning("%s: %d features of %r have no shape, and are left out.", path, shapeless.sum(), layer)
    return frame[~shapeless]


def _check_shapefile_length(path: Path) -> None:
    """Refuse a shapefile that is cut short. GDAL would read it, and give the lost rows no shape."""
    with path.open("rb") as stream:
        header = stream.read(28)
    stated_bytes = 2 * int.from_bytes(header[24:])
    if stated_bytes > path.stat().st_size:
        raise containers.damaged(path, "it holds less than its header says")


def _in_degrees(shapes: gpd.GeoSeries, path: str | Path) -> gpd.GeoSeries:
    """Return the shapes made valid, in longitude (-180 to 180) and latitude."""
    if shapes.crs is None or shapes.crs.is_engineering:
        raise InputError(f"{path} does not state its coordinate system. A shapefile has it in its .prj file.")
    if shapes.crs.is_projected:
        # A long straight edge is a curve in degrees.
        shapes = shapes.make_valid().segmentize(_EDGE_M / shapes.crs.axis_info[0].unit_conversion_factor)
    shapes = shapes.to_crs(4326)
    west, south, east, north = shapes.total_bounds
    if len(shapes) and not (-180.001 <= west <= east <= 360.001 and -90.001 <= south <= north <= 90.001):
        raise InputError(
            f"The coordinates of {path} do not fit the system that it states. GeoJSON that states none is in degrees "
            "of longitude and latitude."
        )
    shapes = shapes.make_valid(method="structure", keep_collapsed=False)
    if east > 180.001:
        beyond = shapes.intersection(shapely.box(180, -90, 361, 90)).translate(-360)
        shapes = shapes.intersection(shapely.box(-180, -90, 180, 90)).union(beyond)
    return shapes


def code_of(value: object) -> str:
    """Return the two-letter code for a country's code or name, or else ``NO_COUNTRY``."""
    with suppress(ValueError):
        return country_code(value) if isinstance(value, str) else NO_COUNTRY
    return find_country(value) or NO_COUNTRY


def read_shapes(path: str | Path) -> gpd.GeoSeries:
    """Return one valid shape for each country, in degrees. Shapes without a country go under ``NO_COUNTRY``."""
    return shapes_by_country(read_features(path))


def shapes_by_country(features: gpd.GeoDataFrame) -> gpd.GeoSeries:
    """Join the polygons from ``read_features`` into one shape for each country, in alphabetical order."""
    return features[["country", "geometry"]].dissolve("country").geometry


def read_features(path: str | Path) -> gpd.GeoDataFrame:
    """Return the polygons of the first layer that names countries, in degrees and with their attributes.

    The column ``country`` has the two-letter code of each, or ``NO_COUNTRY``.
    """
    attributes: list[str] = []
    for frame in _layers(path):
        attributes += [name for name in frame if name not in attributes]
        frame = frame[frame.geom_type.isin(_POLYGON_TYPES)]
        country = pd.Series(NO_COUNTRY, frame.index)
        # Each attribute fills what those before it left open: GADM has a name of its own spelling, and then the code.
        for name in _COUNTRY_ATTRIBUTES:
            if name in frame:
                country = country.where(country != NO_COUNTRY, frame[name].map(code_of))
        if (country != NO_COUNTRY).any():
            return frame.set_geometry(_in_degrees(frame.geometry, path)).assign(country=country)
    if "country" in attributes:
        raise InputError(f"{path} has no polygon whose `country` is a country's code or name.")
    raise InputError(f"{path} needs shapes with a `country` attribute. Found: {listing(attributes)}")


def polygon_layers(path: str | Path) -> Iterator[gpd.GeoDataFrame]:
    """Yield the valid polygons of each layer in degrees, with the names of their attributes in lower case."""
    for frame in _layers(path):
        frame = frame[frame.geom_type.isin(_POLYGON_TYPES)]
        if len(frame):
            yield frame.set_geometry(_in_degrees(frame.geometry, path))


def country_shapes(shapes: gpd.GeoSeries, countries: Sequence[str], bounds: Bounds | None, key: str) -> gpd.GeoSeries:
    """Return the shapes of ``countries``, cut to ``bounds``. ``key`` names the input if a country has none."""
    chosen = shapes.reindex(list(countries))
    if bounds:
        chosen = chosen.intersection(shapely.box(*bounds))
    absent = list(chosen.index[chosen.isna() | chosen.is_empty])
    if absent:
        raise InputError(f"`{key}` has no shape for {listing(absent)}{' within `bounds`' if bounds else ''}.")
    return chosen


def cell_boxes(grid: Grid, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> NDArray[np.object_]:
    """Return a rectangle of the size of the grid's cells around each point."""
    return np.asarray(shapely.box(lon - grid.dx / 2, lat - grid.dy / 2, lon + grid.dx / 2, lat + grid.dy / 2))


def read_zones(
    path: str | Path, near: Bounds, buffer_km: float = 0, layer: str | None = None
) -> list[shapely.Geometry]:
    """Return the polygons of a file that reach the box ``near``, each widened by ``buffer_km``."""
    zones = []
    reach = widened(near, buffer_km + 1)
    for frame in _layers(path, layer, attributes=False):
        parts = _in_degrees(frame.geometry, path).explode().explode()
        parts = parts[~parts.is_empty]
        if not buffer_km and (parts.geom_type != "Polygon").any():
            raise InputError(
                f"{path} has lines or points, which exclude no area. Give them a width with "
                "`inputs.exclusions.buffer_km`, or choose a `layer`."
            )
        parts = parts[parts.intersects(shapely.box(*reach))]
        zones += _buffered(parts, reach, buffer_km) if buffer_km else list(parts)
    return zones


def _buffered(shapes: gpd.GeoSeries, reach: Bounds, km: float) -> list[shapely.Geometry]:
    """Widen the shapes by ``km``.

    Each tile of the map has a projection of its own, so that a shape as long as an ocean keeps its width.
    """
    zones = []
    for west in range(int(reach[0] // _TILE_DEG) * _TILE_DEG, int(reach[2]) + 1, _TILE_DEG):
        for south in range(int(reach[1] // _TILE_DEG) * _TILE_DEG, min(int(reach[3]) + 1, 90), _TILE_DEG):
            pieces = shapes.clip(shapely.box(west, south, west + _TILE_DEG, south + _TILE_DEG))
            if pieces.empty:
                continue
            local = f"+proj=aeqd +lon_0={west + _TILE_DEG / 2} +lat_0={south + _TILE_DEG / 2} +datum=WGS84"
            wide = pieces.segmentize(0.05).to_crs(local).buffer(km * 1000)
            # +over keeps a zone beside the 180th meridian in one piece.
            zones += list(wide.to_crs("+proj=longlat +datum=WGS84 +over").make_valid())
    return zones
