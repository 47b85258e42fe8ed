"""Solving the MILP by Benders decomposition: branch on the equipment alone, and learn how it runs from trials.

A year of hours under every node of the search tree is too slow for a catalogue. The optimum is the same.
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

from sitegrid.companions.hybrid.cuts import Bench, Floats, Trial
from sitegrid.companions.hybrid.master import Master
from sitegrid.companions.hybrid.problem import Problem
from sitegrid.core.errors import SolverError
from sitegrid.solvers.options import highs_options

logger = logging.getLogger(__name__)

EXACT = 1e-9
_RELAXED_GAP = 1e-4
_RELAXED_TRIALS = 60
_STEP = 0.4


@dataclass(frozen=True)
class Solution:
    values: dict[str, Floats]
    """Of the equipment model's variables, by name."""
    objective: float
    gap: float | None = None


def ample_plant(problem: Problem) -> Floats:
    """Where the trials start. A starved plant takes the simplex method far longer, and teaches little."""
    items, load_kw = problem.items, problem.year.load_kw
    peak_kw = problem.settings.reliability.reserve_factor * load_kw.max()
    output_kw = items.power_kw * problem.year.factors.mean().clip(lower=0.02).reindex(items.index)
    counts = (load_kw.mean() / output_kw).fillna(4 * load_kw.mean() / items.energy_kwh).fillna(peak_kw / items.power_kw)
    return (counts / items.groupby("kind").kind.transform("size")).to_numpy()


class Decomposition:
    """Trials hold for any limits, prices and rules of choice, so one instance serves all such variants of a problem."""

    def __init__(self, problem: Problem, options: Mapping[str, Any]) -> None:
        self.options = highs_options(False, 0, 1, options)
        self.time_limit_s = float(self.options.pop("time_limit", math.inf))
        # HiGHS keeps one pool of threads for the process, and fails a run that asks for another size.
        highspy.Highs.resetGlobalScheduler(True)
        self.bench = Bench(problem, self.options["threads"])
        self.start = ample_plant(problem)
        self.trials: list[Trial] = []

    def solve(self, equipment: linopy.Model, gap: float) -> Solution:
        """``equipment`` has the variables ``count`` and ``fuel_l``. At the time limit, the best plant so far."""
        master = Master(equipment, self.bench.periods, self.options, time.monotonic() + self.time_limit_s)
        for trial in self.trials:
            master.learn(trial)
        if not self.trials:
            self._approach(master)
        master.require_integers()
        best, bound = self._close(master, max(gap, EXACT))
        if master.has_continuous_counts:
            # Sizes that are free get their best values beside the units chosen, however loose the gap.
            master.fix_integers(best.values)
            with suppress(SolverError):
                best = min(best, self._close(master, EXACT)[0], key=lambda solution: solution.objective)
        return replace(best, gap=max(0, best.objective - bound) / max(best.objective, EXACT))

    def _try(self, master: Master, counts: Floats) -> tuple[bool, float]:
        """Whether the plant is feasible, and its fuel."""
        self.trials.append(trial := self.bench.try_plant(counts))
        master.learn(trial)
        return trial.feasible, float(trial.fuel.at(counts).sum())

    def _approach(self, master: Master) -> None:
        """Gather cuts around the relaxation's optimum. Short steps damp the zigzag of plain cutting planes."""
        counts = self.start
        for _ in range(_RELAXED_TRIALS):
            _, fuel_l = self._try(master, counts)
            values, bound = master.run(0)
            if abs(master.objective(counts, fuel_l) - bound) <= _RELAXED_GAP * bound:
                return
            counts = counts + _STEP * (values["count"] - counts)

    def _close(self, master: Master, gap: float) -> tuple[Solution, float]:
        """The best plant, and the bound on that of any plant."""
        best, bound, last = None, 0.0, None
        while best is None or best.objective - bound > gap * best.objective:
            try:
                values, proven = master.run(gap / 2)
            except SolverError as error:
                if best is None or error.condition != "time_limit":
                    raise
                logger.warning("The time limit stopped the search.")
                break
            bound, counts = max(bound, proven), values["count"]
            if last is not None and np.allclose(counts, last, rtol=1e-13, atol=0):
                if best is None:
                    raise SolverError("The search for a plant stalled. Look for a very large or very small number.")
                break
            feasible, fuel_l = self._try(master, last := counts)
            found = Solution(values | {"fuel_l": np.array([fuel_l])}, master.objective(counts, fuel_l))
            if feasible and master.allows(counts, fuel_l) and (best is None or found.objective < best.objective):
                best = found
            logger.info("Trial %d: best %.9g, bound %.9g", len(self.trials), best.objective if best else np.inf, bound)
        return best, bound
