"""The figures of the report."""

import calendar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, DayLocator
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from sitegrid.report.style import FAINT, PAGE_IN, SERIES_COLOURS, SERIES_MARKERS

WEEK_HOURS = 168
_RED = "#B3261E"
_SUPPLY = {
    "wind_kw": ("Wind", "#56B4E9", ""),
    "pv_kw": ("PV", "#F0C419", ""),
    "battery_kw": ("Battery", "#009E73", "...."),
    "diesel_kw": ("Diesel", "#5F5F5F", ""),
    "unserved_kw": ("Unserved", _RED, "////"),
}
_MONEY = {
    "revenue": ("Revenue", "#009E73", ""),
    "residual_value": ("Residual value", "#56B4E9", "...."),
    "investment": ("Investment", "#0072B2", ""),
    "fuel": ("Fuel", "#5F5F5F", ""),
    "om": ("O&M", FAINT, ""),
    "replacements": ("Replacements", "#E69F00", "////"),
}


def _paint(label: str, colour: str, hatch: str) -> dict[str, object]:
    return {"label": label, "facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}


def _stack_bars(axes: Axes, table: pd.DataFrame, looks: dict[str, tuple[str, str, str]]) -> None:
    """Gains go up from zero and losses down."""
    top, bottom = np.zeros(len(table)), np.zeros(len(table))
    for name, look in looks.items():
        if (values := table[name].fillna(0).to_numpy()).any():
            axes.bar(table.index, values, bottom=np.where(values > 0, top, bottom), **_paint(*look))  # type: ignore[arg-type]
            top, bottom = top + values.clip(min=0), bottom + values.clip(max=0)
    axes.use_sticky_edges = bool(not bottom.any())


def _finish(figure: Figure) -> Figure:
    for axes in figure.axes:
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    figure.legend(loc="outside upper center", ncols=7, columnspacing=1.2)
    return figure


def monthly_supply(hourly: pd.DataFrame) -> Figure:
    figure = Figure((PAGE_IN, 2.9))
    axes, mwh = figure.subplots(), hourly.groupby(hourly.index.month).sum() / 1000
    _stack_bars(axes, mwh, _SUPPLY)
    axes.plot(mwh.index, mwh.curtailed_kw, "D", color="black", markerfacecolor="white", ms=4, label="Curtailed")
    axes.set_xticks(mwh.index, [calendar.month_abbr[month] for month in mwh.index])
    axes.set(ylabel="Energy (MWh)", ylim=(0, 1.05 * mwh[["load_kw", "curtailed_kw"]].max(axis=None)))
    return _finish(figure)


def worst_week(hourly: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The seven days that rank worst by the first measure that is ever above zero, and the words for it."""
    measures = {
        "the most unserved energy": hourly.unserved_kw,
        "the most unserved energy without a forecast": hourly.unserved_without_forecast_kw,
        "the most diesel": hourly.diesel_kw,
        "the most battery use": hourly.battery_kw,
        "the most load": hourly.load_kw,
    }
    words, values = next((words, values) for words, values in measures.items() if values.max() > 0)
    sums = np.convolve(values, np.ones(min(WEEK_HOURS, len(values))), "valid")
    # Of weeks that tie, the middle one shows what led to the trouble and what followed.
    worst = np.flatnonzero(sums >= sums.max() * (1 - 1e-9))
    return hourly.iloc[worst[len(worst) // 2] :][:WEEK_HOURS], words


def week_of_supply(week: pd.DataFrame, bank_kwh: float) -> Figure:
    figure = Figure((PAGE_IN, 3.9 if bank_kwh else 2.9))
    panes = figure.subplots(
        2 if bank_kwh else 1, sharex=True, squeeze=False, height_ratios=[3, 1][: 1 + bool(bank_kwh)]
    )
    axes, level = panes[0, 0], np.zeros(len(week))
    for name, look in _SUPPLY.items():
        if week[name].any():
            axes.fill_between(week.index, level, level := level + week[name].to_numpy(), step="mid", **_paint(*look))
    axes.step(week.index, week.load_kw, where="mid", color="black", linewidth=0.7, label="Load")
    if len(short := week.load_kw[(week.unserved_without_forecast_kw > 0) & (week.unserved_kw == 0)]):
        axes.plot(
            short.index, short + 0.04 * week.load_kw.max(), "v", color=_RED, ms=3, label="Short without a forecast"
        )
    axes.set(ylabel="Power (kW)", ylim=(0, None), xlim=week.index[[0, -1]])
    if bank_kwh:
        panes[1, 0].fill_between(week.index, week.stored_kwh, color=_SUPPLY["battery_kw"][1], linewidth=0)
        panes[1, 0].set(ylabel="Stored (kWh)", ylim=(0, 1.05 * bank_kwh))
    axes.xaxis.set(major_locator=DayLocator(), major_formatter=DateFormatter("%d %b"))
    return _finish(figure)


def cash_flow(table: pd.DataFrame, currency: str) -> Figure:
    scale, word = (1e6, "million") if table.abs().max(axis=None) >= 2e6 else (1e3, "thousand")
    figure = Figure((PAGE_IN, 3.1))
    axes, money = figure.subplots(), table / scale
    _stack_bars(axes, money, _MONEY)
    if money.cumulative_discounted.notna().all():
        axes.plot(money.index, money.cumulative_discounted, "o-", color="black", ms=2.5, label="Discounted sum")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(xlabel="Year", ylabel=f"Cash flow ({word} {currency})", xlim=(-0.7, table.index[-1] + 0.7))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _finish(figure)


def sweep_curves(table: pd.DataFrame, currency: str) -> Figure:
    """Against the fuel price with a line for each rate, or against the rate if only that changes."""
    table = table.assign(rate=100 * table.discount_rate)
    by_fuel = table.fuel_price_per_l.nunique() > 1
    along, apart = ("fuel_price_per_l", "rate") if by_fuel else ("rate", "fuel_price_per_l")
    figure = Figure((PAGE_IN, 2.9))
    cost, share = figure.subplots(1, 2, sharex=True)
    for number, (value, rows) in enumerate(table.sort_values(along).groupby(apart)):
        look = {"color": SERIES_COLOURS[number % 7], "marker": SERIES_MARKERS[number % 10], "ms": 4}
        cost.plot(rows[along], rows.lcoe_per_mwh, label=f"{value:g} {'%' if by_fuel else f'{currency}/L'}", **look)
        share.plot(rows[along], 100 * rows.renewable_share, **look)
        if rows.diesel_alone_lcoe_per_mwh.notna().any():
            label = None if number else "Diesel alone"
            cost.plot(rows[along], rows.diesel_alone_lcoe_per_mwh, ":", markerfacecolor="white", label=label, **look)
    title = f"Fuel price ({currency}/L)" if by_fuel else "Discount rate (%)"
    cost.set(xlabel=title, ylabel=f"LCOE ({currency}/MWh)", ylim=(0, None))
    share.set(xlabel=title, ylabel="Wind and sun (% of demand)", ylim=(0, 103))
    return _finish(figure)
