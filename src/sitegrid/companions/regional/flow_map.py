"""The regions, their roles, and the energy that they send each other."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from sitegrid.companions.regional.geography import Geography
from sitegrid.report import style
from sitegrid.report.maps import Basemap

_ROLES = {
    "exporter": ("#009E73", "^"),
    "importer": ("#D55E00", "v"),
    "hub": ("#0072B2", "D"),
    "self-sufficient": (style.COAST, "o"),
}
_MOST_LABELS = 40
_ARROW = "#2B2B2B"
_SIDES = {
    (0, 1): ("center", "bottom"),
    (0, -1): ("center", "top"),
    (1, 0): ("left", "center"),
    (-1, 0): ("right", "center"),
}
_COVERED = (0.2, 0.2, 0.8, 0.8)
"""For each side, the cosine from which an arrow passes under the label, which is wider than it is high."""


def flow_map(geography: Geography, flows: pd.DataFrame, roles: pd.DataFrame) -> Figure:
    """Flows are summed over the horizon. Regions without a position stand on a circle."""
    figure = Figure(figsize=(style.PAGE_IN, 5.8))
    axes = figure.subplots()
    role = roles.set_index("region").role
    place = _on_a_circle(axes, role) if geography.centres.lon.isna().any() else _on_a_map(axes, geography, role)
    for start, end in geography.links[["from", "to"]].to_numpy():
        axes.plot(*place.loc[[start, end]].T.to_numpy(), color=style.COAST, linewidth=0.5, linestyle=":", zorder=3)
    handles = []
    for name, (colour, marker) in _ROLES.items():
        members = place[role == name]
        label = f"{name.capitalize()} ({len(members)})"
        handles += axes.plot(members.x, members.y, marker, color=colour, markersize=5.5, label=label, zorder=5)
    if len(place) <= _MOST_LABELS:
        _labels(axes, flows, place)
    handles.append(Line2D([], [], color=style.COAST, linewidth=0.5, linestyle=":", label="Link"))
    axes.legend(handles=handles + _arrows(axes, flows, place), loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def _labels(axes: Axes, flows: pd.DataFrame, place: pd.DataFrame) -> None:
    """Each on the side where it hides least of the arrows, and above all of their heads."""
    halo = [withStroke(linewidth=2, foreground="white")]
    for region, x, y in place.itertuples():
        hidden = np.zeros(len(_SIDES))
        for here, there, weight in (("to", "from", 5), ("from", "to", 1)):
            toward = place.loc[flows[there][flows[here] == region].unique()].to_numpy() - (x, y)
            cosines = toward @ np.transpose(list(_SIDES)) / np.hypot(*toward.T).clip(1e-9)[:, None]
            hidden += weight * (cosines > _COVERED).sum(axis=0)
        offset, (across, up) = list(_SIDES.items())[hidden.argmin()]
        text: dict[str, Any] = {"ha": across, "va": up, "fontsize": 7, "path_effects": halo, "zorder": 6}
        axes.annotate(region, (x, y), 5 * np.array(offset), textcoords="offset points", **text)


def _on_a_circle(axes: Axes, role: pd.Series) -> pd.DataFrame:
    angle = 2 * np.pi * np.arange(len(role)) / len(role)
    axes.set(xlim=(-1.25, 1.25), ylim=(-1.2, 1.2), aspect="equal", title="Schematic: some regions have no position")
    axes.set_axis_off()
    return pd.DataFrame({"x": np.sin(angle), "y": np.cos(angle)}, role.index)


def _on_a_map(axes: Axes, geography: Geography, role: pd.Series) -> pd.DataFrame:
    centres, shapes = geography.centres, geography.shapes
    if shapes is None:
        basemap = Basemap(centres, gpd.GeoSeries([], crs=4326), None)
    else:
        basemap = Basemap(shapes.convex_hull.get_coordinates().set_axis(["lon", "lat"], axis=1), shapes, None)
    basemap.draw(axes)
    for name, land in basemap.land.groupby(role):
        land.plot(ax=axes, facecolor=_ROLES[name][0], alpha=0.16, linewidth=0, zorder=2.5)
    axes.set(xlabel="", ylabel="")
    return pd.DataFrame(dict(zip("xy", basemap.project(centres), strict=True)), centres.index).loc[role.index]


def _arrows(axes: Axes, flows: pd.DataFrame, place: pd.DataFrame) -> list[Line2D]:
    """Draw them, and return their key."""
    sent_gwh = flows.groupby(["from", "to"]).energy_mwh.sum() / 1000
    if sent_gwh.empty:
        return []

    def width(gwh: float) -> float:
        return float(0.5 + 3.5 * gwh / sent_gwh.max())

    for (start, end), gwh in sent_gwh.items():
        arrow = FancyArrowPatch(
            tuple(place.loc[start]),
            tuple(place.loc[end]),
            arrowstyle=f"simple,tail_width={width(gwh)},head_width={3 + 1.6 * width(gwh)},head_length={5 + width(gwh)}",
            # Bent apart where energy goes both ways in different years.
            connectionstyle=f"arc3,rad={0.15 * ((end, start) in sent_gwh.index)}",
            shrinkA=4,
            shrinkB=4,
            color=_ARROW,
            linewidth=0,
            zorder=4,
        )
        axes.add_patch(arrow)
    steps = [float(f"{sent_gwh.max() * part:.1g}") for part in (0.2, 1)]
    return [Line2D([], [], color=_ARROW, linewidth=width(gwh), label=f"{gwh:,.12g} GWh") for gwh in steps]
