"""Figures 9 and 11: maps of the grid that exists, and of the one that a run builds."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path

from sitegrid.report import style
from sitegrid.report.maps import LEGEND_BELOW, Basemap
from sitegrid.resource.hubs import hub_bus

_LINK_COLOURS = ("#D55E00", "#0072B2")
_LINK_LINE_STYLES = ("-", (0, (2.5, 1)), ":")
_MOST_NAMED_BUSES = 30
_LONGEST_NAME_IN_A_DISC = 3
_SMALLEST_SHOWN_GW = 0.01
_ADDED = "#D55E00"
_NEW_FARM = "#0072B2"
_ARROW_HEAD = Path([(1, 0), (-0.8, 0.7), (-0.4, 0), (-0.8, -0.7), (1, 0)], closed=True)


def network_map(buses: pd.DataFrame, links: pd.DataFrame, basemap: Basemap) -> Figure:
    """Draw Figure 9: the buses, and the existing links with widths that show their capacity."""
    figure = Figure(figsize=(style.COLUMN_IN, 3.1 * basemap.aspect + 0.65))
    axes = figure.subplots()
    basemap.draw(axes)
    links = links[links["from"].isin(buses.index) & links["to"].isin(buses.index)]
    if not links.empty:
        _draw_links(axes, buses, links, basemap)
    _draw_buses(axes, buses, basemap)
    return figure


def _draw_links(axes: Axes, buses: pd.DataFrame, links: pd.DataFrame, basemap: Basemap) -> None:
    """Draw the links, with a legend of their technologies and of two capacities."""
    largest_gw = max(links.capacity_gw.max(), 1)

    def line_width(capacity_gw: float) -> float:
        return 0.5 + 2.8 * capacity_gw / largest_gw

    handles = []
    for number, (technology, own_links) in enumerate(links.groupby("technology")):
        line: dict[str, Any] = {
            "color": _LINK_COLOURS[number % len(_LINK_COLOURS)],
            "linestyle": _LINK_LINE_STYLES[number % len(_LINK_LINE_STYLES)],
        }
        handles.append(Line2D([], [], label=technology.upper(), **line))
        for _, link in own_links.iterrows():
            ends = buses.loc[[link["from"], link["to"]]]
            axes.plot(*basemap.project(ends), linewidth=line_width(link.capacity_gw), zorder=3, **line)
    for capacity_gw in sorted({1, round(largest_gw)}):
        label = f"{capacity_gw:g} GW"
        handles.append(Line2D([], [], color=style.COAST, linewidth=line_width(capacity_gw), label=label))
    axes.legend(handles=handles, ncols=4, columnspacing=1, **LEGEND_BELOW)


def _draw_buses(axes: Axes, buses: pd.DataFrame, basemap: Basemap) -> None:
    """Draw each bus with its name, or as a dot if there are too many to name."""
    if len(buses) > _MOST_NAMED_BUSES:
        axes.scatter(*basemap.project(buses), 5, "white", edgecolors="black", linewidths=0.4, zorder=6)
        return
    font_size = 5.5 if len(buses) > 12 else 7
    shape = "circle,pad=0.08" if buses.index.str.len().max() <= _LONGEST_NAME_IN_A_DISC else "round,pad=0.15"
    frame = {"boxstyle": shape, "facecolor": "white", "linewidth": 0.5}
    for name, x, y in zip(buses.index, *basemap.project(buses), strict=True):
        axes.text(x, y, name, ha="center", va="center", fontsize=font_size, bbox=frame, zorder=6)


def _corridors(lines: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    """Add up the lines between each pair of places. The net flow is from the first place to the second."""
    lines = lines[lines["from"].isin(places.index) & lines["to"].isin(places.index)]
    is_turned = lines["from"] > lines["to"]
    net_twh = (lines.forward_twh - lines.backward_twh) * np.where(is_turned, -1, 1)
    ends = [lines["from"].mask(is_turned, lines["to"]), lines["to"].mask(is_turned, lines["from"])]
    table = lines.assign(net_twh=net_twh).groupby(ends)[["existing_gw", "built_gw", "net_twh"]].sum()
    return table[table.built_gw > _SMALLEST_SHOWN_GW].astype(float)


def _draw_corridors(axes: Axes, corridors: pd.DataFrame, places: pd.DataFrame, basemap: Basemap) -> list[Line2D]:
    """Draw each corridor as wide as its capacity, with an arrow as large as its net flow. Return the legend."""
    largest_gw, largest_twh = corridors.built_gw.max(), max(corridors.net_twh.abs().max(), 1e-9)

    def width(capacity_gw: float) -> float:
        return 0.3 + 5 * capacity_gw / largest_gw

    def arrow_size(flow_twh: float) -> float:
        return float(9 * np.sqrt(abs(flow_twh) / largest_twh))

    arrow: dict[str, Any] = {"color": "black", "markeredgecolor": "white", "markeredgewidth": 0.3, "linestyle": ""}
    for ends, corridor in corridors.iterrows():
        x, y = basemap.project(places.loc[list(ends)])
        for capacity_gw, colour, layer in ((corridor.built_gw, _ADDED, 3), (corridor.existing_gw, style.COAST, 4)):
            is_shown = capacity_gw > _SMALLEST_SHOWN_GW + (corridor.existing_gw if colour == _ADDED else 0)
            if is_shown:
                axes.plot(x, y, color=colour, linewidth=width(capacity_gw), solid_capstyle="butt", zorder=layer)
        heading = np.degrees(np.arctan2(y[1] - y[0], x[1] - x[0])) + (180 if corridor.net_twh < 0 else 0)
        marker = MarkerStyle(_ARROW_HEAD).rotated(deg=heading)
        axes.plot(x.mean(), y.mean(), marker=marker, markersize=arrow_size(corridor.net_twh), zorder=5, **arrow)

    shown_gw, shown_twh = (float(f"{value / 2:.1g}") for value in (largest_gw, largest_twh))
    return [
        Line2D([], [], color=style.COAST, linewidth=width(shown_gw), label=f"Existing, {shown_gw:g} GW"),
        Line2D([], [], color=_ADDED, linewidth=width(shown_gw), label=f"Added, {shown_gw:g} GW"),
        Line2D(
            [], [], marker=_ARROW_HEAD, markersize=arrow_size(shown_twh), label=f"Net flow, {shown_twh:g} TWh", **arrow
        ),
    ]


def _draw_farms(axes: Axes, farms: pd.DataFrame, places: pd.DataFrame, basemap: Basemap) -> list[Line2D]:
    """Draw each farm with an area that shows its capacity, and a thin line to its bus. Return the legend."""
    for farm in farms[farms.bus.isin(places.index)].itertuples():
        ends = pd.DataFrame(
            [(farm.lon, farm.lat), places.loc[farm.bus, ["lon", "lat"]].tolist()], columns=["lon", "lat"]
        )
        axes.plot(*basemap.project(ends), color=_NEW_FARM, linewidth=0.35, linestyle=":", zorder=3)
    largest_gw = farms.built_gw.max()
    area_per_gw = min(150, 2500 / len(farms) ** 0.75) / largest_gw
    shown_gw = float(f"{largest_gw / 2:.1g}")
    handles = []
    for column, colour, label in (
        ("built_gw", _NEW_FARM, "New farms"),
        ("existing_gw", style.LEGACY, "Existing farms"),
    ):
        axes.scatter(*basemap.project(farms), area_per_gw * farms[column], colour, linewidths=0, zorder=5.5)
        dot: dict[str, Any] = {"marker": "o", "markersize": np.sqrt(area_per_gw * shown_gw), "markeredgewidth": 0}
        handles.append(Line2D([], [], color=colour, linestyle="", label=f"{label}, {shown_gw:g} GW", **dot))
    return [*handles, Line2D([], [], color=_NEW_FARM, linewidth=0.6, linestyle=":", label="Radial connection")]


def grid_built_map(
    buses: pd.DataFrame,
    candidates: pd.DataFrame,
    farms: pd.DataFrame,
    lines: pd.DataFrame,
    basemap: Basemap,
    title: str,
) -> Figure:
    """Draw Figure 11 from one run's rows of ``farms.csv`` and ``lines.csv``."""
    width_in = 0.8 * style.PAGE_IN / max(basemap.aspect, 1)
    figure = Figure(figsize=(width_in + 0.4, width_in * basemap.aspect + 1.0))
    axes = figure.subplots()
    basemap.draw(axes)
    places = pd.concat([buses, candidates.rename(hub_bus)])[["lon", "lat"]].dropna()
    handles = []
    corridors = _corridors(lines, places)
    if len(corridors):
        handles += _draw_corridors(axes, corridors, places, basemap)
    built = farms[farms.built_gw > _SMALLEST_SHOWN_GW].join(candidates[["lon", "lat"]], on="site").dropna(subset="lon")
    if len(built):
        handles += _draw_farms(axes, built, places, basemap)
    _draw_buses(axes, buses, basemap)
    axes.set_title(title)
    axes.legend(handles=handles, ncols=3, columnspacing=1, **LEGEND_BELOW)
    return figure
