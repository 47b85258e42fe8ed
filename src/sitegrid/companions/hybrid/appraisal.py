"""Appraising a design problem: choose the plant, replay it hour by hour, cost it, and compare it with diesel alone."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sitegrid.companions.hybrid import replay
from sitegrid.companions.hybrid.config import Limits
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.diagnosis import explain_infeasibility
from sitegrid.companions.hybrid.finance import Finances, unit_costs
from sitegrid.companions.hybrid.problem import DesignProblem
from sitegrid.core.errors import InputError, SolverError

Summary = dict[str, Any]


@dataclass(frozen=True)
class Appraisal:
    """The content of summary.json and of the result tables. If no plant is built, the tables have no rows."""

    summary: Summary
    equipment: pd.DataFrame
    cash_flow: pd.DataFrame
    hourly: pd.DataFrame


def appraise(problem: DesignProblem, optimiser: Optimiser, may_fail: bool = True) -> Appraisal:
    """Choose the best plant and appraise it. The main figures are those of the hourly replay with foresight.

    If no plant is feasible and the objective is least cost, a SolverError says why. With ``may_fail=False``, that
    reason is returned in an appraisal without a plant.
    """
    diesel = diesel_alone(problem, optimiser)
    problem = _with_default_tariff(problem, diesel)
    economics = problem.settings.economics
    appraisal = _choose_and_appraise(problem, optimiser, may_fail)
    diesel_figures = None
    if diesel:
        with_tariff = diesel.economics.model_copy(update={"tariff_per_kwh": economics.tariff_per_kwh})
        diesel_figures = replace(diesel, economics=with_tariff).figures()
    context = {
        "reason": appraisal.summary.get("reason"),
        "diesel_alone": diesel_figures,
        "time_base": problem.settings.time.base,
        "calm_hours": list(problem.calm_hours()),
        **economics.model_dump(include={"currency", "fuel_price_per_l", "discount_rate", "tariff_per_kwh"}),
    }
    return replace(appraisal, summary=appraisal.summary | context)


def diesel_alone(problem: DesignProblem, optimiser: Optimiser) -> Finances | None:
    """Cost the catalogue's cheapest diesel plant, without limits or subsidies. Return None if there is none."""
    if problem.of_kind("diesel").empty:
        return None
    # Without storage only the peak and the energy size a plant, and typical days keep both.
    diesel_problem = replace(problem, items=problem.of_kind("diesel", "transformer")).changed(
        time={"base": "typical_days", "interval_hours": 1},
        economics={"grant_share": 0, "yearly_payment": 0},
        limits=Limits().model_dump(),
    )
    # This is another catalogue, so it needs its own optimiser.
    design = Optimiser(optimiser.options).choose_if_feasible(diesel_problem)
    if design is None:
        return None
    return _finances(diesel_problem, design.counts, replay.without_forecast(diesel_problem, design.counts))


def _with_default_tariff(problem: DesignProblem, diesel: Finances | None) -> DesignProblem:
    """If no tariff is given, set it to the avoided cost, which is the cost of a kWh from diesel alone."""
    economics = problem.settings.economics
    if economics.tariff_per_kwh is not None:
        return problem
    if diesel:
        return problem.changed(economics={"tariff_per_kwh": diesel.yearly_cost / diesel.served_kwh})
    if economics.objective == "npv" or problem.settings.limits.payback_years:
        raise InputError(
            "Net present value and payback need `hybrid.economics.tariff_per_kwh`, as the catalogue's diesel sets "
            "cannot meet the load alone and so give no avoided cost."
        )
    return problem


def _choose_and_appraise(problem: DesignProblem, optimiser: Optimiser, may_fail: bool) -> Appraisal:
    """Appraise the plant of least cost, or decide to build nothing.

    Demand is fixed, so the plant of least cost also has the greatest net present value of all plants.
    """
    economics = problem.settings.economics
    design = optimiser.choose_if_feasible(problem)
    if design is None:
        reason = explain_infeasibility(problem, optimiser)
        if may_fail and economics.objective == "cost":
            raise SolverError(reason, "infeasible")
        return _appraise_no_plant(problem, reason)
    planned = Finances(problem.items, design.counts, economics, float(problem.year.load_kw.sum()), design.fuel_l)
    if economics.objective == "npv" and planned.revenue < planned.yearly_cost * (1 - 1e-7):
        figures = planned.figures()
        reason = (
            f"The best plant would cost {figures['lcoe_per_mwh']:,.2f} {economics.currency}/MWh, and have a net "
            f"present value of {figures['npv']:,.0f} {economics.currency}."
        )
        return _appraise_no_plant(problem, reason)
    return _appraise_plant(problem, design.counts, planned, design.gap)


