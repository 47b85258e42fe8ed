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

from sitegrid.economics import HOURS_PER_YEAR
from sitegrid.regional.problem import Problem
from sitegrid.regional.terms import ABSENT, Terms

Limit = Literal["budget", "target", "source_shares", "potential_use", "trajectories"]
"""What a planner chooses, and so could ease."""


class Program:
    """The model of a problem. With limits to ``ease``, it minimises by how much they are missed, and not the cost."""

    def __init__(self, problem: Problem, ease: Collection[Limit] = ()) -> None:
        self.problem = problem = problem.as_formulated()
        self.model = linopy.Model()
        self.money_unit = _typical_cost(problem)
        self.ease = ease
        self.excess: dict[Limit, linopy.Variable] = {}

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

        self.stock, self.fossil_output = Terms.of(self.capacity.labels), Terms.of(self.fossil.labels)
        self.generation = self.stock * problem.capacity_factor
        self.construction_cost = _construction_cost(self)
        self.operating_cost = self.generation * self.per_mw_year(problem.operating_cost_per_mwh)
        self.regional_cost = (self.construction_cost + self.operating_cost).sum("source")
        self.transmission_cost = _transmission_cost(self)
        for constrain in CONSTRAINTS:
            constrain(self)
        self.model.add_objective(self.expression(_total_excess(self) if ease else _total_cost(self)))

    def per_mw_year(self, price_per_mwh: Any) -> Any:
        return price_per_mwh * HOURS_PER_YEAR / self.money_unit

    def expression(self, terms: Terms) -> linopy.LinearExpression:
        return terms.expression(self.model, {dim: self.capacity.coords[dim] for dim in ("region", "source", "year")})

    def require(self, name: str, left: Terms, sign: str, right: Any, where: xr.DataArray | None = None) -> None:
        rows = self.expression(left).data.assign(sign=sign, rhs=right)
        self.model.add_constraints(linopy.Constraint(rows, self.model), name=name, mask=where)

    def give(self, limit: Limit, *coords: pd.Index) -> Terms:
        """By how much a limit may be missed."""
        if limit not in self.ease:
            return Terms()
        self.excess[limit] = self.model.add_variables(0, coords=list(coords), name=f"{limit}_excess")
        return Terms.of(self.excess[limit].labels)


def _typical_cost(problem: Problem) -> float:
    yearly = problem.construction_cost_per_mw + problem.mwh_per_mw * problem.operating_cost_per_mwh
    costs = yearly.where(problem.potential_mw > 0, 0).to_numpy()
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0


def _years_later(variable: linopy.Variable, years: int) -> Terms:
    """Nothing, outside the horizon."""
    return Terms.of(variable.labels.shift(year=-years, fill_value=ABSENT))


def _construction_cost(program: Program) -> Terms:
    """(2) charges the whole stock every year. (2') spreads a new plant's cost over the years up to its first."""
    problem = program.problem
    instalment = problem.construction_cost_per_mw / problem.construction_years / program.money_unit
    if program.new is None:
        return program.stock * instalment
    leads = range(min(int(problem.construction_years.max()), len(problem.years)))
    under_way = (_years_later(program.new, lead) * (lead < problem.construction_years) for lead in leads)
    return sum(under_way, Terms()) * instalment


def _transmission_cost(program: Program) -> Terms:
    """(12): for the whole horizon as printed, and else by year."""
    if program.flow is None:
        return Terms()
    price_per_mwh = program.problem.policy.transmission_cost_per_mwh_km * program.problem.arcs.distance_km
    return (Terms.of(program.flow.labels) * xr.DataArray(program.per_mw_year(price_per_mwh))).sum("arc")


def _total_cost(program: Program) -> Terms:
    """(1), with the fossil price and discounting."""
    problem = program.problem
    fossil_cost = program.fossil_output * program.per_mw_year(problem.policy.fossil_price_per_mwh)
    yearly = program.regional_cost.sum("region") + fossil_cost
    if problem.printed:
        return yearly.sum("year") + program.transmission_cost
    return ((yearly + program.transmission_cost) * problem.discount_factor).sum("year")


def _total_excess(program: Program) -> Terms:
    return sum((Terms.of(excess.labels).sum(*map(str, excess.dims)) for excess in program.excess.values()), Terms())


