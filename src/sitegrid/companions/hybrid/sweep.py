"""Designs at other fuel prices and discount rates, a row each."""

from collections.abc import Iterable, Mapping
from typing import Any

from sitegrid.companions.hybrid.appraisal import Appraisal, appraise
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.problem import Problem

_FIGURES = (
    *("fuel_price_per_l", "discount_rate", "build", "unserved_mwh", "unserved_share", "lcoe_per_mwh", "npv"),
    *("payback_years", "investment", "fuel_l", "co2_t", "curtailed_mwh", "renewable_share"),
    *("turbine_kw", "panel_kw", "diesel_kw", "bank_kwh", "mip_gap"),
)


def sweep_row(answer: Appraisal) -> dict[str, Any]:
    summary, bill = answer.summary, answer.equipment
    heights = [f" at {height:g} m" if height > 0 else "" for height in bill.hub_height_m]
    units = [f"{n:.6g} x {name}{at}" for n, name, at in zip(bill["count"], bill["name"], heights, strict=True)]
    return {name: summary[name] for name in _FIGURES} | {
        "unserved_without_forecast_share": (summary["load_following"] or {}).get("unserved_share"),
        "diesel_alone_lcoe_per_mwh": (summary["diesel_alone"] or {}).get("lcoe_per_mwh"),
        "equipment": "; ".join(units),
        "reason": summary["reason"],
    }


def sweep(problem: Problem, optimiser: Optimiser, changes: Iterable[Mapping[str, float]]) -> list[dict[str, Any]]:
    """A point at which no plant is feasible gets a row that says why."""
    return [sweep_row(appraise(problem.changed(economics=dict(keys)), optimiser, may_fail=False)) for keys in changes]
