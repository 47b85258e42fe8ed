"""The figures of the report. Each is drawn from the result tables alone."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sitegrid.companions.pathways.config import Pathways
from sitegrid.report.style import FAINT, PAGE_IN, SERIES_COLOURS, SERIES_MARKERS
from sitegrid.report.typeset import in_words

Results = Mapping[str, pd.DataFrame]

_SHARE = "Wind and solar share over all years (%)"
_COLOURS = {"thermal": "#8C8C8C", "hydro": "#0072B2", "wind": "#009E73", "solar": "#F0C030", "storage": "#CC79A7"}
_IMPORTS, _V2G = "#D55E00", "#7B3294"
_LINES = ("-", "--", "-.", ":")


def _look(number: int) -> dict[str, Any]:
    return {"color": SERIES_COLOURS[number % len(SERIES_COLOURS)], "linestyle": _LINES[number % len(_LINES)]}


def _chosen(results: Results) -> list[str]:
    return list(results["designs"].design[results["designs"].origin == "front"])


def _legend(figure: Figure, axes: Axes, columns: int = 6) -> Figure:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)
    return figure


def _by_year(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.margins(x=0)


def front(results: Results, settings: Pathways) -> Figure:
    figure, designs, found = Figure((PAGE_IN, 3.2)), results["designs"], results["front"]
    cost, power = figure.subplots(1, 2, width_ratios=[3, 2])
    for axes, column, scale in ((cost, "npv_eur", 1e9), (power, "end_capacity_mw", 1e3)):
        axes.plot(100 * found.res_share, found[column] / scale, ".", color=FAINT, markersize=4, label="Front")
        for number, design in enumerate(designs.itertuples()):
            look = {"color": _look(number)["color"], "marker": SERIES_MARKERS[number % len(SERIES_MARKERS)]}
            label = design.design + ("" if design.feasible else " (infeasible)")
            axes.plot(100 * design.res_share, getattr(design, column) / scale, linestyle="", label=label, **look)
        axes.set_xlabel(_SHARE)
    per_mwh = 1e9 * found.npv_eur_per_mwh.iloc[0] / max(found.npv_eur.iloc[0], 1e-9) or 1
    right = cost.secondary_yaxis("right", (lambda bn: np.multiply(bn, per_mwh), lambda eur: np.divide(eur, per_mwh)))
    right.set_ylabel("EUR/MWh")
    cost.set_ylabel("Present cost (bn EUR)")
    power.set_ylabel(f"Installed in {settings.horizon.last_year} (GW)")
    return _legend(figure, cost)


def _shades(kinds: pd.Series) -> dict[str, Any]:
    """A colour for each technology, in the order of the stack. Those of one kind differ in lightness."""
    maps = {"thermal": "Greys", "hydro": "Blues", "wind": "Greens", "solar": "YlOrBr", "storage": "RdPu"}
    shades: dict[str, Any] = {}
    for kind, colour in _COLOURS.items():
        names = kinds.index[kinds == kind]
        levels = np.linspace(0.95, 0.2, len(names))
        # Alternating, so that neighbours in the stack stand apart.
        levels = levels[np.argsort(np.arange(len(names)) % ((len(names) + 1) // 2 or 1), kind="stable")]
        shades |= {
            n: colormaps[maps[kind]](x) if len(names) > 1 else colour for n, x in zip(names, levels, strict=True)
        }
    return shades


def build_out(results: Results, settings: Pathways) -> Figure:
    figure, names, table = Figure((PAGE_IN, 5)), _chosen(results), results["technologies"]
    grid = figure.subplots(2, len(names), sharex=True, sharey="row", squeeze=False)
    shades = _shades(table.groupby("technology", sort=False).kind.first())
    for (upper, lower), name in zip(grid.T, names, strict=True):
        own = table[table.design == name].pivot(
            index="year", columns="technology", values=["capacity_mw", "output_mwh"]
        )
        years = results["years"][results["years"].design == name]
        for axes, values in ((upper, own.capacity_mw / 1e3), (lower, own.output_mwh / 1e6)):
            bottom = np.zeros(len(own))
            for technology, colour in shades.items():
                axes.bar(own.index, values[technology], 1, bottom, color=colour, label=in_words(technology))
                bottom += values[technology].to_numpy()
            _by_year(axes)
        lower.bar(years.year, years.import_mwh / 1e6, 1, bottom, color=_IMPORTS, label="Imports")
        need = (years.demand_mwh + years.driving_mwh) / 1e6
        lower.plot(years.year, need, "k--", label="Demand and driving")
        upper.set_title(name)
    grid[0, 0].set_ylabel("Capacity (GW)")
    grid[1, 0].set_ylabel("Generation (TWh)")
    for axes in grid.flat:
        axes.use_sticky_edges = False
    for axes in grid[:, 0]:
        axes.autoscale_view()
        axes.set_ylim(bottom=0)
    return _legend(figure, grid[1, 0], 5)


def operation(results: Results, settings: Pathways) -> Figure:
    figure = Figure((PAGE_IN, 2.7))
    panels = {
        "imports_over_generation": "Imports over generation (%)",
        "load_factor": "System load factor (%)",
        "new_thermal_load_factor": "Load factor of new thermal plants (%)",
    }
    panels = {column: label for column, label in panels.items() if results["years"][column].notna().any()}
    grid = figure.subplots(1, len(panels), sharex=True)
    grid[0].axhline(100 * settings.limits.import_share, color=FAINT, label="Limit")
    for axes, (column, label) in zip(grid, panels.items(), strict=True):
        for number, (name, years) in enumerate(results["years"].groupby("design", sort=False)):
            axes.plot(years.year, 100 * years[column], label=name, marker="o" * (len(years) == 1), **_look(number))
        axes.set_ylabel(label)
        axes.set_ylim(bottom=0)
        _by_year(axes)
    return _legend(figure, grid[0])


def week(results: Results, settings: Pathways) -> Figure:
    names = _chosen(results)
    figure = Figure((PAGE_IN, 1 + 1.7 * len(names)))
    grid = figure.subplots(len(names), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    layers = {kind: (in_words(kind), colour) for kind, colour in _COLOURS.items()}
    layers |= {"v2g": ("V2G", _V2G), "import": ("Imports", _IMPORTS)}
    for axes, name in zip(grid, names, strict=True):
        hours = results["week"][results["week"].design == name]
        edges = np.append(hours.hour, hours.hour.iloc[-1] + 1) / 24 + 1
        above, below = np.zeros(len(hours)), np.zeros(len(hours))
        for key, (label, colour) in layers.items():
            power = hours[f"{key}_mw"].to_numpy() / 1e3
            axes.stairs(above + power.clip(0), edges, baseline=above, fill=True, color=colour, label=label)
            axes.stairs(below + power.clip(max=0), edges, baseline=below, fill=True, color=colour)
            above, below = above + power.clip(0), below + power.clip(max=0)
        for load, line, label in ((0, ":", "Demand"), (hours.vehicles_mw, "-", "With vehicles")):
            axes.stairs((hours.demand_mw + load) / 1e3, edges, baseline=None, color="k", linestyle=line, label=label)
        for day in edges[:-1:24][hours.forced.to_numpy()[::24]]:
            axes.text(day + 0.5, 1, "forced", transform=axes.get_xaxis_transform(), ha="center", va="top", fontsize=7)
        axes.set(title=name, ylabel="GW", xlim=edges[[0, -1]])
        axes.use_sticky_edges = False
        axes.margins(y=0.13)
    grid[-1].set_xlabel(f"Day of {settings.horizon.last_year}")
    return _legend(figure, grid[0], 5)


def charging(results: Results, settings: Pathways) -> Figure:
    figure, table = Figure((PAGE_IN, 2.8)), results["charging"]
    grid = figure.subplots(1, 3, sharex=True)
    first = table[table.charging == table.charging.iloc[0]]
    for number, (mode, rows) in enumerate(table.groupby("charging", sort=False)):
        panels = [(rows.npv_eur - first.npv_eur.to_numpy()) / 1e6, 100 * rows.worst_import_share, rows.excess_mwh / 1e3]
        for axes, values in zip(grid, panels, strict=True):
            look = _look(number) | {"marker": SERIES_MARKERS[number], "markersize": 3}
            axes.plot(100 * rows.res_share, values, label=in_words(mode), **look)
    grid[1].axhline(100 * settings.limits.import_share, color=FAINT, label="Limit")
    labels = ("Change in present cost (million EUR)", "Imports in the worst year (%)", "Excess over all years (GWh)")
    for axes, label in zip(grid, labels, strict=True):
        axes.set_ylabel(label)
    grid[1].set_xlabel(_SHARE)
    return _legend(figure, grid[1])


DRAWERS: dict[str, Callable[[Results, Pathways], Figure]] = {
    draw.__name__: draw for draw in (front, build_out, operation, week, charging)
}
