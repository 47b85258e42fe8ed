"""The charts of the report: capacity, shadow prices, and the plan beside history or another plan."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sitegrid.companions import plotting
from sitegrid.report.style import FAINT, PAGE_IN, SERIES_COLOURS

_SOURCE_COLOURS = (*SERIES_COLOURS[1:], FAINT)
_SOURCE_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx")
_MAX_REGIONS = 30


def capacity_by(capacity: pd.DataFrame, key: str) -> pd.DataFrame:
    """Return the capacity in MW, with a row for each value of the column ``key`` and a column for each source."""
    return capacity.pivot_table(values="capacity_mw", index=key, columns="source", aggfunc="sum", sort=False)


def _stack_sources(figure: Figure, axes: Axes, table: pd.DataFrame, horizontal: bool = False) -> None:
    """Draw a table from ``capacity_by`` as stacked bars, with a legend of the sources."""
    styles = {}
    for number, source in enumerate(table):
        colour = _SOURCE_COLOURS[number % len(_SOURCE_COLOURS)]
        hatch = _SOURCE_HATCHES[number % len(_SOURCE_HATCHES)]
        styles[source] = plotting.area_style(colour, hatch)
    layers = plotting.stack_bars(axes, table, styles, horizontal)
    # The names are given here and not as labels, since matplotlib would hide one that starts with an underscore.
    figure.legend(layers, list(table), loc="outside upper center", ncols=min(len(layers), 6))


def capacity_by_year(capacity: pd.DataFrame) -> Figure:
    """Draw the national capacity of each source in each year."""
    table = capacity_by(capacity, "year")
    figure = Figure(figsize=(PAGE_IN, 2.9))
    axes = figure.subplots()
    _stack_sources(figure, axes, table)
    axes.set(ylabel="Installed capacity (MW)", ylim=(0, None), xlim=(table.index[0] - 0.6, table.index[-1] + 0.6))
    plotting.tick_whole_years(axes, 15)
    return figure


def capacity_by_region(capacity: pd.DataFrame) -> Figure:
    """Draw the last year's capacity of each source, for the regions that have the most."""
    year = capacity.year.max()
    table = capacity_by(capacity[capacity.year == year], "region")
    largest = table.sum(axis=1).nlargest(_MAX_REGIONS).index
    figure = Figure(figsize=(PAGE_IN, 1.1 + 0.17 * len(largest)))
    axes = figure.subplots()
    _stack_sources(figure, axes, table.loc[largest[::-1]], horizontal=True)
    label = f"Installed capacity in {year} (MW)"
    if len(largest) < len(table):
        label += f", in the {len(largest)} of {len(table)} regions that have most"
    axes.set(xlabel=label, xlim=(0, None), ylim=(-0.6, len(largest) - 0.4))
    axes.grid(False)
    axes.grid(True, axis="x")
    return figure


def shadow_prices(years: pd.DataFrame, currency: str) -> Figure:
    """Draw the shadow prices of the target and of the budget in each year."""
    figure = Figure(figsize=(PAGE_IN, 2.4))
    panels = [
        ("target_price_per_mwh", "Cost of a higher target", f"{currency} per MWh"),
        ("budget_price", "Saving from a larger budget", f"{currency} per {currency}"),
    ]
    for axes, (column, title, unit) in zip(figure.subplots(1, 2), panels, strict=True):
        axes.bar(years.year, years[column], color=plotting.BLUE)
        axes.set(title=title, ylabel=unit, ylim=(0, None))
        if not years[column].any():
            axes.set_ylim(0, 1)
            axes.text(0.5, 0.5, "Zero in every year", transform=axes.transAxes, ha="center")
        plotting.tick_whole_years(axes, 6)
    return figure


def plan_and_reference(pairs: pd.DataFrame, reference_name: str) -> Figure:
    """Draw a table from ``backtest.pair_with_plan``, with a panel for each source."""
    sources = pairs.groupby("source", sort=False)
    columns = len(sources) if len(sources) <= 4 else 3
    rows = math.ceil(len(sources) / columns)
    figure = Figure(figsize=(PAGE_IN, 0.5 + 1.7 * rows))
    for number, (source, table) in enumerate(sources, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.plot(table.year, table.plan_mw, "-o", markersize=3, color=plotting.BLUE, label="This plan")
        axes.plot(table.year, table.given_mw, "--^", markersize=3, color=plotting.VERMILION, label=reference_name)
        highest_mw = max(table.plan_mw.max(), table.given_mw.max(), 1)
        axes.set(title=source, ylim=(-0.03 * highest_mw, 1.08 * highest_mw))
        plotting.tick_whole_years(axes, 3)
    figure.supylabel("Installed capacity (MW)", fontsize="medium")
    plotting.add_legend_above(figure, *figure.axes)
    return figure
