"""The figures of every candidate in one place, for the report's map and for the GeoPackage."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from sitegrid.config import stages
from sitegrid.config.sweeps import partitioning
from sitegrid.core.files import atomic
from sitegrid.core.geometry import Grid
from sitegrid.inputs.geography.shapes import cell_boxes
from sitegrid.report.plan import compared_runs
from sitegrid.report.summary import base_runs

_KM_PER_DEGREE = 111.2
_ASSESSED = ["depth_m", "sea_km", "area_km2", "mean_factor", "lcoe_eur_per_mwh", "foundation"]


@dataclass(frozen=True)
class Candidates:
    """The candidates, the sites of each selection by its name, and the study's result tables."""

    sites: pd.DataFrame
    selections: Mapping[str, pd.Index]
    results: Mapping[str, pd.DataFrame]

    def common(self) -> pd.DataFrame:
        """Return what holds for a site under every scheme."""
        sites = self.sites.drop(columns="data", errors="ignore")
        if "assessment" not in self.results:
            return sites
        assessed = self.results["assessment"].set_index("site").filter(_ASSESSED)
        return sites.drop(columns=assessed.columns, errors="ignore").join(assessed)

    def of_selection(self, name: str) -> pd.DataFrame:
        """Return whether a selection has each site, and what its base runs built there and lost to wakes."""
        scheme, rule = name.rsplit("-", 1)
        table = pd.DataFrame({"selected": self.sites.index.isin(self.selections[name])}, self.sites.index)
        for runs in (compared_runs(self.results), base_runs(self.results["summary"], several_years=False)):
            own = runs[(runs.scheme == scheme) & (runs.partitioned == (rule == partitioning(True)))]
            farms = self.results["farms"][self.results["farms"].run.isin(own.run)]
            if len(farms):
                means = farms.groupby("site")[["built_gw", "wake_loss_twh", "gross_twh"]].mean()
                is_built = means.built_gw > 1e-3
                loss_percent = (100 * means.wake_loss_twh / means.gross_twh).where(is_built)
                return table.assign(built_gw=means.built_gw, wake_loss_percent=loss_percent)
        return table

    def worth(self, partitioned: bool) -> pd.DataFrame:
        """Return the sites' rows of ``value/sites.csv`` under one rule on quotas. It has no columns without them."""
        worth = self.results.get("sites")
        if worth is None or partitioned not in set(worth.partitioned):
            return pd.DataFrame(index=self.sites.index)
        rows = worth[worth.partitioned == partitioned].set_index("site").reindex(self.sites.index)
        return rows.drop(columns=["partitioned", "selected", "country", "built_gw", "existing_gw", "data"])


def _shapes(sites: pd.DataFrame, grid: Grid | None, settings: stages.Candidates) -> np.ndarray:
    """Return each site's cell of the weather, or else a square of its area. A site without a position has none."""
    lon, lat = sites.lon.to_numpy(float), sites.lat.to_numpy(float)
    if grid is not None:
        return cell_boxes(grid, lon, lat)
    area_km2 = 1000 * sites.potential_gw.replace(np.inf, 1.0) / settings.density_mw_per_km2
    if "area_km2" in sites:
        area_km2 = sites.area_km2.fillna(area_km2)
    half_height = np.sqrt(area_km2.to_numpy(float)) / 2 / _KM_PER_DEGREE
    half_width = half_height / np.cos(np.radians(lat))
    return np.asarray(shapely.box(lon - half_width, lat - half_height, lon + half_width, lat + half_height))


def write_geopackage(
    candidates: Candidates, grid: Grid | None, settings: stages.Candidates, data_label: str, path: str | Path
) -> None:
    """Write a layer for each rule on quotas that the study uses, with a row for every candidate."""
    common = candidates.common()
    shapes = _shapes(common, grid, settings)
    with atomic(path) as scratch:
        for partitioned in (True, False):
            names = [name for name in candidates.selections if name.endswith(f"-{partitioning(partitioned)}")]
            if not names:
                continue
            by_scheme = [candidates.of_selection(name).add_prefix(f"{name.rsplit('-', 1)[0]}_") for name in names]
            table = pd.concat([common, candidates.worth(partitioned), *by_scheme], axis=1).reset_index()
            table = table.assign(shape="weather cell" if grid else "square of the site's area", data=data_label)
            layer = "candidates_with_quotas" if partitioned else "candidates_without_quotas"
            gpd.GeoDataFrame(table, geometry=shapes, crs=4326).to_file(scratch, layer=layer, driver="GPKG")
