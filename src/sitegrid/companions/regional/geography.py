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
from sitegrid.inputs.tables.guarded_tables import read_rows
from sitegrid.inputs.tables.reader import Column
from sitegrid.inputs.tables.row_checks import known_names, name_key
from sitegrid.inputs.tables.sheets import TableFile

GAP_M = 50
"""Borders that were digitised apart, or simplified, leave slivers."""
SHORTEST_BORDER_M = 500
"""Regions that meet only at a corner are not neighbours."""


@dataclass(frozen=True)
class Geography:
    links: pd.DataFrame
    """`from`, `to` and `distance_km`, once for each pair."""
    centres: pd.DataFrame
    """`lon` and `lat` by region. Missing where neither the table nor a shape gives them."""
    shapes: gpd.GeoSeries | None


def read_geography(regions: pd.DataFrame, shapes_path: str | Path | None, links_file: TableFile | None) -> Geography:
    """A table of links, if there is one, is the whole network. Otherwise regions that share a border are linked."""
    centres, shapes = regions[["lon", "lat"]], None
    if shapes_path:
        shapes = read_region_shapes(shapes_path, regions.index)
        centres = centres.fillna(centroids(shapes))
    if links_file:
        links = _read_links(links_file, centres)
    elif shapes is not None:
        links = _measured(neighbours(shapes), centres)
    elif len(regions) == 1:
        links = pd.DataFrame({"from": [], "to": [], "distance_km": []})
    else:
        raise InputError("Give `regional.inputs.links` or `regional.inputs.shapes`, to say which regions are joined.")
    return Geography(links.reset_index(drop=True), centres, shapes)


def read_region_shapes(path: str | Path, regions: pd.Index) -> gpd.GeoSeries:
    """One shape for each region, from the attribute `region`, or else the one that names the most regions."""
    spelling = {name_key(name): name for name in regions}
    candidates = [
        (layer, attribute, layer[attribute].map(name_key).map(spelling))
        for layer in polygon_layers(path)
        for attribute in layer.columns.drop(layer.geometry.name)
    ]
    candidates.sort(key=lambda found: (found[2].nunique(), found[1] == "region"), reverse=True)
    if not candidates or not candidates[0][2].nunique():
        attributes = listing(attribute for _, attribute, _ in candidates) or "none"
        raise InputError(f"{path} needs polygons with an attribute that holds the regions' names. Found: {attributes}")
    layer, attribute, names = candidates[0]
    if len(absent := regions.difference(names.dropna(), sort=False)):
        others = listing(layer[attribute][names.isna()].unique()) or "nothing else"
        raise InputError(f"{path} has no shape for {listing(absent)}. Its attribute {attribute!r} has {others}.")
    for other_layer, other, other_names in candidates[1:] if attribute != "region" else ():
        if other_layer is layer and other_names.nunique() == len(regions) and not other_names.equals(names):
            raise InputError(f"{path}: both {attribute!r} and {other!r} could name the regions. Call one `region`.")
    return gpd.GeoDataFrame({"region": names}, geometry=layer.geometry).dissolve("region").geometry.reindex(regions)


def flattened(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    """In metres, in an equal-area projection around the shapes, even if they lie across the 180th meridian."""
    x, y, z = unit_vectors(*shapely.get_coordinates(shapes.representative_point()).T).mean(axis=0)
    lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    # Without points along it, a long edge would bend away from the shorter ones that it touches.
    dense = gpd.GeoSeries(shapely.segmentize(shapes.to_numpy(), 0.05), shapes.index, shapes.crs)
    return dense.to_crs(f"+proj=laea +lon_0={lon} +lat_0={lat} +datum=WGS84").make_valid()


def centroids(shapes: gpd.GeoSeries) -> pd.DataFrame:
    points = flattened(shapes).centroid.to_crs(4326)
    return pd.DataFrame({"lon": points.x, "lat": points.y})


def neighbours(shapes: gpd.GeoSeries) -> pd.DataFrame:
    flat = flattened(shapes).simplify(GAP_M / 10).to_numpy()
    wide = shapely.buffer(flat, GAP_M, quad_segs=2)
    first, second = shapely.STRtree(flat).query(wide, predicate="intersects")
    first, second = first[first < second], second[first < second]
    # The contact is a strip along the border, so half its outline is about the border's length.
    shared = shapely.length(shapely.intersection(wide[first], flat[second])) / 2 > SHORTEST_BORDER_M
    pairs = np.array(sorted(zip(first[shared], second[shared], strict=True)), int).reshape(-1, 2)
    return pd.DataFrame({"from": shapes.index[pairs[:, 0]], "to": shapes.index[pairs[:, 1]], "distance_km": np.nan})


def _measured(links: pd.DataFrame, centres: pd.DataFrame) -> pd.DataFrame:
    """With the distance between the centres wherever none is given."""
    start, end = centres.loc[links["from"]], centres.loc[links["to"]]
    direct_km = pd.Series(distance_km(start.lon, start.lat, end.lon, end.lat), links.index)
    return links.assign(distance_km=links.distance_km.fillna(direct_km))


def _read_links(file: TableFile, centres: pd.DataFrame) -> pd.DataFrame:
    ends = [Column(end, "text", aliases=(f"{end}_region",)) for end in ("from", "to")]
    links = read_rows(file, [*ends, Column("distance_km", default=np.nan, aliases=("length_km",))])
    for end in ("from", "to"):
        links[end] = known_names(file, links[end], centres.index, "in `regional.inputs.regions`")
    if (loops := links["from"] == links["to"]).any():
        raise file.error("the link starts and ends in the same region", loops.idxmax())
    links = _measured(links, centres)
    if (unknown := links.distance_km.isna()).any():
        reason = "`distance_km` is empty, and the regions have neither shapes nor `lon` and `lat` to measure it by"
        raise file.error(reason, unknown.idxmax())
    pair = links[["from", "to"]].apply(lambda row: tuple(sorted(row)), axis=1)
    if (differs := links.distance_km != links.distance_km.groupby(pair).transform("first")).any():
        raise file.error("this link stands twice with different distances; one row covers both ways", differs.idxmax())
    return links[~pair.duplicated()]
