"""Choosing the plant: this module bounds the counts, builds the model, and picks the method that solves it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.decomposition import Decomposition, Solution
from sitegrid.companions.hybrid.expressions import weighted_sum
from sitegrid.companions.hybrid.finance import unit_costs
from sitegrid.companions.hybrid.model import add_operation, equipment_model
from sitegrid.companions.hybrid.problem import SOURCES, DesignProblem
from sitegrid.companions.hybrid.selection import items_with_binaries
from sitegrid.core.errors import SolverError
from sitegrid.solvers.solve import solve

_CEILING_FACTOR = 30
_MAX_CEILING_RISES = 2
"""If no plant is feasible below the cost ceiling, it is multiplied by the factor above, at most this many times."""
_NEGLIGIBLE_COUNT = 1e-7
_MAX_UNUSED_COUNT = 1e-5
"""The largest count that is taken for a rounding error in an item whose binary is 0."""


@dataclass(frozen=True)
class Design:
    """The plant that the optimiser chose: the number of units of each item, and what it burns and costs."""

    counts: pd.Series
    fuel_l: float
    """The fuel of a year, on the time base of the optimisation."""
    yearly_cost: float
    gap: float | None


def first_cost_ceiling(problem: DesignProblem) -> float:
    """Guess a yearly cost that the best plant stays below: five times that of the cheapest energy, plus a unit."""
    economics, sources = problem.settings.economics, problem.of_kind(*SOURCES)
    yearly = unit_costs(problem.items, economics).yearly
    renewable_per_kwh = yearly[sources.index] / (sources.power_kw * problem.year.factors[sources.index].sum())
    diesel_per_kwh = problem.of_kind("diesel").fuel_l_per_kwh * economics.fuel_price_per_l
    per_kwh = pd.concat([renewable_per_kwh, diesel_per_kwh])
    cheapest = min(per_kwh[(per_kwh > 0) & np.isfinite(per_kwh)], default=0)
    smallest_orders = yearly * problem.items.min_count.clip(lower=1)
    return float(5 * cheapest * problem.year.load_kw.sum() + smallest_orders.max())


@dataclass
class Optimiser:
    """Chooses plants for one year and one catalogue. ``options`` are passed to HiGHS.

    It keeps what it learns from one problem for the next. So all its problems must have the same time base and the same
    efficiencies.
    """

    options: Mapping[str, Any] = field(default_factory=dict)
    _decompositions: dict[str, Decomposition] = field(default_factory=dict, init=False)

    def choose(self, problem: DesignProblem, surcharge: pd.Series | None = None) -> Design:
        """Return the plant of least yearly cost, or raise a SolverError. A ``surcharge`` is added to each unit's cost.

        An item with a binary needs an upper bound on its count. If the catalogue gives none, the bound is the count at
        which the item alone would reach a cost ceiling. Every plant beyond such a bound costs more than the ceiling. So
        if the plant that is found costs less than the ceiling, it is the best of all.
        """
        items = problem.items
        yearly = unit_costs(items, problem.settings.economics).yearly
        needs_bound = items.index.isin(items_with_binaries(problem)) & np.isinf(items.max_count)
        if not needs_bound.any():
            return self._solve(problem, items.max_count, surcharge)
        ceiling = first_cost_ceiling(problem)
        rises_left = _MAX_CEILING_RISES
        if surcharge is not None:
            # A surcharge favours plants that cost much more than the cheapest one.
            ceiling *= _CEILING_FACTOR
            rises_left -= 1
        while True:
            try:
                design = self._solve(problem, items.max_count.mask(needs_bound, ceiling / yearly), surcharge)
            except SolverError as error:
                if not error.infeasible or rises_left == 0:
                    raise
                ceiling *= _CEILING_FACTOR
                rises_left -= 1
                continue
            if design.yearly_cost <= ceiling or surcharge is not None:
                return design
            ceiling = 1.001 * design.yearly_cost

    def choose_if_feasible(self, problem: DesignProblem, surcharge: pd.Series | None = None) -> Design | None:
        """Do the same as ``choose``, but return None if no plant is feasible."""
        try:
            return self.choose(problem, surcharge)
        except SolverError as error:
            if error.infeasible:
                return None
            raise

    def _solve(self, problem: DesignProblem, max_counts: pd.Series, surcharge: pd.Series | None) -> Design:
        """Return the best plant within these bounds on the counts."""
        economics = problem.settings.economics
        model = equipment_model(problem, max_counts)
        if surcharge is not None:
            total_surcharge = weighted_sum(model.variables["count"], surcharge)
            model.add_objective(model.objective.expression + total_surcharge, overwrite=True)
        if model.type == "LP":
            solution = self._solve_linear(model, problem)
        else:
            gap = float(self.options.get("mip_rel_gap", problem.settings.mip_gap))
            solution = self._decomposition(problem).solve(model, gap)
        counts = _clean_counts(problem, solution)
        fuel_l = max(0, float(solution.values["fuel_l"][0]))
        cost = unit_costs(problem.items, economics).yearly @ counts + economics.fuel_price_per_l * fuel_l
        return Design(counts, fuel_l, float(cost), solution.gap)

    def _decomposition(self, problem: DesignProblem) -> Decomposition:
        """Return the decomposition for the problem's reliability settings, on which its cuts depend."""
        key = problem.settings.reliability.model_dump_json()
        if key not in self._decompositions:
            self._decompositions[key] = Decomposition(problem, self.options)
        return self._decompositions[key]

    def _solve_linear(self, model: linopy.Model, problem: DesignProblem) -> Solution:
        """Add the operation to an equipment model that has no integers, and solve it without decomposition."""
        names = list(model.variables)
        add_operation(model, problem)
        outcome = solve(model, "highs", self.options, 1, log=True)
        values = {name: model.variables[name].solution.to_numpy().ravel() for name in names}
        return Solution(values, float(model.objective.value or 0), outcome.gap)


def _clean_counts(problem: DesignProblem, solution: Solution) -> pd.Series:
    """Return the counts of a solution, without the rounding errors of the solver."""
    counts = pd.Series(solution.values["count"], problem.items.index)
    counts = counts.where(problem.items.kind.isin(problem.settings.choice.continuous), counts.round())
    counts = counts.where(counts > _NEGLIGIBLE_COUNT, 0)
    # If an item's bound is very large, a binary that is 0 within the solver's tolerance can still allow some units.
    unused = items_with_binaries(problem)[solution.values.get("used", np.empty(0)) < 0.5]
    doubtful = unused[counts[unused] > _MAX_UNUSED_COUNT]
    if len(doubtful):
        name = problem.items.name[doubtful[0]]
        raise SolverError(f"The solver cannot tell whether {name!r} is used. Give it a `max_count`, or a smaller one.")
    return counts.mask(counts.index.isin(unused), 0)
