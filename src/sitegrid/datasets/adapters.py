"""Running the adapter for an input, and writing its result in the general format."""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import xarray as xr

from sitegrid.core.files import atomic
from sitegrid.datasets import offline, open_demand, open_geography, open_series, open_sites, open_system
from sitegrid.datasets.request import Request

ADAPTERS: dict[tuple[str, str], Callable[[Request], Any]] = {
    ("bundled", "land"): offline.land,
    ("synthetic", "eez"): offline.eez,
    ("synthetic", "depth"): offline.depth,
    ("synthetic", "farms"): offline.farms,
    ("synthetic", "demand"): offline.demand,
    ("open-data", "land"): open_geography.land,
    ("open-data", "eez"): open_geography.eez,
    ("open-data", "depth"): open_geography.depth,
    ("open-data", "farms"): open_geography.farms,
    ("open-data", "sites"): open_sites.sites,
    ("open-data", "site_series"): open_sites.site_series,
    ("open-data", "demand"): open_demand.demand,
    ("open-data", "onshore_series"): open_series.onshore_series,
    ("open-data", "pv_series"): open_series.pv_series,
    ("open-data", "ror_series"): open_series.ror_series,
    ("open-data", "inflow_series"): open_series.inflow_series,
    ("open-data", "plants"): open_system.plants,
    ("open-data", "hydro"): open_system.hydro,
    ("open-data", "buses"): open_system.buses,
    ("open-data", "links"): open_system.links,
    ("open-data-2017", "sites"): open_sites.sites_2017,
    ("open-data-2017", "site_series"): open_sites.site_series_2017,
    ("pypsa-eur", "eez"): open_geography.world_eez,
    ("pypsa-eur", "depth"): open_geography.depth,
    ("pypsa-eur", "demand"): open_demand.opsd_demand,
}


def prepare(dataset: str, key: str, request: Request, path: str | Path) -> None:
    content = ADAPTERS[dataset, key](request)
    with atomic(path) as scratch:
        if isinstance(content, Path):
            shutil.copyfile(content, scratch)
        elif isinstance(content, xr.Dataset):
            content.to_netcdf(scratch)
        elif isinstance(content, gpd.GeoDataFrame):
            content.to_file(scratch)
        else:
            timed = isinstance(content.index, pd.DatetimeIndex)
            content.to_csv(scratch, index=timed, index_label="time_utc", float_format="%.8g")
