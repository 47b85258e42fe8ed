"""Figures that show single designs over time: by year, through the last year, and through one week."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from sitegrid.companions import plotting
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures.front import Results
from sitegrid.companions.plotting import add_legend_above, stack_bars, tick_whole_years, write_in_middle
from sitegrid.report.style import COAST, FAINT, PAGE_IN, series_style
from sitegrid.report.typeset import in_words

_KIND_COLOURS = {
    "thermal": COAST,
    "hydro": plotting.BLUE,
    "wind": plotting.GREEN,
    "solar": plotting.ORANGE,
    "storage": plotting.PINK,
}
_SUPPLY_COLOURS = _KIND_COLOURS | {"v2g": plotting.SKY_BLUE, "import": plotting.VERMILION}


def _chosen_designs(results: Results) -> list[str]:
    """Return the names of the designs that were chosen from the front."""
    designs = results["designs"]
    return list(designs.design[designs.origin == "front"])


def _rows_of(table: pd.DataFrame, design: str) -> pd.DataFrame:
    return table[table.design == design]


def _technology_styles(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Return a colour and a label for each technology, in the order of the stack. Those of a kind differ in shade."""
    kinds = table.groupby("technology", sort=False).kind.first()
    styles = {}
    for kind, colour in _KIND_COLOURS.items():
        technologies = kinds.index[kinds == kind]
        shades = LinearSegmentedColormap.from_list(kind, ["black", colour, "white"])
        lightness = np.linspace(0.15, 0.88, len(technologies)) if len(technologies) > 1 else np.array([0.5])
        # Dark and light shades alternate, so that neighbours in the stack are easy to tell apart.
        alternating = np.empty_like(lightness)
        alternating[0::2], alternating[1::2] = np.array_split(lightness, 2)
        for technology, shade in zip(technologies, alternating, strict=False):
            styles[technology] = {"color": shades(shade), "label": in_words(technology), "width": 1}
    return styles


def build_out(results: Results, settings: Pathways) -> Figure:
    """Draw the capacity and the generation of each technology by year, with a column for each chosen design."""
    names = _chosen_designs(results)
    styles = _technology_styles(results["technologies"])
    figure = Figure((PAGE_IN, 5))
    panels = figure.subplots(2, len(names), sharex=True, sharey="row", squeeze=False)
    for (capacity_axes, generation_axes), name in zip(panels.T, names, strict=True):
        technologies = _rows_of(results["technologies"], name)
        years = _rows_of(results["years"], name).set_index("year")
        capacity_gw = technologies.pivot(index="year", columns="technology", values="capacity_mw") / 1e3
        generation_twh = technologies.pivot(index="year", columns="technology", values="output_mwh") / 1e6
        stack_bars(capacity_axes, capacity_gw, styles)
        stack_bars(generation_axes, generation_twh, styles)
        import_style = {"width": 1, "color": _SUPPLY_COLOURS["import"], "label": "Imports"}
        generation_axes.bar(years.index, years.import_mwh / 1e6, bottom=generation_twh.sum(axis=1), **import_style)
        demand_twh = (years.demand_mwh + years.driving_mwh) / 1e6
        generation_axes.plot(years.index, demand_twh, "k--", label="Demand and driving")
        capacity_axes.set_title(name)
    for axes in panels.flat:
        axes.margins(x=0)
        tick_whole_years(axes, 4)
    panels[0, 0].set(ylabel="Capacity (GW)", ylim=(0, None))
    panels[1, 0].set(ylabel="Generation (TWh)", ylim=(0, None))
    add_legend_above(figure, panels[1, 0], columns=5)
    return figure


def imports_and_load_factors(results: Results, settings: Pathways) -> Figure:
    """Draw the imports and the load factors by year, with a line for each design."""
    table = results["years"]
    labels = {"imports_over_generation": "Imports over generation (%)", "load_factor": "System load factor (%)"}
    if table.new_thermal_load_factor.notna().any():
        labels["new_thermal_load_factor"] = "New thermal load factor (%)"
    figure = Figure((PAGE_IN, 2.7))
    panels = figure.subplots(1, len(labels), sharex=True)
    panels[0].axhline(100 * settings.limits.import_share, color=FAINT, label="Limit")
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        for number, (name, years) in enumerate(table.groupby("design", sort=False)):
            style = series_style(number)
            if len(years) > 1:
                style["marker"] = ""
            axes.plot(years.year, 100 * years[column], label=name, **style)
        axes.set(ylabel=label, ylim=(0, None))
        axes.margins(x=0)
        tick_whole_years(axes, 4)
    add_legend_above(figure, panels[0])
    return figure


def _stack_supply(axes: Axes, edges: np.ndarray, supply: Mapping[str, pd.Series]) -> None:
    """Stack steps between the edges, for the given keys of ``_SUPPLY_COLOURS``. Negative values go below the axis."""
    top = np.zeros(len(edges) - 1)
    bottom = np.zeros(len(edges) - 1)
    for key, series in supply.items():
        label = "Imports" if key == "import" else in_words(key)
        new_top = top + series.to_numpy().clip(min=0)
        new_bottom = bottom + series.to_numpy().clip(max=0)
        axes.stairs(new_top, edges, baseline=top, fill=True, color=_SUPPLY_COLOURS[key], label=label)
        if series.min() < 0:
            axes.stairs(new_bottom, edges, baseline=bottom, fill=True, color=_SUPPLY_COLOURS[key])
        top, bottom = new_top, new_bottom
    axes.use_sticky_edges = False
    axes.set_xlim(edges[0], edges[-1])


