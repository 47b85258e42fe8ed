"""The master problem of the Benders decomposition: the equipment model, plus the cuts of each trial plant."""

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
"""Cuts are scaled to this right side, so that the absolute tolerances of HiGHS are tighter than the relative gap."""
_STATUS = highspy.HighsModelStatus


class MasterProblem:
    """The equipment model, kept in HiGHS because adding a row there is fast.

    It has one more variable for the fuel of each period. The integers are relaxed until ``require_integers`` is called.
    ``deadline`` is a time on the clock of ``time.monotonic``.
    """

    def __init__(self, model: linopy.Model, period_count: int, options: Mapping[str, Any], deadline: float) -> None:
        self.matrices = model.matrices
        self.deadline = deadline
        self.columns = {
            name: np.searchsorted(self.matrices.vlabels, variable.labels.to_numpy().ravel())
            for name, variable in model.variables.items()
        }
        self.count_columns = self.columns["count"]
        self.fuel_column = self.columns["fuel_l"]
        self.integer_names = [*model.integers, *model.binaries]
        self.has_continuous_counts = len(self.columns.get("units", ())) < len(self.count_columns)
        self.highs = model.to_highspy()
        self.highs.silent()
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.period_columns = len(self.matrices.vlabels) + np.arange(period_count)
        self.highs.addVars(period_count, np.zeros(period_count), np.full(period_count, np.inf))
        # The fuel of the year is the sum over the periods.
        columns = np.append(self.fuel_column, self.period_columns)
        self.highs.addRow(0, 0, len(columns), columns, np.append(-1.0, np.ones(period_count)))
        self._set_integrality(False)

    def _set_integrality(self, required: bool) -> None:
        self.is_mip = required
        for name in self.integer_names:
            columns = self.columns[name]
            self.highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), required, np.uint8))

    def require_integers(self) -> None:
        """Require whole values of the integer and binary variables from now on."""
        self._set_integrality(True)

    def fix_integers(self, values: Mapping[str, Floats]) -> None:
        """Fix the integer and binary variables at these values, which leaves a linear program."""
        self._set_integrality(False)
        for name in self.integer_names:
            fixed = values[name].round()
            self.highs.changeColsBounds(len(fixed), self.columns[name], fixed, fixed)

    def add_cuts(self, trial: Trial) -> None:
        """Add the optimality cuts and the feasibility cuts of a trial plant."""
        for period, constant, slopes in zip(self.period_columns, trial.fuel.constant, trial.fuel.slopes, strict=True):
            self._add_cut(np.append(self.count_columns, period), np.append(slopes, 1), constant)
        for constant, slopes in zip(trial.shortfalls.constant, trial.shortfalls.slopes, strict=True):
            self._add_cut(self.count_columns, slopes, constant)

    def _add_cut(self, columns: NDArray[np.intp], slopes: Floats, constant: float) -> None:
        scale = _ROW_SCALE / max(constant, 1)
        self.highs.addRow(constant * scale, np.inf, len(columns), columns, slopes * scale)

    def run(self, gap: float) -> tuple[dict[str, Floats], float]:
        """Solve to this relative gap. Return the values of the variables, and a lower bound on the objective."""
        status = _STATUS.kTimeLimit
        remaining_s = self.deadline - time.monotonic()
        if remaining_s > 0:
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + remaining_s)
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
        point = np.maximum(self.highs.getSolution().col_value, 0)
        values = {name: point[columns] for name, columns in self.columns.items()}
        info = self.highs.getInfo()
        lower_bound = info.mip_dual_bound if self.is_mip else info.objective_function_value
        return values, lower_bound

    def _point(self, counts: Floats, fuel_l: float) -> Floats:
        """Return a value for each column of the equipment model: the counts, the fuel, and otherwise 0."""
        point = np.zeros(len(self.matrices.vlabels))
        point[self.count_columns] = counts
        point[self.fuel_column] = fuel_l
        return point

    def objective(self, counts: Floats, fuel_l: float) -> float:
        """Return the objective of a plant with these counts that burns this much fuel."""
        return float(self.matrices.c @ self._point(counts, fuel_l))

    def is_within_fuel_limits(self, counts: Floats, fuel_l: float) -> bool:
        """Return whether the limits that involve fuel hold for the true fuel, which the cuts may underestimate."""
        matrix = self.matrices.A
        assert matrix is not None, "every integer variable stands in a constraint"
        involves_fuel = matrix[:, self.fuel_column].toarray().ravel() > 0
        holds = matrix @ self._point(counts, fuel_l) <= self.matrices.b * (1 + 1e-8)
        return bool(holds[involves_fuel].all())