def stock_grows_by_new_build(program: Program) -> None:
    """X[t] = X[t-1] + N[t], from the existing capacity."""
    if program.new is not None:
        problem = program.problem
        unexplained = program.stock - _years_later(program.capacity, -1) - Terms.of(program.new.labels)
        program.require("stock", unexplained, "=", problem.existing_mw * (problem.elapsed_years == 0))


def renewables_meet_the_target(program: Program) -> None:
    """(5), as a cap on fossil output. linopy would drop the row of a year in which no source can generate."""
    problem = program.problem
    allowed = (problem.demand_mwh - problem.target_mwh) / HOURS_PER_YEAR
    program.require("target", program.fossil_output - program.give("target", problem.years), "<=", allowed)


def supply_meets_demand(program: Program) -> None:
    """(6)."""
    supply = program.generation.sum("region", "source") + program.fossil_output
    program.require("demand", supply, "=", program.problem.demand_mwh / HOURS_PER_YEAR)


def spending_keeps_to_the_budget(program: Program) -> None:
    """(7) for the nation, and (8) for each region. Fossil fuel is not paid from it."""
    problem = program.problem
    limited = np.isfinite(problem.budget)
    if not limited.any():
        return
    budget = problem.budget.where(limited, 0) / program.money_unit
    extra = program.give("budget", problem.years)
    spent = program.regional_cost.sum("region") + program.transmission_cost
    program.require("national_budget", spent - extra, "<=", budget, limited)
    everywhere = limited.expand_dims(region=problem.regions)
    regional = program.regional_cost - extra * problem.share
    program.require("regional_budget", regional, "<=", problem.share * budget, everywhere)


def regions_use_their_potential(program: Program) -> None:
    """(9) adds up the stock of all years. (9') takes the last year's."""
    problem = program.problem
    if problem.policy.min_potential_use:
        counted = program.stock.sum("year") if problem.printed else Terms.of(program.capacity.labels.isel(year=-1))
        used = counted.sum("source") + program.give("potential_use", problem.regions)
        least = problem.policy.min_potential_use * problem.potential_mw.sum("source")
        program.require("potential_use", used, ">=", least)


def sources_keep_their_shares(program: Program) -> None:
    """(10) and (11)."""
    problem, policy = program.problem, program.problem.policy
    if policy.min_source_share > 0 or policy.max_source_share < 1:
        national, total = program.stock.sum("region"), program.stock.sum("region", "source")
        give = program.give("source_shares", problem.sources, problem.years)
        program.require("max_source_share", national - total * policy.max_source_share - give, "<=", 0)
        program.require("min_source_share", national - total * policy.min_source_share + give, ">=", 0)


def sources_follow_their_trajectories(program: Program) -> None:
    problem = program.problem
    floored, capped = problem.min_mw > 0, np.isfinite(problem.max_mw)
    if floored.any() or capped.any():
        national = program.stock.sum("region")
        give = program.give("trajectories", problem.sources, problem.years)
        program.require("min_mw", national + give, ">=", problem.min_mw, floored)
        program.require("max_mw", national - give, "<=", problem.max_mw.where(capped, 0), capped)


def _flow_by_region(program: Program, end: str) -> Terms:
    """The sum over the arcs that have each region at that end."""
    if program.flow is None:
        return Terms()
    regions, names = program.problem.regions, program.problem.arcs[end]
    place = names.groupby(names).cumcount()
    arcs = np.full((len(regions), place.max() + 1), ABSENT)
    arcs[regions.get_indexer(names), place] = names.index
    chosen = xr.Variable(("region", "place"), arcs)
    labels = program.flow.labels.variable.isel(arc=chosen).where(chosen != ABSENT, ABSENT)
    return Terms.of(xr.DataArray(labels)).sum("place")


def flows_balance_each_region(program: Program) -> None:
    """(13) balances the horizon as a whole, and leaves out fossil output. (13') has it, and balances each year."""
    problem = program.problem
    made, demand = program.generation.sum("source"), problem.share * problem.demand_mwh / HOURS_PER_YEAR
    if problem.printed:
        made, demand = made.sum("year"), demand.sum("year")
    else:
        made = made + program.fossil_output * problem.share
    program.require("balance", made + _flow_by_region(program, "to") - _flow_by_region(program, "from"), "=", demand)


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
