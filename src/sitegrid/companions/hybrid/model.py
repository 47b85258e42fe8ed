"""The MILP as a whole: the choice of equipment, its operation, the yearly cost and the owner's limits."""

import linopy
import pandas as pd

from sitegrid.companions.hybrid import selection
from sitegrid.companions.hybrid.expressions import weighted_sum
from sitegrid.companions.hybrid.finance import unit_costs
from sitegrid.companions.hybrid.operation import Operation
from sitegrid.companions.hybrid.problem import DesignProblem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.core.errors import InputError


def equipment_model(problem: DesignProblem, max_counts: pd.Series) -> linopy.Model:
    """Build the model that minimises the yearly cost, without the operation.

    Nothing in it yet says how much fuel the plant burns: ``add_operation`` or the decomposition adds that.
    ``max_counts`` must be finite for the ``items_with_binaries``.
    """
    model = linopy.Model()
    selection.add_counts(model, problem, max_counts)
    selection.add_choices(model, problem, max_counts)
    selection.size_conversion(model, problem)
    selection.size_transformers(model, problem)
    selection.balance_power(model, problem)
    fuel_l = model.add_variables(0, name="fuel_l")
    limit_investment(model, problem)
    limit_land(model, problem)
    limit_payback(model, problem)
    economics = problem.settings.economics
    equipment_cost = weighted_sum(model.variables["count"], unit_costs(problem.items, economics).yearly)
    model.add_objective(equipment_cost + economics.fuel_price_per_l * fuel_l)
    return model


def add_operation(model: linopy.Model, problem: DesignProblem) -> None:
    """Add the operation to an equipment model, which makes it the whole MILP."""
    table, factors = intervals(problem)
    burnt_l = Operation(model, problem, operating_steps(problem, table), factors).yearly_fuel_l()
    model.add_constraints(model.variables["fuel_l"] == burnt_l, name="fuel")


def limit_investment(model: linopy.Model, problem: DesignProblem) -> None:
    """Keep the owner's initial investment within its limit (block 10 [R])."""
    investment = unit_costs(problem.items, problem.settings.economics).investment
    limit = problem.settings.limits.investment
    if limit is not None and investment.any():
        model.add_constraints(weighted_sum(model.variables["count"], investment) <= limit, name="investment")


def limit_land(model: linopy.Model, problem: DesignProblem) -> None:
    """Keep the area of all units within its limit (block 10 [R])."""
    limit_m2 = problem.settings.limits.land_m2
    if limit_m2 is None:
        return
    if not problem.items.area_m2.any():
        raise InputError("`hybrid.limits.land_m2` is set, but no row of the catalogue has an `area_m2`.")
    model.add_constraints(weighted_sum(model.variables["count"], problem.items.area_m2) <= limit_m2, name="land")


def limit_payback(model: linopy.Model, problem: DesignProblem) -> None:
    """Keep the payback within its limit: investment <= years x (revenue - O&M - fuel) (block 10 [R])."""
    economics = problem.settings.economics
    years = problem.settings.limits.payback_years
    if years is None:
        return
    if economics.tariff_per_kwh is None:
        raise InputError("`hybrid.limits.payback_years` needs `hybrid.economics.tariff_per_kwh`.")
    per_unit = unit_costs(problem.items, economics).investment / years + problem.items.om_per_year
    fuel_cost = economics.fuel_price_per_l * model.variables["fuel_l"]
    expenses = weighted_sum(model.variables["count"], per_unit) + fuel_cost
    revenue = economics.tariff_per_kwh * problem.year.load_kw.sum() + economics.yearly_payment
    model.add_constraints(expenses <= revenue, name="payback")
