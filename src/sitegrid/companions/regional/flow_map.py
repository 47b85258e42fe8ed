"""The map of the regions, with their roles and the energy that they send to each other."""

from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from sitegrid.companions import plotting
from sitegrid.companions.regional.geography import Geography
from sitegrid.report.maps import Basemap
from sitegrid.report.style import COAST, PAGE_IN


class _LabelSide(NamedTuple):
    """A side of a region's marker on which its name can be written."""

    direction: tuple[int, int]
    horizontal_alignment: str
    vertical_alignment: str
    min_cosine: float
    """An arrow passes under the label if the cosine of its angle to ``direction`` is above this."""


# A label is wider than it is high, so one above or below the marker covers a wider angle.
_LABEL_SIDES = (
    _LabelSide((0, 1), "center", "bottom", 0.2),
    _LabelSide((0, -1), "center", "top", 0.2),
    _LabelSide((1, 0), "left", "center", 0.8),
    _LabelSide((-1, 0), "right", "center", 0.8),
)
_ROLE_STYLES: dict[str, dict[str, Any]] = {
    "exporter": {"color": plotting.GREEN, "marker": "^"},
    "importer": {"color": plotting.VERMILION, "marker": "v"},
    "hub": {"color": plotting.BLUE, "marker": "D"},
    "self-sufficient": {"color": COAST, "marker": "o"},
}
_LINK_STYLE: dict[str, Any] = {"color": COAST, "linewidth": 0.5, "linestyle": ":"}
_MAX_LABELS = 40


def flow_map(geography: Geography, flows: pd.DataFrame, roles: pd.DataFrame) -> Figure:
    """Draw the flows, summed over all years. If any region has no position, all are arranged on a circle."""
    figure = Figure(figsize=(PAGE_IN, 5.8))
    axes = figure.subplots()
    role = roles.set_index("region").role
    if geography.centres.lon.isna().any():
        positions = _arrange_on_circle(axes, role.index)
    else:
        positions = _draw_regions(axes, geography, role)
    for start, end in geography.links[["from", "to"]].to_numpy():
        axes.plot(positions.x[[start, end]], positions.y[[start, end]], zorder=3, **_LINK_STYLE)
    legend = []
    for name, style in _ROLE_STYLES.items():
        members = positions[role == name]
        label = f"{name.capitalize()} ({len(members)})"
        legend += axes.plot(members.x, members.y, linestyle="", markersize=5.5, label=label, zorder=5, **style)
    if len(positions) <= _MAX_LABELS:
        _write_names(axes, flows, positions)
    legend.append(Line2D([], [], label="Link", **_LINK_STYLE))
    legend += _draw_arrows(axes, flows, positions)
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def _arrange_on_circle(axes: Axes, regions: pd.Index) -> pd.DataFrame:
    """Prepare the axes for a schematic, and return the x and y of each region on a circle."""
    angle = 2 * np.pi * np.arange(len(regions)) / len(regions)
    axes.set(xlim=(-1.25, 1.25), ylim=(-1.2, 1.2), aspect="equal", title="Schematic: some regions have no position")
    axes.set_axis_off()
    return pd.DataFrame({"x": np.sin(angle), "y": np.cos(angle)}, regions)


def _draw_regions(axes: Axes, geography: Geography, role: pd.Series) -> pd.DataFrame:
    """Draw the map with any shapes in the colours of their roles, and return the x and y of each region's centre."""
    centres, shapes = geography.centres, geography.shapes
    if shapes is None:
        basemap = Basemap(centres, gpd.GeoSeries([], crs=4326), None)
    else:
        corners = shapes.convex_hull.get_coordinates().set_axis(["lon", "lat"], axis=1)
        basemap = Basemap(corners, shapes, None)
    basemap.draw(axes)
    for name, land in basemap.land.groupby(role):
        land.plot(ax=axes, facecolor=_ROLE_STYLES[name]["color"], alpha=0.16, linewidth=0, zorder=2.5)
    axes.set(xlabel="", ylabel="")
    x, y = basemap.project(centres)
    return pd.DataFrame({"x": x, "y": y}, centres.index).loc[role.index]


def _write_names(axes: Axes, flows: pd.DataFrame, positions: pd.DataFrame) -> None:
    """Write each region's name on the side of its marker where it hides the fewest arrows."""
    halo = [withStroke(linewidth=2, foreground="white")]
    for region, x, y in positions.itertuples():
        senders = positions.loc[flows["from"][flows["to"] == region].unique()] - (x, y)
        receivers = positions.loc[flows["to"][flows["from"] == region].unique()] - (x, y)
        # It is worse to hide the head of an arrow than its tail.
        penalties = [5 * _arrows_hidden(side, senders) + _arrows_hidden(side, receivers) for side in _LABEL_SIDES]
        side = _LABEL_SIDES[np.argmin(penalties)]
        axes.annotate(
            region,
            (x, y),
            xytext=(5 * side.direction[0], 5 * side.direction[1]),
            textcoords="offset points",
            ha=side.horizontal_alignment,
            va=side.vertical_alignment,
            fontsize=7,
            path_effects=halo,
            zorder=6,
        )


def _arrows_hidden(side: _LabelSide, offsets: pd.DataFrame) -> int:
    """Count the arrows that would pass under a label, given the offsets from the region to their other ends."""
    lengths = np.hypot(offsets.x, offsets.y).clip(lower=1e-9)
    cosines = offsets.to_numpy() @ side.direction / lengths
    return int((cosines > side.min_cosine).sum())


def _draw_arrows(axes: Axes, flows: pd.DataFrame, positions: pd.DataFrame) -> list[Line2D]:
    """Draw an arrow for each flow, with a width that shows its energy. Return the legend's entries for the widths."""
    sent_gwh = flows.groupby(["from", "to"]).energy_mwh.sum() / 1000
    if sent_gwh.empty:
        return []

    def width(gwh: float) -> float:
        return float(0.5 + 3.5 * gwh / sent_gwh.max())

    for (start, end), gwh in sent_gwh.items():
        # If energy goes both ways in different years, the two arrows are bent apart.
        bend = 0.15 if (end, start) in sent_gwh.index else 0
        arrow = FancyArrowPatch(
            tuple(positions.loc[start]),
            tuple(positions.loc[end]),
            arrowstyle=f"simple,tail_width={width(gwh)},head_width={3 + 1.6 * width(gwh)},head_length={5 + width(gwh)}",
            connectionstyle=f"arc3,rad={bend}",
            shrinkA=4,
            shrinkB=4,
            color=plotting.BLACK,
            linewidth=0,
            zorder=4,
        )
        axes.add_patch(arrow)
    round_gwh = [float(f"{sent_gwh.max() * share:.1g}") for share in (0.2, 1)]
    return [Line2D([], [], color=plotting.BLACK, linewidth=width(gwh), label=f"{gwh:,.12g} GWh") for gwh in round_gwh]
