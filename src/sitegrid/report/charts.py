"""Figures 2, 3, 5, 6 and 7."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sitegrid.report import style
from sitegrid.report.signals import spread
from sitegrid.report.summary import above_prod, base_runs, plain_runs, quota_words

_WEEK = pd.Timedelta(weeks=1)
_MOST_COUNTRIES = 12
_CASE = ["partitioned", "weather_year", "capex_multiplier"]
_HATCHES = {"PROD": "", "COMP": "////", "VALUE": "...."}


def _total_residual(signals: xr.Dataset) -> pd.DataFrame:
    return signals.residual_gw.sum("country").to_pandas().T


def example_signals(signals: xr.Dataset) -> Figure:
    """``signals`` has a scheme's name for each siting."""
    factor, residual = signals.mean_factor.to_pandas().T, _total_residual(signals)
    lead = factor.iloc[:, 0] - (factor.iloc[:, 1] if factor.shape[1] > 1 else 0)
    weekly = lead.rolling(_WEEK, min_periods=_WEEK // pd.Timedelta(hours=int(signals.step_hours))).mean()
    figure = Figure(figsize=(style.PAGE_IN, 3.7))
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    for column, end in zip(grid.T, (weekly.idxmin(), weekly.idxmax()), strict=True):
        week = (factor.index > end - _WEEK) & (factor.index <= end)
        for axes, table in zip(column, (100 * factor, residual), strict=True):
            for scheme, values in table[week].items():
                axes.plot(
                    values,
                    color=style.SCHEME_COLOURS[scheme],
                    linestyle=style.SCHEME_LINES[scheme],
                    label=scheme,
                )
        column[1].xaxis.set_major_locator(mdates.DayLocator(interval=2))
        column[1].xaxis.set_major_formatter(mdates.DateFormatter("%d %b"))
        column[1].set_xlabel(f"Date in {end.year} (UTC)")
    grid[0, 0].set(ylabel="Capacity factor (%)", ylim=(0, None))
    grid[1, 0].set_ylabel("Residual demand (GW)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=factor.shape[1])
    return figure


def _boxes(axes: Axes, groups: Mapping[str, pd.DataFrame]) -> None:
    """Side by side in each group, a box for each scheme."""
    for place, table in enumerate(groups.values()):
        width = 0.8 / table.shape[1]
        for position, (scheme, values) in enumerate(table.items()):
            axes.boxplot(
                values,
                positions=[place - 0.4 + (position + 0.5) * width],
                widths=0.8 * width,
                whis=(0, 100),
                patch_artist=True,
                boxprops=_box_look(scheme),
                medianprops={"color": "black"},
                whiskerprops={"linewidth": 0.7},
                capprops={"linewidth": 0.7},
            )
    axes.set_xticks(range(len(groups)), list(groups))
    axes.set_xlim(-0.6, len(groups) - 0.4)


def _box_look(scheme: str) -> dict:
    colour = style.SCHEME_COLOURS[scheme]
    return {"facecolor": (colour, 0.45), "edgecolor": colour, "hatch": _HATCHES[scheme], "linewidth": 0.7}


def _box_legend(figure: Figure, schemes: Sequence[str]) -> None:
    handles = [Patch(label=scheme, **_box_look(scheme)) for scheme in schemes]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))


def residual_distribution(signals: xr.Dataset) -> Figure:
    residual = _total_residual(signals)
    figure = Figure(figsize=(style.COLUMN_IN, 2.8))
    level, swing = figure.subplots(1, 2, width_ratios=[1, 2])
    _boxes(level, {"All periods": residual})
    # An interval needs two whole periods to have a spread.
    intervals = [hours for hours in (12, 24, 48, 96) if hours % signals.step_hours == 0 and hours > signals.step_hours]
    _boxes(swing, {f"{hours} hours": residual.apply(spread, hours=hours) for hours in intervals[:2]})
    level.set_ylabel("Residual demand (GW)")
    swing.set(ylabel="Spread (GW)", ylim=(0, None))
    _box_legend(figure, list(residual))
    return figure


