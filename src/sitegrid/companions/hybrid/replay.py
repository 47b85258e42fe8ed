"""Running a chosen plant through every hour of the year, whatever time base chose it."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.algebra import along
from sitegrid.companions.hybrid.operation import FLOWS, Operation
from sitegrid.companions.hybrid.problem import Problem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.solvers.solve import solve

_NOISE = 1e-5
"""As a share of the peak load."""


def _installed(problem: Problem, counts: pd.Series) -> Problem:
    """The hourly expected case. Unused rows go, but for inverters: to have none on offer means a free stage."""
    hourly = problem.changed(
        time={"base": "chronological", "interval_hours": 1}, reliability={"reserve_factor": 1, "calm_hours": [0] * 12}
    )
    return replace(hourly, items=problem.items[(counts > 0) | (problem.items.kind == "inverter")])


def with_foresight(problem: Problem, counts: pd.Series) -> pd.DataFrame:
    """The best that any controller could do: the least unserved energy, and then the least fuel."""
    plant = _installed(problem, counts)
    if plant.of_kind("bank").empty:
        return following_load(problem, counts)
    model, fixed = linopy.Model(), along(counts[plant.items.index], "item")
    model.add_variables(fixed, fixed, name="count")
    table, factors = intervals(plant)
    operation = Operation(model, plant, operating_steps(plant, table), factors, may_shed=True)
    # Of equally good schedules, take the one that keeps the battery full and dumps nothing through it.
    ties = 0.01 * model.variables["discharge_kw"].sum() - 1e-5 * model.variables["reserve_kwh"].sum()
    model.add_objective(1000 * operation.fuel_and_shortfall() + ties)
    solve(model, "highs", {"solver": "simplex"}, 1, log=False)
    flows = {name: model.variables[name].solution.to_numpy() for name in (*FLOWS, "unserved_kw", "reserve_kwh")}
    return _schedule(problem, counts, pd.DataFrame(flows, problem.year.hours).clip(lower=0))


def following_load(problem: Problem, counts: pd.Series) -> pd.DataFrame:
    """A controller without a forecast: wind and sun first, then the battery, then diesel."""
    efficiency, load_kw = problem.settings.efficiency, problem.year.load_kw.to_numpy()
    banks, inverters, sets = (problem.of_kind(kind) for kind in ("bank", "inverter", "diesel"))
    bank_kwh = (banks.energy_kwh * counts[banks.index]).loc[lambda energy: energy > 0]
    usable_kwh, battery_kw = (bank_kwh * (1 - banks.min_charge_share)).sum(), (bank_kwh * banks.c_rate).sum()
    inverter_kw = inverters.power_kw @ counts[inverters.index] if len(inverters) else np.inf

    # The source that would lose more on its way to the battery goes to the load first.
    links = {
        "wind": (efficiency.wind_to_inverter, efficiency.wind_to_battery, problem.available_kw("turbine", counts)),
        "pv": (efficiency.pv_to_inverter, efficiency.pv_to_battery, problem.available_kw("panel", counts)),
    }
    flows, offered = {}, {}
    wanted = np.minimum(load_kw / efficiency.inverter_to_load, inverter_kw)
    spare, stored_share = np.full(len(load_kw), battery_kw), {}
    for source, (direct, _, available) in sorted(links.items(), key=lambda link: link[1][1] / link[1][0]):
        flows[f"{source}_direct_kw"] = used = np.minimum(available, wanted / direct)
        wanted = np.maximum(wanted - direct * used, 0)
    for source, (_, stored, available) in sorted(links.items(), key=lambda link: -link[1][1]):
        offered[source] = np.minimum(available - flows[f"{source}_direct_kw"], spare)
        spare, stored_share[source] = spare - offered[source], stored
    surplus = sum(stored_share[source] * offered[source] for source in links)
    deficit = np.minimum(wanted / efficiency.battery_to_inverter, battery_kw)

    gain, flows["reserve_kwh"] = _cycle(surplus - deficit, usable_kwh)
    taken = np.divide(gain.clip(min=0), surplus, out=np.zeros(len(gain)), where=surplus > 0)
    flows |= {f"{source}_stored_kw": taken * offered[source] for source in links} | {"discharge_kw": -gain.clip(max=0)}
    table = pd.DataFrame(flows, problem.year.hours)
    missing_kw = (load_kw - sum(_delivered(problem, table).values())).clip(lower=0)
    table["diesel_kw"] = np.minimum(missing_kw / efficiency.diesel_to_load, sets.power_kw @ counts[sets.index])
    table["unserved_kw"] = missing_kw - efficiency.diesel_to_load * table.diesel_kw
    return _schedule(problem, counts, table)


def _cycle(wished_kwh: np.ndarray, usable_kwh: float) -> tuple[np.ndarray, np.ndarray]:
    """Each hour's gain and closing reserve. A first year, begun empty, leaves the opening reserve."""
    reserve = 0.0
    for _ in range(2):
        levels = [reserve]
        for wish in wished_kwh.tolist():
            levels.append(reserve := min(max(reserve + wish, 0), usable_kwh))
    return np.diff(levels), np.array(levels[1:])


def _delivered(problem: Problem, flows: pd.DataFrame) -> dict[str, pd.Series]:
    efficiency = problem.settings.efficiency
    return {
        "wind_kw": efficiency.inverter_to_load * efficiency.wind_to_inverter * flows.wind_direct_kw,
        "pv_kw": efficiency.inverter_to_load * efficiency.pv_to_inverter * flows.pv_direct_kw,
        "battery_kw": efficiency.inverter_to_load * efficiency.battery_to_inverter * flows.discharge_kw,
    }


def _schedule(problem: Problem, counts: pd.Series, flows: pd.DataFrame) -> pd.DataFrame:
    """The five columns after the load add up to it. Charging is what enters the battery."""
    efficiency, banks = problem.settings.efficiency, problem.of_kind("bank")
    available_kw = problem.available_kw("turbine", counts) + problem.available_kw("panel", counts)
    fuel_l, left_kw = 0 * flows.diesel_kw, flows.diesel_kw
    for item, row in problem.of_kind("diesel").sort_values("fuel_l_per_kwh").iterrows():
        share_kw = left_kw.clip(upper=row.power_kw * counts[item])
        fuel_l, left_kw = fuel_l + row.fuel_l_per_kwh * share_kw, left_kw - share_kw
    columns = {
        "load_kw": problem.year.load_kw,
        **_delivered(problem, flows),
        "diesel_kw": efficiency.diesel_to_load * flows.diesel_kw,
        "unserved_kw": flows.unserved_kw.where(flows.unserved_kw > _NOISE * problem.year.load_kw.max(), 0),
        "wind_charging_kw": efficiency.wind_to_battery * flows.wind_stored_kw,
        "pv_charging_kw": efficiency.pv_to_battery * flows.pv_stored_kw,
        "curtailed_kw": (available_kw - flows[list(FLOWS[:4])].sum(axis=1)).clip(lower=0),
        "stored_kwh": flows.reserve_kwh + (banks.energy_kwh * banks.min_charge_share) @ counts[banks.index],
        "fuel_l": fuel_l,
    }
    return pd.DataFrame(columns).rename_axis("time") + 0.0
