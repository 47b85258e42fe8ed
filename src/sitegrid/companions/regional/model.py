"""The linear program. Equation numbers are those of the paper, and a prime marks the corrected form.

Energy is counted in MW-years, and money in units of the cost of a typical MW. That keeps the coefficients near 1,
whatever the currency and the size of the country.
"""

from collections.abc import Collection
from typing import Any, Literal

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Variable

from sitegrid.companions.regional.problem import PlanningProblem
from sitegrid.core.economics import HOURS_PER_YEAR

Limit = Literal["budget", "target", "source_shares", "potential_use", "trajectories"]
"""The kinds of limit that a planner chooses, and could therefore relax."""


class LinearProgram:
    """The linopy model of a problem, with its variables and cost expressions.

    The limits in ``relaxed`` get slack variables. If there are any, the objective is the total slack instead of the
    cost.
    """

    def __init__(self, problem: PlanningProblem, relaxed: Collection[Limit] = ()) -> None:
        problem = problem.as_formulated()
        self.problem = problem
        self.model = linopy.Model()
        self.money_unit = _typical_cost(problem)
        self.relaxed = relaxed
        self.slacks: dict[Limit, Variable] = {}

        coordinates = [problem.regions, problem.sources, problem.years]
        # The upper bound is equation 4.
        self.capacity = self.model.add_variables(0, problem.potential_mw, coords=coordinates, name="capacity")
        self.fossil = self.model.add_variables(0, coords=[problem.years], name="fossil")
        self.new = None
        if not problem.printed:
            max_new_mw = xr.where(problem.can_be_finished, np.inf, 0.0)
            self.new = self.model.add_variables(0, max_new_mw, coords=coordinates, name="new")
        self.flow = None
        if len(problem.links):
            periods = [] if problem.printed else [problem.years]
            self.flow = self.model.add_variables(0, coords=[problem.arcs.index, *periods], name="flow")

        self.generation = self.capacity * problem.capacity_factor
        self.construction_cost = _construction_cost(self)
        self.operating_cost = self.generation * self.per_mw_year(problem.operating_cost_per_mwh)
        self.regional_cost = (self.construction_cost + self.operating_cost).sum("source")
        self.transmission_cost = _transmission_cost(self)
        for add_constraint in CONSTRAINTS:
            add_constraint(self)
        self.model.add_objective(_total_slack(self) if relaxed else _total_cost(self))

    def per_mw_year(self, price_per_mwh: Any) -> Any:
        """Convert a price per MWh to the program's units of money per MW-year."""
        return price_per_mwh * HOURS_PER_YEAR / self.money_unit

    def slack(self, limit: Limit, *coords: pd.Index) -> Variable | int:
        """Add and return the variable by which a relaxed limit may be missed. Return 0 if the limit is not relaxed."""
        if limit not in self.relaxed:
            return 0
        self.slacks[limit] = self.model.add_variables(0, coords=list(coords), name=f"{limit}_slack")
        return self.slacks[limit]


def _typical_cost(problem: PlanningProblem) -> float:
    """Return the median cost of building one MW and running it for a year, or 1 if nothing has a cost."""
    yearly = problem.construction_cost_per_mw + problem.mwh_per_mw * problem.operating_cost_per_mwh
    costs = yearly.where(problem.potential_mw > 0, 0).to_numpy()
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0


def _construction_cost(program: LinearProgram) -> LinearExpression:
    """Return the construction cost by region, source and year.

    Equation 2 charges for all installed capacity in every year. Equation 2' divides the cost of a new plant equally
    among its years of construction, the last of which is its first year of output.
    """
    problem = program.problem
    instalment = problem.construction_cost_per_mw / problem.construction_years / program.money_unit
    if program.new is None:
        return program.capacity * instalment
    new = program.new.to_linexpr()
    under_construction = []
    for years_ahead in range(min(int(problem.construction_years.max()), len(problem.years))):
        has_begun = years_ahead < problem.construction_years
        under_construction.append(new.shift(year=-years_ahead).fillna(0) * has_begun.astype(float))
    return sum(under_construction[1:], start=under_construction[0]) * instalment


def _transmission_cost(program: LinearProgram) -> LinearExpression | int:
    """Return the cost of the flows (equation 12): by year, or in the printed formulation for the whole horizon."""
    if program.flow is None:
        return 0
    price_per_mwh = program.problem.policy.transmission_cost_per_mwh_km * program.problem.arcs.distance_km
    return (program.flow * xr.DataArray(program.per_mw_year(price_per_mwh))).sum("arc")


def _total_cost(program: LinearProgram) -> LinearExpression:
    """Return the objective: equation 1, with the fossil price and discounting added."""
    problem = program.problem
    fossil_cost = program.fossil * program.per_mw_year(problem.policy.fossil_price_per_mwh)
    yearly = program.regional_cost.sum("region") + fossil_cost
    if problem.printed:
        return yearly.sum() + program.transmission_cost
    return ((yearly + program.transmission_cost) * problem.discount_factor).sum()


def _total_slack(program: LinearProgram) -> LinearExpression:
    """Return the sum of all slack variables."""
    zero = 0 * program.fossil.sum()
    return sum((slack.sum() for slack in program.slacks.values()), start=zero)


