"""Shapes by country."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from sitegrid.config.base import country_code
from sitegrid.errors import InputError, listing
from sitegrid.geometry import Bounds

NO_COUNTRY = "--"


def read_shapes(path: str | Path) -> gpd.GeoSeries:
    """One valid shape per country in longitude and latitude. Shapes without a code go under ``NO_COUNTRY``."""
    try:
        frame = gpd.read_file(path)
    except (DataSourceError, DataLayerError) as error:
        raise InputError(f"{path} is not a readable file of shapes: {error}") from None
    frame.columns = frame.columns.str.strip().str.lower()
    if not isinstance(frame, gpd.GeoDataFrame) or "country" not in frame:
        raise InputError(f"{path} needs shapes with a `country` attribute. Found: {listing(frame.columns)}")
    if frame.crs is None:
        raise InputError(f"{path} does not state its coordinate system.")
    frame = frame[frame.geom_type.isin(["Polygon", "MultiPolygon", "GeometryCollection"])].to_crs(4326)
    codes = pd.Series(NO_COUNTRY, frame.index, name="country")
    for row, value in frame.country.items():
        with suppress(ValueError):
            codes[row] = country_code(value)
    if (codes == NO_COUNTRY).all():
        raise InputError(f"{path} has no polygon whose `country` is a two-letter code.")
    shapes = frame.geometry.make_valid(method="structure", keep_collapsed=False)
    return gpd.GeoDataFrame({"country": codes}, geometry=shapes).dissolve("country").geometry


def country_shapes(shapes: gpd.GeoSeries, countries: Sequence[str], bounds: Bounds | None, key: str) -> gpd.GeoSeries:
    """The shapes of ``countries`` within ``bounds``. Each must have one."""
    chosen = shapes.reindex(list(countries))
    if bounds:
        chosen = chosen.intersection(shapely.box(*bounds))
    if absent := list(chosen.index[chosen.isna() | chosen.is_empty]):
        raise InputError(f"`{key}` has no shape for {listing(absent)}{' within `bounds`' if bounds else ''}.")
    return chosen
