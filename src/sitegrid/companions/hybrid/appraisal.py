"""From a problem to its answer: the plant, its replay, its accounts, and diesel alone beside it."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sitegrid.companions.hybrid import replay
from sitegrid.companions.hybrid.config import Limits
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.diagnosis import explain_infeasibility
from sitegrid.companions.hybrid.finance import Account, unit_costs
from sitegrid.companions.hybrid.problem import Problem
from sitegrid.core.errors import InputError, SolverError

Summary = dict[str, Any]


@dataclass(frozen=True)
class Appraisal:
    """Where nothing is built, the tables have no rows."""

    summary: Summary
    equipment: pd.DataFrame
    cash_flow: pd.DataFrame
    hourly: pd.DataFrame


def _account(problem: Problem, counts: pd.Series, hourly: pd.DataFrame) -> Account:
    served_kwh = float((hourly.load_kw - hourly.unserved_kw).sum())
    return Account(problem.items, counts, problem.settings.economics, served_kwh, float(hourly.fuel_l.sum()))


def diesel_alone(problem: Problem, optimiser: Optimiser) -> Account | None:
    """The cheapest diesel plant from the same catalogue, without limits or support. None if there is no such plant."""
    if problem.of_kind("diesel").empty:
        return None
    # Without storage, typical days keep all that sizes a plant: the peak and the energy.
    plain = replace(problem, items=problem.of_kind("diesel", "transformer")).changed(
        time={"base": "typical_days", "interval_hours": 1},
        economics={"grant_share": 0, "yearly_payment": 0},
        limits=Limits().model_dump(),
    )
    try:
        counts = replace(optimiser).choose(plain).counts
    except SolverError as error:
        if error.infeasible:
            return None
        raise
    return _account(plain, counts, replay.following_load(plain, counts))


def _with_tariff(problem: Problem, baseline: Account | None) -> Problem:
    economics = problem.settings.economics
    if economics.tariff_per_kwh is None and baseline:
        return problem.changed(economics={"tariff_per_kwh": baseline.yearly_cost / baseline.served_kwh})
    if economics.tariff_per_kwh is None and (economics.objective == "npv" or problem.settings.limits.payback_years):
        raise InputError(
            "Net present value and payback need `hybrid.economics.tariff_per_kwh`, as the catalogue's diesel sets "
            "cannot meet the load alone and so give no avoided cost."
        )
    return problem


def shortfall(hourly: pd.DataFrame) -> Summary:
    return {
        "unserved_mwh": float(hourly.unserved_kw.sum() / 1000),
        "unserved_share": float(hourly.unserved_kw.sum() / hourly.load_kw.sum()),
        "unserved_hours": int((hourly.unserved_kw > 0).sum()),
    }


def supply(hourly: pd.DataFrame) -> Summary:
    """4.5 and 6.4 [P?]: each source's supply includes what reaches the load through the battery."""
    mwh = hourly.sum() / 1000
    charged = (mwh.wind_charging_kw + mwh.pv_charging_kw) or 1
    wind, pv = (mwh[f"{name}_kw"] + mwh.battery_kw * mwh[f"{name}_charging_kw"] / charged for name in ("wind", "pv"))
    figures = {
        "demand_mwh": mwh.load_kw,
        "wind_mwh": wind,
        "pv_mwh": pv,
        "diesel_mwh": mwh.diesel_kw,
        "curtailed_mwh": mwh.curtailed_kw,
        "renewable_share": (wind + pv) / mwh.load_kw,
    }
    return {name: float(value) for name, value in figures.items()}


def equipment_list(problem: Problem, counts: pd.Series) -> pd.DataFrame:
    """The bill. Powers, energies, areas and sums of money are totals over the units."""
    items = problem.items
    costs = unit_costs(items, problem.settings.economics)
    totals = items[["power_kw", "energy_kwh", "area_m2"]].assign(
        price=items.price, investment=costs.investment, om_per_year=items.om_per_year, yearly_cost=costs.yearly
    )
    described = items[["kind", "name", "hub_height_m", "dc_voltage_v", "life_years"]].assign(count=counts)
    return described.assign(unit_price=items.price).join(totals.mul(counts, axis=0))[counts > 0]


