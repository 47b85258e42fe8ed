"""The data of the report's interactive map, which ``site_map.js`` draws. Positions are in km, on an equal-area map."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from sitegrid.config.sweeps import partitioning
from sitegrid.report.candidates import Candidates
from sitegrid.report.maps import Basemap
from sitegrid.report.plan import plain_name

# The figures that a click shows, in order: each one's label, unit and decimal places.
_FIGURES = {
    "built_gw": ("Capacity in this plan", "GW", 2),
    "legacy_gw": ("Capacity that exists", "GW", 2),
    "potential_gw": ("Room to build", "GW", 2),
    "depth_m": ("Depth", "m", 0),
    "lcoe_eur_per_mwh": ("Cost per MWh (LCOE)", "EUR/MWh", 1),
    "wake_loss_percent": ("Wind lost to turbines upwind (wake loss)", "%", 1),
    "energy_eur_per_mwh": ("Its output earns", "EUR/MWh", 1),
    "firm_capacity_eur_per_mwh": ("Its output at peak load earns", "EUR/MWh", 1),
    "floor_eur_per_mwh": ("Helping to meet the capacity target earns", "EUR/MWh", 1),
    "farm_cost_eur_per_mwh": ("Turbines and foundations cost", "EUR/MWh", 1),
    "cable_cost_eur_per_mwh": ("The cable costs", "EUR/MWh", 1),
    "loss_cost_eur_per_mwh": ("Losses in the cable cost", "EUR/MWh", 1),
    "neighbour_cost_eur_per_mwh": ("It takes from its neighbours", "EUR/MWh", 1),
    "net_eur_per_mwh": ("Net value: earnings less costs", "EUR/MWh", 1),
    "pays_percent": ("How often it pays", "% of cases", 0),
    "force_in_estimate_meur": ("Forcing it in would cost (estimate)", "million EUR", 1),
    "rule_out_estimate_meur": ("Ruling it out would cost (estimate)", "million EUR", 1),
}
_LAYERS = (
    "net_eur_per_mwh",
    "lcoe_eur_per_mwh",
    "depth_m",
    "wake_loss_percent",
    "pays_percent",
    "built_gw",
    "potential_gw",
)


def _numbers(values: Any, decimals: int) -> list[float | None]:
    """Return the values as JSON can hold them. One that is missing or infinite becomes null."""
    return [float(value) if np.isfinite(value) else None for value in np.asarray(values, float).round(decimals)]


def _figures(table: pd.DataFrame) -> dict[str, list[float | None]]:
    """Return the columns that the map shows. Those that are blank or 0 everywhere are left out."""
    shown = [name for name in _FIGURES if name in table and table[name].astype(float).fillna(0).any()]
    return {name: _numbers(table[name], _FIGURES[name][2] + 1) for name in shown}


def _worth_to_show(candidates: Candidates, partitioned: bool) -> pd.DataFrame:
    """Return the worth of the sites with room to build, each with the one estimate that applies to it."""
    table = candidates.worth(partitioned)
    if table.columns.empty:
        return table
    rows = candidates.results["sites"]
    is_selected = table.index.isin(rows.site[rows.selected & (rows.partitioned == partitioned)])
    table = table.assign(
        pays_percent=100 * table.pays_share,
        force_in_estimate_meur=table.force_in_estimate_meur.mask(is_selected),
        rule_out_estimate_meur=table.rule_out_estimate_meur.where(is_selected),
    )
    return table[table.assessed_gw > 0].reindex(table.index)


def _rings(basemap: Basemap, holes: bool) -> dict[str, list[float | None]]:
    """Return the outlines of the land or of its lakes as one line, with a gap after each."""
    parts = shapely.get_parts(shapely.get_parts(basemap.land.to_numpy()))
    polygons = parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
    rings = [ring for polygon in polygons for ring in (polygon.interiors if holes else [polygon.exterior])]
    points_km = np.vstack([np.empty((0, 2)), *(np.vstack([ring.coords, [np.nan] * 2]) for ring in rings)]) / 1000
    return {"x": _numbers(points_km[:, 0], 1), "y": _numbers(points_km[:, 1], 1)}


def map_data(candidates: Candidates, land: gpd.GeoSeries, plan: pd.Series) -> dict[str, Any] | None:
    """Return all that the map shows, or None if no site has a position. ``plan`` is the run to show first."""
    common = candidates.common()
    if common.lon.isna().all():
        return None
    basemap = Basemap(common, land, None)
    x_m, y_m = basemap.project(common)
    worth = {partitioning(rule): _figures(_worth_to_show(candidates, rule)) for rule in (True, False)}
    bounds = candidates.results.get("bounds")

    choices: list[dict[str, Any]] = []
    for name in candidates.selections:
        scheme, rule = name.rsplit("-", 1)
        table = candidates.of_selection(name)
        limit = "a set number in each country" if rule == partitioning(True) else "in any country"
        label = f"{plain_name(scheme)}; {limit} ({scheme})"
        selected = np.flatnonzero(table.selected).tolist()
        choices.append({"name": name, "label": label[0].upper() + label[1:], "rule": rule, "selected": selected})
        choices[-1]["figures"] = _figures(table)
    return {
        "land": _rings(basemap, holes=False),
        "lakes": _rings(basemap, holes=True),
        "frame": _numbers(np.divide(basemap.frame, 1000), 1),
        "names": common.index.tolist(),
        "countries": common.country.tolist(),
        "x": _numbers(x_m / 1000, 1),
        "y": _numbers(y_m / 1000, 1),
        "common": _figures(common),
        "worth": worth,
        "priced_days": None if bounds is None else round(bounds.hours.max() / 24),
        "choices": choices,
        "first": f"{plan.scheme}-{partitioning(plan.partitioned)}",
        "labels": [[name, *description] for name, description in _FIGURES.items()],
        "layers": _LAYERS,
    }
