"""The figures of the report."""

import calendar
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, DayLocator
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from sitegrid.companions import plotting
from sitegrid.report.style import COAST, FAINT, PAGE_IN, series_style

WEEK_HOURS = 168
_SUPPLY_STYLES = {
    "wind_kw": plotting.area_style(plotting.SKY_BLUE, label="Wind"),
    "pv_kw": plotting.area_style(plotting.ORANGE, label="PV"),
    "battery_kw": plotting.area_style(plotting.GREEN, "....", "Battery"),
    "diesel_kw": plotting.area_style(COAST, label="Diesel"),
    "unserved_kw": plotting.area_style(plotting.VERMILION, "////", "Unserved"),
}
_CASH_FLOW_STYLES = {
    "revenue": plotting.area_style(plotting.GREEN, label="Revenue"),
    "residual_value": plotting.area_style(plotting.SKY_BLUE, "....", "Residual value"),
    "investment": plotting.area_style(plotting.BLUE, label="Investment"),
    "fuel": plotting.area_style(COAST, label="Fuel"),
    "om": plotting.area_style(FAINT, label="O&M"),
    "replacements": plotting.area_style(plotting.ORANGE, "////", "Replacements"),
}


def _styles_in_use(table: pd.DataFrame, styles: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Leave out the columns that are always zero, so that the legend does not list them."""
    return {column: style for column, style in styles.items() if table[column].any()}


def _add_legend_and_commas(figure: Figure) -> None:
    """Add the legend, and write the numbers on the y axes with thousands separators."""
    for axes in figure.axes:
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    plotting.add_legend_above(figure, *figure.axes, columns=7)


def monthly_supply(hourly: pd.DataFrame) -> Figure:
    """Draw the energy from each source in each month, and the energy that is curtailed."""
    mwh = hourly.groupby(hourly.index.month).sum() / 1000
    figure = Figure((PAGE_IN, 2.9))
    axes = figure.subplots()
    plotting.stack_bars(axes, mwh, _styles_in_use(mwh, _SUPPLY_STYLES))
    axes.plot(mwh.index, mwh.curtailed_kw, "D", color=plotting.BLACK, markerfacecolor="white", ms=4, label="Curtailed")
    axes.set_xticks(mwh.index, [calendar.month_abbr[month] for month in mwh.index])
    axes.set(ylabel="Energy (MWh)", ylim=(0, 1.05 * mwh[["load_kw", "curtailed_kw"]].max(axis=None)))
    _add_legend_and_commas(figure)
    return figure


def worst_week(hourly: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Return the hours of the worst seven days, and a phrase that says in what way they are the worst.

    Weeks are ranked by the first of the measures below that is ever above zero.
    """
    measures = {
        "the most unserved energy": hourly.unserved_kw,
        "the most unserved energy without a forecast": hourly.unserved_without_forecast_kw,
        "the most diesel": hourly.diesel_kw,
        "the most battery use": hourly.battery_kw,
        "the most load": hourly.load_kw,
    }
    phrase = next(phrase for phrase, values in measures.items() if values.max() > 0)
    weekly_sums = np.convolve(measures[phrase], np.ones(min(WEEK_HOURS, len(hourly))), "valid")
    worst_starts = np.flatnonzero(weekly_sums >= weekly_sums.max() * (1 - 1e-9))
    # If several weeks are equally bad, the middle one shows both what led to the trouble and what followed it.
    start = worst_starts[len(worst_starts) // 2]
    return hourly.iloc[start : start + WEEK_HOURS], phrase


def week_of_supply(week: pd.DataFrame, bank_kwh: float) -> Figure:
    """Draw the hourly supply of a week. If the plant has a battery, draw its content below."""
    if bank_kwh:
        figure = Figure((PAGE_IN, 3.9))
        supply_axes, battery_axes = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        battery_axes.fill_between(week.index, week.stored_kwh, color=plotting.GREEN, linewidth=0)
        battery_axes.set(ylabel="Stored (kWh)", ylim=(0, 1.05 * bank_kwh))
    else:
        figure = Figure((PAGE_IN, 2.9))
        supply_axes = figure.subplots()
    _draw_hourly_supply(supply_axes, week)
    _add_legend_and_commas(figure)
    return figure


def _draw_hourly_supply(axes: Axes, week: pd.DataFrame) -> None:
    bottom = np.zeros(len(week))
    for column, style in _styles_in_use(week, _SUPPLY_STYLES).items():
        top = bottom + week[column].to_numpy()
        axes.fill_between(week.index, bottom, top, step="mid", **style)
        bottom = top
    axes.step(week.index, week.load_kw, where="mid", color=plotting.BLACK, linewidth=0.7, label="Load")
    short = week[(week.unserved_without_forecast_kw > 0) & (week.unserved_kw == 0)]
    if len(short):
        above_load_kw = short.load_kw + 0.04 * week.load_kw.max()
        axes.plot(short.index, above_load_kw, "v", color=plotting.VERMILION, ms=3, label="Short without a forecast")
    axes.set(ylabel="Power (kW)", ylim=(0, None), xlim=week.index[[0, -1]])
    axes.xaxis.set(major_locator=DayLocator(), major_formatter=DateFormatter("%d %b"))


def cash_flow(table: pd.DataFrame, currency: str) -> Figure:
    """Draw each year's income and expenses, and their discounted running sum."""
    if table.abs().max(axis=None) >= 2e6:
        money, unit = table / 1e6, f"million {currency}"
    else:
        money, unit = table / 1e3, f"thousand {currency}"
    figure = Figure((PAGE_IN, 3.1))
    axes = figure.subplots()
    plotting.stack_bars(axes, money, _styles_in_use(money, _CASH_FLOW_STYLES))
    if money.cumulative_discounted.notna().all():
        axes.plot(money.index, money.cumulative_discounted, "o-", color=plotting.BLACK, ms=2.5, label="Discounted sum")
    axes.axhline(0, color=plotting.BLACK, linewidth=0.6)
    axes.set(xlabel="Year", ylabel=f"Cash flow ({unit})", xlim=(-0.7, table.index[-1] + 0.7))
    plotting.tick_whole_years(axes, 10)
    _add_legend_and_commas(figure)
    return figure


def sweep_curves(table: pd.DataFrame, currency: str) -> Figure:
    """Draw the LCOE and the renewable share against the fuel price, with a line for each discount rate.

    If the sweep has only one fuel price, they are drawn against the discount rate.
    """
    table = table.assign(rate_percent=100 * table.discount_rate)
    if table.fuel_price_per_l.nunique() > 1:
        x_column, x_label = "fuel_price_per_l", f"Fuel price ({currency}/L)"
        line_column, line_unit = "rate_percent", "%"
    else:
        x_column, x_label = "rate_percent", "Discount rate (%)"
        line_column, line_unit = "fuel_price_per_l", f"{currency}/L"
    figure = Figure((PAGE_IN, 2.9))
    cost_axes, share_axes = figure.subplots(1, 2, sharex=True)
    for number, (value, rows) in enumerate(table.sort_values(x_column).groupby(line_column)):
        style = series_style(number) | {"markersize": 4, "linestyle": "-"}
        cost_axes.plot(rows[x_column], rows.lcoe_per_mwh, label=f"{value:g} {line_unit}", **style)
        share_axes.plot(rows[x_column], 100 * rows.renewable_share, **style)
        if rows.diesel_alone_lcoe_per_mwh.notna().any():
            style |= {"linestyle": ":", "markerfacecolor": "white"}
            cost_axes.plot(rows[x_column], rows.diesel_alone_lcoe_per_mwh, label="Diesel alone", **style)
    cost_axes.set(xlabel=x_label, ylabel=f"LCOE ({currency}/MWh)", ylim=(0, None))
    share_axes.set(xlabel=x_label, ylabel="Wind and sun (% of demand)", ylim=(0, 103))
    _add_legend_and_commas(figure)
    return figure
