"""Capacity, shadow prices, and the plan beside other figures."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sitegrid.report import style

_COLOURS = (*style.SERIES_COLOURS[1:], style.FAINT)
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx")
_MOST_REGIONS = 30


def capacity_by(capacity: pd.DataFrame, key: str) -> pd.DataFrame:
    """MW, with a column for each source."""
    return capacity.pivot_table("capacity_mw", key, "source", "sum", sort=False)


def _stack(figure: Figure, axes: Axes, table: pd.DataFrame, horizontal: bool = False) -> None:
    bar, base = (axes.barh, "left") if horizontal else (axes.bar, "bottom")
    below = table.cumsum(axis=1) - table
    bars: list[Any] = [
        bar(table.index, table[name], color=colour, hatch=hatch, edgecolor="white", lw=0, **{base: below[name]})
        for name, colour, hatch in zip(table, cycle(_COLOURS), cycle(_HATCHES))
    ]
    # An empty bar on top would pin the axis to the highest stack.
    axes.use_sticky_edges = False
    axes.set(**{"xlim" if horizontal else "ylim": (0, None)})
    figure.legend(bars, list(table), loc="outside upper center", ncols=min(table.shape[1], 6))


def _whole_years(axes: Axes, most: int) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def capacity_by_year(capacity: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.PAGE_IN, 2.9))
    axes = figure.subplots()
    table = capacity_by(capacity, "year")
    _stack(figure, axes, table)
    axes.set(ylabel="Installed capacity (MW)", xlim=(table.index[0] - 0.6, table.index[-1] + 0.6))
    _whole_years(axes, 15)
    return figure


def capacity_by_region(capacity: pd.DataFrame) -> Figure:
    year = capacity.year.max()
    table = capacity_by(capacity[capacity.year == year], "region")
    largest = table.loc[table.sum(axis=1).nlargest(_MOST_REGIONS).index[::-1]]
    figure = Figure(figsize=(style.PAGE_IN, 1.1 + 0.17 * len(largest)))
    axes = figure.subplots()
    _stack(figure, axes, largest, horizontal=True)
    cut = f", in the {len(largest)} of {len(table)} regions that have most" if len(largest) < len(table) else ""
    axes.set(xlabel=f"Installed capacity in {year} (MW){cut}", ylim=(-0.6, len(largest) - 0.4))
    axes.grid(False)
    axes.grid(True, axis="x")
    return figure


def shadow_prices(years: pd.DataFrame, currency: str) -> Figure:
    figure = Figure(figsize=(style.PAGE_IN, 2.4))
    panels = {
        "target_price_per_mwh": ("Cost of a higher target", f"{currency} per MWh"),
        "budget_price": ("Saving from a larger budget", f"{currency} per {currency}"),
    }
    for axes, (column, (title, unit)) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        axes.bar(years.year, years[column], color=style.SCHEME_COLOURS["COMP"])
        axes.set(title=title, ylabel=unit, ylim=(0, None if years[column].any() else 1))
        if not years[column].any():
            axes.text(0.5, 0.5, "Zero in every year", transform=axes.transAxes, ha="center")
        _whole_years(axes, 6)
    return figure


def plan_beside(pairs: pd.DataFrame, name: str) -> Figure:
    """A panel for each source of ``backtest.beside_plan``."""
    sources = pairs.groupby("source", sort=False)
    columns = len(sources) if len(sources) <= 4 else 3
    rows = -(-len(sources) // columns)
    figure = Figure(figsize=(style.PAGE_IN, 0.5 + 1.7 * rows))
    for number, (source, table) in enumerate(sources, 1):
        axes = figure.add_subplot(rows, columns, number)
        lines = [
            *axes.plot(table.year, table.plan_mw, "-o", markersize=3, color=style.SCHEME_COLOURS["COMP"]),
            *axes.plot(table.year, table.given_mw, "--^", markersize=3, color=style.SCHEME_COLOURS["PROD"]),
        ]
        highest_mw = max(table.plan_mw.max(), table.given_mw.max(), 1)
        axes.set(title=source, ylim=(-0.03 * highest_mw, 1.08 * highest_mw))
        _whole_years(axes, 3)
    figure.supylabel("Installed capacity (MW)", fontsize="medium")
    figure.legend(lines, ["This plan", name], loc="outside upper center", ncols=2)
    return figure
