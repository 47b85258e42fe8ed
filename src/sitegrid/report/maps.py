"""Figures 1, 4, 8 and 10: maps of sites, and the background of all maps."""

import math
from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pyproj import Transformer

from sitegrid.core.geometry import widened
from sitegrid.report import style
from sitegrid.schemes.table import SCHEMES

_SMALLEST_MAP_M = 300_000
_MOST_MAPS_IN_A_ROW = 3
LEGEND_BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.04)}


class Basemap:
    """Coasts, EEZ outlines, meridians and parallels around some points.

    The projection keeps areas, and is centred on the points. ``points`` has the columns ``lon`` and ``lat``.
    """

    def __init__(self, points: pd.DataFrame, land: gpd.GeoSeries, eez: gpd.GeoSeries | None) -> None:
        points = points[["lon", "lat"]].dropna()
        west, east = points.lon.min(), points.lon.max()
        south, north = points.lat.min(), points.lat.max()
        self._crs = f"+proj=laea +lon_0={(west + east) / 2} +lat_0={(south + north) / 2} +ellps=WGS84"
        self._to_metres = Transformer.from_crs(4326, self._crs, always_xy=True).transform

        x, y = self.project(points)
        self._size_m = max(np.ptp(x), np.ptp(y), _SMALLEST_MAP_M)
        self._left, self._right = self._limits(x)
        self._bottom, self._top = self._limits(y)
        self.frame = self._left, self._right, self._bottom, self._top
        """The map's limits, in metres."""
        self.aspect = (self._top - self._bottom) / (self._right - self._left)
        """The map's height divided by its width."""

        self._nearby_degrees = widened((west, south, east, north), 0.8 * self._size_m / 1000)
        self.land = self._cut_to_frame(land)
        self.eez = None if eez is None else self._cut_to_frame(eez.boundary)

    def project(self, points: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions of the points on the map, in metres."""
        x, y = self._to_metres(points.lon.to_numpy(float), points.lat.to_numpy(float))
        return np.asarray(x), np.asarray(y)

    def draw(self, axes: Axes) -> None:
        """Draw the map as the background of ``axes``."""
        if self.eez is not None and len(self.eez):
            self.eez.plot(ax=axes, color=style.FAINT, linewidth=0.45, zorder=1)
        if len(self.land):
            self.land.plot(ax=axes, facecolor=style.LAND, edgecolor=style.COAST, linewidth=0.3, zorder=2)
        self._draw_meridians(axes)
        self._draw_parallels(axes)
        axes.set(xlim=(self._left, self._right), ylim=(self._bottom, self._top), aspect="equal", xlabel="", ylabel="")
        axes.grid(False)
        axes.tick_params(length=0, labelsize=7)
        axes.spines[:].set(visible=True, linewidth=0.5)

    def _limits(self, positions_m: np.ndarray) -> tuple[float, float]:
        """Return the map's limits along one axis. They leave a margin, and keep the map from being very narrow."""
        centre = (positions_m.min() + positions_m.max()) / 2
        half_length = max(np.ptp(positions_m), 0.7 * self._size_m) / 2 + 0.08 * self._size_m
        return centre - half_length, centre + half_length

    def _cut_to_frame(self, shapes: gpd.GeoSeries) -> gpd.GeoSeries:
        """Project the shapes, and drop what lies outside the map or is too fine to see."""
        nearby = shapes.clip_by_rect(*self._nearby_degrees)
        projected = nearby.segmentize(0.25).to_crs(self._crs).make_valid()
        # The cut lies a little outside the map, so that it is not drawn as coast.
        frame = shapely.box(self._left, self._bottom, self._right, self._top).buffer(0.02 * self._size_m)
        visible = projected.clip_by_rect(*frame.bounds).simplify(self._size_m / 2000)
        return visible[~visible.is_empty]

    def _round_degrees(self, lowest: float, highest: float) -> range:
        """Return the degrees at which to draw meridians or parallels. A larger map has them further apart."""
        if self._size_m > 1_500_000:
            step = 10
        elif self._size_m > 600_000:
            step = 5
        else:
            step = 1
        return range(int(lowest // step * step), int(highest) + 1, step)

    def _draw_meridians(self, axes: Axes) -> None:
        """Draw the meridians, and label each where it crosses the bottom edge."""
        west, south, east, north = self._nearby_degrees
        labels = {}
        for lon in self._round_degrees(west, east):
            x, y = self._to_metres(np.full(200, float(lon)), np.linspace(south, north, 200))
            axes.plot(x, y, color=style.GRATICULE, linewidth=0.3, zorder=0)
            position = _crossing(x, y, self._bottom)
            if self._left < position < self._right:
                labels[position] = _degrees_label(lon, "W", "E")
        axes.set_xticks(list(labels), list(labels.values()))

    def _draw_parallels(self, axes: Axes) -> None:
        """Draw the parallels, and label each where it crosses the left edge."""
        west, south, east, north = self._nearby_degrees
        labels = {}
        for lat in self._round_degrees(south, north):
            x, y = self._to_metres(np.linspace(west, east, 200), np.full(200, float(lat)))
            axes.plot(x, y, color=style.GRATICULE, linewidth=0.3, zorder=0)
            position = _crossing(y, x, self._left)
            if self._bottom < position < self._top:
                labels[position] = _degrees_label(lat, "S", "N")
        axes.set_yticks(list(labels), list(labels.values()))


def _crossing(along: np.ndarray, across: np.ndarray, edge: float) -> float:
    """Return a line's coordinate ``along`` where its coordinate ``across`` first rises past ``edge``, or NaN."""
    crossings = np.flatnonzero((across[:-1] < edge) & (across[1:] >= edge))
    if crossings.size == 0:
        return math.nan
    segment = slice(crossings[0], crossings[0] + 2)
    return float(np.interp(edge, across[segment], along[segment]))


def _degrees_label(degrees: int, negative_side: str, positive_side: str) -> str:
    """Return a label such as 10°W."""
    if degrees == 0:
        return "0°"
    return f"{abs(degrees)}°{positive_side if degrees > 0 else negative_side}"


def _marker_area(count: int) -> float:
    """Return the area of a marker in square points. It is smaller on a map with more markers."""
    return float(np.clip(700 / count**0.75, 1.2, 22))


def site_maps(selections: Mapping[str, pd.DataFrame], candidates: pd.DataFrame, basemap: Basemap) -> Figure:
    """Draw Figure 1 or 4: a map of each scheme's selected sites."""
    rows = math.ceil(len(selections) / _MOST_MAPS_IN_A_ROW)
    columns = math.ceil(len(selections) / rows)
    width_in = min(style.COLUMN_IN, style.PAGE_IN / columns)
    height_in = (width_in - 0.4) * basemap.aspect + 0.85
    legend_columns = 3
    if width_in < style.COLUMN_IN:
        # The legend of a narrow map needs a second line.
        legend_columns = 2
        height_in += 0.2

    figure = Figure(figsize=(width_in * columns, height_in * rows))
    grid = figure.add_gridspec(rows, columns)
    for number, (name, sites) in enumerate(selections.items()):
        axes = figure.add_subplot(grid[number])
        basemap.draw(axes)
        area = _marker_area(3 * len(sites)) * width_in / style.COLUMN_IN
        layers = [
            (candidates.drop(sites.index), "Not selected", style.FAINT, ".", _marker_area(len(candidates))),
            (sites[~sites.legacy], "Selected", SCHEMES[name].colour, SCHEMES[name].marker, area),
            (sites[sites.legacy], "Legacy", style.LEGACY, "s", 0.8 * area),
        ]
        handles = []
        for points, kind, colour, marker, size in layers:
            axes.scatter(*basemap.project(points), size, colour, marker=marker, linewidths=0, zorder=3)
            label = f"{kind} ({len(points):,})"
            handles.append(Line2D([], [], color=colour, marker=marker, markersize=4, linestyle="", label=label))
        axes.set_title(name)
        axes.legend(handles=handles, ncols=legend_columns, handletextpad=0, columnspacing=0.5, **LEGEND_BELOW)
    return figure


def candidate_map(sites: pd.DataFrame, basemap: Basemap) -> Figure:
    """Draw Figure 8: all candidates, coloured by their mean capacity factor."""
    figure = Figure(figsize=(style.COLUMN_IN, 3.1 * basemap.aspect + 0.95))
    axes = figure.subplots()
    basemap.draw(axes)
    area = _marker_area(len(sites)) * 1.4
    dots = axes.scatter(*basemap.project(sites), area, 100 * sites.mean_factor, cmap="viridis", linewidths=0, zorder=3)
    axes.set_title(f"{len(sites):,} candidate sites")
    figure.colorbar(dots, label="Mean capacity factor (%)", location="bottom", shrink=0.7, aspect=30, pad=0.02)
    return figure


def cost_maps(assessment: pd.DataFrame, basemap: Basemap) -> Figure:
    """Draw Figure 10: the candidates, coloured by depth, by CAPEX and by cost per MWh."""
    labels = {"depth_m": "Depth (m)", "capex_eur_per_kw": "CAPEX (EUR/kW)", "lcoe_eur_per_mwh": "LCOE (EUR/MWh)"}
    figure = Figure(figsize=(style.PAGE_IN, (style.PAGE_IN / len(labels) - 0.4) * basemap.aspect + 1.0))
    area = _marker_area(len(assessment)) * 0.8
    for axes, (column, label) in zip(figure.subplots(1, len(labels)), labels.items(), strict=True):
        basemap.draw(axes)
        values = assessment[column].replace(np.inf, np.nan)
        # A few very deep or very calm sites would otherwise take up the whole scale.
        top = values.quantile(0.95, "higher") if values.notna().any() else 1.0
        colours: dict[str, Any] = {"cmap": "viridis_r", "vmax": top, "linewidths": 0, "zorder": 3}
        dots = axes.scatter(*basemap.project(assessment), area, values, **colours)
        extend = "max" if values.max() > top else "neither"
        figure.colorbar(dots, label=label, location="bottom", shrink=0.85, pad=0.02, extend=extend)
    return figure
