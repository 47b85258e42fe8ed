"""Figures that compare the designs along the front."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.plotting import add_legend_above, write_in_middle
from sitegrid.report.style import FAINT, PAGE_IN, series_style
from sitegrid.report.tables import PAPER
from sitegrid.report.typeset import in_words

Results = Mapping[str, pd.DataFrame]
"""The table `front` and each of ``catalogue.TABLES``, by name."""


class _Quantity(NamedTuple):
    """An indicator on an axis. ``factor`` converts its column to the unit in the label."""

    column: str
    factor: float
    label: str


_RENEWABLE_SHARE = _Quantity("res_share", 100, "Wind and solar share over all years (%)")
_CONVENTIONAL_SHARE = _Quantity("conventional_share", 100, "Conventional (thermal) share over all years (%)")
_PRESENT_COST = _Quantity("npv_eur", 1e-9, "Present cost (bn EUR)")
_COST_PER_MWH = _Quantity("npv_eur_per_mwh", 1, "Cost (EUR/MWh)")
_NEW_THERMAL_CAPACITY = _Quantity("new_thermal_max_mw", 1, "New thermal capacity (MW)")
_NEW_THERMAL_LOAD_FACTOR = _Quantity("new_thermal_load_factor", 100, "New thermal load factor (%)")


def _plot_designs(axes: Axes, results: Results, x: _Quantity, y: _Quantity, with_published: bool = True) -> None:
    """Plot the front as dots and the named designs as markers. A published result gets a hollow marker."""
    front = results["front"]
    axes.plot(front[x.column] * x.factor, front[y.column] * y.factor, ".", color=FAINT, markersize=4, label="Front")
    for number, (_, design) in enumerate(results["designs"].iterrows()):
        style = series_style(number)
        style["linestyle"] = ""
        label = design.design if design.feasible else f"{design.design} (infeasible)"
        axes.plot(design[x.column] * x.factor, design[y.column] * y.factor, label=label, **style)
        published_x = design.get(PAPER + x.column, np.nan) * x.factor
        published_y = design.get(PAPER + y.column, np.nan) * y.factor
        if with_published and pd.notna(published_x) and pd.notna(published_y):
            axes.plot(published_x, published_y, label=f"{design.design}, as published", fillstyle="none", **style)
    axes.set(xlabel=x.label, ylabel=y.label)


def cost_and_capacity(results: Results, settings: Pathways) -> Figure:
    """Draw the present cost and the final installed capacity against the share of wind and solar."""
    figure = Figure((PAGE_IN, 3.2))
    cost_axes, capacity_axes = figure.subplots(1, 2, width_ratios=[3, 2])
    final_capacity = _Quantity("end_capacity_mw", 1e-3, f"Installed in {settings.horizon.last_year} (GW)")
    # The second scale of costs holds only for sitegrid's own results, so published ones are left out.
    _plot_designs(cost_axes, results, _RENEWABLE_SHARE, _PRESENT_COST, with_published=False)
    _plot_designs(capacity_axes, results, _RENEWABLE_SHARE, final_capacity, with_published=False)
    dearest = results["front"].iloc[-1]
    if dearest.npv_eur > 0:
        ratio = dearest.npv_eur_per_mwh / (dearest.npv_eur / 1e9)
        conversions = (lambda bn_eur: np.multiply(bn_eur, ratio), lambda eur_per_mwh: np.divide(eur_per_mwh, ratio))
        cost_axes.secondary_yaxis("right", conversions).set_ylabel("EUR/MWh")
    add_legend_above(figure, cost_axes)
    return figure


def cost_per_mwh(results: Results, settings: Pathways) -> Figure:
    """Draw the cost per MWh against the conventional share, and against the share of wind and solar."""
    figure = Figure((PAGE_IN, 3.2))
    conventional_axes, renewable_axes = figure.subplots(1, 2, sharey=True)
    _plot_designs(conventional_axes, results, _CONVENTIONAL_SHARE, _COST_PER_MWH)
    _plot_designs(renewable_axes, results, _RENEWABLE_SHARE, _COST_PER_MWH)
    renewable_axes.set_ylabel("")
    add_legend_above(figure, *figure.axes, columns=4)
    return figure


def has_new_thermal(results: Results) -> bool:
    """Return whether any design has a thermal plant whose size the search decides."""
    return bool(results["front"].new_thermal_max_mw.any() or results["designs"].new_thermal_max_mw.any())


def new_thermal(results: Results, settings: Pathways) -> Figure:
    """Draw the capacity and the load factor of new thermal plants (in the paper, gas) against the renewable share."""
    figure = Figure((PAGE_IN, 3.2))
    if not has_new_thermal(results):
        write_in_middle(figure, "No design builds a thermal plant whose size is a variable.")
        return figure
    capacity_axes, load_factor_axes = figure.subplots(1, 2, sharex=True)
    _plot_designs(capacity_axes, results, _RENEWABLE_SHARE, _NEW_THERMAL_CAPACITY)
    _plot_designs(load_factor_axes, results, _RENEWABLE_SHARE, _NEW_THERMAL_LOAD_FACTOR)
    add_legend_above(figure, *figure.axes, columns=4)
    return figure


def charging(results: Results, settings: Pathways) -> Figure:
    """Draw the cost, the imports and the excess of the same designs under each way of charging."""
    table = results["charging"]
    baseline_eur = table.npv_eur[table.charging == table.charging.iloc[0]].to_numpy()
    figure = Figure((PAGE_IN, 2.8))
    cost_axes, import_axes, excess_axes = figure.subplots(1, 3, sharex=True)
    for number, (mode, rows) in enumerate(table.groupby("charging", sort=False)):
        style = series_style(number) | {"markersize": 3, "label": in_words(mode)}
        share_percent = 100 * rows.res_share
        cost_axes.plot(share_percent, (rows.npv_eur - baseline_eur) / 1e6, **style)
        import_axes.plot(share_percent, 100 * rows.worst_import_share, **style)
        excess_axes.plot(share_percent, rows.excess_mwh / 1e3, **style)
    import_axes.axhline(100 * settings.limits.import_share, color=FAINT, label="Limit")
    cost_axes.set(ylabel="Change in present cost (million EUR)")
    import_axes.set(xlabel=_RENEWABLE_SHARE.label, ylabel="Imports in the worst year (%)")
    excess_axes.set(ylabel="Excess over all years (GWh)")
    add_legend_above(figure, import_axes)
    return figure
