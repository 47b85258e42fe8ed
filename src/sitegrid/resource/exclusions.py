"""Taking exclusion zones out of the candidates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from sitegrid.core.geometry import Bounds, Grid, widened
from sitegrid.inputs.geography.shapes import cell_boxes


def surroundings(sites: pd.DataFrame, cell: Grid | None) -> Bounds:
    """Return a box that holds the sites. If ``cell`` is given, the box holds a whole cell around each site."""
    box = (sites.lon.min(), sites.lat.min(), sites.lon.max(), sites.lat.max())
    # A degree is at most about 111 km long.
    margin_km = 111 * max(cell.dx, cell.dy) if cell else 1
    return widened(box, margin_km)


def exclude(sites: pd.DataFrame, zones: Sequence[shapely.Geometry], cell: Grid | None = None) -> pd.DataFrame:
    """Drop the sites whose position is in a zone.

    If the sites are cells of the size of ``cell``, each also loses the share of its potential that zones cover.
    What is built stays: a legacy site is kept, and no potential falls below the existing capacity.
    """
    tree = shapely.STRtree(zones)
    sites_in_zones, _ = tree.query(shapely.points(sites.lon, sites.lat), "intersects")
    inside = np.isin(np.arange(len(sites)), sites_in_zones)
    covered_share = inside.astype(float)
    if cell:
        boxes = cell_boxes(cell, sites.lon.to_numpy(), sites.lat.to_numpy())
        site, zone = tree.query(boxes, "intersects")
        overlaps = pd.Series(shapely.intersection(boxes[site], tree.geometries[zone]))
        for number, pieces in overlaps.groupby(site):
            covered_share[number] = shapely.union_all(pieces.to_numpy()).area / boxes[number].area
    potential_gw = np.maximum(sites.potential_gw * (1 - covered_share), sites.legacy_gw)
    return sites.assign(potential_gw=potential_gw)[sites.legacy | ~inside]
