"""Figures 1, 4, 8 and 9."""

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


class Basemap:
    """Coasts, EEZ outlines and a graticule around some points, in an equal-area projection centred on them."""

    def __init__(self, points: pd.DataFrame, land: gpd.GeoSeries, eez: gpd.GeoSeries | None) -> None:
        bounds = (points.lon.min(), points.lat.min(), points.lon.max(), points.lat.max())
        crs = f"+proj=laea +lon_0={(bounds[0] + bounds[2]) / 2} +lat_0={(bounds[1] + bounds[3]) / 2} +ellps=WGS84"
        self._project = Transformer.from_crs(4326, crs, always_xy=True).transform
        x, y = self.project(points)
        size = max(np.ptp(x), np.ptp(y), 3e5)
        half_x, half_y = (max(np.ptp(values), 0.7 * size) / 2 + 0.08 * size for values in (x, y))
        centre_x, centre_y = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        self.frame = (centre_x - half_x, centre_y - half_y, centre_x + half_x, centre_y + half_y)
        self.aspect = half_y / half_x
        near = widened(bounds, 0.8 * size / 1000)

        def framed(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
            projected = shapes.clip_by_rect(*near).segmentize(0.25).to_crs(crs).make_valid()
            # A little past the frame, so that cut edges are not drawn as coast.
            cut = projected.clip_by_rect(*shapely.box(*self.frame).buffer(0.02 * size).bounds).simplify(size / 2000)
            return cut[~cut.is_empty]

        self.land = framed(land)
        self.eez = None if eez is None else framed(eez.boundary)
        self._step = 10 if size > 1.5e6 else 5 if size > 6e5 else 1
        self._near = near

    def project(self, points: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        x, y = self._project(points.lon.to_numpy(float), points.lat.to_numpy(float))
        return np.asarray(x), np.asarray(y)

    def draw(self, axes: Axes) -> None:
        if self.eez is not None and len(self.eez):
            self.eez.plot(ax=axes, color=style.FAINT, linewidth=0.45, zorder=1)
        if len(self.land):
            self.land.plot(ax=axes, facecolor=style.LAND, edgecolor=style.COAST, linewidth=0.3, zorder=2)
        self._graticule(axes)
        axes.set(xlim=self.frame[::2], ylim=self.frame[1::2], aspect="equal", xlabel="", ylabel="")
        axes.grid(False)
        axes.tick_params(length=0, labelsize=7)
        axes.spines[:].set(visible=True, linewidth=0.5)

    def _graticule(self, axes: Axes) -> None:
        """Meridians are labelled where they leave the bottom edge, and parallels the left."""
        for along, (axis, letters) in enumerate([(axes.xaxis, "WE"), (axes.yaxis, "SN")]):
            across = 1 - along
            ticks = {}
            for degrees in range(
                int(self._near[along] // self._step * self._step), int(self._near[along + 2]) + 1, self._step
            ):
                line = [
                    np.full(200, float(degrees)),
                    np.linspace(self._near[across], self._near[across + 2], 200),
                ]
                xy = self._project(line[along], line[across])
                axes.plot(*xy, color="#DCE1E5", linewidth=0.3, zorder=0)
                if (
                    crossings := np.flatnonzero(
                        (xy[across][:-1] < self.frame[across]) & (xy[across][1:] >= self.frame[across])
                    )
                ).size:
                    pair = slice(crossings[0], crossings[0] + 2)
                    place = float(np.interp(self.frame[across], xy[across][pair], xy[along][pair]))
                    if self.frame[along] < place < self.frame[along + 2]:
                        ticks[place] = f"{abs(degrees)}°{letters[degrees > 0] if degrees else ''}"
            axis.set_ticks(list(ticks), list(ticks.values()))


def _marker_area(count: int) -> float:
    """Smaller as the map gets crowded."""
    return float(np.clip(700 / count**0.75, 1.2, 22))


def site_maps(selections: Mapping[str, pd.DataFrame], candidates: pd.DataFrame, basemap: Basemap) -> Figure:
    """One map for each scheme."""
    panel_in = min(style.COLUMN_IN, style.PAGE_IN / len(selections))
    narrow = panel_in < style.COLUMN_IN
    figure = Figure(figsize=(panel_in * len(selections), (panel_in - 0.4) * basemap.aspect + 0.85 + 0.2 * narrow))
    for axes, (scheme, sites) in zip(
        figure.subplots(1, len(selections), squeeze=False)[0], selections.items(), strict=True
    ):
        basemap.draw(axes)
        area = _marker_area(3 * len(sites)) * panel_in / style.COLUMN_IN
        others = candidates.drop(sites.index)
        layers = [
            (others, "Not selected", style.FAINT, ".", _marker_area(len(candidates))),
            (
                sites[~sites.legacy],
                "Selected",
                style.SCHEME_COLOURS[scheme],
                style.SCHEME_MARKERS[scheme],
                area,
            ),
            (sites[sites.legacy], "Legacy", style.LEGACY, "s", 0.8 * area),
        ]
        handles = []
        for points, label, colour, marker, size in layers:
            axes.scatter(*basemap.project(points), size, colour, marker=marker, linewidths=0, zorder=3)
            handles.append(
                Line2D(
                    [],
                    [],
                    color=colour,
                    marker=marker,
                    markersize=4,
                    linestyle="",
                    label=f"{label} ({len(points):,})",
                )
            )
        axes.set_title(scheme)
        axes.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, -0.04),
            ncols=2 if narrow else 3,
            handletextpad=0,
            columnspacing=0.5,
        )
    return figure


def candidate_map(sites: pd.DataFrame, basemap: Basemap) -> Figure:
    figure = Figure(figsize=(style.COLUMN_IN, 3.1 * basemap.aspect + 0.95))
    axes = figure.subplots()
    basemap.draw(axes)
    area = _marker_area(len(sites)) * 1.4
    dots = axes.scatter(*basemap.project(sites), area, 100 * sites.mean_factor, cmap="viridis", linewidths=0, zorder=3)
    axes.set_title(f"{len(sites):,} candidate sites")
    figure.colorbar(dots, label="Mean capacity factor (%)", location="bottom", shrink=0.7, aspect=30, pad=0.02)
    return figure


def network_map(buses: pd.DataFrame, links: pd.DataFrame, basemap: Basemap) -> Figure:
    figure = Figure(figsize=(style.COLUMN_IN, 3.1 * basemap.aspect + 0.65))
    axes = figure.subplots()
    basemap.draw(axes)
    largest_gw = max(links.capacity_gw.max(), 1) if len(links) else 1

    def width(capacity_gw: float) -> float:
        return 0.5 + 2.8 * capacity_gw / largest_gw

    handles = []
    for position, (technology, group) in enumerate(links.groupby("technology")):
        look: dict[str, Any] = {
            "color": list(style.SCHEME_COLOURS.values())[position % 2],
            "linestyle": ["-", (0, (2.5, 1)), ":"][position % 3],
        }
        handles.append(Line2D([], [], label=technology.upper(), **look))
        for _, link in group.iterrows():
            axes.plot(
                *basemap.project(buses.loc[[link["from"], link["to"]]]),
                linewidth=width(link.capacity_gw),
                zorder=3,
                **look,
            )
    for country, x, y in zip(buses.index, *basemap.project(buses), strict=True):
        disc = {"boxstyle": "circle,pad=0.08", "facecolor": "white", "linewidth": 0.5}
        axes.text(x, y, country, ha="center", va="center", fontsize=5.5 if len(buses) > 12 else 7, bbox=disc, zorder=4)
    if handles:
        handles += [
            Line2D([], [], color=style.COAST, linewidth=width(gw), label=f"{gw:g} GW")
            for gw in sorted({1, round(largest_gw)})
        ]
        axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.04), ncols=4, columnspacing=1)
    return figure
