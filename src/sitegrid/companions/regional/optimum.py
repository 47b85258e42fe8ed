"""Finding the cheapest plan, and reading it off the solved program."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.regional.diagnosis import explain_infeasibility
from sitegrid.companions.regional.model import Program
from sitegrid.companions.regional.plan import COST_KINDS, BuildPlan
from sitegrid.companions.regional.problem import Problem
from sitegrid.companions.regional.solving import try_to_solve
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import SolverError

_GRID = ["region", "source", "year"]
_NOISE_MW = 1e-7
"""HiGHS's feasibility tolerance."""


def make_plan(problem: Problem, options: Mapping[str, Any] | None = None, log: bool = False) -> BuildPlan:
    program = Program(problem)
    if not try_to_solve(program, options or {}, log):
        raise SolverError(explain_infeasibility(problem, options or {}), "infeasible")
    return read_plan(program)


def read_plan(program: Program) -> BuildPlan:
    """The tables of a solved program."""
    plants, flows = _plants(program), _flows(program)
    fossil_mwh = HOURS_PER_YEAR * _cleaned(program.fossil.solution)
    by_plant = plants.to_dataframe(_GRID).reset_index()
    balance = _balance(program, plants, fossil_mwh, flows)
    return BuildPlan(
        capacity=by_plant[[*_GRID, "capacity_mw"]],
        build=by_plant.drop(columns="capacity_mw"),
        flows=flows,
        costs=_costs(program.problem, plants, fossil_mwh, flows),
        roles=_roles(program.problem, balance, flows),
        balance=balance,
        years=_years(program, plants, fossil_mwh, flows),
    )


def _cleaned(values: xr.DataArray) -> xr.DataArray:
    return values.where(values > _NOISE_MW, 0.0)


def _plants(program: Program) -> xr.Dataset:
    capacity_mw = _cleaned(program.capacity.solution)
    generation_mwh = capacity_mw * program.problem.mwh_per_mw
    # As printed, plants may vanish, and this is negative.
    change_mw = capacity_mw - capacity_mw.shift(year=1, fill_value=0)
    return xr.Dataset(
        {
            "capacity_mw": capacity_mw,
            "new_mw": change_mw if program.new is None else _cleaned(program.new.solution),
            "generation_mwh": generation_mwh,
            "construction_cost": program.construction_cost.solution.clip(0) * program.money_unit,
            "operating_cost": generation_mwh * program.problem.operating_cost_per_mwh,
        }
    )


def _flows(program: Program) -> pd.DataFrame:
    problem = program.problem
    sent = pd.DataFrame({"arc": pd.Series(dtype=int), "energy_mwh": pd.Series(dtype=float)})
    if program.flow is not None:
        sent = (HOURS_PER_YEAR * _cleaned(program.flow.solution)).to_series().rename("energy_mwh").reset_index()
    flows = sent[sent.energy_mwh > 0].join(problem.arcs, on="arc")
    flows["cost"] = problem.policy.transmission_cost_per_mwh_km * flows.distance_km * flows.energy_mwh
    flows = flows.reindex(columns=["from", "to", "year", "energy_mwh", "distance_km", "cost"])
    return flows.astype({"year": "Int64"}).sort_values(["year", "from", "to"], ignore_index=True)


def _costs(problem: Problem, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame) -> pd.DataFrame:
    amounts = (
        plants.construction_cost.sum(["region", "source"]).to_series(),
        plants.operating_cost.sum(["region", "source"]).to_series(),
        flows.groupby("year").cost.sum().reindex(problem.years, fill_value=0.0),
        problem.policy.fossil_price_per_mwh * fossil_mwh.to_series(),
    )
    costs = pd.DataFrame(dict(zip(COST_KINDS, amounts, strict=True)))
    costs["total"] = costs.sum(axis=1)
    costs["present_value"] = costs.total * problem.discount_factor.to_series()
    costs = costs.reset_index().astype({"year": "Int64"})
    if problem.printed:
        whole = dict.fromkeys(("transmission", "total", "present_value"), flows.cost.sum())
        costs = costs.reindex(range(len(costs) + 1)).fillna(dict.fromkeys(COST_KINDS, 0.0) | whole)
    return costs


def _with_trade(table: pd.DataFrame, flows: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """``table``, indexed by region and ``keys``, with what each region sends and receives, and its role."""
    sent, received = (
        flows.groupby([end, *keys]).energy_mwh.sum().reindex(table.index, fill_value=0.0) for end in ("from", "to")
    )
    cases = [(sent > 0) & (received > 0), sent > 0, received > 0]
    role = np.select(cases, ["hub", "exporter", "importer"], "self-sufficient")
    return table.assign(sent_mwh=sent, received_mwh=received, role=role)


def _roles(problem: Problem, balance: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    energy = balance.groupby("region")[["demand_mwh", "renewable_mwh", "fossil_mwh"]].sum().reindex(problem.regions)
    roles = _with_trade(energy, flows)
    return roles[["role", *roles.columns.drop("role")]].reset_index()


def _saving(program: Program, constraint: str, like: xr.DataArray) -> xr.DataArray:
    """What the objective gains from a unit more on the right of an upper limit. Nothing, where there is none."""
    if constraint not in program.model.constraints:
        return xr.zeros_like(like, float)
    return (-program.model.constraints[constraint].dual).fillna(0).clip(0) + 0.0


def _balance(program: Program, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame) -> pd.DataFrame:
    problem = program.problem
    spent = (plants.construction_cost + plants.operating_cost).sum("source")
    columns = {
        "demand_mwh": problem.share * problem.demand_mwh,
        "renewable_mwh": plants.generation_mwh.sum("source"),
        "fossil_mwh": problem.share * fossil_mwh,
        "spent": spent,
        "budget": problem.share * problem.budget.where(np.isfinite(problem.budget)),
        "budget_price": _saving(program, "regional_budget", spent),
    }
    table = xr.Dataset(columns).to_dataframe(["region", "year"])
    return (table if problem.printed else _with_trade(table, flows, "year")).reset_index()


def _years(program: Program, plants: xr.Dataset, fossil_mwh: xr.DataArray, flows: pd.DataFrame) -> pd.DataFrame:
    problem = program.problem
    spent = (plants.construction_cost + plants.operating_cost).sum("source")
    by_year = flows.groupby("year").cost.sum().reindex(problem.years, fill_value=0.0).to_numpy()
    # The budget stands on the right of (7), and of every region's (8).
    regional_price = (problem.share * _saving(program, "regional_budget", spent)).sum("region")
    columns = {
        "demand_mwh": problem.demand_mwh,
        "target_mwh": problem.target_mwh,
        "renewable_mwh": plants.generation_mwh.sum(["region", "source"]),
        "fossil_mwh": fossil_mwh,
        "spent": spent.sum("region") + (flows.cost.sum() if problem.printed else by_year),
        "budget": problem.budget.where(np.isfinite(problem.budget)),
        "target_price_per_mwh": _saving(program, "target", fossil_mwh) * program.money_unit / HOURS_PER_YEAR,
        "budget_price": _saving(program, "national_budget", fossil_mwh) + regional_price,
    }
    table = xr.Dataset(columns).to_dataframe().reset_index()
    # As printed the target has no effect. At a share of 1 it restates (13), and could be given that row's price.
    return table.assign(target_price_per_mwh=0.0) if problem.printed else table
