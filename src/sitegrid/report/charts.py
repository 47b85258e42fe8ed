"""The paper's Figures 2, 3, 5, 6 and 7: residual demand and system costs.

``signals`` is a dataset from ``build_signals`` whose sitings are named by their schemes alone.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sitegrid.report import style
from sitegrid.report.signals import spread
from sitegrid.report.summary import above_prod, base_runs, plain_runs, quota_words, runs_by_selection
from sitegrid.schemes.table import SCHEMES

_WEEK = pd.Timedelta(weeks=1)
# With the paper's quotas, the twelve largest are its countries with more than ten sites.
_MOST_COUNTRIES = 12
_CASE = ["partitioned", "weather_year", "capex_multiplier"]


def _total_residual_gw(signals: xr.Dataset) -> pd.DataFrame:
    """Return the residual demand of all countries together, with a column for each scheme."""
    return signals.residual_gw.sum("country").to_pandas().T


def _example_weeks(factors: pd.DataFrame) -> list[pd.Timestamp]:
    """Return the ends of the two weeks in which the first scheme is furthest below, and above, the second.

    For a single scheme these are its calmest and its windiest week.
    """
    difference = factors.iloc[:, 0]
    if len(factors.columns) > 1:
        difference = difference - factors.iloc[:, 1]
    week = difference.rolling(_WEEK, min_periods=1)
    # A run that has no whole week shows the longest stretch that it has.
    periods = week.count()
    weekly_mean = week.mean()[periods == periods.max()]
    return [weekly_mean.idxmin(), weekly_mean.idxmax()]


def example_signals(signals: xr.Dataset) -> Figure:
    """Draw Figure 2: the capacity factor and the residual demand in two weeks."""
    factors = signals.mean_factor.to_pandas().T
    residual_gw = _total_residual_gw(signals)
    figure = Figure(figsize=(style.PAGE_IN, 3.7))
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    for column, end in enumerate(_example_weeks(factors)):
        upper, lower = grid[:, column]
        in_week = (factors.index > end - _WEEK) & (factors.index <= end)
        for name in factors:
            line: dict[str, Any] = {"color": SCHEMES[name].colour, "linestyle": SCHEMES[name].line_style, "label": name}
            upper.plot(100 * factors.loc[in_week, name], **line)
            lower.plot(residual_gw.loc[in_week, name], **line)
        lower.xaxis.set_major_locator(mdates.DayLocator(interval=2))
        lower.xaxis.set_major_formatter(mdates.DateFormatter("%d %b"))
        lower.set_xlabel(f"Date in {end.year} (UTC)")
    grid[0, 0].set(ylabel="Capacity factor (%)", ylim=(0, None))
    grid[1, 0].set_ylabel("Residual demand (GW)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(factors.columns))
    return figure


def _draw_boxes(axes: Axes, groups: Mapping[str, pd.DataFrame]) -> None:
    """Draw the groups along the x axis. Each is a table with a column for each scheme, which becomes one box."""
    for group_number, table in enumerate(groups.values()):
        width = 0.8 / len(table.columns)
        for box_number, (scheme, values) in enumerate(table.items()):
            axes.boxplot(
                values,
                positions=[group_number - 0.4 + (box_number + 0.5) * width],
                widths=0.8 * width,
                whis=(0, 100),
                patch_artist=True,
                manage_ticks=False,
                boxprops=_box_style(scheme),
                medianprops={"color": "black"},
                whiskerprops={"linewidth": 0.7},
                capprops={"linewidth": 0.7},
            )
    axes.set_xticks(range(len(groups)), list(groups))
    axes.set_xlim(-0.6, len(groups) - 0.4)


def _box_style(scheme: str) -> dict[str, Any]:
    """Return the fill, outline and hatching of a scheme's boxes."""
    colour = SCHEMES[scheme].colour
    return {"facecolor": (colour, 0.45), "edgecolor": colour, "hatch": style.scheme_hatch(scheme), "linewidth": 0.7}


def _add_box_legend(figure: Figure, schemes: Sequence[str]) -> None:
    """Name the schemes' boxes in one row above the figure."""
    handles = [Patch(label=scheme, **_box_style(scheme)) for scheme in schemes]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))


def residual_distribution(signals: xr.Dataset) -> Figure:
    """Draw Figure 3: the residual demand, and its spread within intervals of two lengths."""
    residual_gw = _total_residual_gw(signals)
    step_hours = int(signals.step_hours)
    # An interval needs two whole periods to have a spread.
    interval_hours = [hours for hours in (12, 24, 48, 96) if hours % step_hours == 0 and hours > step_hours]
    spreads_gw = {f"{hours} hours": residual_gw.apply(spread, hours=hours) for hours in interval_hours[:2]}

    figure = Figure(figsize=(style.COLUMN_IN, 2.8))
    left, right = figure.subplots(1, 2, width_ratios=[1, 2])
    _draw_boxes(left, {"All periods": residual_gw})
    _draw_boxes(right, spreads_gw)
    left.set_ylabel("Residual demand (GW)")
    right.set(ylabel="Spread (GW)", ylim=(0, None))
    _add_box_legend(figure, list(residual_gw))
    return figure


