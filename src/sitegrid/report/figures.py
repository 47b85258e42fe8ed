"""Draw each of the paper's figures from the files of a study."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from sitegrid.config.sweeps import partitioning
from sitegrid.core.store import load_table, open_dataset
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.report import charts, grid_map, maps
from sitegrid.report.summary import cheapest_base_run, quota_words
from sitegrid.resource.profiles import profile_sites
from sitegrid.schemes.table import SCHEMES


class StudyFigures:
    """The figures of one study. What several figures share is read only once.

    ``files`` holds paths under the names that the catalogue's ``needs`` use. Three of them are lists: ``land`` has
    one path, ``eez`` has one or none, and ``selections`` has one for each siting, such as ``PROD-partitioned.csv``.
    """

    def __init__(self, files: Mapping[str, Any]) -> None:
        self._files = files

    def draw(self, number: int) -> Figure:
        """Draw the figure that has this number in the paper."""
        match number:
            case 1:
                return self._site_maps(partitioned=False)
            case 2:
                return charts.example_signals(self._signals(partitioned=False))
            case 3:
                return charts.residual_distribution(self._signals(partitioned=False))
            case 4:
                return self._site_maps(partitioned=True)
            case 5:
                quotas = load_table(self._files["quotas"], "country").quota
                return charts.residual_by_country(self._signals(partitioned=True), quotas)
            case 6:
                return charts.cost_by_year(load_table(self._files["summary"]))
            case 7:
                return charts.capex_sensitivity(load_table(self._files["summary"]))
            case 8:
                return maps.candidate_map(self._candidates, self._candidates_basemap)
            case 9:
                buses = load_table(self._files["buses"], "bus")
                basemap = maps.Basemap(buses, self._land, self._eez)
                return grid_map.network_map(buses, load_table(self._files["links"]), basemap)
            case 10:
                return maps.cost_maps(load_table(self._files["assessment"], "site"), self._candidates_basemap)
            case 11:
                return self._grid_built()
        raise ValueError(f"The report has no Figure {number}.")

    @cached_property
    def _land(self) -> gpd.GeoSeries:
        return read_shapes(self._files["land"][0])

    @cached_property
    def _eez(self) -> gpd.GeoSeries | None:
        return read_shapes(self._files["eez"][0]) if self._files.get("eez") else None

    @cached_property
    def _candidates(self) -> pd.DataFrame:
        return profile_sites(self._files["profiles"])

    @cached_property
    def _candidates_basemap(self) -> maps.Basemap:
        return maps.Basemap(self._candidates, self._land, self._eez)

    def _grid_built(self) -> Figure:
        run = cheapest_base_run(load_table(self._files["summary"]))
        tables = (load_table(self._files[name]) for name in ("farms", "lines"))
        farms, lines = (table[table.run == run.run] for table in tables)
        buses = load_table(self._files["buses"], "bus")
        basemap = maps.Basemap(pd.concat([buses, self._candidates])[["lon", "lat"]], self._land, self._eez)
        title = f"{run.scheme} {quota_words(run.partitioned)}, {run.weather_year}"
        return grid_map.grid_built_map(buses, self._candidates, farms, lines, basemap, title)

    def _site_maps(self, partitioned: bool) -> Figure:
        """Draw the selections with quotas, or those without."""
        paths = {Path(path).stem: path for path in self._files["selections"]}
        selections = {}
        for scheme, siting in _sitings_by_scheme(paths, partitioned).items():
            selections[scheme] = load_table(paths[siting], "site")
        return maps.site_maps(selections, self._candidates, self._candidates_basemap)

    def _signals(self, partitioned: bool) -> xr.Dataset:
        """Return the signals of the selections with quotas, or of those without, named by their schemes."""
        with open_dataset(self._files["signals"]) as signals:
            sitings = _sitings_by_scheme(signals.indexes["siting"], partitioned)
            return signals.sel(siting=list(sitings.values())).assign_coords(siting=list(sitings)).load()


def _sitings_by_scheme(sitings: Iterable[str], partitioned: bool) -> dict[str, str]:
    """Return those of the ``sitings`` that have quotas, or those that have none, in the order of the schemes."""
    present = set(sitings)
    possible = {scheme: f"{scheme}-{partitioning(partitioned)}" for scheme in SCHEMES}
    return {scheme: siting for scheme, siting in possible.items() if siting in present}
