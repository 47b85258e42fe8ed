"""Further designs at other fuel prices and discount rates, as the rows of sweep.csv."""

from collections.abc import Iterable, Mapping
from typing import Any

from sitegrid.companions.hybrid.appraisal import Appraisal, appraise
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.problem import DesignProblem

_SUMMARY_KEYS = (
    "fuel_price_per_l",
    "discount_rate",
    "build",
    "unserved_mwh",
    "unserved_share",
    "lcoe_per_mwh",
    "npv",
    "payback_years",
    "investment",
    "fuel_l",
    "co2_t",
    "curtailed_mwh",
    "renewable_share",
    "turbine_kw",
    "panel_kw",
    "diesel_kw",
    "bank_kwh",
    "mip_gap",
)


def sweep_row(appraisal: Appraisal) -> dict[str, Any]:
    """Return the row of sweep.csv for one design."""
    summary = appraisal.summary
    without_forecast = summary["load_following"] or {}
    diesel_alone = summary["diesel_alone"] or {}
    equipment = []
    for item in appraisal.equipment.to_dict("records"):
        height = f" at {item['hub_height_m']:g} m" if item["kind"] == "turbine" else ""
        equipment.append(f"{item['count']:.6g} x {item['name']}{height}")
    return {key: summary[key] for key in _SUMMARY_KEYS} | {
        "unserved_without_forecast_share": without_forecast.get("unserved_share"),
        "diesel_alone_lcoe_per_mwh": diesel_alone.get("lcoe_per_mwh"),
        "equipment": "; ".join(equipment),
        "reason": summary["reason"],
    }


def sweep(problem: DesignProblem, optimiser: Optimiser, changes: Iterable[Mapping[str, float]]) -> list[dict[str, Any]]:
    """Return a row for each change to the section `economics`. If no plant is feasible, the row says why."""
    rows = []
    for change in changes:
        appraisal = appraise(problem.changed(economics=dict(change)), optimiser, may_fail=False)
        rows.append(sweep_row(appraisal))
    return rows
