"""The replay: running a chosen plant through every hour of the year, whatever time base was used to choose it."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.expressions import to_array
from sitegrid.companions.hybrid.operation import FLOWS, RENEWABLE_FLOWS, Operation
from sitegrid.companions.hybrid.problem import DesignProblem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.solvers.solve import solve

_NEGLIGIBLE_SHARE = 1e-5
"""Unserved power below this share of the peak load is a rounding error of the solver."""


def with_foresight(problem: DesignProblem, counts: pd.Series) -> pd.DataFrame:
    """Return the hours of the best possible operation: the least unserved energy, and then the least fuel."""
    plant = _hourly_problem(problem, counts)
    if plant.of_kind("bank").empty:
        # Without a battery, a forecast changes nothing.
        return without_forecast(problem, counts)
    model = linopy.Model()
    fixed_counts = to_array(counts[plant.items.index], "item")
    model.add_variables(fixed_counts, fixed_counts, name="count")
    table, factors = intervals(plant)
    operation = Operation(model, plant, operating_steps(plant, table), factors, may_shed=True)
    # Of equally good schedules, this prefers the one that keeps the battery full and wastes no energy by cycling it.
    tie_breaker = 0.01 * model.variables["discharge_kw"].sum() - 1e-5 * model.variables["reserve_kwh"].sum()
    model.add_objective(1000 * operation.fuel_and_shortfall() + tie_breaker)
    solve(model, "highs", {"solver": "simplex"}, 1, log=False)
    flows = {name: model.variables[name].solution.to_numpy() for name in (*FLOWS, "unserved_kw", "reserve_kwh")}
    return _hourly_table(problem, counts, pd.DataFrame(flows, problem.year.hours).clip(lower=0))


def _hourly_problem(problem: DesignProblem, counts: pd.Series) -> DesignProblem:
    """Return the problem with the installed items only, and with only the expected load of each hour.

    Unused inverters are kept, because a catalogue without inverters would mean that inverting is unlimited.
    """
    hourly = problem.changed(
        time={"base": "chronological", "interval_hours": 1}, reliability={"reserve_factor": 1, "calm_hours": [0] * 12}
    )
    return replace(hourly, items=problem.items[(counts > 0) | (problem.items.kind == "inverter")])


def without_forecast(problem: DesignProblem, counts: pd.Series) -> pd.DataFrame:
    """Return the hours under a load-following controller, which uses wind and sun, then the battery, then diesel."""
    efficiency = problem.settings.efficiency
    flows = _renewable_and_battery_flows(problem, counts)
    delivered_kw = sum(_delivered_kw(problem, flows).values())
    missing_kw = (problem.year.load_kw - delivered_kw).clip(lower=0)
    flows["diesel_kw"] = np.minimum(missing_kw / efficiency.diesel_to_load, problem.installed_kw("diesel", counts))
    flows["unserved_kw"] = missing_kw - efficiency.diesel_to_load * flows.diesel_kw
    return _hourly_table(problem, counts, flows)


def _renewable_and_battery_flows(problem: DesignProblem, counts: pd.Series) -> pd.DataFrame:
    """Send wind and sun to the load, charge the battery with the rest, and discharge it when they are not enough."""
    efficiency = problem.settings.efficiency
    available_kw = {"wind": problem.available_kw("turbine", counts), "pv": problem.available_kw("panel", counts)}
    to_inverter = {"wind": efficiency.wind_to_inverter, "pv": efficiency.pv_to_inverter}
    to_battery = {"wind": efficiency.wind_to_battery, "pv": efficiency.pv_to_battery}
    inverter_kw = np.inf if problem.of_kind("inverter").empty else problem.installed_kw("inverter", counts)
    banks = problem.of_kind("bank")
    bank_kwh = banks.energy_kwh * counts[banks.index]
    bank_kwh = bank_kwh[bank_kwh > 0]
    usable_kwh = (bank_kwh * (1 - banks.min_charge_share)).sum()
    battery_kw = (bank_kwh * banks.c_rate).sum()

    # The source that would lose more on its way to the battery goes to the load first.
    flows = {}
    wanted_kw = np.minimum(problem.year.load_kw.to_numpy() / efficiency.inverter_to_load, inverter_kw)
    for source in sorted(available_kw, key=lambda source: to_battery[source] / to_inverter[source]):
        direct_kw = np.minimum(available_kw[source], wanted_kw / to_inverter[source])
        flows[f"{source}_direct_kw"] = direct_kw
        wanted_kw = np.maximum(wanted_kw - to_inverter[source] * direct_kw, 0)
    deficit_kw = np.minimum(wanted_kw / efficiency.battery_to_inverter, battery_kw)

    # The source that charges more efficiently gets the battery's power first.
    offered_kw = {}
    spare_kw = np.full(len(wanted_kw), battery_kw)
    for source in sorted(available_kw, key=lambda source: -to_battery[source]):
        offered_kw[source] = np.minimum(available_kw[source] - flows[f"{source}_direct_kw"], spare_kw)
        spare_kw = spare_kw - offered_kw[source]
    surplus_kw = to_battery["wind"] * offered_kw["wind"] + to_battery["pv"] * offered_kw["pv"]

    gain_kwh, flows["reserve_kwh"] = _run_battery(surplus_kw - deficit_kw, usable_kwh)
    accepted_share = np.divide(gain_kwh.clip(min=0), surplus_kw, out=np.zeros(len(gain_kwh)), where=surplus_kw > 0)
    for source in available_kw:
        flows[f"{source}_stored_kw"] = accepted_share * offered_kw[source]
    flows["discharge_kw"] = -gain_kwh.clip(max=0)
    return pd.DataFrame(flows, problem.year.hours)


def _run_battery(requested_kwh: np.ndarray, usable_kwh: float) -> tuple[np.ndarray, np.ndarray]:
    """Return each hour's change in the battery's reserve, and the reserve at the end of the hour.

    The year is run twice. The first run starts empty, and serves only to find the reserve with which the year starts.
    """
    reserve_kwh = 0.0
    for _ in range(2):
        levels_kwh = [reserve_kwh]
        for change_kwh in requested_kwh.tolist():
            reserve_kwh = min(max(reserve_kwh + change_kwh, 0), usable_kwh)
            levels_kwh.append(reserve_kwh)
    return np.diff(levels_kwh), np.array(levels_kwh[1:])


def _delivered_kw(problem: DesignProblem, flows: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the power that reaches the load through the inverters, from wind, from PV and from the battery."""
    efficiency = problem.settings.efficiency
    return {
        "wind_kw": efficiency.inverter_to_load * efficiency.wind_to_inverter * flows.wind_direct_kw,
        "pv_kw": efficiency.inverter_to_load * efficiency.pv_to_inverter * flows.pv_direct_kw,
        "battery_kw": efficiency.inverter_to_load * efficiency.battery_to_inverter * flows.discharge_kw,
    }


