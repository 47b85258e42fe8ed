"""Choosing the plant: the model, bounds for its binaries, and the solver that suits it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.algebra import total
from sitegrid.companions.hybrid.decomposition import Decomposition, Solution
from sitegrid.companions.hybrid.finance import unit_costs
from sitegrid.companions.hybrid.model import add_operation, equipment_model
from sitegrid.companions.hybrid.problem import SOURCES, Problem
from sitegrid.companions.hybrid.selection import switched
from sitegrid.core.errors import SolverError
from sitegrid.solvers.solve import solve

_WIDENINGS = (30, 30)
_ROUNDING = 1e-5


@dataclass(frozen=True)
class Design:
    counts: pd.Series
    fuel_l: float
    """A year's fuel on the chosen time base."""
    yearly_cost: float
    gap: float | None


def first_ceiling(problem: Problem) -> float:
    """A guess at a yearly cost that the best plant stays under: several times that of the cheapest energy."""
    economics, sources = problem.settings.economics, problem.of_kind(*SOURCES)
    yearly = unit_costs(problem.items, economics).yearly
    per_kwh = pd.concat(
        [
            yearly[sources.index] / (sources.power_kw * problem.year.factors[sources.index].sum()),
            problem.of_kind("diesel").fuel_l_per_kwh * economics.fuel_price_per_l,
        ]
    )
    cheapest = min(per_kwh[(per_kwh > 0) & np.isfinite(per_kwh)], default=0)
    return float(5 * cheapest * problem.year.load_kw.sum() + (yearly * problem.items.min_count.clip(lower=1)).max())


@dataclass
class Optimiser:
    """Serves one year and one catalogue, under any settings that leave the time base and the efficiencies alone."""

    options: Mapping[str, Any] = field(default_factory=dict)
    decompose: bool = True
    """If not, HiGHS gets the whole MILP at once."""
    _decompositions: dict[str, Decomposition] = field(default_factory=dict, init=False)

    def choose(self, problem: Problem, surcharge: pd.Series | None = None) -> Design:
        """The plant of least yearly cost, or with a ``surcharge`` on each unit, of least cost and surcharge.

        A binary needs a bound on its count. Where the catalogue gives none, it is the count that would cost a ceiling.
        A plant beyond that costs more than the ceiling, so one found below the ceiling is the best of all.
        """
        items = problem.items
        yearly = unit_costs(items, problem.settings.economics).yearly
        open_ended = items.index.isin(switched(problem)) & np.isinf(items.max_count)
        ceiling, widenings = first_ceiling(problem), list(_WIDENINGS) if open_ended.any() else []
        if surcharge is not None and widenings:
            ceiling *= widenings.pop()
        while True:
            try:
                design = self._solve(problem, items.max_count.mask(open_ended, ceiling / yearly), surcharge)
            except SolverError as error:
                if not (error.infeasible and widenings):
                    raise
                ceiling *= widenings.pop()
                continue
            if design.yearly_cost <= ceiling or surcharge is not None or not open_ended.any():
                return design
            ceiling = 1.001 * design.yearly_cost

    def _solve(self, problem: Problem, most: pd.Series, surcharge: pd.Series | None) -> Design:
        model, economics = equipment_model(problem, most), problem.settings.economics
        if surcharge is not None:
            model.add_objective(model.objective.expression + total(model.variables["count"], surcharge), overwrite=True)
        if self.decompose and model.type != "LP":
            gap = float(self.options.get("mip_rel_gap", problem.settings.mip_gap))
            solution = self._decomposition(problem).solve(model, gap)
        else:
            solution = self._solve_whole(model, problem)
        counts = _rounded(problem, solution)
        fuel_l = max(0, float(solution.values["fuel_l"][0]))
        cost = unit_costs(problem.items, economics).yearly @ counts + economics.fuel_price_per_l * fuel_l
        return Design(counts, fuel_l, float(cost), solution.gap)

    def _decomposition(self, problem: Problem) -> Decomposition:
        key = problem.settings.reliability.model_dump_json()
        if key not in self._decompositions:
            self._decompositions[key] = Decomposition(problem, self.options)
        return self._decompositions[key]

    def _solve_whole(self, model: linopy.Model, problem: Problem) -> Solution:
        names = list(model.variables)
        add_operation(model, problem)
        gap = {} if model.type == "LP" else {"mip_rel_gap": problem.settings.mip_gap}
        outcome = solve(model, "highs", gap | dict(self.options), 1, log=True)
        values = {name: model.variables[name].solution.to_numpy().ravel() for name in names}
        return Solution(values, float(model.objective.value or 0), outcome.gap)


def _rounded(problem: Problem, solution: Solution) -> pd.Series:
    """The counts, without the solver's noise."""
    counts = pd.Series(solution.values["count"], problem.items.index)
    counts = counts.where(problem.items.kind.isin(problem.settings.choice.continuous), counts.round())
    counts = counts.where(counts > _ROUNDING * 1e-2, 0)
    # A binary within the solver's tolerance of 0 lets units through if their bound is vast.
    unused = switched(problem)[solution.values.get("used", np.empty(0)) < 0.5]
    if len(leaks := counts[unused][counts[unused] > _ROUNDING]):
        name = problem.items.name[leaks.index[0]]
        raise SolverError(f"The solver cannot tell whether {name!r} is used. Give it a `max_count`, or a smaller one.")
    return counts.mask(counts.index.isin(unused), 0)