def residual_by_country(signals: xr.Dataset, quotas: pd.Series) -> Figure:
    """On the paper's quotas, the twelve largest are its countries with more than ten sites."""
    countries = quotas[quotas > 0].nlargest(_MOST_COUNTRIES).index
    total = _total_residual(signals)
    figure = Figure(figsize=(style.PAGE_IN, 2.8))
    whole, parts = figure.subplots(1, 2, width_ratios=[1, max(len(countries), 2)])
    _boxes(whole, {"Total": total})
    _boxes(parts, {country: signals.residual_gw.sel(country=country).to_pandas().T for country in countries})
    for axes in (whole, parts):
        axes.set_ylabel("Residual demand (GW)")
    _box_legend(figure, list(total))
    return figure


def cost_by_year(summary: pd.DataFrame) -> Figure:
    """The costs, and below them the difference between the schemes, which is small beside that between years."""
    runs = base_runs(summary, several_years=False)
    years = sorted(runs.weather_year.unique())
    premiums = above_prod(runs, _CASE)
    figure = Figure(figsize=(style.COLUMN_IN, 3.0 + 1.1 * premiums.shape[1]))
    panels = figure.subplots(1 + premiums.shape[1], sharex=True, squeeze=False)[:, 0]

    def place(labels: pd.Series | pd.Index, partitioned: bool) -> np.ndarray:
        return np.asarray(np.searchsorted(years, labels) + (0.17 if partitioned else -0.17))

    for (partitioned, scheme), group in runs.groupby(["partitioned", "scheme"], sort=False):
        colour = style.SCHEME_COLOURS[scheme]
        panels[0].plot(
            place(group.weather_year, partitioned),
            group.system_cost_meur / 1000,
            style.SCHEME_MARKERS[scheme],
            color=colour,
            markerfacecolor=colour if partitioned else "none",
            markersize=4.5,
            label=f"{scheme} {quota_words(partitioned)}",
        )
    figure.legend(loc="outside upper center", ncols=2, handletextpad=0.1, columnspacing=0.6)
    for axes, (scheme, premium) in zip(panels[1:], premiums.items(), strict=True):
        for partitioned, bars in premium.groupby("partitioned"):
            positions = place(bars.index.get_level_values("weather_year"), partitioned)
            look = {"color": style.COAST if partitioned else "white", "edgecolor": "black", "linewidth": 0.6}
            axes.bar(positions, bars, 0.28, label=quota_words(partitioned), **look)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set_ylabel(f"{scheme} above\nPROD (%)")
    if not premiums.empty:
        panels[1].legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2)
    span = "a year" if runs.hours.min() >= 8760 else f"per {round(runs.hours.min() / 24)} days"
    capex = runs.capex_multiplier.iloc[0]
    panels[0].set(ylabel=f"System cost\n(bn EUR {span})", xlim=(-0.5, len(years) - 0.5))
    panels[-1].set_xticks(range(len(years)), years, rotation=45 if len(years) > 6 else 0)
    panels[-1].set_xlabel("Weather year" + ("" if capex == 1 else f" (offshore CAPEX at {capex:.0%})"))
    return figure


def capex_sensitivity(summary: pd.DataFrame) -> Figure:
    premium = above_prod(plain_runs(summary), _CASE).COMP.dropna()
    curves = [(case, curve.droplevel(_CASE[:2])) for case, curve in premium.groupby(_CASE[:2]) if len(curve) > 1]
    looks = dict(
        zip(
            sorted({year for (_, year), _ in curves}),
            zip(cycle(style.SERIES_COLOURS), cycle(style.SERIES_MARKERS)),
            strict=False,
        )
    )
    figure = Figure(figsize=(style.COLUMN_IN, 2.5 + 0.16 * ((len(curves) + 1) // 2)))
    axes = figure.subplots()
    axes.axhline(0, color=style.COAST, linewidth=0.6)
    for (partitioned, year), curve in curves:
        colour, marker = looks[year]
        axes.plot(
            100 * curve.index,
            curve,
            color=colour,
            marker=marker,
            markersize=4,
            markerfacecolor=colour if partitioned else "white",
            linestyle="-" if partitioned else "--",
            label=f"{year} {quota_words(partitioned)}",
        )
    axes.set_xticks(sorted({100 * multiplier for _, curve in curves for multiplier in curve.index}))
    axes.set(xlabel="Offshore CAPEX (% of reference)", ylabel="Cost of COMP above PROD (%)")
    figure.legend(loc="outside upper center", ncols=2, columnspacing=0.8)
    return figure