def _appraise_plant(problem: DesignProblem, counts: pd.Series, planned: Finances, gap: float | None) -> Appraisal:
    """Replay the plant with and without foresight. ``planned`` holds its finances on the optimiser's time base."""
    hourly = replay.with_foresight(problem, counts)
    without_forecast = replay.without_forecast(problem, counts)
    finances = _finances(problem, counts, hourly)
    equipment = _equipment_list(problem, counts)
    summary = {
        "build": True,
        **_unserved_energy(hourly),
        **finances.figures(),
        **_supply_by_source(hourly),
        **_plant_sizes(equipment),
        "mip_gap": gap,
        "planned": planned.figures(),
        "load_following": _unserved_energy(without_forecast) | _finances(problem, counts, without_forecast).figures(),
    }
    hourly = hourly.assign(unserved_without_forecast_kw=without_forecast.unserved_kw)
    return Appraisal(summary, equipment, finances.cash_flow().reset_index(), hourly.reset_index())


def _appraise_no_plant(problem: DesignProblem, reason: str) -> Appraisal:
    """Return the keys and columns of an appraisal with nothing in them. In the paper this is zPlant = 0."""
    counts = pd.Series(0.0, problem.items.index)
    planned = Finances(problem.items, counts, problem.settings.economics, served_kwh=0, fuel_l=0)
    empty = _appraise_plant(problem, counts, planned, None)
    summary = dict.fromkeys(empty.summary) | {"build": False, "npv": 0.0, "investment": 0.0, "reason": reason}
    return Appraisal(summary, empty.equipment, empty.cash_flow[:0], empty.hourly[:0])


def _finances(problem: DesignProblem, counts: pd.Series, hourly: pd.DataFrame) -> Finances:
    """Return the finances of a plant that runs as in the hourly table."""
    served_kwh = float((hourly.load_kw - hourly.unserved_kw).sum())
    return Finances(problem.items, counts, problem.settings.economics, served_kwh, float(hourly.fuel_l.sum()))


def _unserved_energy(hourly: pd.DataFrame) -> Summary:
    return {
        "unserved_mwh": float(hourly.unserved_kw.sum() / 1000),
        "unserved_share": float(hourly.unserved_kw.sum() / hourly.load_kw.sum()),
        "unserved_hours": int((hourly.unserved_kw > 0).sum()),
    }


def _supply_by_source(hourly: pd.DataFrame) -> Summary:
    """Return the yearly supply of each source (equations 4.5 and 6.4 [P?]).

    The supply of the battery is divided between wind and PV in proportion to what each has charged.
    """
    total_mwh = hourly.sum() / 1000
    wind_mwh, pv_mwh = total_mwh.wind_kw, total_mwh.pv_kw
    charged_mwh = total_mwh.wind_charging_kw + total_mwh.pv_charging_kw
    if charged_mwh > 0:
        wind_mwh += total_mwh.battery_kw * total_mwh.wind_charging_kw / charged_mwh
        pv_mwh += total_mwh.battery_kw * total_mwh.pv_charging_kw / charged_mwh
    return {
        "demand_mwh": total_mwh.load_kw,
        "wind_mwh": wind_mwh,
        "pv_mwh": pv_mwh,
        "diesel_mwh": total_mwh.diesel_kw,
        "curtailed_mwh": total_mwh.curtailed_kw,
        "renewable_share": (wind_mwh + pv_mwh) / total_mwh.load_kw,
    }


def _equipment_list(problem: DesignProblem, counts: pd.Series) -> pd.DataFrame:
    """Return a row for each item that is bought. Power, energy, area and money are totals over its units."""
    items = problem.items
    costs = unit_costs(items, problem.settings.economics)
    per_unit = items[["power_kw", "energy_kwh", "area_m2"]].assign(
        price=items.price, investment=costs.investment, om_per_year=items.om_per_year, yearly_cost=costs.yearly
    )
    table = items[["kind", "name", "hub_height_m", "dc_voltage_v", "life_years"]]
    table = table.assign(count=counts, unit_price=items.price).join(per_unit.mul(counts, axis=0))
    return table[counts > 0]


def _plant_sizes(equipment: pd.DataFrame) -> Summary:
    sizes: Summary = {}
    for kind in ("turbine", "panel", "diesel"):
        sizes[f"{kind}_kw"] = float(equipment.power_kw[equipment.kind == kind].sum())
    sizes["bank_kwh"] = float(equipment.energy_kwh.sum())
    sizes["land_m2"] = float(equipment.area_m2.sum())
    voltages = equipment.dc_voltage_v.dropna()
    sizes["dc_voltage_v"] = float(voltages.iloc[0]) if len(voltages) else None
    return sizes
