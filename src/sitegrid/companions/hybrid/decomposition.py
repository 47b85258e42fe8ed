"""Solving the MILP by Benders decomposition.

The master problem chooses only the equipment. Each plant that it proposes is run through the year as a linear program,
which gives cuts for the master problem. The optimum is that of the whole MILP, which is too slow to solve directly,
because it has a year of hours at every node of its search tree.
"""

import logging
import math
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import highspy
import linopy
import numpy as np

from sitegrid.companions.hybrid.cuts import Floats, OperationSolver, Trial
from sitegrid.companions.hybrid.master import MasterProblem
from sitegrid.companions.hybrid.problem import DesignProblem
from sitegrid.core.errors import SolverError
from sitegrid.solvers.options import highs_options

logger = logging.getLogger(__name__)

_SMALLEST_GAP = 1e-9
_RELAXED_GAP = 1e-4
_MAX_RELAXED_TRIALS = 60
_STEP_SHARE = 0.4
"""In the relaxation, each trial plant moves this share of the way to the master problem's optimum."""


@dataclass(frozen=True)
class Solution:
    """A solution of the MILP, with its relative gap if it has one."""

    values: dict[str, Floats]
    """The values of the equipment model's variables, by name."""
    objective: float
    gap: float | None = None


def oversized_plant(problem: DesignProblem) -> Floats:
    """Return the counts of the first trial plant, which has plenty of every kind of equipment.

    A plant that is too small takes the simplex method far longer, and gives weak cuts.
    """
    items, load_kw = problem.items, problem.year.load_kw
    peak_kw = problem.settings.reliability.reserve_factor * load_kw.max()
    output_kw = items.power_kw * problem.year.factors.mean().clip(lower=0.02).reindex(items.index)
    # Turbines and panels each make the mean load, banks hold four hours of it, and all else carries the peak.
    counts = load_kw.mean() / output_kw
    counts = counts.fillna(4 * load_kw.mean() / items.energy_kwh)
    counts = counts.fillna(peak_kw / items.power_kw)
    items_of_same_kind = items.groupby("kind").kind.transform("size")
    return (counts / items_of_same_kind).to_numpy()


class Decomposition:
    """Solves equipment models for one year and one catalogue, and keeps the cuts of all trial plants.

    The cuts do not depend on limits, prices or rules of choice, so later variants of the problem reuse them.
    """

    def __init__(self, problem: DesignProblem, options: Mapping[str, Any]) -> None:
        self.options = highs_options(False, 0, 1, options)
        self.time_limit_s = float(self.options.pop("time_limit", math.inf))
        # HiGHS keeps one pool of threads for the process, and fails a run that asks for another size.
        highspy.Highs.resetGlobalScheduler(True)
        self.operation_solver = OperationSolver(problem, self.options["threads"])
        self.start = oversized_plant(problem)
        self.trials: list[Trial] = []

    def solve(self, equipment: linopy.Model, gap: float) -> Solution:
        """Solve an equipment model, which has the variables ``count`` and ``fuel_l``, to this relative gap.

        At the time limit, the best plant found so far is returned.
        """
        deadline = time.monotonic() + self.time_limit_s
        master = MasterProblem(equipment, self.operation_solver.period_count, self.options, deadline)
        for trial in self.trials:
            master.add_cuts(trial)
        if not self.trials:
            self._solve_relaxation(master)
        master.require_integers()
        best, bound = self._close_gap(master, max(gap, _SMALLEST_GAP))
        if master.has_continuous_counts:
            # However loose the gap is, the continuous sizes should be the best ones for the units that were chosen.
            master.fix_integers(best.values)
            with suppress(SolverError):
                refined, _ = self._close_gap(master, _SMALLEST_GAP)
                if refined.objective < best.objective:
                    best = refined
        return replace(best, gap=max(0, best.objective - bound) / max(best.objective, _SMALLEST_GAP))

    def _try_plant(self, master: MasterProblem, counts: Floats) -> tuple[bool, float]:
        """Run a plant and add its cuts to the master problem. Return whether it is feasible, and its fuel in litres."""
        trial = self.operation_solver.try_plant(counts)
        self.trials.append(trial)
        master.add_cuts(trial)
        return trial.feasible, float(trial.fuel.at(counts).sum())

    def _solve_relaxation(self, master: MasterProblem) -> None:
        """Collect cuts near the optimum of the relaxation. Short steps damp the zigzag of plain cutting planes."""
        counts = self.start
        for _ in range(_MAX_RELAXED_TRIALS):
            _, fuel_l = self._try_plant(master, counts)
            values, bound = master.run(0)
            if abs(master.objective(counts, fuel_l) - bound) <= _RELAXED_GAP * bound:
                return
            counts = counts + _STEP_SHARE * (values["count"] - counts)

    def _close_gap(self, master: MasterProblem, gap: float) -> tuple[Solution, float]:
        """Try the master problem's plants until the gap is reached. Return the best one, and a lower bound."""
        best = None
        bound = 0.0
        previous_counts = None
        while best is None or best.objective - bound > gap * best.objective:
            try:
                values, new_bound = master.run(gap / 2)
            except SolverError as error:
                if best is None or error.condition != "time_limit":
                    raise
                logger.warning("The time limit stopped the search.")
                break
            bound = max(bound, new_bound)
            counts = values["count"]
            if previous_counts is not None and np.allclose(counts, previous_counts, rtol=1e-13, atol=0):
                if best is None:
                    raise SolverError("The search for a plant stalled. Look for a very large or very small number.")
                break
            previous_counts = counts
            feasible, fuel_l = self._try_plant(master, counts)
            found = Solution(values | {"fuel_l": np.array([fuel_l])}, master.objective(counts, fuel_l))
            is_cheaper = best is None or found.objective < best.objective
            if feasible and is_cheaper and master.is_within_fuel_limits(counts, fuel_l):
                best = found
            logger.info("Trial %d: best %.9g, bound %.9g", len(self.trials), best.objective if best else np.inf, bound)
        return best, bound