def _sizes(equipment: pd.DataFrame) -> Summary:
    sizes = {f"{kind}_kw": equipment.power_kw[equipment.kind == kind].sum() for kind in ("turbine", "panel", "diesel")}
    sizes |= {"bank_kwh": equipment.energy_kwh.sum(), "land_m2": equipment.area_m2.sum()}
    voltage = next(iter(equipment.dc_voltage_v.dropna()), None)
    return {name: float(size) for name, size in sizes.items()} | {"dc_voltage_v": voltage}


def _built(problem: Problem, counts: pd.Series, planned: Account, gap: float | None) -> Appraisal:
    hourly, unforeseen = replay.with_foresight(problem, counts), replay.following_load(problem, counts)
    account, equipment = _account(problem, counts, hourly), equipment_list(problem, counts)
    summary = {
        "build": True,
        **shortfall(hourly),
        **account.figures(),
        **supply(hourly),
        **_sizes(equipment),
        "mip_gap": gap,
        "planned": planned.figures(),
        "load_following": shortfall(unforeseen) | _account(problem, counts, unforeseen).figures(),
    }
    hourly = hourly.assign(unserved_without_forecast_kw=unforeseen.unserved_kw)
    return Appraisal(summary, equipment, account.cash_flow().reset_index(), hourly.reset_index())


def _declined(problem: Problem, reason: str) -> Appraisal:
    """zPlant = 0: the keys and columns of a plant, with nothing in them."""
    nothing = pd.Series(0.0, problem.items.index)
    blank = _built(problem, nothing, Account(problem.items, nothing, problem.settings.economics, 0, 0), None)
    summary = dict.fromkeys(blank.summary) | {"build": False, "npv": 0.0, "investment": 0.0, "reason": reason}
    return Appraisal(summary, blank.equipment, blank.cash_flow[:0], blank.hourly[:0])


def _decide(problem: Problem, optimiser: Optimiser, may_fail: bool) -> Appraisal:
    """Demand is fixed, so the plant of least cost also has the greatest NPV, unless building nothing beats it."""
    economics = problem.settings.economics
    try:
        design = optimiser.choose(problem)
    except SolverError as error:
        if not error.infeasible:
            raise
        reason = explain_infeasibility(problem, optimiser)
        if may_fail and economics.objective == "cost":
            raise SolverError(reason, error.condition) from None
        return _declined(problem, reason)
    planned = Account(problem.items, design.counts, economics, float(problem.year.load_kw.sum()), design.fuel_l)
    if economics.objective == "npv" and planned.revenue < planned.yearly_cost * (1 - 1e-7):
        figures, money = planned.figures(), economics.currency
        return _declined(
            problem,
            f"The best plant would cost {figures['lcoe_per_mwh']:,.2f} {money}/MWh, and have a net present value of "
            f"{figures['npv']:,.0f} {money}.",
        )
    return _built(problem, design.counts, planned, design.gap)


def appraise(problem: Problem, optimiser: Optimiser, may_fail: bool = True) -> Appraisal:
    """The leading figures are those of the hourly replay. Unless it ``may_fail``, infeasibility is an answer too."""
    baseline = diesel_alone(problem, optimiser)
    problem = _with_tariff(problem, baseline)
    answer, economics = _decide(problem, optimiser, may_fail), problem.settings.economics
    if baseline:
        tariff = {"tariff_per_kwh": economics.tariff_per_kwh}
        baseline = replace(baseline, economics=baseline.economics.model_copy(update=tariff))
    context = {
        "reason": answer.summary.get("reason"),
        "diesel_alone": baseline and baseline.figures(),
        "time_base": problem.settings.time.base,
        "calm_hours": list(problem.calm_hours()),
        **economics.model_dump(include={"currency", "fuel_price_per_l", "discount_rate", "tariff_per_kwh"}),
    }
    return replace(answer, summary=answer.summary | context)
