"""The figure of a design's worst week."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.figure import Figure

from sitegrid.report import style

_UNSERVED_GW = 1e-4
_LAYERS = {
    "wind_gw": ("Wind", "#56B4E9", ""),
    "other_plants_gw": ("Other plants", "#BBBBBB", ""),
    "storage_gw": ("Storage", "#009E73", "...."),
    "unserved_gw": ("Unserved", "#D55E00", "////"),
}


def week_chart(week: Mapping[str, Sequence[Any]], title: str) -> Figure:
    """Stack what meets the load. The panel below shows what fell short, which is often too little to see above."""
    series = pd.DataFrame(week).set_index("time")
    times = pd.DatetimeIndex(series.index)
    edges = times.append(times[-1:] + (times[1] - times[0]))
    figure = Figure((style.PAGE_IN, 3.4))
    supply, shortfall = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    top = np.zeros(len(series))
    for column, (label, colour, hatch) in _LAYERS.items():
        look: dict[str, Any] = {"fill": True, "facecolor": colour, "edgecolor": "white", "hatch": hatch, "linewidth": 0}
        values = series[column].to_numpy()
        supply.stairs(top + values.clip(min=0), edges, baseline=top, label=label, **look)
        supply.stairs(values.clip(max=0), edges, **look)
        top = top + values.clip(min=0)
    supply.stairs(series.load_gw, edges, baseline=None, color="black", linewidth=1.2, label="Load")
    supply.set(ylabel="GW", title=title)
    figure.legend(loc="outside right center")

    shortfall.stairs(series.unserved_gw, edges, fill=True, color=_LAYERS["unserved_gw"][1])
    shortfall.set(ylabel="Unserved, GW", xlim=(edges[0], edges[-1]), ylim=(0, max(1.1 * series.unserved_gw.max(), 0.1)))
    if series.unserved_gw.max() < _UNSERVED_GW:
        shortfall.text(0.5, 0.5, "All demand is served", transform=shortfall.transAxes, ha="center", va="center")
        shortfall.set_yticks([0])
    shortfall.xaxis.set_major_locator(dates.DayLocator())
    shortfall.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))
    return figure