def _day_edges(days: pd.DataFrame) -> np.ndarray:
    """Return the start of each day and the end of the last, as days of the year."""
    return np.append(days.day, days.day.iloc[-1] + 1)


def last_year(results: Results, settings: Pathways) -> Figure:
    """Draw each day's supply in the last year, and beside it the vehicles alone, with a row for each chosen design."""
    names = _chosen_designs(results)
    has_vehicles = results["years"].driving_mwh.any()
    widths = [5, 2] if has_vehicles else [1]
    figure = Figure((PAGE_IN, 1 + 1.7 * len(names)))
    panels = figure.subplots(len(names), len(widths), sharex=True, sharey="col", squeeze=False, width_ratios=widths)
    for row, name in zip(panels, names, strict=True):
        days = _rows_of(results["days"], name)
        edges = _day_edges(days)
        gwh = days.filter(like="_mwh").rename(columns=lambda column: column.removesuffix("_mwh")) / 1e3
        supply = {kind: gwh[kind] for kind in ("thermal", "hydro", "wind", "solar")}
        supply |= {"storage": gwh.storage_discharge, "v2g": gwh.v2g_discharge, "import": gwh["import"]}
        _stack_supply(row[0], edges, supply)
        line: dict[str, Any] = {"baseline": None, "color": plotting.BLACK, "linewidth": 0.6}
        row[0].stairs(gwh.demand + gwh.vehicles, edges, label="Demand and driving", **line)
        row[0].set(title=name, ylabel="GWh a day")
        if has_vehicles:
            _stack_supply(row[1], edges, {"v2g": gwh.v2g_discharge})
            charged_gwh = gwh.vehicles + gwh.v2g_charge
            row[1].stairs(-charged_gwh, edges, fill=True, color=FAINT, label="Vehicles charging")
            row[1].set(title="Vehicles alone")
    panels[0, 0].set_ylim(bottom=0)
    for axes in panels[-1]:
        axes.set_xlabel(f"Day of {settings.horizon.last_year}")
    add_legend_above(figure, *panels[0], columns=5)
    return figure


def largest_basin(results: Results) -> str | None:
    """Return the basin that can store the most energy in the last year, or None if no basin can store any."""
    reservoirs = results["reservoirs"]
    if not reservoirs.storage_mwh.any():
        return None
    return reservoirs.basin.iloc[reservoirs.storage_mwh.argmax()]  # type: ignore[no-any-return]


def largest_reservoir(results: Results, settings: Pathways) -> Figure:
    """Draw the output and the level of the largest reservoir in the last year, with a row for each chosen design."""
    names = _chosen_designs(results)
    basin = largest_basin(results)
    figure = Figure((PAGE_IN, 0.9 + 1.4 * len(names)))
    if basin is None:
        write_in_middle(figure, f"There is no reservoir in {settings.horizon.last_year}.")
        return figure
    table = results["reservoirs"][results["reservoirs"].basin == basin]
    panels = figure.subplots(len(names), 2, sharex=True, sharey="col", squeeze=False)
    for (flow_axes, level_axes), name in zip(panels, names, strict=True):
        days = _rows_of(table, name)
        edges = _day_edges(days)
        flow_axes.stairs(days.output_mwh / 1e3, edges, fill=True, color=plotting.BLUE, label="Output")
        flow_axes.stairs(days.inflow_mwh / 1e3, edges, baseline=None, color=plotting.ORANGE, label="Inflow")
        flow_axes.set(title=f"{name}: output of {basin}", ylabel="GWh a day", xlim=edges[[0, -1]])
        level_axes.plot(edges[1:], days.content_mwh / 1e3, color=plotting.BLACK, label="Level")
        level_axes.plot(edges[1:], days.storage_mwh / 1e3, "--", color=FAINT, label="Full")
        level_axes.set(title=f"{name}: level of {basin}", ylabel="GWh")
    panels[0, 1].set_ylim(0, 1.05 * table.storage_mwh.max() / 1e3)
    for axes in panels[-1]:
        axes.set_xlabel(f"Day of {settings.horizon.last_year}")
    add_legend_above(figure, *panels[0])
    return figure


def peak_week(results: Results, settings: Pathways) -> Figure:
    """Draw the hourly supply in the week of the last year's highest peak, with a row for each chosen design."""
    names = _chosen_designs(results)
    figure = Figure((PAGE_IN, 1 + 1.7 * len(names)))
    panels = figure.subplots(len(names), 1, sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names, strict=True):
        hours = _rows_of(results["week"], name)
        edges = np.append(hours.hour, hours.hour.iloc[-1] + 1) / 24 + 1
        _stack_supply(axes, edges, {key: hours[f"{key}_mw"] / 1e3 for key in _SUPPLY_COLOURS})
        line: dict[str, Any] = {"baseline": None, "color": plotting.BLACK}
        axes.stairs(hours.demand_mw / 1e3, edges, linestyle=":", label="Demand", **line)
        axes.stairs((hours.demand_mw + hours.vehicles_mw) / 1e3, edges, label="With vehicles", **line)
        for noon in hours.hour[hours.forced & (hours.hour % 24 == 12)]:
            axes.text(noon / 24 + 1, 1, "forced", transform=axes.get_xaxis_transform(), ha="center", va="top", size=7)
        axes.set(title=name, ylabel="GW")
        axes.margins(y=0.13)
    panels[-1].set_xlabel(f"Day of {settings.horizon.last_year}")
    add_legend_above(figure, panels[0], columns=5)
    return figure
