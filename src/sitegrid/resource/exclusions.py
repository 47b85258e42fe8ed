"""Taking exclusion zones out of the candidates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from sitegrid.core.geometry import Bounds, Grid, widened


def surroundings(sites: pd.DataFrame, cell: Grid | None) -> Bounds:
    """A box that holds the sites, and their cells if they are cells."""
    box = (sites.lon.min(), sites.lat.min(), sites.lon.max(), sites.lat.max())
    return widened(box, 111 * max(cell.dx, cell.dy) if cell else 1)


def exclude(sites: pd.DataFrame, zones: Sequence[shapely.Geometry], cell: Grid | None = None) -> pd.DataFrame:
    """Drop the sites whose position is in a zone. Cells also lose the share of their potential that zones cover.

    What is built stays: a legacy site is kept, and no potential falls below the existing capacity.
    """
    tree = shapely.STRtree(zones)
    inside = np.isin(np.arange(len(sites)), tree.query(shapely.points(sites.lon, sites.lat), "intersects")[0])
    covered = inside.astype(float)
    if cell:
        lon, lat = sites.lon.to_numpy(), sites.lat.to_numpy()
        boxes = np.asarray(shapely.box(lon - cell.dx / 2, lat - cell.dy / 2, lon + cell.dx / 2, lat + cell.dy / 2))
        site, zone = tree.query(boxes, "intersects")
        for number, pieces in pd.Series(shapely.intersection(boxes[site], tree.geometries[zone])).groupby(site):
            covered[number] = shapely.union_all(pieces.to_numpy()).area / boxes[number].area
    potential_gw = np.maximum(sites.potential_gw * (1 - covered), sites.legacy_gw)
    return sites.assign(potential_gw=potential_gw)[sites.legacy | ~inside]
