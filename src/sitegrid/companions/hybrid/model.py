"""The whole MILP: equipment, operation, cost and the owner's limits."""

import linopy
import pandas as pd

from sitegrid.companions.hybrid import selection
from sitegrid.companions.hybrid.algebra import total
from sitegrid.companions.hybrid.finance import unit_costs
from sitegrid.companions.hybrid.operation import Operation
from sitegrid.companions.hybrid.problem import Problem
from sitegrid.companions.hybrid.steps import intervals, operating_steps
from sitegrid.core.errors import InputError


def equipment_model(problem: Problem, most: pd.Series) -> linopy.Model:
    """Least yearly cost with at most ``most`` of each item, before anything says how much fuel the plant burns.

    Items that are ``switched`` need a finite bound.
    """
    model = linopy.Model()
    selection.add_counts(model, problem, most)
    selection.add_choices(model, problem, most)
    selection.size_conversion(model, problem)
    selection.size_transformers(model, problem)
    selection.balance_power(model, problem)
    fuel_l = model.add_variables(0, name="fuel_l")
    limit_investment(model, problem)
    limit_land(model, problem)
    limit_payback(model, problem)
    economics = problem.settings.economics
    equipment = total(model.variables["count"], unit_costs(problem.items, economics).yearly)
    model.add_objective(equipment + economics.fuel_price_per_l * fuel_l)
    return model


def add_operation(model: linopy.Model, problem: Problem) -> None:
    """Complete the equipment model to the whole MILP."""
    table, factors = intervals(problem)
    burnt_l = Operation(model, problem, operating_steps(problem, table), factors).yearly_fuel_l()
    model.add_constraints(model.variables["fuel_l"] == burnt_l, name="fuel")


def limit_investment(model: linopy.Model, problem: Problem) -> None:
    """Block 10 [R]."""
    investment = unit_costs(problem.items, problem.settings.economics).investment
    if (most := problem.settings.limits.investment) is not None and investment.any():
        model.add_constraints(total(model.variables["count"], investment) <= most, name="investment")


def limit_land(model: linopy.Model, problem: Problem) -> None:
    """Block 10 [R]."""
    if (most := problem.settings.limits.land_m2) is None:
        return
    if not problem.items.area_m2.any():
        raise InputError("`hybrid.limits.land_m2` is set, but no row of the catalogue has an `area_m2`.")
    model.add_constraints(total(model.variables["count"], problem.items.area_m2) <= most, name="land")


def limit_payback(model: linopy.Model, problem: Problem) -> None:
    """Block 10 [R]: investment <= years x (revenue - upkeep - fuel)."""
    economics = problem.settings.economics
    if (years := problem.settings.limits.payback_years) is None:
        return
    if economics.tariff_per_kwh is None:
        raise InputError("`hybrid.limits.payback_years` needs `hybrid.economics.tariff_per_kwh`.")
    per_unit = unit_costs(problem.items, economics).investment / years + problem.items.om_per_year
    outgoings = total(model.variables["count"], per_unit) + economics.fuel_price_per_l * model.variables["fuel_l"]
    revenue = economics.tariff_per_kwh * problem.year.load_kw.sum() + economics.yearly_payment
    model.add_constraints(outgoings <= revenue, name="payback")
