"""The linear program. Equation numbers are the paper's; a prime marks the corrected form.

Energy is counted in MW-years and money in the cost of a typical MW, so that the coefficients are near 1 whatever the
currency and the size of the country.
"""

from collections.abc import Collection
from typing import Any, Literal

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression, Variable

from sitegrid.companions.regional.problem import Problem
from sitegrid.core.economics import HOURS_PER_YEAR

Limit = Literal["budget", "target", "source_shares", "potential_use", "trajectories"]
"""What a planner chooses, and so could ease."""


class Program:
    """The model of a problem. With limits to ``ease``, it minimises by how much they are missed, and not the cost."""

    def __init__(self, problem: Problem, ease: Collection[Limit] = ()) -> None:
        self.problem = problem = problem.as_formulated()
        self.model = linopy.Model()
        self.money_unit = _typical_cost(problem)
        self.ease = ease
        self.excess: dict[Limit, Variable] = {}

        grid = [problem.regions, problem.sources, problem.years]
        # (4)
        self.capacity = self.model.add_variables(0, problem.potential_mw, coords=grid, name="capacity")
        self.fossil = self.model.add_variables(0, coords=[problem.years], name="fossil")
        self.new = None
        if not problem.printed:
            most = xr.where(problem.can_be_finished, np.inf, 0.0)
            self.new = self.model.add_variables(0, most, coords=grid, name="new")
        self.flow = None
        if len(problem.links):
            periods = [] if problem.printed else [problem.years]
            self.flow = self.model.add_variables(0, coords=[problem.arcs.index, *periods], name="flow")

        self.generation = self.capacity * problem.capacity_factor
        self.construction_cost = _construction_cost(self)
        self.operating_cost = self.generation * self.per_mw_year(problem.operating_cost_per_mwh)
        self.regional_cost = (self.construction_cost + self.operating_cost).sum("source")
        self.transmission_cost = _transmission_cost(self)
        for constrain in CONSTRAINTS:
            constrain(self)
        self.model.add_objective(_total_excess(self) if ease else _total_cost(self))

    def per_mw_year(self, price_per_mwh: Any) -> Any:
        return price_per_mwh * HOURS_PER_YEAR / self.money_unit

    def give(self, limit: Limit, *coords: pd.Index) -> Variable | int:
        """By how much a limit may be missed."""
        if limit not in self.ease:
            return 0
        self.excess[limit] = self.model.add_variables(0, coords=list(coords), name=f"{limit}_excess")
        return self.excess[limit]


def _typical_cost(problem: Problem) -> float:
    yearly = problem.construction_cost_per_mw + problem.mwh_per_mw * problem.operating_cost_per_mwh
    costs = yearly.where(problem.potential_mw > 0, 0).to_numpy()
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0


def _construction_cost(program: Program) -> LinearExpression:
    """(2) charges the whole stock every year. (2') spreads a new plant's cost over the years up to its first."""
    problem = program.problem
    instalment = problem.construction_cost_per_mw / problem.construction_years / program.money_unit
    if program.new is None:
        return program.capacity * instalment
    new = program.new.to_linexpr()
    leads = range(min(int(problem.construction_years.max()), len(problem.years)))
    under_way = [new.shift(year=-lead).fillna(0) * (lead < problem.construction_years).astype(float) for lead in leads]
    return sum(under_way[1:], under_way[0]) * instalment


def _transmission_cost(program: Program) -> LinearExpression | int:
    """(12): for the whole horizon as printed, and else by year."""
    if program.flow is None:
        return 0
    price_per_mwh = program.problem.policy.transmission_cost_per_mwh_km * program.problem.arcs.distance_km
    return (program.flow * xr.DataArray(program.per_mw_year(price_per_mwh))).sum("arc")


def _total_cost(program: Program) -> LinearExpression:
    """(1), with the fossil price and discounting."""
    problem = program.problem
    fossil_cost = program.fossil * program.per_mw_year(problem.policy.fossil_price_per_mwh)
    yearly = program.regional_cost.sum("region") + fossil_cost
    if problem.printed:
        return yearly.sum() + program.transmission_cost
    return ((yearly + program.transmission_cost) * problem.discount_factor).sum()


def _total_excess(program: Program) -> LinearExpression:
    return sum((excess.sum() for excess in program.excess.values()), 0 * program.fossil.sum())