def residual_by_country(signals: xr.Dataset, quotas: pd.Series) -> Figure:
    """Draw Figure 5: the residual demand in total, and in the countries with the largest quotas."""
    countries = quotas[quotas > 0].nlargest(_MOST_COUNTRIES).index
    total_gw = _total_residual_gw(signals)
    figure = Figure(figsize=(style.PAGE_IN, 2.8))
    left, right = figure.subplots(1, 2, width_ratios=[1, max(len(countries), 2)])
    _draw_boxes(left, {"Total": total_gw})
    _draw_boxes(right, {country: signals.residual_gw.sel(country=country).to_pandas().T for country in countries})
    for axes in (left, right):
        axes.set_ylabel("Residual demand (GW)")
    _add_box_legend(figure, list(total_gw))
    return figure


def cost_by_year(summary: pd.DataFrame) -> Figure:
    """Draw Figure 6: the system cost in each weather year.

    The schemes differ much less than the years do. So a further panel shows each scheme's difference from PROD.
    """
    runs = base_runs(summary, several_years=False)
    years = sorted(runs.weather_year.unique())
    differences = above_prod(runs, _CASE)
    figure = Figure(figsize=(style.COLUMN_IN, 3.0 + 1.1 * len(differences.columns)))
    panels = figure.subplots(1 + len(differences.columns), sharex=True, squeeze=False)[:, 0]

    _draw_costs(panels[0], runs, years)
    figure.legend(loc="outside upper center", ncols=2, handletextpad=0.1, columnspacing=0.6)
    for axes, (scheme, percent) in zip(panels[1:], differences.items(), strict=True):
        _draw_differences(axes, percent, years)
        if axes is not panels[1]:
            axes.sharey(panels[1])
        axes.set_ylabel(f"{scheme} above\nPROD (%)")
    if not differences.empty:
        panels[1].autoscale(axis="y")
        panels[1].legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2)

    x_label = "Weather year"
    capex = runs.capex_multiplier.iloc[0]
    if capex != 1:
        x_label += f" (offshore CAPEX at {capex:.0%})"
    panels[-1].set_xticks(range(len(years)), years, rotation=45 if len(years) > 6 else 0)
    panels[-1].set(xlabel=x_label, xlim=(-0.5, len(years) - 0.5))
    return figure


def _x_positions(weather_years: pd.Series | pd.Index, all_years: Sequence[str], partitioned: bool) -> np.ndarray:
    """Place runs with quotas to the right of their year's tick, and runs without quotas to the left."""
    offset = 0.17 if partitioned else -0.17
    return np.asarray(np.searchsorted(all_years, weather_years) + offset)


def _draw_costs(axes: Axes, runs: pd.DataFrame, years: Sequence[str]) -> None:
    """Draw a marker for each run. It is filled if the run has quotas."""
    for (partitioned, name), own_runs in runs_by_selection(runs):
        scheme = SCHEMES[name]
        axes.plot(
            _x_positions(own_runs.weather_year, years, partitioned),
            own_runs.system_cost_meur / 1000,
            linestyle="",
            marker=scheme.marker,
            color=scheme.colour,
            markerfacecolor=scheme.colour if partitioned else "none",
            markersize=4.5,
            label=f"{name} {quota_words(partitioned)}",
        )
    hours = runs.hours.min()
    span = "a year" if hours >= 8760 else f"per {round(hours / 24)} days"
    axes.set_ylabel(f"System cost\n(bn EUR {span})")


def _draw_differences(axes: Axes, percent: pd.Series, years: Sequence[str]) -> None:
    """Draw a bar for each of one scheme's runs. It is filled if the run has quotas."""
    for partitioned, bars in percent.groupby("partitioned"):
        axes.bar(
            _x_positions(bars.index.get_level_values("weather_year"), years, partitioned),
            bars,
            width=0.28,
            color=style.COAST if partitioned else "white",
            edgecolor="black",
            linewidth=0.6,
            label=quota_words(partitioned),
        )
    axes.axhline(0, color="black", linewidth=0.6)


def capex_sensitivity(summary: pd.DataFrame) -> Figure:
    """Draw Figure 7: COMP's cost above PROD's against the offshore CAPEX, with a curve for each year."""
    percent = above_prod(plain_runs(summary), _CASE).COMP.dropna()
    curve_keys = ["partitioned", "weather_year"]
    percent = percent.groupby(curve_keys).filter(lambda curve: len(curve) > 1)
    curves = percent.groupby(curve_keys)
    years = sorted(percent.index.unique("weather_year"))

    legend_rows = (len(curves) + 1) // 2
    figure = Figure(figsize=(style.COLUMN_IN, 2.5 + 0.16 * legend_rows))
    axes = figure.subplots()
    axes.axhline(0, color=style.COAST, linewidth=0.6)
    for (partitioned, year), curve in curves:
        line: dict[str, Any] = {**style.series_style(years.index(year)), "markersize": 4, "linestyle": "-"}
        if not partitioned:
            line |= {"markerfacecolor": "white", "linestyle": "--"}
        capex_percent = 100 * curve.index.get_level_values("capex_multiplier")
        axes.plot(capex_percent, curve, label=f"{year} {quota_words(partitioned)}", **line)
    axes.set_xticks(sorted(100 * percent.index.unique("capex_multiplier")))
    axes.set(xlabel="Offshore CAPEX (% of reference)", ylabel="Cost of COMP above PROD (%)")
    figure.legend(loc="outside upper center", ncols=2, columnspacing=0.8)
    return figure
