"""Where the regions lie, which are neighbours, and how far apart."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import distance_km, unit_vectors
from sitegrid.inputs.geography.shapes import polygon_layers
from sitegrid.inputs.tables.columns import Column
from sitegrid.inputs.tables.names import name_key
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import known_names, refuse_rows
from sitegrid.inputs.tables.table_file import TableFile

GAP_M = 50
"""Regions this close still touch. Borders that were digitised separately, or simplified, leave narrow gaps."""
SHORTEST_BORDER_M = 500
"""Regions that meet only at a corner are not neighbours."""


@dataclass(frozen=True)
class Geography:
    """The links between the regions, their centres, and their shapes if a file gives them."""

    links: pd.DataFrame
    """`from`, `to` and `distance_km`, once for each pair."""
    centres: pd.DataFrame
    """`lon` and `lat` by region. Missing where neither the table nor a shape gives them."""
    shapes: gpd.GeoSeries | None


def read_geography(regions: pd.DataFrame, shapes_path: str | Path | None, links_file: TableFile | None) -> Geography:
    """Read the regions' network. A table of links gives all of it; without one, neighbours are linked."""
    centres, shapes = regions[["lon", "lat"]], None
    if shapes_path:
        shapes = read_region_shapes(shapes_path, regions.index)
        centres = centres.fillna(centroids(shapes))
    if links_file:
        links = _read_links(links_file, centres)
    elif shapes is not None:
        links = _with_distances(neighbours(shapes), centres)
    elif len(regions) == 1:
        links = pd.DataFrame({"from": [], "to": [], "distance_km": []})
    else:
        raise InputError("Give `regional.inputs.links` or `regional.inputs.shapes`, to say which regions are joined.")
    return Geography(links.reset_index(drop=True), centres, shapes)


@dataclass(frozen=True)
class _Naming:
    """An attribute of a layer of shapes, and the region that it names for each shape, if any."""

    layer: gpd.GeoDataFrame
    attribute: str
    regions: pd.Series


def read_region_shapes(path: str | Path, regions: pd.Index) -> gpd.GeoSeries:
    """Read one shape for each region, by the attribute that names the most regions. `region` wins a tie."""
    spelling = {name_key(name): name for name in regions}
    namings = []
    for layer in polygon_layers(path):
        for attribute in layer.columns.drop(layer.geometry.name):
            namings.append(_Naming(layer, attribute, layer[attribute].map(name_key).map(spelling)))
    namings.sort(key=lambda naming: (naming.regions.nunique(), naming.attribute == "region"), reverse=True)
    if not namings or namings[0].regions.isna().all():
        attributes = listing(naming.attribute for naming in namings) or "none"
        raise InputError(f"{path} needs polygons with an attribute that holds the regions' names. Found: {attributes}")
    best, *others = namings
    absent = regions.difference(best.regions.dropna(), sort=False)
    if len(absent):
        unknown = listing(best.layer[best.attribute][best.regions.isna()].unique()) or "nothing else"
        raise InputError(f"{path} has no shape for {listing(absent)}. Its attribute {best.attribute!r} has {unknown}.")
    for other in others:
        names_all = other.layer is best.layer and other.regions.nunique() == len(regions)
        if names_all and best.attribute != "region" and not other.regions.equals(best.regions):
            both = f"both {best.attribute!r} and {other.attribute!r}"
            raise InputError(f"{path}: {both} could name the regions. Call one `region`.")
    named = gpd.GeoDataFrame({"region": best.regions}, geometry=best.layer.geometry)
    return named.dissolve("region").geometry.reindex(regions)


def flattened(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    """Project the shapes to metres, with equal areas around their centre. They may cross the 180th meridian."""
    x, y, z = unit_vectors(*shapely.get_coordinates(shapes.representative_point()).T).mean(axis=0)
    lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    # Without points along it, a long edge would bend away from the shorter ones that it touches.
    dense = gpd.GeoSeries(shapely.segmentize(shapes.to_numpy(), 0.05), shapes.index, shapes.crs)
    return dense.to_crs(f"+proj=laea +lon_0={lon} +lat_0={lat} +datum=WGS84").make_valid()


def centroids(shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Return the `lon` and `lat` of each shape's centroid."""
    points = flattened(shapes).centroid.to_crs(4326)
    return pd.DataFrame({"lon": points.x, "lat": points.y})


def neighbours(shapes: gpd.GeoSeries) -> pd.DataFrame:
    """Return a link, without a distance, for each pair of shapes that share a border."""
    flat = flattened(shapes).simplify(GAP_M / 10).to_numpy()
    wide = shapely.buffer(flat, GAP_M, quad_segs=2)
    first, second = shapely.STRtree(flat).query(wide, predicate="intersects")
    first, second = first[first < second], second[first < second]
    # The contact is a strip along the border, so half its outline is about the border's length.
    shared = shapely.length(shapely.intersection(wide[first], flat[second])) / 2 > SHORTEST_BORDER_M
    pairs = np.array(sorted(zip(first[shared], second[shared], strict=True)), int).reshape(-1, 2)
    return pd.DataFrame({"from": shapes.index[pairs[:, 0]], "to": shapes.index[pairs[:, 1]], "distance_km": np.nan})


def _with_distances(links: pd.DataFrame, centres: pd.DataFrame) -> pd.DataFrame:
    """Fill in the distance between the regions' centres wherever a link has none."""
    start, end = centres.loc[links["from"]], centres.loc[links["to"]]
    direct_km = pd.Series(distance_km(start.lon, start.lat, end.lon, end.lat), links.index)
    return links.assign(distance_km=links.distance_km.fillna(direct_km))


def _read_links(file: TableFile, centres: pd.DataFrame) -> pd.DataFrame:
    ends = [Column(end, "text", aliases=(f"{end}_region",)) for end in ("from", "to")]
    links = read_table(file, [*ends, Column("distance_km", default=np.nan, aliases=("length_km",))], strict=True)
    for end in ("from", "to"):
        links[end] = known_names(file, links[end], centres.index, "in `regional.inputs.regions`")
    refuse_rows(file, links, links["from"] == links["to"], "the link starts and ends in the same region")
    links = _with_distances(links, centres)
    reason = "`distance_km` is empty, and the regions have neither shapes nor `lon` and `lat` to measure it by"
    refuse_rows(file, links, links.distance_km.isna(), reason)
    pair = links[["from", "to"]].apply(lambda row: tuple(sorted(row)), axis=1)
    differs = links.distance_km != links.distance_km.groupby(pair).transform("first")
    refuse_rows(file, links, differs, "this link appears twice with different distances; one row covers both ways")
    return links[~pair.duplicated()]