def stock_grows_by_new_build(program: Program) -> None:
    """X[t] = X[t-1] + N[t], from the existing capacity."""
    if program.new is not None:
        problem = program.problem
        growth = program.capacity - program.capacity.to_linexpr().shift(year=1).fillna(0)
        start = problem.existing_mw * (problem.elapsed_years == 0)
        program.model.add_constraints(growth - program.new == start, name="stock")


def renewables_meet_the_target(program: Program) -> None:
    """(5), as a cap on fossil output. linopy would drop the row of a year in which no source can generate."""
    problem = program.problem
    allowed = (problem.demand_mwh - problem.target_mwh) / HOURS_PER_YEAR
    program.model.add_constraints(program.fossil - program.give("target", problem.years) <= allowed, name="target")


def supply_meets_demand(program: Program) -> None:
    """(6)."""
    supply = program.generation.sum(["region", "source"]) + program.fossil
    program.model.add_constraints(supply == program.problem.demand_mwh / HOURS_PER_YEAR, name="demand")


def spending_keeps_to_the_budget(program: Program) -> None:
    """(7) for the nation, and (8) for each region. Fossil fuel is not paid from it."""
    problem = program.problem
    limited = problem.budget < np.inf
    if not limited.any():
        return
    budget = problem.budget.where(limited, 0) / program.money_unit
    extra = program.give("budget", problem.years)
    spent = program.regional_cost.sum("region") + program.transmission_cost
    program.model.add_constraints(spent - extra <= budget, name="national_budget", mask=limited)
    regional = program.regional_cost - extra * problem.share <= problem.share * budget
    program.model.add_constraints(regional, name="regional_budget", mask=limited.expand_dims(region=problem.regions))


def regions_use_their_potential(program: Program) -> None:
    """(9) adds up the stock of all years. (9') takes the last year's."""
    problem = program.problem
    if problem.policy.min_potential_use:
        stock = program.capacity.to_linexpr()
        counted = stock.sum("year") if problem.printed else stock.isel(year=-1, drop=True)
        used = counted.sum("source") + program.give("potential_use", problem.regions)
        least = problem.policy.min_potential_use * problem.potential_mw.sum("source")
        program.model.add_constraints(used >= least, name="potential_use")


def sources_keep_their_shares(program: Program) -> None:
    """(10) and (11)."""
    problem, policy = program.problem, program.problem.policy
    if policy.min_source_share > 0 or policy.max_source_share < 1:
        national, total = program.capacity.sum("region"), program.capacity.sum(["region", "source"])
        give = program.give("source_shares", problem.sources, problem.years)
        program.model.add_constraints(national - policy.max_source_share * total - give <= 0, name="max_source_share")
        program.model.add_constraints(national - policy.min_source_share * total + give >= 0, name="min_source_share")


def sources_follow_their_trajectories(program: Program) -> None:
    problem = program.problem
    floored, capped = problem.min_mw > 0, problem.max_mw < np.inf
    if floored.any() or capped.any():
        national = program.capacity.sum("region")
        give = program.give("trajectories", problem.sources, problem.years)
        program.model.add_constraints(national + give >= problem.min_mw, name="min_mw", mask=floored)
        program.model.add_constraints(national - give <= problem.max_mw.where(capped, 0), name="max_mw", mask=capped)


def flows_balance_each_region(program: Program) -> None:
    """(13) balances the horizon as a whole, and leaves out fossil output. (13') has it, and balances each year."""
    problem = program.problem
    surplus, demand = program.generation.sum("source"), problem.share * problem.demand_mwh / HOURS_PER_YEAR
    if problem.printed:
        surplus, demand = surplus.sum("year"), demand.sum("year")
    else:
        surplus = surplus + program.fossil * problem.share
    if program.flow is not None:
        for end, sign in (("from", -1), ("to", 1)):
            moved = (sign * program.flow).groupby(problem.arcs[end].rename("region")).sum()
            surplus = surplus + moved.reindex(region=problem.regions).fillna(0)
    program.model.add_constraints(surplus == demand, name="balance")


CONSTRAINTS = (
    stock_grows_by_new_build,
    renewables_meet_the_target,
    supply_meets_demand,
    spending_keeps_to_the_budget,
    regions_use_their_potential,
    sources_keep_their_shares,
    sources_follow_their_trajectories,
    flows_balance_each_region,
)
