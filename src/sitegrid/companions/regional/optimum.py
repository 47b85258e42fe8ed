"""Finding the cheapest plan, and turning the solved program into the result tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.regional.diagnosis import explain_infeasibility
from sitegrid.companions.regional.model import LinearProgram
from sitegrid.companions.regional.plan import COST_KINDS, BuildPlan
from sitegrid.companions.regional.problem import PlanningProblem
from sitegrid.companions.regional.solving import try_to_solve
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import SolverError

_DIMENSIONS = ["region", "source", "year"]
_NEGLIGIBLE_MW = 1e-7
"""The feasibility tolerance of HiGHS. A smaller value in the solution counts as 0."""


def make_plan(problem: PlanningProblem, options: Mapping[str, Any] | None = None, log: bool = False) -> BuildPlan:
    """Return the cheapest plan. ``options`` go to HiGHS. If no plan is feasible, a SolverError says why."""
    options = options or {}
    program = LinearProgram(problem)
    if not try_to_solve(program, options, log):
        raise SolverError(explain_infeasibility(problem, options), "infeasible")
    return read_plan(program)


def read_plan(program: LinearProgram) -> BuildPlan:
    """Return the result tables of a solved program."""
    plants, flows = _plant_results(program), _flow_table(program)
    fossil_mwh = HOURS_PER_YEAR * _without_rounding_errors(program.fossil.solution)
    by_plant = plants.to_dataframe(_DIMENSIONS).reset_index()
    balance = _balance_table(program, plants, fossil_mwh, flows)
    return BuildPlan(
        capacity=by_plant[[*_DIMENSIONS, "capacity_mw"]],
        build=by_plant.drop(columns="capacity_mw"),
        flows=flows,
        costs=_cost_table(program.problem, plants, fossil_mwh, flows),
        roles=_role_table(program.problem, balance, flows),
        balance=balance,
        years=_year_table(program, plants, fossil_mwh, flows),
    )


def _without_rounding_errors(values: xr.DataArray) -> xr.DataArray:
    return values.where(values > _NEGLIGIBLE_MW, 0.0)


def _plant_results(program: LinearProgram) -> xr.Dataset:
    """Return the capacity, the output and the costs, by region, source and year."""
    capacity_mw = _without_rounding_errors(program.capacity.solution)
    generation_mwh = capacity_mw * program.problem.mwh_per_mw
    # The printed formulation lets plants vanish, so this can be negative.
    change_mw = capacity_mw - capacity_mw.shift(year=1, fill_value=0)
    return xr.Dataset(
        {
            "capacity_mw": capacity_mw,
            "new_mw": change_mw if program.new is None else _without_rounding_errors(program.new.solution),
            "generation_mwh": generation_mwh,
            "construction_cost": program.construction_cost.solution.clip(0) * program.money_unit,
            "operating_cost": generation_mwh * program.problem.operating_cost_per_mwh,
        }
    )


def _flow_table(program: LinearProgram) -> pd.DataFrame:
    """Return a row for each link, direction and year in which energy flows."""
    problem = program.problem
    sent = pd.DataFrame({"arc": pd.Series(dtype=int), "energy_mwh": pd.Series(dtype=float)})
    if program.flow is not None:
        sent = (
            (HOURS_PER_YEAR * _without_rounding_errors(program.flow.solution))
            .to_series()
            .rename("energy_mwh")
            .reset_index()
        )
    flows = sent[sent.energy_mwh > 0].join(problem.arcs, on="arc")
    flows["cost"] = problem.policy.transmission_cost_per_mwh_km * flows.distance_km * flows.energy_mwh
    flows = flows.reindex(columns=["from", "to", "year", "energy_mwh", "distance_km", "cost"])
    return flows.astype({"year": "Int64"}).sort_values(["year", "from", "to"], ignore_index=True)


def _transmission_cost_by_year(problem: PlanningProblem, flows: pd.DataFrame) -> pd.Series:
    return flows.groupby("year").cost.sum().reindex(problem.years, fill_value=0.0)


def _cost_table(
    problem: PlanningProblem, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame
) -> pd.DataFrame:
    """Return the costs of each year. The printed formulation gets a last row without a year, for transmission."""
    amounts = {
        "construction": plants.construction_cost.sum(["region", "source"]).to_series(),
        "operation": plants.operating_cost.sum(["region", "source"]).to_series(),
        "transmission": _transmission_cost_by_year(problem, flows),
        "fossil": problem.policy.fossil_price_per_mwh * fossil_mwh.to_series(),
    }
    costs = pd.DataFrame(amounts)
    costs["total"] = costs.sum(axis=1)
    costs["present_value"] = costs.total * problem.discount_factor.to_series()
    costs = costs.reset_index().astype({"year": "Int64"})
    if problem.printed:
        last_row = dict.fromkeys(COST_KINDS, 0.0)
        last_row |= dict.fromkeys(("transmission", "total", "present_value"), flows.cost.sum())
        costs = costs.reindex(range(len(costs) + 1)).fillna(last_row)
    return costs


def _with_trade(table: pd.DataFrame, flows: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Add what each region sends and receives, and its role, to a table that is indexed by region and ``keys``."""
    sent = flows.groupby(["from", *keys]).energy_mwh.sum().reindex(table.index, fill_value=0.0)
    received = flows.groupby(["to", *keys]).energy_mwh.sum().reindex(table.index, fill_value=0.0)
    cases = [(sent > 0) & (received > 0), sent > 0, received > 0]
    role = np.select(cases, ["hub", "exporter", "importer"], "self-sufficient")
    return table.assign(sent_mwh=sent, received_mwh=received, role=role)


