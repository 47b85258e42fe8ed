"""The decomposition's master problem: the equipment model, which grows by the cuts of each trial."""

import time
from collections.abc import Mapping
from typing import Any

import highspy
import linopy
import numpy as np
from numpy.typing import NDArray

from sitegrid.companions.hybrid.cuts import Floats, Trial
from sitegrid.core.errors import SolverError

_ROW_SCALE = 1e4
"""Cuts are scaled to this right-hand side, so that HiGHS's absolute tolerances lie below the search's relative ones."""
_STATUS = highspy.HighsModelStatus


class Master:
    """It lives in HiGHS, where a row is added in microseconds. Integers are relaxed at first."""

    def __init__(self, model: linopy.Model, periods: int, options: Mapping[str, Any], deadline: float) -> None:
        self.matrices, self.deadline = model.matrices, deadline
        self.columns = {
            name: np.searchsorted(self.matrices.vlabels, variable.labels.to_numpy().ravel())
            for name, variable in model.variables.items()
        }
        self.counts, self.fuel = self.columns["count"], self.columns["fuel_l"]
        self.whole = [*model.integers, *model.binaries]
        self.has_continuous_counts = len(self.columns.get("units", ())) < len(self.counts)
        self.highs = model.to_highspy()
        self.highs.silent()
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.periods = len(self.matrices.vlabels) + np.arange(periods)
        self.highs.addVars(periods, np.zeros(periods), np.full(periods, np.inf))
        self.highs.addRow(0, 0, periods + 1, np.r_[self.fuel, self.periods], np.r_[-1.0, np.ones(periods)])
        self._set_integrality(False)

    def _set_integrality(self, required: bool) -> None:
        self.is_mip = required and bool(self.whole)
        for name in self.whole:
            columns = self.columns[name]
            self.highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), required, np.uint8))

    def require_integers(self) -> None:
        self._set_integrality(True)

    def fix_integers(self, values: Mapping[str, Floats]) -> None:
        self._set_integrality(False)
        for name in self.whole:
            fixed = values[name].round()
            self.highs.changeColsBounds(len(fixed), self.columns[name], fixed, fixed)

    def learn(self, trial: Trial) -> None:
        for period, constant, slopes in zip(self.periods, trial.fuel.constant, trial.fuel.slopes, strict=True):
            self._add_cut(np.r_[self.counts, period], np.r_[slopes, 1], constant)
        for constant, slopes in zip(trial.shortfalls.constant, trial.shortfalls.slopes, strict=True):
            self._add_cut(self.counts, slopes, constant)

    def _add_cut(self, columns: NDArray[np.intp], slopes: Floats, constant: float) -> None:
        scale = _ROW_SCALE / max(constant, 1)
        self.highs.addRow(constant * scale, np.inf, len(columns), columns, slopes * scale)

    def run(self, gap: float) -> tuple[dict[str, Floats], float]:
        """The variables' values, and a bound on the objective."""
        status = _STATUS.kTimeLimit
        if (left_s := self.deadline - time.monotonic()) > 0:
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left_s)
            self.highs.setOptionValue("mip_rel_gap", gap)
            self.highs.run()
            status = self.highs.getModelStatus()
        # No cost is negative, so the model is never unbounded.
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            raise SolverError("No plant is feasible.", "infeasible")
        if status == _STATUS.kTimeLimit:
            raise SolverError("The solver highs found no plant within its time limit (`solver_options`).", "time_limit")
        if status != _STATUS.kOptimal:
            raise SolverError(f"The solver highs found no plant: {self.highs.modelStatusToString(status)}.")
        point, info = np.maximum(self.highs.getSolution().col_value, 0), self.highs.getInfo()
        values = {name: point[columns] for name, columns in self.columns.items()}
        return values, info.mip_dual_bound if self.is_mip else info.objective_function_value

    def _point(self, counts: Floats, fuel_l: float) -> Floats:
        point = np.zeros(len(self.matrices.vlabels))
        point[self.counts], point[self.fuel] = counts, fuel_l
        return point

    def objective(self, counts: Floats, fuel_l: float) -> float:
        return float(self.matrices.c @ self._point(counts, fuel_l))

    def allows(self, counts: Floats, fuel_l: float) -> bool:
        """Whether the upper limits that involve fuel hold at the true fuel, which the cuts may underestimate."""
        if (rows := self.matrices.A) is None:
            return True
        limited = rows[:, self.fuel].toarray().ravel() > 0
        return bool((rows @ self._point(counts, fuel_l) <= self.matrices.b * (1 + 1e-8))[limited].all())