def capacity_grows_by_new_plants(program: LinearProgram) -> None:
    """Set X[t] = X[t-1] + N[t], starting from the existing capacity. The printed formulation has no such rule."""
    if program.new is not None:
        problem = program.problem
        growth = program.capacity - program.capacity.to_linexpr().shift(year=1).fillna(0)
        start = problem.existing_mw.where(problem.elapsed_years == 0, 0)
        program.model.add_constraints(growth - program.new == start, name="stock")


def renewables_meet_the_target(program: LinearProgram) -> None:
    """Make renewables supply at least the target share of demand (equation 5).

    It is written as a cap on fossil output, because linopy would drop the row of a year in which no source can
    generate.
    """
    problem = program.problem
    allowed = (problem.demand_mwh - problem.target_mwh) / HOURS_PER_YEAR
    program.model.add_constraints(program.fossil - program.slack("target", problem.years) <= allowed, name="target")


def supply_meets_demand(program: LinearProgram) -> None:
    """Make renewable and fossil output add up to the national demand in each year (equation 6)."""
    supply = program.generation.sum(["region", "source"]) + program.fossil
    program.model.add_constraints(supply == program.problem.demand_mwh / HOURS_PER_YEAR, name="demand")


def spending_keeps_to_the_budget(program: LinearProgram) -> None:
    """Keep the nation within its budget (equation 7), and each region within its share of it (equation 8).

    Fossil energy is not paid from the budget.
    """
    problem = program.problem
    limited = problem.budget < np.inf
    if not limited.any():
        return
    budget = problem.budget.where(limited, 0) / program.money_unit
    extra = program.slack("budget", problem.years)
    spent = program.regional_cost.sum("region") + program.transmission_cost
    program.model.add_constraints(spent - extra <= budget, name="national_budget", mask=limited)
    regional = program.regional_cost - extra * problem.share <= problem.share * budget
    program.model.add_constraints(regional, name="regional_budget", mask=limited.expand_dims(region=problem.regions))


def regions_use_their_potential(program: LinearProgram) -> None:
    """Make each region use at least the given share of its potential.

    Equation 9 adds up the capacity of all years. Equation 9' takes that of the last year.
    """
    problem = program.problem
    if problem.policy.min_potential_use:
        capacity = program.capacity.to_linexpr()
        counted = capacity.sum("year") if problem.printed else capacity.isel(year=-1, drop=True)
        used = counted.sum("source") + program.slack("potential_use", problem.regions)
        required_mw = problem.policy.min_potential_use * problem.potential_mw.sum("source")
        program.model.add_constraints(used >= required_mw, name="potential_use")


def sources_keep_their_shares(program: LinearProgram) -> None:
    """Keep each source's share of the national capacity within its bounds (equations 10 and 11)."""
    problem, policy = program.problem, program.problem.policy
    if policy.min_source_share > 0 or policy.max_source_share < 1:
        national, total = program.capacity.sum("region"), program.capacity.sum(["region", "source"])
        slack = program.slack("source_shares", problem.sources, problem.years)
        program.model.add_constraints(national - policy.max_source_share * total - slack <= 0, name="max_source_share")
        program.model.add_constraints(national - policy.min_source_share * total + slack >= 0, name="min_source_share")


def sources_follow_their_trajectories(program: LinearProgram) -> None:
    """Keep each source's national capacity within the bounds of its trajectory."""
    problem = program.problem
    has_minimum, has_maximum = problem.min_mw > 0, problem.max_mw < np.inf
    if has_minimum.any() or has_maximum.any():
        national = program.capacity.sum("region")
        slack = program.slack("trajectories", problem.sources, problem.years)
        program.model.add_constraints(national + slack >= problem.min_mw, name="min_mw", mask=has_minimum)
        max_mw = problem.max_mw.where(has_maximum, 0)
        program.model.add_constraints(national - slack <= max_mw, name="max_mw", mask=has_maximum)


def flows_balance_each_region(program: LinearProgram) -> None:
    """Make each region's output plus its net imports equal to its demand.

    Equation 13 balances only the horizon as a whole, and leaves out fossil output. Equation 13' balances each year, and
    includes fossil output.
    """
    problem = program.problem
    supply = program.generation.sum("source")
    demand = problem.share * problem.demand_mwh / HOURS_PER_YEAR
    if problem.printed:
        supply, demand = supply.sum("year"), demand.sum("year")
    else:
        supply = supply + program.fossil * problem.share
    if program.flow is not None:
        for end, sign in (("from", -1), ("to", 1)):
            net_import = (sign * program.flow).groupby(problem.arcs[end].rename("region")).sum()
            supply = supply + net_import.reindex(region=problem.regions).fillna(0)
    program.model.add_constraints(supply == demand, name="balance")


CONSTRAINTS = (
    capacity_grows_by_new_plants,
    renewables_meet_the_target,
    supply_meets_demand,
    spending_keeps_to_the_budget,
    regions_use_their_potential,
    sources_keep_their_shares,
    sources_follow_their_trajectories,
    flows_balance_each_region,
)