def _role_table(problem: PlanningProblem, balance: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Return each region's role and its energy balance over the whole horizon."""
    energy = balance.groupby("region")[["demand_mwh", "renewable_mwh", "fossil_mwh"]].sum().reindex(problem.regions)
    roles = _with_trade(energy, flows)
    return roles[["role", *roles.columns.drop("role")]].reset_index()


def _shadow_price(program: LinearProgram, constraint: str, like: xr.DataArray) -> xr.DataArray:
    """Return the saving from raising an upper limit by one unit, or zeros like ``like`` if there is no such limit."""
    if constraint not in program.model.constraints:
        return xr.zeros_like(like, float)
    # Adding zero turns -0.0 into 0.0.
    return (-program.model.constraints[constraint].dual).fillna(0).clip(0) + 0.0


def _balance_table(
    program: LinearProgram, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame
) -> pd.DataFrame:
    """Return the energy balance and the spending of each region in each year."""
    problem = program.problem
    spent = (plants.construction_cost + plants.operating_cost).sum("source")
    columns = {
        "demand_mwh": problem.share * problem.demand_mwh,
        "renewable_mwh": plants.generation_mwh.sum("source"),
        "fossil_mwh": problem.share * fossil_mwh,
        "spent": spent,
        "budget": problem.share * problem.budget.where(np.isfinite(problem.budget)),
        "budget_price": _shadow_price(program, "regional_budget", spent),
    }
    table = xr.Dataset(columns).to_dataframe(["region", "year"])
    if not problem.printed:
        table = _with_trade(table, flows, "year")
    return table.reset_index()


def _year_table(
    program: LinearProgram, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame
) -> pd.DataFrame:
    """Return the national energy balance, the spending and the shadow prices of each year."""
    problem = program.problem
    spent = (plants.construction_cost + plants.operating_cost).sum("source")
    # The printed formulation charges the transmission of the whole horizon to the budget of every year.
    transmission = flows.cost.sum() if problem.printed else _transmission_cost_by_year(problem, flows).to_numpy()
    # A larger budget relaxes both the national equation 7 and every region's equation 8.
    regional_price = (problem.share * _shadow_price(program, "regional_budget", spent)).sum("region")
    columns = {
        "demand_mwh": problem.demand_mwh,
        "target_mwh": problem.target_mwh,
        "renewable_mwh": plants.generation_mwh.sum(["region", "source"]),
        "fossil_mwh": fossil_mwh,
        "spent": spent.sum("region") + transmission,
        "budget": problem.budget.where(np.isfinite(problem.budget)),
        "target_price_per_mwh": _shadow_price(program, "target", fossil_mwh) * program.money_unit / HOURS_PER_YEAR,
        "budget_price": _shadow_price(program, "national_budget", fossil_mwh) + regional_price,
    }
    table = xr.Dataset(columns).to_dataframe().reset_index()
    if problem.printed:
        # The target has no effect here. A target of 1 repeats equation 13, and the solver may give it that price.
        table["target_price_per_mwh"] = 0.0
    return table