def _fuel_l(problem: DesignProblem, counts: pd.Series, diesel_kw: pd.Series) -> pd.Series:
    """Return the fuel that is burnt in each hour, if the most efficient diesel sets run first."""
    fuel_l = pd.Series(0.0, diesel_kw.index)
    remaining_kw = diesel_kw
    for item, row in problem.of_kind("diesel").sort_values("fuel_l_per_kwh").iterrows():
        output_kw = remaining_kw.clip(upper=row.power_kw * counts[item])
        fuel_l = fuel_l + row.fuel_l_per_kwh * output_kw
        remaining_kw = remaining_kw - output_kw
    return fuel_l


def _hourly_table(problem: DesignProblem, counts: pd.Series, flows: pd.DataFrame) -> pd.DataFrame:
    """Return the table of hourly.csv. The five columns after the load add up to it. Charging is after losses."""
    efficiency = problem.settings.efficiency
    banks = problem.of_kind("bank")
    min_charge_kwh = (banks.energy_kwh * banks.min_charge_share) @ counts[banks.index]
    available_kw = problem.available_kw("turbine", counts) + problem.available_kw("panel", counts)
    negligible_kw = _NEGLIGIBLE_SHARE * problem.year.load_kw.max()
    columns = {
        "load_kw": problem.year.load_kw,
        **_delivered_kw(problem, flows),
        "diesel_kw": efficiency.diesel_to_load * flows.diesel_kw,
        "unserved_kw": flows.unserved_kw.where(flows.unserved_kw > negligible_kw, 0),
        "wind_charging_kw": efficiency.wind_to_battery * flows.wind_stored_kw,
        "pv_charging_kw": efficiency.pv_to_battery * flows.pv_stored_kw,
        "curtailed_kw": (available_kw - flows[list(RENEWABLE_FLOWS)].sum(axis=1)).clip(lower=0),
        "stored_kwh": flows.reserve_kwh + min_charge_kwh,
        "fuel_l": _fuel_l(problem, counts, flows.diesel_kw),
    }
    # Adding zero turns -0.0 into 0.0.
    return pd.DataFrame(columns).rename_axis("time") + 0.0
