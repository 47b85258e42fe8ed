"""Drawing steps that the figures of the companion models share. The style and colours are those of ``report.style``."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sitegrid.report.style import SERIES_COLOURS

BLACK, ORANGE, SKY_BLUE, PINK, GREEN, BLUE, VERMILION = SERIES_COLOURS


def area_style(colour: str, hatch: str = "", label: str = "") -> dict[str, Any]:
    """Return the style of a bar or a filled area, with a white hatch."""
    return {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0, "label": label}


def add_legend_above(figure: Figure, *panels: Axes, columns: int = 6) -> None:
    """Put one legend above the figure, with the labelled series of these panels. A repeated label is shown once."""
    handles: dict[str, Any] = {}
    for axes in panels:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            handles.setdefault(label, handle)
    figure.legend(handles.values(), handles.keys(), loc="outside upper center", ncols=columns, columnspacing=1.2)


def write_in_middle(figure: Figure, text: str) -> None:
    """Write a remark in a figure that has nothing to show."""
    figure.text(0.5, 0.5, text, ha="center", va="center")


def tick_whole_years(axes: Axes, max_ticks: int) -> None:
    """Put the ticks of the x axis at round years."""
    axes.xaxis.set_major_locator(MaxNLocator(max_ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def stack_bars(
    axes: Axes, table: pd.DataFrame, styles: Mapping[str, Mapping[str, Any]], horizontal: bool = False
) -> list[Any]:
    """Draw a stack of bars for each row of the table, with one layer for each column that ``styles`` names.

    Positive values are stacked upwards from zero, and negative values downwards. The layers are returned for a legend.
    """
    top = np.zeros(len(table))
    bottom = np.zeros(len(table))
    layers = []
    for column, style in styles.items():
        values = table[column].fillna(0).to_numpy()
        start = np.where(values >= 0, top, bottom)
        if horizontal:
            layers.append(axes.barh(table.index, values, left=start, **style))
        else:
            layers.append(axes.bar(table.index, values, bottom=start, **style))
        top = top + values.clip(min=0)
        bottom = bottom + values.clip(max=0)
    # Otherwise an empty bar on top of the highest stack would end the axis exactly there.
    axes.use_sticky_edges = False
    return layers
